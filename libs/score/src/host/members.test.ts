import { describe, expect, it } from 'vitest';
import { inHost, triad } from './host.fixture.js';

const Q = 705_600_000;
const near = (value: number, digits = 9) => expect.closeTo(value, digits);
const containing = (part: string) => expect.stringContaining(part);
const FORM = `{title: 'T', buttons: 'OkCancel', widgets: [
  {name: 's', type: 'Slider', label: 'S', minValue: 0, maxValue: 9, interval: 1, default: 3},
  {name: 'c', type: 'ComboBox', choices: ['a', 'b'], default: 'b'},
  {name: 't', type: 'TextBox'}, {name: 'a', type: 'TextArea', default: 'x'},
  {name: 'k', type: 'CheckBox', text: 'K'}]}`;
const DEFAULTS = { s: 3, c: 0, t: '', a: 'x', k: false };

/** The members that it shows, statements, the last one's value, and answers to dialogs. */
type Case = [members: string, code: string, value: unknown, answers?: unknown];

const property = (object: string, name: string, value: unknown, got = value): Case => [
  `get${name} set${name}`,
  `var it = ${object}; it.set${name}(${JSON.stringify(value)}); it.get${name}()`,
  got,
];
const toggle = (object: string, name: string): Case => [
  `is${name} set${name}`,
  `var it = ${object}, was = it.is${name}(); it.set${name}(true); [was, it.is${name}()]`,
  [false, true],
];
const nested = (type: string): Case[] => [
  [
    'getScriptData setScriptData hasScriptData removeScriptData getScriptDataKeys clearScriptData',
    `var it = SV.create('${type}');
     it.setScriptData('a', {list: [1]}); it.setScriptData('__proto__', 2); it.setScriptData('b', 3);
     it.removeScriptData('b');
     var seen = [it.getScriptData('a'), it.getScriptDataKeys(), it.hasScriptData('a'),
       it.hasScriptData('toString'), typeof it.getScriptData('b')];
     it.clearScriptData(); seen.concat([it.getScriptDataKeys()])`,
    [{ list: [1] }, ['a', '__proto__'], true, false, 'undefined', []],
  ],
  [
    'getParent isMemoryManaged getIndexInParent',
    `var it = SV.create('${type}'); [typeof it.getParent(), it.isMemoryManaged(), it.getIndexInParent()]`,
    ['undefined', true, -1],
  ],
];
const control = (type: string): Case[] => [
  ...nested(type),
  property(`SV.create('${type}')`, 'Position', 10.6, 11),
  property(`SV.create('${type}')`, 'Pitch', 60.25),
  [
    'clone',
    `var a = SV.create('${type}'), b = a.clone(); b.setPitch(3); [a.getPitch(), '' + b]`,
    [0, `[object ${type}]`],
  ],
];
const groupSelection = (of: string): Case[] => [
  [
    'selectGroup getSelectedGroups hasSelectedGroups unselectGroup hasSelectedContent',
    `var it = ${of}, other = placed(0); track.addGroupReference(other);
     it.selectGroup(other); it.selectGroup(ref);
     [it.getSelectedGroups().map(function (each) { return each.isMain(); }), it.hasSelectedGroups(),
      it.hasSelectedContent(), it.unselectGroup(ref), it.unselectGroup(ref), it.getSelectedGroups().length]`,
    [[false, true], true, true, true, false, 1],
  ],
  [
    'clearGroups',
    `var it = ${of}; it.selectGroup(ref); [it.clearGroups(), it.clearGroups(), it.hasSelectedGroups()]`,
    [true, false, false],
  ],
  [
    'clearAll',
    `var it = ${of}; it.selectGroup(ref); [it.clearAll(), it.clearAll(), it.hasSelectedContent()]`,
    [true, false, false],
  ],
  ['hasUnfinishedEdits', `${of}.hasUnfinishedEdits()`, false],
];

const CASES: Record<string, [object: string, ...Case[]]> = {
  SV: [
    'SV',
    ['QUARTER', 'SV.QUARTER', Q],
    [
      'blick2Quarter quarter2Blick',
      '[SV.blick2Quarter(Q * 100.5), SV.quarter2Blick(1000)]',
      [100.5, 1000 * Q],
    ],
    [
      'blick2Seconds seconds2Blick',
      '[SV.blick2Seconds(3 * Q, 90), SV.seconds2Blick(2, 90)]',
      [2, near(3 * Q, 3)],
    ],
    [
      'blickRoundDiv',
      '[[7, 2], [-7, 2], [10, 3], [-11, 3], [1e13, Q]].map(function (a) { return SV.blickRoundDiv(a[0], a[1]); })',
      [4, -3, 3, -4, 14172],
    ],
    ['blickRoundTo', 'SV.blickRoundTo(10.6 * Q, Q / 2)', 10.5 * Q],
    [
      'freq2Pitch',
      '[SV.freq2Pitch(880), SV.freq2Pitch(660), String(SV.freq2Pitch(0))]',
      [81, near(76.01955, 5), '-Infinity'],
    ],
    ['pitch2freq pitch2Freq', '[SV.pitch2freq(57), SV.pitch2Freq(60)]', [220, near(261.6256, 4)]],
    [
      'blackKey',
      '[59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, -2].filter(SV.blackKey)',
      [61, 63, 66, 68, 70, -2],
    ],
    ['T', "[early, SV.T('Up'), SV.T('Down')]", ['上', '上', 'Down']],
    ['print', "typeof SV.print('a')", 'undefined'],
    [
      'getHostClipboard setHostClipboard',
      "var was = SV.getHostClipboard(); SV.setHostClipboard('é\\n\\u0000🎵'); [was, SV.getHostClipboard()]",
      ['copied', 'é\n\0🎵'],
    ],
    [
      'getHostInfo',
      'SV.getHostInfo()',
      {
        osType: expect.stringMatching(/^(Linux|macOS|Windows)$/),
        osName: expect.any(String),
        hostName: 'Rima',
        hostVersion: '2.1.1',
        hostVersionNumber: 0x020101,
        languageCode: 'ja-jp',
      },
    ],
    [
      'getProject getMainEditor getArrangement getPlayback',
      '[SV.getProject() === project, SV.getMainEditor(), SV.getArrangement(), SV.getPlayback()].join()',
      'true,[object MainEditorView],[object ArrangementView],[object PlaybackControl]',
    ],
    [
      'create',
      "[SV.create('NoteGroupReference', group).getTarget() === group, fails(function () { SV.create('File'); })]",
      [true, containing('expected one of Note, Automation')],
    ],
    [
      'setTimeout',
      `var start = Date.now();
       SV.setTimeout(60000, function () { later.push(new Date() - start >= 60000); });
       SV.setTimeout(5, function () { later.push('b'); SV.setTimeout(0, function () { later.push('d'); }); });
       SV.setTimeout(5, function () { later.push('c'); }); later.push('a'); later`,
      ['a', 'b', 'c', 'd', true],
    ],
    [
      'setTimeout',
      'fails(function () { SV.setTimeout(function () {}, 5); })',
      'SV.setTimeout: expected a number, got a function',
    ],
    [
      'finish',
      "SV.setTimeout(0, function () { later.push('cancelled'); }); SV.finish(); later.push('goes on'); later",
      ['goes on'],
    ],
    [
      'getPhonemesForGroup',
      `['hello', '-', '+', 'きゃっと', 'ん', '.m aa', 'la', '', 'zzxq'].forEach(function (lyrics, i) {
         if (i > 2) { var note = SV.create('Note'); note.setOnset(i * Q); group.addNote(note); }
         group.getNote(i).setLyrics(lyrics);
       });
       group.getNote(6).setPhonemes('n iy'); SV.getPhonemesForGroup(ref)`,
      ['hh ax', 'ax', 'l ow', 'ky a cl t o', 'N', 'm aa', 'n iy', '', ''],
    ],
    [
      'getPhonemesForGroup',
      'fails(function () { SV.getPhonemesForGroup(placed(0)); })',
      containing('not in the open project'),
    ],
    [
      'getComputedAttributesForGroup',
      'SV.getComputedAttributesForGroup(ref)[2]',
      {
        accent: '',
        rapTone: null,
        rapIntonation: null,
        phonemes: ['l', 'aa'].map((symbol) => ({
          symbol,
          language: 'english',
          activity: null,
          position: null,
        })),
      },
    ],
    [
      'getComputedPitchForGroup',
      'ref.setTimeOffset(Q); ref.setPitchOffset(2); group.getNote(1).setDetune(25); SV.getComputedPitchForGroup(ref, Q / 2, Q, 5)',
      [null, 62, near(66.25), near(69), null],
    ],
    ['showMessageBox', "typeof SV.showMessageBox('T', 'M')", 'undefined'],
    [
      'showInputBox',
      "[1, 2, 3].map(function () { return SV.showInputBox('T', 'M', 'usual'); })",
      ['no', '', 'usual'],
      ['no', false],
    ],
    [
      'showOkCancelBox',
      "[SV.showOkCancelBox('T', 'M'), SV.showOkCancelBox('T', 'M')]",
      [false, true],
      [false],
    ],
    [
      'showYesNoCancelBox',
      "[1, 2, 3].map(function () { return SV.showYesNoCancelBox('T', 'M'); })",
      ['no', 'cancel', 'yes'],
      ['No', 'cancel'],
    ],
    ['showCustomDialog', `SV.showCustomDialog(${FORM})`, { status: true, answers: DEFAULTS }],
    [
      'showCustomDialog',
      `SV.showCustomDialog(${FORM})`,
      { status: false, answers: { ...DEFAULTS, c: 1, k: true } },
      [{ status: false, answers: { c: 'b', k: true } }],
    ],
    [
      'showCustomDialog',
      "[1, 2, 3].map(function () { return SV.showCustomDialog({title: 'T', buttons: 'YesNoCancel', widgets: []}).status; })",
      ['No', 'Cancel', 'Yes'],
      ['no', 'cancel'],
    ],
    [
      'showMessageBoxAsync showInputBoxAsync showOkCancelBoxAsync showYesNoCancelBoxAsync showCustomDialogAsync',
      `function keep() { later.push([].slice.call(arguments)); }
       SV.showMessageBoxAsync('T', 'M'); SV.showMessageBoxAsync('T', 'M', keep); SV.showInputBoxAsync('T', 'M', 'x', keep);
       SV.showOkCancelBoxAsync('T', 'M', keep); SV.showYesNoCancelBoxAsync('T', 'M', keep);
       SV.showCustomDialogAsync(${FORM}, keep); later.push('first'); later`,
      ['first', [], ['x'], [true], ['yes'], [{ status: true, answers: DEFAULTS }]],
    ],
  ],
  Note: [
    'group.getNote(0)',
    ...nested('Note'),
    [
      'getOnset setOnset getEnd getIndexInParent getParent isMemoryManaged',
      `var note = group.getNote(0); note.setOnset(7 * Q + 0.6);
       [note.getOnset(), note.getEnd(), note.getIndexInParent(), note.getParent() === group, note.isMemoryManaged(), pitches(notesOf(group))]`,
      [7 * Q + 1, 8 * Q + 1, 2, true, false, [64, 67, 60]],
    ],
    [
      'setTimeRange',
      'var note = group.getNote(2); note.setTimeRange(-Q, 5); [note.getEnd(), note.getIndexInParent()]',
      [5 - Q, 0],
    ],
    ...Object.entries({
      Duration: 9 * Q,
      Pitch: 71,
      Lyrics: '',
      Phonemes: 'k a',
      Detune: -12.5,
      LanguageOverride: 'japanese',
      MusicalType: 'rap',
      PitchAutoMode: false,
      RapAccent: '3',
    }).map(([name, value]) => property('group.getNote(0)', name, value)),
    [
      'getMusicalType getPhonemes',
      '[group.getNote(0).getMusicalType(), group.getNote(0).getPhonemes()]',
      ['sing', ''],
    ],
    [
      'getAttributes setAttributes',
      `var note = group.getNote(0); note.setAttributes({dF0Vbr: 1, dur: [1, 2], other: 'x', gone: 1});
       note.setAttributes({dF0Vbr: 2, gone: NaN}); note.getAttributes().other = 'y'; note.getAttributes()`,
      { dF0Vbr: 2, dur: [1, 2], other: 'x' },
    ],
    [
      'clone',
      'var copy = group.getNote(0).clone(); copy.setAttributes({a: 1}); [copy.getPitch(), copy.isMemoryManaged(), group.getNote(0).getAttributes()]',
      [60, true, {}],
    ],
    [
      'setPitch',
      '[NaN, 128, undefined].map(function (bad) { return fails(function () { group.getNote(0).setPitch(bad); }); })',
      ['a number, got NaN', 'at most 127, got 128', 'a number, got undefined'].map(
        (end) => `Note.setPitch: expected ${end}`,
      ),
    ],
  ],
  NoteGroup: [
    'group',
    ...nested('NoteGroup'),
    property('group', 'Name', 'Verse'),
    [
      'addNote getNote getNumNotes',
      "var note = SV.create('Note'); note.setOnset(Q / 2); var at = group.addNote(note); note.setPitch(50); [at, group.getNumNotes(), pitches(notesOf(group)), group.getNote(1) === note]",
      [1, 4, [60, 50, 64, 67], true],
    ],
    [
      'removeNote',
      'var note = group.getNote(1); group.removeNote(1); [pitches(notesOf(group)), fails(function () { note.getPitch(); }), fails(function () { group.getNote(2); })]',
      [
        [60, 67],
        'Note.getPitch: the Note has been deleted',
        'NoteGroup.getNote: expected an index from 0 to 1, got 2',
      ],
    ],
    [
      'clone getUUID',
      'var copy = group.clone(); copy.getNote(0).setPitch(1); [copy.getUUID() === group.getUUID(), copy.getUUID().length, pitches(notesOf(group))]',
      [false, 36, [60, 64, 67]],
    ],
    [
      'getParameter',
      "[group.getParameter('PITCHDELTA') === group.getParameter('pitchDelta'), group.getParameter('vocalMode_Soft') === group.getParameter('vocalmode_soft'), fails(function () { group.getParameter('x'); })]",
      [true, true, containing('expected one of pitchDelta')],
    ],
    [
      'addPitchControl getPitchControl getNumPitchControls removePitchControl',
      `var at = [5, 1, 3].map(function (position) { var it = SV.create('PitchControlPoint'); it.setPosition(position); return group.addPitchControl(it); });
       group.removePitchControl(0); group.getPitchControl(0).setPosition(9); [at, group.getNumPitchControls(), group.getPitchControl(0).getPosition()]`,
      [[0, 0, 1], 2, 5],
    ],
  ],
  PitchControlPoint: ["SV.create('PitchControlPoint')", ...control('PitchControlPoint')],
  PitchControlCurve: [
    "SV.create('PitchControlCurve')",
    ...control('PitchControlCurve'),
    property("SV.create('PitchControlCurve')", 'Points', [
      [0, 0],
      [10, 1.5],
    ]),
    [
      'getValueAt',
      "var it = SV.create('PitchControlCurve'); it.setPosition(100); it.setPitch(60); it.setPoints([[0, 0], [10, 2]]); it.getValueAt(105)",
      61,
    ],
  ],
  NoteGroupReference: [
    'ref',
    ...nested('NoteGroupReference'),
    property('ref', 'TimeOffset', -Q),
    property('ref', 'PitchOffset', -3),
    toggle('ref', 'Muted'),
    [
      'getTarget setTarget',
      "var it = SV.create('NoteGroupReference'); it.setTarget(group); [it.getTarget() === group, fails(function () { it.setTarget(group); })]",
      [true, containing('only once')],
    ],
    [
      'getVoice setVoice',
      'ref.setVoice({paramTension: 0.5}); ref.setVoice({dF0Vbr: 1}); ref.getVoice()',
      { paramTension: 0.5, dF0Vbr: 1 },
    ],
    [
      'getOnset getEnd getDuration',
      'var it = placed(2 * Q); it.setTimeOffset(Q); [it.getOnset(), it.getEnd(), it.getDuration()]',
      [3 * Q, 4 * Q, Q],
    ],
    [
      'setTimeRange',
      'ref.setTimeRange(Q, Q); [ref.getOnset(), ref.getEnd(), SV.getComputedPitchForGroup(ref, Q / 2, Q, 3)]',
      [Q, 2 * Q, [null, 64, null]],
    ],
    [
      'isMain isInstrumental',
      '[ref.isMain(), placed(0).isMain(), ref.isInstrumental()]',
      [true, false, false],
    ],
    [
      'clone',
      'var copy = ref.clone(); copy.setTimeOffset(5); [copy.getTarget() === group, ref.getTimeOffset()]',
      [true, 0],
    ],
  ],
  Track: [
    'track',
    ...nested('Track'),
    property('track', 'Name', 'Alto'),
    property('track', 'DisplayColor', '#102030', 'ff102030'),
    toggle('track', 'Bounced'),
    [
      'addGroupReference getGroupReference getNumGroups getDuration',
      `var late = placed(9 * Q), soon = placed(-Q), at = [track.addGroupReference(late), track.addGroupReference(soon)];
       soon.getTarget().getNote(0).setOnset(20 * Q);
       [at, track.getNumGroups(), track.getGroupReference(1) === late, soon.getIndexInParent(), ref.getIndexInParent(), track.getDuration()]`,
      [[1, 1], 3, true, 2, 0, 21 * Q],
    ],
    [
      'removeGroupReference',
      'track.addGroupReference(placed(0)); track.removeGroupReference(1); [track.getNumGroups(), project.getNumNoteGroupsInLibrary(), fails(function () { track.removeGroupReference(0); })]',
      [1, 1, containing('main group cannot be removed')],
    ],
    [
      'getDisplayOrder',
      "project.addTrack(SV.create('Track')); [track.getDisplayOrder(), project.getTrack(1).getDisplayOrder()]",
      [0, 1],
    ],
    ['getMixer', 'track.getMixer().getParent() === track', true],
    [
      'clone',
      `track.addGroupReference(placed(0)); var copy = track.clone(), main = copy.getGroupReference(0).getTarget(); main.removeNote(0);
       [group.getNumNotes(), main.getUUID() === group.getUUID(), copy.getGroupReference(1).getTarget() === project.getNoteGroup(0)]`,
      [3, false, true],
    ],
  ],
  TrackMixer: [
    'track.getMixer()',
    ...nested('TrackMixer'),
    property('track.getMixer()', 'GainDecibel', -30, -24),
    property('track.getMixer()', 'Pan', 0.25),
    toggle('track.getMixer()', 'Muted'),
    toggle('track.getMixer()', 'Solo'),
  ],
  Project: [
    'project',
    ...nested('Project'),
    [
      'addTrack getTrack getNumTracks removeTrack',
      `var made = SV.create('Track'), at = project.addTrack(made); project.removeTrack(0);
       [at, project.getNumTracks(), project.getTrack(0) === made, made.getNumGroups(), fails(function () { group.getName(); }), fails(function () { project.removeTrack(0); })]`,
      [1, 1, true, 1, containing('deleted'), containing('last track')],
    ],
    [
      'addNoteGroup getNoteGroup getNumNoteGroupsInLibrary',
      `var a = SV.create('NoteGroup'), b = SV.create('NoteGroup');
       [project.getNumNoteGroupsInLibrary(), project.addNoteGroup(a), project.addNoteGroup(b, 0), project.getNoteGroup(1) === a,
        project.getNoteGroup(b.getUUID()) === b, typeof project.getNoteGroup(2), typeof project.getNoteGroup(group.getUUID())]`,
      [0, 0, 0, true, true, 'undefined', 'undefined'],
    ],
    [
      'removeNoteGroup',
      'var it = placed(0); track.addGroupReference(it); project.removeNoteGroup(0); [track.getNumGroups(), fails(function () { it.getOnset(); })]',
      [1, containing('deleted')],
    ],
    [
      'getTimeAxis getFileName',
      '[project.getTimeAxis().getParent() === project, project.getFileName()]',
      [true, '/songs/triad.svp'],
    ],
    [
      'getDuration',
      "var made = SV.create('Track'); made.addGroupReference(placed(9 * Q)); var was = project.getDuration(); project.addTrack(made); [was, project.getDuration()]",
      [3 * Q, 10 * Q],
    ],
    ['newUndoRecord', 'group.removeNote(0); project.newUndoRecord(); group.getNumNotes()', 2],
  ],
  TimeAxis: [
    'axis',
    ...nested('TimeAxis'),
    [
      'addTempoMark getSecondsFromBlick getBlickFromSeconds getTempoMarkAt getAllTempoMarks',
      `axis.addTempoMark(4 * Q, 90); axis.addTempoMark(4 * Q, 60);
       [axis.getSecondsFromBlick(6 * Q), axis.getSecondsFromBlick(-Q), axis.getBlickFromSeconds(5), axis.getTempoMarkAt(4 * Q - 1).bpm, axis.getAllTempoMarks()]`,
      [
        4,
        -0.5,
        7 * Q,
        120,
        [
          { position: 0, positionSeconds: 0, bpm: 120 },
          { position: 4 * Q, positionSeconds: 2, bpm: 60 },
        ],
      ],
    ],
    [
      'removeTempoMark',
      'axis.addTempoMark(Q, 60); [axis.removeTempoMark(Q), axis.removeTempoMark(Q), axis.getSecondsFromBlick(2 * Q)]',
      [true, false, 1],
    ],
    [
      'addMeasureMark getMeasureAt getMeasureMarkAt getMeasureMarkAtBlick getAllMeasureMarks',
      `axis.addMeasureMark(2, 5, 4); axis.addMeasureMark(2, 6, 8);
       [axis.getMeasureAt(11 * Q - 1), axis.getMeasureAt(11 * Q), axis.getMeasureMarkAt(7), axis.getMeasureMarkAtBlick(8 * Q - 1).numerator, axis.getAllMeasureMarks().length]`,
      [2, 3, { position: 2, positionBlick: 8 * Q, numerator: 6, denominator: 8 }, 4, 2],
    ],
    [
      'removeMeasureMark',
      'axis.addMeasureMark(1, 3, 4); [axis.removeMeasureMark(1), axis.removeMeasureMark(1), axis.getMeasureAt(7 * Q)]',
      [true, false, 1],
    ],
    [
      'clone',
      'var copy = axis.clone(); copy.addTempoMark(0, 60); [copy.getSecondsFromBlick(Q), axis.getSecondsFromBlick(Q)]',
      [1, 0.5],
    ],
  ],
  Automation: [
    'curve([])',
    ...nested('Automation'),
    [
      'add getAllPoints',
      'var it = curve([]); [it.add(10, 1), it.add(-5, 2), it.add(9.6, 3), it.getAllPoints()]',
      [
        true,
        true,
        false,
        [
          [-5, 2],
          [10, 3],
        ],
      ],
    ],
    // Midway, a Catmull-Rom spline gives (−p0 + 9·p1 + 9·p2 − p3) / 16.
    [
      'get getLinear',
      'var it = curve([[0, 32], [10, 0], [20, 16], [30, 64]]); [it.get(-9), it.get(20), it.get(15), it.getLinear(15), it.get(99)]',
      [32, 16, near(3), 8, 64],
    ],
    ['get', "[curve([], 'voicing').get(5), curve([]).getLinear(5)]", [1, 0]],
    [
      'getPoints',
      'curve([[0, 1], [10, 2], [20, 3], [30, 4]]).getPoints(10, 20)',
      [
        [10, 2],
        [20, 3],
      ],
    ],
    [
      'remove',
      'var it = curve([[0, 1], [10, 2], [20, 3], [30, 4]]); [it.remove(5), it.remove(0), it.remove(10, 20), it.remove(10, 20), it.getAllPoints()]',
      [false, true, true, false, [[30, 4]]],
    ],
    ['removeAll', 'var it = curve([[0, 1]]); it.removeAll(); it.getAllPoints()', []],
    [
      'simplify',
      'var it = curve([[0, 0], [10, 1.001], [20, 2], [30, 0], [40, 0], [50, 0]]); [it.simplify(0, 30), it.simplify(0, 30), it.getAllPoints().length, it.simplify(0, 50, 3), it.getAllPoints()]',
      [
        true,
        false,
        5,
        true,
        [
          [0, 0],
          [50, 0],
        ],
      ],
    ],
    [
      'getType getInterpolationMethod',
      "var it = SV.create('Automation', 'Loudness'); [it.getType(), it.getInterpolationMethod()]",
      ['loudness', 'Cubic'],
    ],
    [
      'getDefinition',
      'curve([]).getDefinition()',
      {
        displayName: 'Pitch Deviation',
        typeName: 'pitchDelta',
        range: [-1200, 1200],
        defaultValue: 0,
      },
    ],
    [
      'getDefinition',
      "'vibratoEnv loudness tension breathiness gender voicing toneShift vocalMode_Soft'.split(' ').map(function (type) { var it = curve([], type).getDefinition(); return it.range + ' ' + it.defaultValue; })",
      ['0,2 1', '-48,12 0', '-1,1 0', '-1,1 0', '-1,1 0', '0,1 1', '-800,800 0', '-150,150 0'],
    ],
    [
      'clone',
      'var it = curve([[0, 1]]), copy = it.clone(); it.removeAll(); copy.getAllPoints()',
      [[0, 1]],
    ],
  ],
  MainEditorView: [
    'editor',
    [
      'getCurrentTrack getCurrentGroup',
      '[editor.getCurrentTrack() === track, editor.getCurrentGroup() === ref]',
      [true, true],
    ],
    [
      'getSelection getNavigation',
      '[editor.getSelection() === selection, editor.getNavigation() === view]',
      [true, true],
    ],
  ],
  ArrangementView: [
    'SV.getArrangement()',
    [
      'getSelection getNavigation',
      'var it = SV.getArrangement(); [typeof it.getSelection().selectNote, it.getNavigation() === view, it.getNavigation().t2x(0)]',
      ['undefined', false, 0],
    ],
  ],
  "the arrangement's selection": [
    'SV.getArrangement().getSelection()',
    ...groupSelection('SV.getArrangement().getSelection()'),
  ],
  "the editor's selection": [
    'selection',
    ...groupSelection('selection'),
    [
      'selectNote getSelectedNotes hasSelectedNotes unselectNote',
      `var was = selection.hasSelectedNotes(); [2, 0, 1, 2].forEach(function (i) { selection.selectNote(group.getNote(i)); });
       selection.getSelectedNotes().pop(); var order = pitches(selection.getSelectedNotes()); group.removeNote(1);
       [was, order, selection.unselectNote(group.getNote(0)), selection.unselectNote(group.getNote(0)), pitches(selection.getSelectedNotes())]`,
      [false, [67, 60, 64], true, false, [67]],
    ],
    [
      'clearNotes',
      'selection.selectNote(group.getNote(0)); [selection.hasSelectedContent(), selection.clearNotes(), selection.clearNotes()]',
      [true, true, false],
    ],
  ],
  navigation: [
    'view',
    [
      'setTimeLeft setTimeScale getTimePxPerUnit t2x x2t getTimeViewRange',
      'view.setTimeScale(128 / Q); view.setTimeLeft(2 * Q); [view.getTimePxPerUnit(), view.t2x(3 * Q), view.x2t(64), view.getTimeViewRange()]',
      [128 / Q, near(128), 2.5 * Q, [2 * Q, 12 * Q]],
    ],
    ['setTimeRight', 'view.setTimeRight(50 * Q); view.getTimeViewRange()[1]', 50 * Q],
    [
      'setValueCenter getValueViewRange getValuePxPerUnit v2y y2v',
      'view.setValueCenter(70); var range = view.getValueViewRange(); [(range[0] + range[1]) / 2, view.v2y(range[1]), (view.v2y(69) - view.v2y(70)) / view.getValuePxPerUnit(), view.y2v(view.v2y(65))]',
      [70, 0, 1, 65],
    ],
    ['snap', 'view.snap(1.2 * Q)', 1.25 * Q],
  ],
  playback: [
    'playback',
    [
      'seek play getPlayhead getStatus stop',
      `function look() { later.push([playback.getStatus(), playback.getPlayhead()]); }
       playback.seek(1); look(); playback.play(); SV.setTimeout(250, function () { look(); playback.stop(); look(); }); later`,
      [
        ['stopped', 1],
        ['playing', 1.25],
        ['stopped', 1],
      ],
    ],
    [
      'pause',
      'playback.play(); SV.setTimeout(500, function () { playback.pause(); }); SV.setTimeout(900, function () { later.push([playback.getStatus(), playback.getPlayhead()]); }); later',
      [['stopped', 0.5]],
    ],
    [
      'loop',
      'playback.loop(1, 2); SV.setTimeout(2500, function () { later.push([playback.getStatus(), playback.getPlayhead()]); }); later',
      [['looping', 1.5]],
    ],
    [
      'getStatus',
      "playback.play(); (function follow() { if (playback.getStatus() === 'stopped') later.push(playback.getPlayhead()); else SV.setTimeout(100, follow); })(); later",
      [11.5],
    ],
  ],
};

describe.each(Object.entries(CASES))('%s', (_, [object, ...cases]) => {
  it.each(cases)('%s', async (members, code, value, answers) => {
    for (const member of members.split(' ')) expect(code).toContain(`.${member}`);
    expect((await inHost(code, { answers: Array.isArray(answers) ? answers : [] })).value).toEqual(
      value,
    );
  });

  it('has these members and no others', async () => {
    const { value } = await inHost(
      `var names = []; for (var name in ${object}) names.push(name); names`,
    );
    expect(new Set(value)).toEqual(new Set(cases.flatMap(([members]) => members.split(' '))));
  });
});

it('prints values and shows messages', async () => {
  const { printed, told } = await inHost(
    "SV.print('a', 1, [2], {b: NaN}, group, undefined); SV.showMessageBox('T', 'M')",
  );
  expect(printed[0]).toBe('a 1 [2] {"b":null} [NoteGroup] undefined');
  expect(told).toEqual([['T', 'M']]);
});

it.each([
  ['linear', 'Linear', 25],
  ['cosine', 'Cosine', 50 * (1 - Math.SQRT1_2)],
])("interpolates a file's %s curve", async (mode, name, value) => {
  const data = triad();
  data.tracks[0]!.mainGroup.parameters = { pitchDelta: { mode, points: [0, 0, 8, 100] } };
  const got = await inHost('[curve([]).getInterpolationMethod(), curve([]).get(2)]', { data });
  expect(got.value).toEqual([name, near(value)]);
});

it('saves a target that was never put in the library, and a tempo at the start', async () => {
  const { saved } = await inHost(`
    var made = group.clone(); track.addGroupReference(SV.create('NoteGroupReference', made));
    track.addGroupReference(ref); axis.removeTempoMark(0); axis.addTempoMark(Q, 80); 0`);
  expect(saved.library.map(({ notes }) => notes.length)).toEqual([3, 3]);
  expect(saved.tracks[0]!.groups.map(({ groupID }) => groupID)).toEqual(
    saved.library.map(({ uuid }) => uuid),
  );
  expect(saved.time.tempo[0]).toEqual({ position: 0, bpm: 80 });
});
