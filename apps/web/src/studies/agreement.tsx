import { scaleName, SCALES, type Agreement as AgreementDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Card } from '../ui/card';
import { Fetched, Method, Warnings } from '../ui/states';
import { Table } from '../ui/table';
import type { TabProps } from './tab';

const coefficient = (value: number | null): string => value?.toFixed(2).replace('-', '−') ?? '–';

export function Agreement({ path }: TabProps): ReactNode {
  return (
    <Fetched<AgreementDto> path={`${path}/agreement`}>
      {({ raters, scales, warnings, method }) => (
        <div className="columns">
          <Card title="Agreement between raters">
            <Warnings warnings={warnings} />
            <Table
              head={['Scale', 'Recordings', "Krippendorff's α", "Pairs: Cohen's κ, equal scores"]}
              figuresFrom={1}
              empty="The study has no scale for raters. Its coordinator chooses them in the set-up."
            >
              {scales.map(({ scale, recordings, alpha, pairs }) => (
                <tr key={scale}>
                  <td>{scaleName(SCALES.find(({ id }) => id === scale)!)}</td>
                  <td className="number">{recordings}</td>
                  <td className="number">
                    <b>{coefficient(alpha)}</b>
                  </td>
                  <td className="number">
                    {pairs.map(({ raters: codes, n, equalShare, kappa }) => (
                      <div key={codes.join()}>
                        {codes.join(' and ')}: {coefficient(kappa)}, {Math.round(100 * equalShare)}{' '}
                        % of {n}
                      </div>
                    ))}
                  </td>
                </tr>
              ))}
            </Table>
            <Method>{method}</Method>
          </Card>
          <Card title="Raters">
            <Table head={['Code', 'Name', 'Rated']} figuresFrom={2} empty="No one has rated yet.">
              {raters.map(({ code, name, rated }) => (
                <tr key={code}>
                  <td>{code}</td>
                  <td>{name}</td>
                  <td className="number">{rated}</td>
                </tr>
              ))}
            </Table>
          </Card>
        </div>
      )}
    </Fetched>
  );
}
