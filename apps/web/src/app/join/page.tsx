export { JoinPage as default } from '../../account/join-page';
