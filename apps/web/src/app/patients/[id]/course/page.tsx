export { CoursePage as default } from '../../../../course/course-page';
