export { SessionWithExercises as default } from '../../../exercises/in-session';
