export { SideBySidePage as default } from '../../../../course/side-by-side-page';
