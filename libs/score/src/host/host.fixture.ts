import { newProject, projectOf, QUARTER } from '../project.js';
import { answersFrom, answerTo } from '../script/answers.js';
import { evaluate } from '../script/sandbox.js';
import { MainEditorView } from './editor.js';
import { completed, Project } from './project.js';
import { SV } from './sv.js';

/** C, E and G, a quarter note each at 120 a minute. */
export const triad = () =>
  projectOf([
    {
      name: 'Voice',
      notes: [60, 64, 67].map((pitch, i) => ({ onset: i * QUARTER, duration: QUARTER, pitch })),
    },
  ]);

const NAMES = `
  var Q = 705600000, project = SV.getProject(), track = project.getTrack(0);
  var ref = track.getGroupReference(0), group = ref.getTarget(), axis = project.getTimeAxis();
  var editor = SV.getMainEditor(), selection = editor.getSelection(), view = editor.getNavigation();
  var playback = SV.getPlayback(), later = [];
  function pitches(notes) { return notes.map(function (note) { return note.getPitch(); }); }
  function notesOf(group) {
    for (var all = [], i = 0; i < group.getNumNotes(); i++) all.push(group.getNote(i));
    return all;
  }
  function fails(act) { try { act(); } catch (error) { return error.message; } }
  function placed(onset) {
    var made = SV.create('NoteGroup'), note = SV.create('Note');
    note.setTimeRange(onset, Q); made.addNote(note); project.addNoteGroup(made);
    return SV.create('NoteGroupReference', made);
  }
  function curve(points, type) {
    var made = group.getParameter(type || 'pitchDelta');
    points.forEach(function (point) { made.add(point[0], point[1]); });
    return made;
  }`;

/** Runs statements in the real sandbox, in this process. Gives the last one's value after all timers. */
export async function inHost(code: string, { data = triad(), answers = [] as unknown } = {}) {
  const project = new Project(data, '/songs/triad.svp');
  const editor = new MainEditorView(project, project.getTrack(0), project.getTrack(0).main);
  const given = answersFrom(answers);
  const [printed, told]: [string[], string[][]] = [[], []];
  const sv = new SV(project, editor, {
    language: 'ja-jp',
    clipboard: 'copied',
    print: (line) => printed.push(line),
    tell: (...parts) => told.push(parts),
    ask: (dialog) => answerTo(dialog, given.answer(dialog)),
  });
  // The value goes out through a call to print that nothing can cancel, since finish() might.
  const source = `${NAMES}
    var early = SV.T('Up');
    function getTranslations(code) { return code === 'ja-jp' ? [['Up', '上']] : []; }
    function main() {
      var value = eval(${JSON.stringify(code)});
      var push = later.push;
      later.push = function (item) { push.call(later, item); SV.print([value]); };
      SV.print([value]);
    }`;
  const job = { source, name: 'test.js', language: 'ja-jp', seed: 1, megabytes: 32, seconds: 1 };
  await evaluate({ ...job, project: newProject() } as never, sv, {
    isLate: () => false,
    onFull() {},
  });
  return { value: JSON.parse(printed.at(-1)!)[0], printed, told, saved: completed(project) };
}
