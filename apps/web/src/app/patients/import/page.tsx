export { ImportPage as default } from '../../../patients/import-page';
