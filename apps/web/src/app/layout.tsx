import type { Metadata } from 'next';
import { headers } from 'next/headers';
import type { ReactNode } from 'react';

import { Shell } from '../account/shell';
import '../styles/theme.css';
import '../styles/base.css';
import '../styles/controls.css';
import '../styles/analysis.css';
import '../styles/records.css';
import '../styles/player.css';
import '../styles/plots.css';
import '../styles/exercises.css';

// One title for all pages: the browser's history must not keep patients' names.
export const metadata: Metadata = { title: 'Rima', robots: { index: false } };

// Before the first paint, so that a dark room gets no white flash.
const SET_THEME = `document.documentElement.dataset.theme = localStorage.getItem('rima.theme') ??
  (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light')`;

export default async function Layout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const nonce = (await headers()).get('x-nonce') ?? undefined;
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script nonce={nonce}>{SET_THEME}</script>
      </head>
      <body>
        <Shell>{children}</Shell>
      </body>
    </html>
  );
}
