import { it } from 'vitest';
import { canFillDisk, ordeal } from './ordeal.js';

it.skipIf(!canFillDisk)('loses no take to one fault of each kind (needs prlimit)', ({ task }) =>
  ordeal(task, 'folder', 5),
);
