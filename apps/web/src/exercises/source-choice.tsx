import { EXERCISE_LIMITS, formatBytes, type ExerciseFile } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Choice, Field } from '../ui/form';
import { Problem } from '../ui/states';

export const FROM_FILE = 'file';

/** A score or a script: one that is offered, or the user's own. */
export interface Source {
  readonly id: string;
  readonly file?: ExerciseFile;
  /** Why the file that was chosen cannot be used. */
  readonly problem?: string;
}

interface Props {
  readonly label: 'Score' | 'Script';
  readonly options: Readonly<Record<string, string>>;
  readonly none?: string;
  /** What kinds of file it takes. */
  readonly hint: string;
  readonly source: Source;
  readonly onChange: (source: Source) => void;
}

function read(file: File | undefined): Promise<Omit<Source, 'id'>> {
  const { fileBytes } = EXERCISE_LIMITS;
  return new Promise((resolve) => {
    if (!file) return resolve({});
    if (file.size === 0) return resolve({ problem: 'The file is empty (0 bytes).' });
    if (file.size > fileBytes)
      return resolve({ problem: `The file is over the limit of ${formatBytes(fileBytes)}.` });
    const reader = new FileReader();
    reader.onload = () =>
      resolve({
        file: { name: file.name.slice(0, 200), base64: String(reader.result).split(',').at(-1)! },
      });
    reader.onerror = () => resolve({ problem: 'The file cannot be read.' });
    reader.readAsDataURL(file);
  });
}

export function SourceChoice({ label, options, none, hint, source, onChange }: Props): ReactNode {
  return (
    <>
      <Choice
        label={label}
        none={none}
        options={{ ...options, [FROM_FILE]: 'From a file …' }}
        value={source.id}
        onChange={({ target }) => onChange({ id: target.value })}
      />
      {source.id === FROM_FILE && (
        <Field
          type="file"
          label={`${label} file`}
          hint={hint}
          onChange={({ target }) =>
            void read(target.files?.[0]).then((found) => onChange({ id: FROM_FILE, ...found }))
          }
        />
      )}
      {source.problem && <Problem>{source.problem}</Problem>}
    </>
  );
}
