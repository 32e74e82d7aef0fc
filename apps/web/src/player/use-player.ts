import type { Film, View } from '@rima/contracts';
import { useEffect, useMemo, useSyncExternalStore } from 'react';
import { IMMUTABLE, useApi } from '../api/client';
import { Player, type PlayerState } from './player';

/** @param folder The path of an analysis's files in the API. */
export function usePlayer(
  folder: string | undefined,
  { isBlind = false } = {},
): { player?: Player; error?: Error } {
  const { data: film, error } = useApi<Film>(folder && `${folder}/frames.json`, IMMUTABLE);
  const { data: view, error: viewError } = useApi<View>(
    folder && !isBlind ? `${folder}/view.json` : undefined,
    IMMUTABLE,
  );
  const player = useMemo(
    () => (folder && film && (view || isBlind) ? new Player(folder, film, view) : undefined),
    [folder, film, view, isBlind],
  );
  useEffect(() => {
    player?.seek(player.state.wanted);
    return () => player?.pause();
  }, [player]);
  return { player, error: error ?? viewError };
}

/** Draws again only when this part of the state changes. */
export function useWatched<Key extends keyof PlayerState>(
  player: Player,
  key: Key,
): PlayerState[Key] {
  return useSyncExternalStore(player.subscribe, () => player.state[key]);
}
