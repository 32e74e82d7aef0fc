import { BLINDED, CATALOGUE, OUTCOMES, scaleName, SCALES, TASK_NAMES } from '@rima/contracts';
import type { Scale, StudyDto, VoiceTask } from '@rima/contracts';
import type { Column } from '@rima/tables';

/** A column, with its entry in the data dictionary. */
export interface Variable extends Column {
  readonly unit?: string;
  readonly definition?: string;
}

/** One value that a visit can have. */
export interface Measure extends Variable {
  readonly outcome: string;
  /** Null for what is scored once for the session. */
  readonly task: VoiceTask | null;
}

export const nameOf = (id: string): string => id.replace(/\W/g, '_');
export const text = (name: string, label: string, definition?: string): Variable => ({
  name,
  label,
  type: 'text',
  definition,
});
export const number = (name: string, label: string, definition?: string): Variable => ({
  name,
  label,
  type: 'number',
  definition,
});

export function scaleVariable(scale: Scale): Variable {
  const levels = scale.levels?.map((level, score) => `${score} = ${level}`).join('; ');
  return number(nameOf(scale.id), scaleName(scale), levels ?? `From 0 to ${scale.most}`);
}

export function parameterVariable({
  id,
  name,
  unit,
  definition,
  comparable,
}: (typeof CATALOGUE)[number]): Variable {
  return {
    ...number(
      nameOf(id),
      name,
      definition + (comparable ? '' : ' Not comparable across sessions.'),
    ),
    unit,
  };
}

export const ratedScales = ({ scales }: StudyDto): Scale[] =>
  SCALES.filter(({ id }) => scales.includes(id));

export function measuresOf(study: StudyDto): Measure[] {
  const parameters = CATALOGUE.filter(({ id }) => OUTCOMES.some((outcome) => outcome.id === id));
  const ofRecordings = [
    ...parameters.map((entry) => ({ ...parameterVariable(entry), outcome: entry.id })),
    ...ratedScales(study)
      .filter(({ isOrdered }) => isOrdered)
      .map((scale) => ({
        ...scaleVariable(scale),
        name: nameOf(BLINDED + scale.id),
        label: `${scaleName(scale)}, mean of the blinded raters`,
        outcome: BLINDED + scale.id,
      })),
  ];
  return [
    ...SCALES.map((scale) => ({ ...scaleVariable(scale), outcome: scale.id, task: null })),
    ...study.tasks.flatMap((task) => ofRecordings.map((measure) => ({ ...measure, task }))),
  ];
}

/** In the wide table, the name also says the timepoint, and the task if the study has several. */
export function widened(
  study: StudyDto,
  variable: Variable & { task?: VoiceTask | null },
  at: number,
): Variable {
  const task = study.tasks.length > 1 ? variable.task : null;
  return {
    ...variable,
    name: [variable.name, task?.replace('sustained-', ''), `t${at + 1}`].filter(Boolean).join('_'),
    label: [variable.label, task && TASK_NAMES[task], study.timepoints[at]!.name]
      .filter(Boolean)
      .join('; '),
  };
}
