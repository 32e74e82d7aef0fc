import { RATER_SCALES, type RatingItem, type RatingList } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { VoicePlayer } from '../analysis/voice-alone';
import { change, useApi } from '../api/client';
import { ScoreFields, scoresOf } from '../sessions/scores';
import { Card } from '../ui/card';
import { Form } from '../ui/form';
import { Meter, Pending } from '../ui/states';
import { Listen } from '../player/listen';
import { LookTools } from '../player/look-tools';
import { Screen } from '../player/screen';
import { FrameNumber, Transport } from '../player/transport';
import { usePlayer } from '../player/use-player';

export function Rating({ path }: { path: string }): ReactNode {
  const { data, error } = useApi<RatingList>(`${path}/ratings`);
  // By id: new recordings enter the list anywhere, and must not take the place of the one on screen.
  const [chosenId, choose] = useState<string>();
  if (!data) return <Pending error={error} />;
  const { items, scales, isLocked } = data;
  if (scales.length === 0 || items.length === 0)
    return <p className="card empty">There is nothing to rate yet.</p>;

  const open = items.filter(({ scores }) => !scores);
  if (chosenId === undefined && open[0]) choose(open[0].id);
  const index = items.findIndex(({ id }) => id === chosenId);
  const item = items[index];
  const save = async ({ id, version }: RatingItem, fields: FormData): Promise<void> => {
    await change('POST', `${path}/ratings/${id}`, { scores: scoresOf(fields), version });
    choose([...items.slice(index + 1), ...items.slice(0, index)].find(({ scores }) => !scores)?.id);
  };
  const rated = items.length - open.length;
  return (
    <div className="stack">
      <section className="card judging">
        <Meter label={`You have rated ${rated} of ${items.length}`} share={rated / items.length} />
        <div className="row">
          <button
            disabled={index === 0}
            onClick={() => choose(items.at(Math.max(index, 0) - 1)!.id)}
          >
            Previous
          </button>
          <button
            disabled={index === items.length - 1}
            onClick={() => choose(items[index + 1]!.id)}
          >
            Next
          </button>
        </div>
      </section>
      {isLocked && (
        <p className="banner">The study's data are locked, so scores can no longer be changed.</p>
      )}
      {!item ? (
        <p className="card empty">
          {open.length === 0 ? 'All are rated. Thank you.' : 'Choose Next to go on.'}
        </p>
      ) : (
        <div className="columns" key={item.id}>
          <Blinded
            title={`Recording ${index + 1}`}
            folder={`${path}/ratings/${item.id}/files`}
            item={item}
          />
          <Card title="Your scores">
            <fieldset disabled={isLocked}>
              <Form
                key={item.version}
                submit="Save and go on"
                onSubmit={(fields) => save(item, fields)}
              >
                <ScoreFields
                  scales={RATER_SCALES.filter(({ id }) => scales.includes(id))}
                  scores={item.scores}
                />
                <small>Leave out what you cannot judge.</small>
              </Form>
            </fieldset>
          </Card>
        </div>
      )}
    </div>
  );
}

function Blinded({
  title,
  folder,
  item: { orientation, hasSound, hasVideo },
}: {
  title: string;
  folder: string;
  item: RatingItem;
}): ReactNode {
  const { player, error } = usePlayer(hasVideo ? folder : undefined, { isBlind: true });
  if (!hasVideo)
    return (
      <Card title={title} tools={<small>Sound alone</small>}>
        <VoicePlayer folder={folder} />
      </Card>
    );
  return (
    <Card title={title} tools={player && <FrameNumber player={player} />}>
      {player ? (
        <>
          <Screen player={player} orientation={orientation} />
          <div className="controls">
            <Transport player={player} />
            <LookTools players={[player]}>
              {hasSound ? <Listen folder={folder} /> : <small>No sound</small>}
            </LookTools>
          </div>
        </>
      ) : (
        <Pending error={error} />
      )}
    </Card>
  );
}
