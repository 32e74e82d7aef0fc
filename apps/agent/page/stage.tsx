import type { Size } from '@rima/contracts';
import type { CSSProperties, PointerEventHandler, ReactNode, Ref } from 'react';

interface Props {
  readonly label: string;
  readonly size: Size;
  readonly canvas: Ref<HTMLCanvasElement>;
  readonly onPointerDown?: PointerEventHandler;
  /** Lies over the picture. */
  readonly children?: ReactNode;
}

export function Stage({ label, size, canvas, onPointerDown, children }: Props): ReactNode {
  const { width, height } = size;
  return (
    <div className="stage">
      <div
        className={onPointerDown ? 'picture drawable' : 'picture'}
        style={{ '--shape': width / height } as CSSProperties}
        onPointerDown={onPointerDown}
      >
        <canvas ref={canvas} width={width} height={height} role="img" aria-label={label} />
        {children}
      </div>
    </div>
  );
}
