import type { ReactNode } from 'react';
import { apiUrl } from '../api/client';
import { Card } from '../ui/card';
import type { TabProps } from './tab';

const FORMATS = [
  {
    format: 'csv',
    name: 'R',
    words: 'A ZIP file of CSV tables in UTF-8, which Python and Stata read too.',
  },
  { format: 'spss', name: 'SPSS', words: 'A ZIP file of .sav files, with labelled variables.' },
  { format: 'excel', name: 'Excel', words: 'One workbook, with a sheet for each table.' },
];

export function Export({ study, path }: TabProps): ReactNode {
  return (
    <>
      {!study.lockedAt && (
        <p className="banner">The data are not locked, so a later export may differ.</p>
      )}
      <div className="tiles">
        {FORMATS.map(({ format, name, words }) => (
          <Card key={format} title={`For ${name}`}>
            <p className="muted">{words}</p>
            <div className="row">
              <a className="button" href={apiUrl(`${path}/export?format=${format}`)} download>
                Download for {name}
              </a>
            </div>
          </Card>
        ))}
      </div>
      <p className="muted">
        Each holds the data in long and wide form, a data dictionary and the provenance. None holds
        a name, a record number, a true date, free text or a file name. Every export is audited.
      </p>
    </>
  );
}
