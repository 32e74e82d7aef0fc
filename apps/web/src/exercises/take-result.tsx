import { EXERCISE_PARAMETERS, pitchName } from '@rima/contracts';
import type { ExerciseResult, ExerciseTakeDto, Measurement } from '@rima/contracts';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { VERDICTS } from '../analysis/status';
import { apiUrl, change } from '../api/client';
import { SavePlot } from '../charts/export';
import { Card } from '../ui/card';
import { Form } from '../ui/form';
import { Method } from '../ui/states';
import { Table } from '../ui/table';
import { counted } from '../ui/words';
import { NoteChart } from './note-chart';
import { ProfileChart } from './profile-chart';
import { PARAMETER_IDS, rounded, signedCents, valueOf } from './words';

const METHOD =
  "The notes are laid on the singing with one start, tempo and octave. A note's error is the mean " +
  'pitch of its middle less the model’s; “pitch error” is the mean size of these. 100 cents are a ' +
  'semitone. Vibrato needs a note of 0.9 s and three regular cycles; its extent is to either side.';

export function TakeResult({ take }: { take: ExerciseTakeDto }): ReactNode {
  const { id, result, description } = take;
  const { mayChange } = useRights();
  const sound = (
    <audio
      controls
      preload="metadata"
      aria-label="The take"
      src={apiUrl(`/exercise-takes/${id}/audio`)}
    />
  );
  if (!result)
    return (
      <Card title="The take is saved, but not measured yet" tools={sound}>
        {mayChange && (
          <Form submit="Measure" onSubmit={() => change('POST', `/exercise-takes/${id}/measure`)} />
        )}
      </Card>
    );
  const { status, findings } = result.quality;
  return (
    <>
      <section className={`verdict ${status}`} aria-label="Quality">
        <header>
          <h2>{VERDICTS[status]}</h2>
          <span className="muted">{description.microphone}</span>
        </header>
        {findings.length > 0 && (
          <ul>
            {findings.map(({ code, severity, message, advice }) => (
              <li key={code}>
                {severity === 'note' ? message : <strong>{message}</strong>} {advice}
              </li>
            ))}
          </ul>
        )}
      </section>
      {status !== 'unusable' && <Headlines result={result} />}
      <Card
        title="Sung pitch over the notes"
        tools={<SavePlot title="Sung pitch over the notes" />}
      >
        <NoteChart exercise={description.exercise} result={result} />
        {sound}
      </Card>
      <div className="halves from-top">
        <Card title="Notes">
          <Notes take={take} result={result} />
        </Card>
        <Card
          title="Voice range profile"
          tools={result.profile.length > 0 && <SavePlot title="Voice range profile" />}
        >
          {result.profile.length > 0 ? (
            <ProfileChart result={result} />
          ) : (
            <p className="empty">No pitch was held.</p>
          )}
          <small>
            The softest and the loudest level that was held on each semitone.{' '}
            {result.levelUnit === 'dB FS' &&
              'The microphone was not calibrated, so levels compare only within this take.'}
          </small>
        </Card>
      </div>
      <Method>{METHOD}</Method>
    </>
  );
}

function Headlines({ result: { parameters, levelUnit } }: { result: ExerciseResult }): ReactNode {
  const shown = PARAMETER_IDS.filter(
    (id) => EXERCISE_PARAMETERS[id].unit !== 'dB SPL' || levelUnit === 'dB SPL',
  );
  return (
    <section className="card" aria-label="Main parameters">
      <dl className="headlines from-top">
        {shown.map((id) => {
          const { name, unit } = EXERCISE_PARAMETERS[id];
          const measured = parameters[id]!;
          const isPitch = id === 'exercise.lowest' || id === 'exercise.highest';
          return (
            <div key={id}>
              <dt>{name}</dt>
              {measured.value === null ? (
                <dd>
                  <strong>–</strong> <small>{measured.reason}</small>
                </dd>
              ) : (
                <dd>
                  <strong>{valueOf(id, measured.value)}</strong> {unit}
                  <small>
                    {isPitch && `Held: ${pitchName(69 + 12 * Math.log2(measured.value / 440))}`}
                    {measured.n && `Mean of ${counted(measured.n, 'note')}`}
                  </small>
                </dd>
              )}
            </div>
          );
        })}
      </dl>
    </section>
  );
}

function Notes({ take, result }: { take: ExerciseTakeDto; result: ExerciseResult }): ReactNode {
  const reason = (measured: Measurement, colSpan: number): ReactNode =>
    measured.value === null && (
      <td colSpan={colSpan} className="number muted">
        {measured.reason}
      </td>
    );
  return (
    <div className="tight">
      <Table head={['Note', 'Error (cents)', 'Vibrato (Hz)', 'Extent (± cents)']} figuresFrom={1}>
        {take.description.exercise.notes.map(({ pitch, lyrics }, i) => {
          const { error, vibratoRate, vibratoExtent } = result.notes[i]!;
          return (
            <tr key={i}>
              <td>
                {pitchName(pitch + 12 * result.alignment.octaves)}{' '}
                <span className="muted">{lyrics}</span>
              </td>
              {reason(error, 3) || (
                <>
                  <td className="number">{signedCents(error.value!)}</td>
                  {reason(vibratoRate, 2) || (
                    <>
                      <td className="number">{rounded(vibratoRate.value!, 'Hz')}</td>
                      <td className="number">{rounded(vibratoExtent.value!, 'cents')}</td>
                    </>
                  )}
                </>
              )}
            </tr>
          );
        })}
      </Table>
    </div>
  );
}
