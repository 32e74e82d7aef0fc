export { ComparePage as default } from '../../../../course/compare-page';
