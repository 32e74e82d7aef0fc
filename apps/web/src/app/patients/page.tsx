export { PatientsPage as default } from '../../patients/patients-page';
