export { TakePage as default } from '../../../exercises/take-page';
