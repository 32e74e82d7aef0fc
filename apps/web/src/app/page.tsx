export { WorklistPage as default } from '../worklist/worklist-page';
