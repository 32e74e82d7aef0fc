import { InputError, type Exercise, type PlanRequest, type TakeDescription } from '@rima/contracts';

// A process does one kind of job, and loads only what that needs.
const JOBS = {
  plan: (request: PlanRequest) => import('./plan.js').then(({ plan }) => plan(request)),
  sing: (exercise: Exercise) => import('./sing.js').then(({ sing }) => sing(exercise)),
  measure: ({ path, description }: { path: string; description: TakeDescription }) =>
    import('./measure/file.js').then(({ measureFile }) => measureFile(path, description)),
};
export type Jobs = typeof JOBS;

export type Reply = { value: unknown } | { error: string; isInput: boolean };

function failure(error: Error): Reply {
  const isInput = error instanceof InputError;
  return { error: isInput ? error.message : String(error.stack), isInput };
}

process.on('disconnect', () => process.exit());
process.on('message', ({ kind, input }: { kind: keyof Jobs; input: never }) => {
  void JOBS[kind](input)
    .then((value: unknown) => ({ value }), failure)
    .then((reply) => process.send!(reply));
});
