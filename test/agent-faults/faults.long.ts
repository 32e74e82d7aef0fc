import { describe, it } from 'vitest';
import { hasSwift } from '../support/swift.js';
import { canFillDisk, ordeal } from './ordeal.js';

describe.skipIf(!canFillDisk)('100 faults (needs prlimit)', () => {
  it('on the folder store', ({ task }) => ordeal(task, 'folder', 100));
  it.skipIf(!hasSwift)('on S3 (needs Swift)', ({ task }) => ordeal(task, 'S3', 100));
});
