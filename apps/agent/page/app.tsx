import { RESEARCH_NOTICE } from '@rima/contracts';
import { IconButton } from '@web/ui/icon-button';
import { Problem, Warnings } from '@web/ui/states';
import { useState, type ReactNode } from 'react';
import type { RoomView, SpoolView } from '../src/view';
import { act, usePolled } from './client';
import { ConnectionBadge, ConnectionNotice } from './connection';
import { Inbox } from './inbox';
import { Live } from './live';
import { PatientBar } from './patient-bar';
import { Review } from './review';
import { SettingsButton } from './settings';
import { Sound } from './sound';
import { Takes } from './takes';
import { useTriggerKey } from './trigger-key';
import { Watched } from './watched';

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
  localStorage.setItem('rima.theme', dataset.theme);
}

export function App({ linkRefusal }: { linkRefusal?: string }): ReactNode {
  const { data, error } = usePolled<RoomView>('/room', 200);
  const room = error ? undefined : data;
  const spool = usePolled<SpoolView>(room ? '/spool' : null, 1000).data;
  return (
    <>
      <header className="top-bar">
        <span className="brand">
          <img src="/icon.svg" alt="" width={24} height={24} /> Rima
        </span>
        <h1>{spool?.connection.agentName ?? 'Examination room'}</h1>
        <p className="notice">{RESEARCH_NOTICE}</p>
        {spool && <ConnectionBadge spool={spool} />}
        {room && <SettingsButton room={room} />}
        <IconButton name="Dark or light" icon="moon" onClick={toggleTheme} />
      </header>
      <main className="stack">
        {error && (
          <div className="card entrance">
            <Problem>{(error.status === 401 && linkRefusal) || error.message}</Problem>
          </div>
        )}
        {room && (
          <>
            {spool && <ConnectionNotice connection={spool.connection} />}
            <Warnings warnings={spool?.warnings ?? []} />
            <PatientBar room={room} />
            {room.camera === 'none' ? (
              spool && <Filed key={room.patient?.id} room={room} spool={spool} />
            ) : (
              <Visit key={room.patient?.id} room={room} spool={spool} />
            )}
          </>
        )}
      </main>
    </>
  );
}

function Filed({ room, spool }: { room: RoomView; spool: SpoolView }): ReactNode {
  const hasCamera = room.camera !== 'none';
  return (
    <>
      {room.patient && <Takes spool={spool} patient={room.patient} />}
      {spool.watch && <Watched watch={spool.watch} />}
      <Inbox takes={spool.takes} room={room} isOpen={!hasCamera} />
    </>
  );
}

/** All that the page knows of one patient lives in here, and ends with their visit. */
function Visit({ room, spool }: { room: RoomView; spool?: SpoolView }): ReactNode {
  const { take, patient } = room;
  const [refusal, setRefusal] = useState<{ message: string; takeId?: string }>();
  const trigger = (): void => {
    setRefusal(undefined);
    act('/trigger').catch(({ message }: Error) => setRefusal({ message, takeId: take?.id }));
  };
  useTriggerKey(room.settings.triggerKey, trigger);
  const problem = room.cameraProblem ?? (refusal?.takeId === take?.id && refusal?.message);
  const side = (
    <>
      <Sound room={room} />
      {spool && <Filed room={room} spool={spool} />}
    </>
  );
  return (
    <>
      {problem && <Problem>{problem}</Problem>}
      {take ? (
        <Review key={take.id} take={take} patient={patient} side={side} />
      ) : (
        <Live room={room} onTrigger={trigger} side={side} />
      )}
    </>
  );
}
