import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import 'uplot/dist/uPlot.min.css';
import { Shell } from '../account/shell';
import '../styles/base.css';
import '../styles/controls.css';
import '../styles/analysis.css';
import '../styles/records.css';

// One title for all pages: the browser's history must not keep patients' names.
export const metadata: Metadata = { title: 'Rima', robots: { index: false } };

export default function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <body>
        <Shell>{children}</Shell>
      </body>
    </html>
  );
}
