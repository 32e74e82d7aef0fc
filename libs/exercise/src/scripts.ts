import { EXERCISE_SCRIPTS } from '@rima/contracts';

type Id = keyof typeof EXERCISE_SCRIPTS;

const slider = (
  name: string,
  label: string,
  [minValue, initial, maxValue]: number[],
  interval = 1,
): object => ({
  type: 'Slider',
  ...{ name, label, minValue, default: initial, maxValue, interval },
});

/** A form's widgets, and what a script does with its `answers`, the selected `notes` and the time `axis`. */
const SCRIPTS: Record<Id, [widgets: object[], body: string]> = {
  tempo: [
    [slider('percent', 'Tempo (% of the written one)', [40, 80, 200], 5)],
    `axis.getAllTempoMarks().forEach(function (mark) {
      axis.addTempoMark(mark.position, (mark.bpm * answers.percent) / 100);
    });`,
  ],
  repeat: [
    [
      slider('times', 'Repeats', [1, 2, 8]),
      slider('step', 'Semitones each time', [-3, 1, 3]),
      slider('rest', 'Beats of rest between', [1, 2, 8]),
    ],
    `var group = notes[0].getParent();
    var offset = SV.getMainEditor().getCurrentGroup().getTimeOffset();
    var [first, last] = [notes[0].getOnset(), notes[notes.length - 1].getEnd()];
    var length = last - first + answers.rest * SV.QUARTER;
    var curves = ['pitchDelta', 'loudness', 'vibratoEnv'].map(function (type) {
      var curve = group.getParameter(type);
      var inner = curve.getPoints(first, last);
      var ends = [[first, curve.get(first)], [last, curve.get(last)]];
      return [curve, curve.getAllPoints().length ? inner.concat(ends) : []];
    });
    var tempos = axis.getAllTempoMarks().filter(function (mark) {
      return mark.position > first + offset && mark.position < last + offset;
    }).concat({ position: first + offset, bpm: axis.getTempoMarkAt(first + offset).bpm });
    for (let i = 0; i <= answers.times; i++) {
      for (const note of i ? notes : []) {
        var copy = note.clone();
        copy.setOnset(note.getOnset() + i * length);
        copy.setPitch(note.getPitch() + i * answers.step);
        group.addNote(copy);
      }
      for (const [curve, points] of curves) for (const [at, value] of points) curve.add(at + i * length, value);
      for (const mark of tempos) axis.addTempoMark(mark.position + i * length, mark.bpm);
    }`,
  ],
  vibrato: [
    [
      slider('rate', 'Rate (Hz)', [4, 5.5, 8], 0.1),
      slider('extent', 'Extent (± cents)', [10, 50, 150], 5),
    ],
    `notes.forEach(function (note) {
      note.setAttributes({ fF0Vbr: answers.rate, dF0Vbr: (2 * answers.extent) / 100 });
    });`,
  ],
  staccato: [
    [slider('percent', 'Length (% of the written one)', [20, 50, 90], 5)],
    `notes.forEach(function (note) {
      note.setDuration((note.getDuration() * answers.percent) / 100);
    });`,
  ],
  syllable: [
    [
      {
        type: 'ComboBox',
        name: 'consonant',
        label: 'Consonant',
        choices: ['None', 'm', 'n', 'z', 'b', 'g'],
      },
      { type: 'ComboBox', name: 'vowel', label: 'Vowel', choices: ['a', 'e', 'i', 'o', 'u'] },
    ],
    `notes.forEach(function (note) {
      note.setLyrics((answers.consonant ? form.widgets[0].choices[answers.consonant] : '') + form.widgets[1].choices[answers.vowel]);
    });`,
  ],
};

/** An ordinary script, which runs in the sandbox like an uploaded one. */
export function builtInScript(id: Id): string {
  const [widgets, body] = SCRIPTS[id];
  return `var form = ${JSON.stringify({ title: EXERCISE_SCRIPTS[id], buttons: 'OkCancel', widgets })};
    function getClientInfo() { return { name: form.title }; }
    function main() {
      var { status, answers } = SV.showCustomDialog(form);
      var notes = SV.getMainEditor().getSelection().getSelectedNotes();
      var axis = SV.getProject().getTimeAxis();
      if (status) { ${body} }
      SV.finish();
    }`;
}
