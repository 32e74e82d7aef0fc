import { useRouter } from 'next/navigation';
import { useRef, type ReactNode } from 'react';
import { IconButton } from '../ui/icon-button';
import { KEYS, useKeys } from '../ui/keys';

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
  localStorage.setItem('rima.theme', dataset.theme);
}

/** The theme, and the keys that work on every page. */
export function Comforts(): ReactNode {
  const router = useRouter();
  const sheet = useRef<HTMLDialogElement>(null);
  const help = (): void => sheet.current!.showModal();
  const find = (): void => {
    const field = document.querySelector<HTMLElement>('[type=search]');
    if (field) field.focus();
    else router.push('/patients');
  };
  useKeys({ help, find, theme: toggleTheme });
  return (
    <div className="row">
      <IconButton name="Dark or light" icon="moon" onClick={toggleTheme} />
      <IconButton name="Keyboard shortcuts" icon="help" onClick={help} />
      <dialog ref={sheet} className="card wide" aria-label="Keyboard shortcuts">
        <header>
          <h2>Keyboard shortcuts</h2>
          <IconButton name="Close" icon="close" onClick={() => sheet.current!.close()} />
        </header>
        <dl className="keys">
          {Object.values(KEYS).map(([key, meaning]) => (
            <div key={key}>
              <dt>
                <kbd>{key}</kbd>
              </dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
      </dialog>
    </div>
  );
}
