export { createApi, type Api } from './api.js';
export { rescueLink } from './auth/rescue.js';
