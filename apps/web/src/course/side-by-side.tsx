import { hasVideo, type RecordingList, type SessionList } from '@rima/contracts';
import Link from 'next/link';
import { useEffect, useState, type ReactNode } from 'react';
import useSWR from 'swr';
import { get } from '../api/client';
import { phaseAt } from '../player/cycles';
import { LookTools } from '../player/look-tools';
import type { Player } from '../player/player';
import { Screen } from '../player/screen';
import { FrameNumber, Transport } from '../player/transport';
import { usePlayer, useWatched } from '../player/use-player';
import { PhonovibrogramLane } from '../plots/picture-lanes';
import { Cursor } from '../plots/cursor';
import { MeanCycle } from '../plots/summaries';
import { timeAxis } from '../plots/time';
import { Card } from '../ui/card';
import { Choice } from '../ui/form';
import { Pending } from '../ui/states';
import { formatDay, namesOf, TASK_NAMES } from '../ui/words';

interface Take {
  /** Of its newest finished analysis. */
  readonly id: string;
  readonly recordingId: string;
  readonly name: string;
  readonly task: string;
  readonly date: string;
}

/** The newest session first. */
async function takesOf(patientId: string): Promise<Take[]> {
  const { items: sessions } = await get<SessionList>(`/patients/${patientId}/sessions`);
  const lists = sessions
    .filter(({ recordingCount }) => recordingCount > 0)
    .map(async ({ id, date }) => {
      const { items } = await get<RecordingList>(`/sessions/${id}/recordings`);
      return items.toReversed().flatMap(({ id: recordingId, task, analyses, ...rest }, index) => {
        const analysis = analyses.find(({ status }) => status === 'done');
        return analysis && hasVideo(rest)
          ? [
              {
                id: analysis.id,
                recordingId,
                task,
                date,
                name: `${formatDay(date)}, no. ${index + 1}: ${TASK_NAMES[task]}`,
              },
            ]
          : [];
      });
    });
  return (await Promise.all(lists)).flat();
}

interface Props {
  readonly patientId: string;
  /** The recordings that are shown at first. Without a left one, it is an earlier one of the same task. */
  readonly left?: string;
  readonly right?: string;
}

export function SideBySide({ patientId, left, right }: Props): ReactNode {
  const { data: takes, error } = useSWR<Take[], Error>(['takes', patientId], () =>
    takesOf(patientId),
  );
  const [chosen, setChosen] = useState<(string | undefined)[]>([]);
  if (!takes) return <Pending error={error} />;
  if (takes.length < 2)
    return (
      <p className="card empty">
        To play two recordings side by side, the patient needs two videos that are analysed.
      </p>
    );
  const second = takes.find(({ recordingId }) => recordingId === right) ?? takes[0]!;
  const others = takes.filter((take) => take !== second);
  const first =
    takes.find(({ recordingId }) => recordingId === left) ??
    others.find(({ task, date }) => task === second.task && date < second.date) ??
    others[0]!;
  const pair = [first, second].map(
    (take, side) => takes.find(({ id }) => id === chosen[side]) ?? take,
  ) as [Take, Take];
  return (
    <Pair
      takes={takes}
      pair={pair}
      onChoose={(side, id) => setChosen(pair.map((take) => take.id).with(side, id))}
    />
  );
}

function Pair({
  takes,
  pair,
  onChoose,
}: {
  takes: Take[];
  pair: [Take, Take];
  onChoose: (side: number, id: string) => void;
}): ReactNode {
  const sides = [
    usePlayer(`/analyses/${pair[0].id}/files`),
    usePlayer(`/analyses/${pair[1].id}/files`),
  ];
  const [lead, follower] = sides.map(({ player }) => player);
  useEffect(() => {
    lead?.lead(follower);
    return () => lead?.lead(undefined);
  }, [lead, follower]);
  const canLock = lead?.view?.cycles.length && follower?.view?.cycles.length;
  return (
    <Card
      title="Side by side"
      tools={<small>Locked to the same phase of the cycle. The left one sets the pace.</small>}
    >
      <div className="pair top">
        {sides.map(({ player, error }, side) => (
          <div
            key={side}
            className="stack close"
            role="group"
            aria-label={side ? 'Right recording' : 'Left recording'}
          >
            <Choice
              label={side ? 'On the right' : 'On the left'}
              options={namesOf(takes)}
              value={pair[side]!.id}
              onChange={({ target }) => onChoose(side, target.value)}
            />
            {player ? (
              <Picture key={player.folder} player={player} recordingId={pair[side]!.recordingId} />
            ) : (
              <Pending error={error} />
            )}
          </div>
        ))}
      </div>
      {lead && follower && (
        <>
          {!canLock && (
            <p className="banner">One of the two has no cycles, so the right one stands still.</p>
          )}
          {pair[0].task !== pair[1].task && <p className="banner">The voice tasks differ.</p>}
          <div className="controls">
            <Transport player={lead} />
            <LookTools players={[lead, follower]} />
          </div>
          <div className="pair top">
            {[lead, follower].map((player, side) => (
              <Plots key={side + player.folder} player={player} isLead={side === 0} />
            ))}
          </div>
          <small>Pixels depend on the scope's distance: compare shapes, not sizes.</small>
        </>
      )}
    </Card>
  );
}

function Picture({ player, recordingId }: { player: Player; recordingId: string }): ReactNode {
  const shown = useWatched(player, 'shown');
  const here = shown && phaseAt(player.view!.cycles, shown.index);
  return (
    <>
      <Screen player={player} orientation={player.view!.orientation} />
      <div className="entry">
        <span>
          <FrameNumber player={player} />{' '}
          <span className="phase readout">
            · {here ? `phase ${here.phase.toFixed(2)}` : 'no cycle'}
          </span>
        </span>
        <Link href={`/recordings/${recordingId}`}>Open</Link>
      </div>
    </>
  );
}

function Plots({ player, isLead }: { player: Player; isLead: boolean }): ReactNode {
  const [view, window] = [player.view!, useWatched(player, 'window')];
  return (
    <div className={isLead ? undefined : 'led'}>
      <MeanCycle player={player} view={view} />
      {view.phonovibrogram && (
        <PhonovibrogramLane
          player={player}
          view={view}
          shared={{ x: timeAxis(view, window), over: <Cursor player={player} span={window} /> }}
        />
      )}
    </div>
  );
}
