export { Workshop } from './workshop.js';
