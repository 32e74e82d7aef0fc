export { CourseWithExercises as default } from '../../../../exercises/in-course';
