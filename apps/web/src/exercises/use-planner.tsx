import { EXERCISE_LIMITS, EXERCISE_SCRIPTS, EXERCISES, pitchName } from '@rima/contracts';
import type {
  Exercise,
  ExerciseTakeDto,
  ListedExerciseTake,
  Plan,
  VoiceRange,
} from '@rima/contracts';
import { range as between } from 'd3-array';
import { useRef, useState, type ReactNode } from 'react';
import { IMMUTABLE, useApi, useAsked } from '../api/client';
import { Choice } from '../ui/form';
import { formatDay } from '../ui/words';
import { DialogForm } from './dialog-form';
import { FROM_FILE, SourceChoice, type Source } from './source-choice';

interface Choices {
  readonly score: Source;
  readonly track?: number;
  readonly range: VoiceRange;
  readonly shift: number;
  readonly script: Source;
  readonly answers: readonly object[];
}

export interface Planned {
  /** The last that could be made, which stays in view while the next is. */
  readonly exercise?: Exercise;
  /** What must happen before it can be sung. */
  readonly wanting?: string;
  readonly error?: Error;
  readonly warnings: readonly string[];
  readonly fields: ReactNode;
}

const keys = (from: number, to: number): Record<string, string> =>
  Object.fromEntries(between(from, to + 1).map((key) => [key, pitchName(key)]));

// With a sign, so that an object keeps them in this order.
const SHIFTS = Object.fromEntries(
  between(12, -13, -1).map((by) => [
    `${by < 0 ? '' : '+'}${by}`,
    by
      ? `${Math.abs(by)} semitone${Math.abs(by) > 1 ? 's' : ''} ${by > 0 ? 'higher' : 'lower'}`
      : 'In the middle of the range',
  ]),
);

const asked = ({ id, file }: Source): string | Source['file'] =>
  id === FROM_FILE ? file : id || undefined;

/** The last take of each set of notes, newest first. */
function sungBefore(takes: readonly ListedExerciseTake[]): Record<string, string> {
  const last = takes.filter(
    (take) => take === takes.findLast(({ notesSha256 }) => notesSha256 === take.notesSha256),
  );
  return Object.fromEntries(
    last.toReversed().map(({ id, name, date }) => [id, `As on ${formatDay(date)}: ${name}`]),
  );
}

/** The fields that set an exercise, and the exercise that the server makes of them. */
export function usePlanner(
  usualRange: VoiceRange,
  earlier: readonly ListedExerciseTake[],
): Planned {
  const [choices, setChoices] = useState<Choices>({
    ...{ score: { id: 'scale' }, range: usualRange, shift: 0 },
    ...{ script: { id: '' }, answers: [] },
  });
  const { score, track, range, shift, script, answers } = choices;
  const choose = (change: Partial<Choices>): void =>
    setChoices((before) => ({ ...before, ...change }));
  // A script's questions may depend on the notes, so other notes start it anew.
  const restart = (change: Partial<Choices> = {}): void => choose({ ...change, answers: [] });

  const repeated = earlier.find(({ id }) => id === score.id);
  const take = useApi<ExerciseTakeDto>(repeated && `/exercise-takes/${repeated.id}`, IMMUTABLE);
  const body =
    repeated || !asked(score)
      ? undefined
      : { score: asked(score), track, range, shift, script: asked(script), answers };
  const planning = useAsked<Plan>('/exercises/plan', body);
  const plan = body && !planning.error ? planning.data : undefined;
  const current = planning.isLoading ? undefined : plan;

  const conversation = useRef<HTMLDivElement>(null);
  const answer = (given: object): void => {
    // The form goes, and the keyboard's place must not go with it.
    conversation.current?.focus();
    choose({ answers: [...answers, given] });
  };
  const { lowest, highest } = EXERCISE_LIMITS;
  const fields = (
    <>
      <SourceChoice
        label="Score"
        hint="MusicXML, MIDI or .svp"
        options={{ ...EXERCISES, ...sungBefore(earlier), ...(repeated && sungBefore([repeated])) }}
        source={score}
        onChange={(next) => restart({ score: next, track: undefined })}
      />
      {repeated ? (
        <small>The same notes, key and tempo, so that the takes compare.</small>
      ) : (
        <>
          {body && planning.data && planning.data.tracks.length > 1 && (
            <Choice
              label="Part"
              options={Object.fromEntries(
                planning.data.tracks.map(({ index, name }) => [index, name]),
              )}
              value={track ?? planning.data.track}
              onChange={({ target }) => restart({ track: Number(target.value) })}
            />
          )}
          <div className="pair">
            <Choice
              label="Patient's lowest note"
              options={keys(lowest, range.high - 1)}
              value={range.low}
              onChange={({ target }) => restart({ range: { ...range, low: Number(target.value) } })}
            />
            <Choice
              label="Patient's highest note"
              options={keys(range.low + 1, highest)}
              value={range.high}
              onChange={({ target }) =>
                restart({ range: { ...range, high: Number(target.value) } })
              }
            />
          </div>
          <Choice
            label="Key"
            options={SHIFTS}
            value={`${shift < 0 ? '' : '+'}${shift}`}
            onChange={({ target }) => restart({ shift: Number(target.value) })}
          />
          <SourceChoice
            label="Script"
            none="None"
            hint="A Synthesizer V script, in JavaScript"
            options={EXERCISE_SCRIPTS}
            source={script}
            onChange={(next) => restart({ script: next })}
          />
          {asked(script) && (
            <div ref={conversation} className="stack conversation" tabIndex={-1}>
              {current?.messages.map((message, i) => (
                <small key={i}>{message}</small>
              ))}
              {current?.dialog && (
                <DialogForm
                  key={JSON.stringify([answers, current.dialog])}
                  dialog={current.dialog}
                  onAnswer={answer}
                />
              )}
              {answers.length > 0 && !planning.isLoading && (
                <div className="row">
                  <button onClick={() => restart()}>Answer the script again</button>
                </div>
              )}
            </div>
          )}
        </>
      )}
    </>
  );
  if (repeated)
    return { exercise: take.data?.description.exercise, error: take.error, warnings: [], fields };
  const wanting = [
    !body && 'Choose the score’s file.',
    script.id === FROM_FILE && !script.file && 'Choose the script’s file.',
    planning.isLoading && 'Setting the notes …',
    plan?.dialog && 'The script waits for your answer.',
  ].find((reason) => typeof reason === 'string');
  return {
    exercise: plan?.exercise,
    wanting,
    error: planning.error,
    warnings: plan?.warnings ?? [],
    fields,
  };
}
