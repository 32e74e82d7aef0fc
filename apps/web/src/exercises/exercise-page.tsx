'use client';
import { asTake, counted, EXERCISE_LIMITS, formatBytes, pitchName } from '@rima/contracts';
import type { Exercise, ExerciseTakeDto, List, ListedExerciseTake } from '@rima/contracts';
import type { PatientDto, SessionDto, VoiceRange } from '@rima/contracts';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { useRights } from '../account/me';
import { change, IMMUTABLE, useApi } from '../api/client';
import { usePatient } from '../patients/use-patient';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Field } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { DeadEnd, Fetched, PendingPage, Problem, Warnings } from '../ui/states';
import { MicrophoneFields } from './microphone-fields';
import { NoteChart } from './note-chart';
import { Performance } from './performance';
import { TakeResult } from './take-result';
import { UnsentTakes } from './unsent-takes';
import { usePlanner } from './use-planner';
import { useStage, type Setup } from './use-stage';

/** Where to start for a patient who has not sung yet: A2 to E4, A3 to E5, or between them. */
function likelyRange({ sex }: PatientDto): VoiceRange {
  const low = sex === 'male' ? 45 : sex === 'female' ? 57 : 50;
  return { low, high: low + 19 };
}

export function ExercisePage(): ReactNode {
  const { mayChange } = useRights();
  const session = useApi<SessionDto>(`/sessions/${usePageId()}`);
  const patient = usePatient(session.data?.patientId);
  const earlier = useApi<List<ListedExerciseTake>>(
    patient.data && `/patients/${patient.data.id}/exercise-takes`,
  );
  const lastId = earlier.data?.items.at(-1)?.id;
  const last = useApi<ExerciseTakeDto>(lastId && `/exercise-takes/${lastId}`, IMMUTABLE);
  // Set once: a new take must not take the page away while it loads.
  const [range, setRange] = useState<VoiceRange>();
  if (!range && patient.data && earlier.data && !earlier.isValidating && (!lastId || last.data))
    setRange(last.data?.description.exercise.range ?? likelyRange(patient.data));

  if (!session.data || !patient.data || !earlier.data || !range)
    return <PendingPage error={session.error ?? patient.error ?? earlier.error ?? last.error} />;
  if (!mayChange) return <DeadEnd title="Only clinicians and admins record exercises." />;
  return (
    <>
      <PageHeading title="Singing exercise" patient={patient.data} session={session.data} />
      <Studio sessionId={session.data.id} range={range} earlier={earlier.data.items} />
    </>
  );
}

interface StudioProps {
  readonly sessionId: string;
  readonly range: VoiceRange;
  readonly earlier: readonly ListedExerciseTake[];
}

function factsOf({ notes, script }: Exercise): string {
  const pitches = notes.map(({ pitch }) => pitch);
  const reach = new Set([Math.min(...pitches), Math.max(...pitches)].map(pitchName));
  return [
    counted(notes.length, 'note'),
    [...reach].join(' to '),
    `${notes.at(-1)!.end.toFixed(1)} s`,
    script,
  ]
    .filter(Boolean)
    .join(' · ');
}

function Studio({ sessionId, range, earlier }: StudioProps): ReactNode {
  const { exercise, wanting, error, warnings, fields } = usePlanner(range, earlier);
  const [setup, setSetup] = useState<Setup>({ deviceId: '', withModel: false });
  const [last, setLast] = useState<{ id: string; exercise?: Exercise }>();
  const onTake = (take?: ExerciseTakeDto): void => setLast(take && { id: take.id, exercise });
  const stage = useStage(sessionId, onTake);
  const { running, waiting, model } = stage;
  const isBusy = Boolean(running ?? waiting);
  const ready = wanting ? undefined : exercise;
  const isRecording = Boolean(running?.discard);

  const sendFile = async (form: FormData): Promise<void> => {
    const wav = form.get('wav') as File;
    if (wav.size > EXERCISE_LIMITS.takeBytes)
      throw new Error(`A take may have up to ${formatBytes(EXERCISE_LIMITS.takeBytes)}.`);
    const file = await asTake(wav, { version: 1, exercise: ready! });
    onTake(await change('POST', `/sessions/${sessionId}/exercise-takes`, file));
  };
  const record = (): void => {
    setLast(undefined);
    stage.record(ready!, setup);
  };
  // These two stay focusable while they wait, so that one key starts and stops.
  const button = (
    label: string,
    isMine: boolean,
    start: () => void,
    className?: string,
  ): ReactNode => {
    const isOff = !isMine && (isBusy || !ready);
    return (
      <button
        className={className}
        aria-disabled={isOff}
        onClick={isOff ? undefined : isMine ? running!.stop : start}
      >
        {label}
      </button>
    );
  };
  const isHeard = Boolean(running) && !isRecording;
  const tools = (
    <div className="row">
      {button(isHeard ? 'Stop' : 'Hear it', isHeard, () => stage.hear(ready!))}
      {button(isRecording ? 'Stop and save' : 'Record', isRecording, record, 'primary')}
      {isRecording ? (
        <button onClick={running!.discard}>Discard</button>
      ) : (
        <fieldset disabled={isBusy || !ready}>
          <Action label="Send a WAV" submit="Send and measure" onSubmit={sendFile}>
            <Field
              label="Recording"
              hint="Of this exercise. A take that was saved from this page brings its own notes."
              name="wav"
              type="file"
              accept=".wav,audio/wav"
              required
            />
          </Action>
        </fieldset>
      )}
    </div>
  );
  return (
    <div className="studio">
      <div className="stack">
        <Card title="Exercise">
          <fieldset disabled={isBusy}>{fields}</fieldset>
        </Card>
        <Card title="Microphone">
          <fieldset disabled={isBusy}>
            <MicrophoneFields setup={setup} isBusy={isBusy} onChange={setSetup} />
          </fieldset>
        </Card>
      </div>
      <div className="stack">
        <Card title="Model" tools={tools}>
          {running ? (
            <Performance running={running} />
          ) : (
            <>
              <p className="row cue muted" role="status">
                {waiting ? `${waiting} …` : (wanting ?? (exercise && factsOf(exercise)))}
              </p>
              {/* A take's own plot shows the notes, and so stays in view. */}
              {exercise && exercise !== last?.exercise && <NoteChart exercise={exercise} />}
            </>
          )}
          {[error, stage.error].map((each, i) => each && <Problem key={i}>{each.message}</Problem>)}
          <Warnings
            warnings={[
              ...warnings,
              ...(model && model.exercise === exercise ? model.warnings : []),
            ]}
          />
        </Card>
        <UnsentTakes sessionId={sessionId} onSent={onTake} />
        {last && (
          <Fetched<ExerciseTakeDto> key={last.id} path={`/exercise-takes/${last.id}`}>
            {(take) => (
              <>
                <p role="status">
                  The take is saved in the session.{' '}
                  <Link href={`/exercises/${take.id}`}>Open its page</Link>
                </p>
                <TakeResult take={take} />
              </>
            )}
          </Fetched>
        )}
      </div>
    </div>
  );
}
