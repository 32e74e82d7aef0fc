export { ExercisePage as default } from '../../../../exercises/exercise-page';
