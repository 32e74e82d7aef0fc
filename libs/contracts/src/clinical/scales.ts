export interface Scale {
  readonly id: string;
  readonly name: string;
  readonly group: 'GRBAS' | 'Vibration' | 'Questionnaire';
  /** Scores run from 0 to this. */
  readonly most: number;
  /** The meaning of each score, where it has a word. */
  readonly levels?: readonly string[];
  /** False where the scores name kinds, and have no mean. */
  readonly isOrdered: boolean;
}

const SEVERITY = ['Normal', 'Slight', 'Moderate', 'Severe'];
const REDUCTION = ['Normal', 'Slightly reduced', 'Much reduced', 'Absent'];
const CLOSURES = [
  'Complete',
  'Posterior gap',
  'Anterior gap',
  'Spindle',
  'Hourglass',
  'Irregular',
  'Incomplete',
];

function graded(id: string, name: string, group: Scale['group'], levels: readonly string[]): Scale {
  return { id, name, group, most: levels.length - 1, levels, isOrdered: true };
}

/** GRBAS is Hirano's (1981), and the VHI-10 Rosen and colleagues' (2004). Left and right are the patient's. */
export const SCALES: readonly Scale[] = [
  graded('grbas.grade', 'Grade', 'GRBAS', SEVERITY),
  graded('grbas.roughness', 'Roughness', 'GRBAS', SEVERITY),
  graded('grbas.breathiness', 'Breathiness', 'GRBAS', SEVERITY),
  graded('grbas.asthenia', 'Asthenia', 'GRBAS', SEVERITY),
  graded('grbas.strain', 'Strain', 'GRBAS', SEVERITY),
  graded('visual.amplitudeLeft', 'Amplitude, left', 'Vibration', REDUCTION),
  graded('visual.amplitudeRight', 'Amplitude, right', 'Vibration', REDUCTION),
  graded('visual.waveLeft', 'Mucosal wave, left', 'Vibration', REDUCTION),
  graded('visual.waveRight', 'Mucosal wave, right', 'Vibration', REDUCTION),
  graded('visual.phaseAsymmetry', 'Phase asymmetry', 'Vibration', SEVERITY),
  graded('visual.irregularity', 'Irregularity', 'Vibration', SEVERITY),
  { ...graded('visual.closure', 'Closure', 'Vibration', CLOSURES), isOrdered: false },
  { id: 'vhi10', name: 'VHI-10', group: 'Questionnaire', most: 40, isOrdered: true },
];

/** What can be scored from a recording alone. */
export const RATER_SCALES = SCALES.filter(({ group }) => group !== 'Questionnaire');

export function scaleName({ name, group }: Scale): string {
  if (group === 'Questionnaire') return name;
  return group === 'GRBAS' ? `GRBAS ${name.toLowerCase()}` : `${name} (rated)`;
}
