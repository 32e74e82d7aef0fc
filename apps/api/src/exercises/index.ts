// The voice lab's part of the API. Only the API's assembly imports it.
import { EXERCISE_LIMITS, formatBytes } from '@rima/contracts';
import { json, type RequestHandler } from 'express';
import { limited } from '../http/input.js';
import { ExerciseController } from './exercise.controller.js';
import { TakeIntake } from './take-intake.js';
import { ExerciseTakeController } from './take.controller.js';

export const EXERCISE_CONTROLLERS = [ExerciseController, ExerciseTakeController];
export const EXERCISE_PROVIDERS = [TakeIntake];

/** Holds a score and a script, in base64. */
export const readExercise: RequestHandler = limited(
  json({ limit: 3 * EXERCISE_LIMITS.fileBytes }),
  `A score or a script may have up to ${formatBytes(EXERCISE_LIMITS.fileBytes)}.`,
);
