import type { AnalysisSettings, View } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { Editor } from '../correction/editor';
import { Listen } from '../player/listen';
import { LookTools } from '../player/look-tools';
import type { Player } from '../player/player';
import { Screen } from '../player/screen';
import { FrameNumber, Transport } from '../player/transport';
import { Timeline } from '../plots/timeline';
import { Card } from '../ui/card';
import { SaveClip } from './save-clip';

/** What a site may do with its own analysis. A study's staff only look. */
export interface Ownership {
  readonly analysisId: string;
  readonly settings: AnalysisSettings;
  /** Absent for a reader. */
  readonly onAnalyse?: (settings: AnalysisSettings) => Promise<void>;
}

export function Workstation({
  player,
  view,
  own,
}: {
  player: Player;
  view: View;
  own?: Ownership;
}): ReactNode {
  const [isEditing, setEditing] = useState(false);
  const [panel, setPanel] = useState<Element | null>(null);
  const { orientation } = view;
  return (
    <div className="workstation">
      <Card title="Video" id="video" tools={<FrameNumber player={player} />}>
        {panel && own?.onAnalyse ? (
          <Editor
            player={player}
            view={view}
            panel={panel}
            settings={own.settings}
            onAnalyse={own.onAnalyse}
            onClose={() => setEditing(false)}
          />
        ) : (
          <Screen player={player} orientation={orientation} hasKymogram />
        )}
        <Transport player={player} />
        <LookTools players={[player]} orientation={orientation}>
          {view.sound && <Listen folder={player.folder} />}
        </LookTools>
        {own && (
          <div className="row tools">
            {own.onAnalyse && (
              <button disabled={isEditing} onClick={() => setEditing(true)}>
                Correct
              </button>
            )}
            <SaveClip analysisId={own.analysisId} player={player} view={view} />
          </div>
        )}
      </Card>
      <div className="stack">
        {isEditing && <div ref={setPanel} />}
        <Timeline player={player} view={view} />
      </div>
    </div>
  );
}
