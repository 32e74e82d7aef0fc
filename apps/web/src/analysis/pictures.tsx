import type { AnalysisFile } from '@rima/contracts';
import type { ReactNode } from 'react';
import { apiUrl } from '../api/client';
import { Card } from '../ui/card';

/** `rows` names equal bands of the picture, from the top. */
const PICTURES = [
  {
    name: 'phonovibrogram.png',
    title: 'Phonovibrogram',
    rows: ['Left, anterior', 'Left, posterior', 'Right, posterior', 'Right, anterior'],
    caption: 'Time runs to the right. The brighter, the farther a fold is from the midline.',
  },
  {
    name: 'kymogram.png',
    title: 'Kymograms',
    rows: ['Posterior', 'Middle', 'Anterior'],
    caption:
      "The same frames, on three lines across the glottis. In each, the patient's left is above.",
  },
];

export function Pictures({
  folder,
  files,
}: {
  folder: string;
  files: readonly AnalysisFile[];
}): ReactNode {
  const pictures = PICTURES.filter(({ name }) => files.some((file) => file.name === name));
  if (pictures.length === 0) return null;
  return (
    <div className="halves">
      {pictures.map(({ name, title, rows, caption }) => (
        <Card key={name} title={title}>
          <div className="picture">
            <div>
              {rows.map((row) => (
                <small key={row}>{row}</small>
              ))}
            </div>
            <img src={apiUrl(`${folder}/${name}`)} alt={title} />
          </div>
          <small>{caption}</small>
        </Card>
      ))}
    </div>
  );
}
