import type { View } from '@rima/contracts';
import type { Player } from '../player/player';
import type { PlotProps } from './plot';

/** One of the plots on the shared time axis. */
export interface LaneProps {
  readonly player: Player;
  readonly view: View;
  readonly shared: Pick<PlotProps, 'x' | 'hidesX' | 'over'>;
}
