export { ServerPage as default } from '../../people/server-page';
