import {
  CATALOGUE,
  formatValue,
  type CatalogueEntry,
  type Measurement,
  type Result,
} from '@rima/contracts';
import { markup, type Html } from './html.js';

type Row = CatalogueEntry & { readonly measurement: Measurement };

function rowsOf({ parameters }: Result): Row[] {
  return CATALOGUE.flatMap((entry) =>
    parameters[entry.id] ? [{ ...entry, measurement: parameters[entry.id]! }] : [],
  );
}

function caveatOf(measurement: Measurement): Html | false {
  return 'caveat' in measurement && markup`<small class="defect">${measurement.caveat}</small>`;
}

export function headlineCards(result: Result): Html {
  const cards = rowsOf(result).map(
    ({ name, unit, headline, measurement }) =>
      headline &&
      measurement.value !== null &&
      markup`<div><small>${name}</small><b>${formatValue(measurement.value)} ${unit}</b>${caveatOf(measurement)}</div>`,
  );
  return markup`<div class="cards">${cards}</div>`;
}

function tableRow({ id, name, unit, definition, defect, comparable, measurement }: Row): Html {
  const cells =
    measurement.value === null
      ? markup`<td colspan="4" class="muted">${measurement.reason}</td>`
      : markup`<td class="number"><b>${formatValue(measurement.value)}</b></td>
<td class="number">${measurement.sd !== undefined && formatValue(measurement.sd)}</td>
<td class="unit">${unit}</td><td class="number">${measurement.n}</td>`;
  return markup`<tr><td title="${id}: ${definition}">${name}${!comparable && ' †'}${defect && markup`<small class="defect">Defect: ${defect}</small>`}${caveatOf(measurement)}</td>${cells}</tr>`;
}

/** A table for each group of the catalogue; one line for groups that share a reason for having no values. */
export function parameterTables(result: Result): Html {
  const rows = rowsOf(result);
  const reasonOf = ({ measurement }: Row): string | null =>
    measurement.value === null ? measurement.reason : null;
  const tables = [...new Set(rows.map(({ group }) => group))].map((group) => {
    const members = rows.filter((row) => row.group === group);
    const reason = reasonOf(members[0]!);
    if (reason && members.every((row) => reasonOf(row) === reason)) {
      return markup`<h3>${group}</h3><p class="muted">No values. ${reason}</p>`;
    }
    return markup`<h3>${group}</h3><table><tr><th>Parameter</th><th class="number">Value</th><th class="number">SD</th><th>Unit</th><th class="number">n</th></tr>${members.map(tableRow)}</table>`;
  });
  return markup`<h2>Parameters</h2>${tables}
<p class="muted">SD is the standard deviation over n cycles or windows. † Do not compare between recordings: the value depends on the equipment, its distance or its gain.</p>`;
}
