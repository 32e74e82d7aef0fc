import type { Dialog } from '@rima/contracts';
import type { ProjectData } from '../project.js';

/** The first line that the sandbox's process reads. Each later one is an answer to a dialog. */
export interface Job {
  readonly source: string;
  /** For errors: the script's file name. */
  readonly name: string;
  readonly project: ProjectData;
  /** What `getFileName()` gives. */
  readonly fileName: string;
  /** The editor's current track, and the group in it, from 0. */
  readonly track: number;
  readonly group: number;
  /** The current group's notes that are selected; `end` is not included. */
  readonly selected: { readonly start: number; readonly end: number };
  readonly language: string;
  readonly clipboard: string;
  /** Of `Math.random`. With the same seed and answers, a run takes the same course. */
  readonly seed: number;
  readonly seconds: number;
  readonly megabytes: number;
}

export interface ScriptResult {
  readonly project: ProjectData;
  /** From `getClientInfo()`, else the file's name. */
  readonly title: string;
  readonly clipboard: string;
  readonly undoRecords: number;
  readonly warnings: string[];
  /** Whether it looked for selected notes and found none. */
  readonly wantedSelection: boolean;
}

/** The lines that the process writes. */
export type Report =
  | { readonly type: 'started' }
  | { readonly type: 'print'; readonly line: string }
  | { readonly type: 'tell'; readonly title: string; readonly message: string }
  | { readonly type: 'ask'; readonly dialog: Dialog }
  | { readonly type: 'failed'; readonly message: string }
  | { readonly type: 'done'; readonly result: ScriptResult };

export const outOfTime = ({ seconds }: Job): string =>
  `The script was stopped at its time limit of ${seconds} s. It may be in an endless loop.`;

export const outOfMemory = ({ megabytes }: Job): string =>
  `The script was stopped at its memory limit of ${megabytes} MB.`;
