import type { SoundView } from '@rima/contracts';
import type { ReactNode } from 'react';
import { apiUrl, IMMUTABLE, useApi } from '../api/client';
import { VoicePlots } from '../plots/summaries';
import { Card } from '../ui/card';
import { Pending } from '../ui/states';

/** @param folder The path of an analysis's files in the API. */
export function VoicePlayer({ folder }: { folder: string }): ReactNode {
  return <audio controls aria-label="Listen to the voice" src={apiUrl(`${folder}/voice.wav`)} />;
}

/** In the workstation's place, for a recording that has no video. */
export function VoiceAlone({ folder }: { folder: string }): ReactNode {
  const { data, error } = useApi<{ sound: SoundView }>(`${folder}/voice.json`, IMMUTABLE);
  return (
    <Card title="The voice" tools={<VoicePlayer folder={folder} />}>
      {data ? <VoicePlots folder={folder} sound={data.sound} /> : <Pending error={error} />}
    </Card>
  );
}
