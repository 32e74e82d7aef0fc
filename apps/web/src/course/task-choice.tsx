import { TASK_NAMES, type VoiceTask } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Choice } from '../ui/form';

interface Props {
  readonly tasks: readonly VoiceTask[];
  readonly task?: VoiceTask | null;
  readonly onChoose: (task: VoiceTask) => void;
}

export function TaskChoice({ tasks, task, onChoose }: Props): ReactNode {
  const options = Object.fromEntries(tasks.map((id) => [id, TASK_NAMES[id]]));
  return (
    task &&
    tasks.length > 0 && (
      <Choice
        label="Voice task"
        options={options}
        value={task}
        onChange={({ target }) => onChoose(target.value as VoiceTask)}
      />
    )
  );
}
