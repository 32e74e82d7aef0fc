import { useRouter, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { withQuery } from '../api/client';
import { Card } from '../ui/card';
import { Choice } from '../ui/form';
import { Fetched } from '../ui/states';
import { Pager } from '../ui/table';

const PAGE = 100;

interface Props<Item> {
  readonly title: string;
  readonly path: string;
  readonly label: string;
  readonly states: Readonly<Record<string, string>>;
  readonly children: (items: Item[]) => ReactNode;
}

/** A long list, filtered by a state that the page's address keeps. */
export function StateList<Item>({ title, path, label, states, children }: Props<Item>): ReactNode {
  const router = useRouter();
  const query = useSearchParams();
  const [state, offset] = [query.get('state') ?? '', Number(query.get('offset'))];
  const filter = (
    <div className="filters">
      <Choice
        label={label}
        none="Any"
        options={states}
        value={state}
        onChange={({ target }) => router.replace(withQuery('', { state: target.value }))}
      />
    </div>
  );
  return (
    <Card title={title} tools={filter}>
      <Fetched<{ items: Item[]; total: number }> path={withQuery(path, { state, offset })}>
        {({ items, total }) => (
          <>
            {children(items)}
            <Pager
              offset={offset}
              size={PAGE}
              total={total}
              onTurn={(first) => router.push(withQuery('', { state, offset: first }))}
            />
          </>
        )}
      </Fetched>
    </Card>
  );
}
