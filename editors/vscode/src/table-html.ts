// A set or parameter as a page of static HTML.
import { inHtml } from './plain-text';
import type { Row, State, Values } from './protocol';

type Mark = State | 'absent';

/** A sparse parameter's grid can have far more cells than the parameter has values. */
const MOST_GRID_CELLS = 40_000;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+|Infinity)(e[-+]?\d+)?$/i;

/** Each mark has a sign or a type style as well as a colour. */
const MARKS: Record<Exclude<Mark, 'given'>, { sample: string; meaning: string }> = {
  default: { sample: '123', meaning: 'the default' },
  computed: { sample: '123', meaning: 'computed by the model' },
  missing: { sample: '—', meaning: 'missing: no value and no default' },
  unknown: { sample: '?', meaning: 'not known without running AMPL' },
  absent: { sample: '', meaning: 'not in the index set' },
};

interface Table {
  head: string;
  lines: string[];
  marks: Set<Mark>;
}

function isCutShort(values: Values): boolean {
  return values.total !== values.rows.length;
}

function cell(mark: Mark, value = ''): string {
  const kind = value && !NUMBER.test(value) ? ' text' : '';
  if (mark === 'given') return `<td class="given${kind}">${inHtml(value)}</td>`;
  const { sample, meaning } = MARKS[mark];
  const text = mark === 'default' || mark === 'computed' ? value : sample;
  return `<td class="${mark}${kind}" title="${meaning}">${inHtml(text)}</td>`;
}

function heading(scope: 'col' | 'row', text: string, kind = 'key'): string {
  return `<th scope="${scope}" class="${kind}">${inHtml(text)}</th>`;
}

function list({ kind, name, keyTitles, rows }: Values): Table {
  const isParam = kind === 'param';
  const line = (row: Row) =>
    row.keys.map((key) => `<td class="text">${inHtml(key)}</td>`).join('') + (isParam ? cell(row.state, row.value) : '');
  return {
    head: keyTitles.map((title) => heading('col', title)).join('') + (isParam ? heading('col', name, 'value') : ''),
    lines: rows.map(line),
    marks: new Set(isParam ? rows.map((row) => row.state) : []),
  };
}

/** Gaps jumble the order in which columns first appear. Numbers sort, and names follow the rows. */
function inOrder(columns: string[], rows: string[]): string[] {
  if (columns.every((label) => NUMBER.test(label))) return columns.sort((a, b) => Number(a) - Number(b));
  const present = new Set(columns);
  return [...new Set([...rows.filter((label) => present.has(label)), ...columns])];
}

function grid(values: Values): Table | undefined {
  if (values.kind !== 'param' || values.keyTitles.length !== 2) return undefined;
  const byRow = new Map<string, Map<string, Row>>();
  const columns = new Set<string>();
  for (const row of values.rows) {
    const [first = '', second = ''] = row.keys;
    const cells = byRow.get(first) ?? new Map<string, Row>();
    // The number 2 and the string '2' are different members with the same label.
    if (cells.has(second)) return undefined;
    byRow.set(first, cells.set(second, row));
    columns.add(second);
  }
  const size = byRow.size * columns.size;
  const hasGaps = size > values.rows.length;
  // In a table that is cut short, a gap could be a value that was not sent.
  if (size > MOST_GRID_CELLS || (hasGaps && isCutShort(values))) return undefined;

  const labels = hasGaps ? inOrder([...columns], [...byRow.keys()]) : [...columns];
  const line = (label: string, cells: Map<string, Row>) =>
    heading('row', label) + labels.map((each) => cell(cells.get(each)?.state ?? 'absent', cells.get(each)?.value)).join('');
  const marks = new Set<Mark>(values.rows.map((row) => row.state));
  return {
    head: heading('col', `${values.keyTitles.join(' ↓  ')} →`, 'corner') + labels.map((label) => heading('col', label, 'value')).join(''),
    lines: [...byRow].map(([label, cells]) => line(label, cells)),
    marks: hasGaps ? marks.add('absent') : marks,
  };
}

function summary(values: Values): string {
  const noun = values.kind === 'set' ? 'member' : 'value';
  const counted = (count: number) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
  const shown = values.rows.length;
  if (!shown) return isCutShort(values) ? 'Too large to list' : `No ${noun}s are known`;
  if (values.total === null) return `The first ${counted(shown)}`;
  if (isCutShort(values)) return `The first ${shown.toLocaleString('en')} of ${counted(values.total)}`;
  const missing = values.rows.filter((row) => row.state === 'missing').length;
  return counted(shown - missing) + (missing ? `, ${missing.toLocaleString('en')} missing` : '');
}

function legend(marks: Set<Mark>): string {
  const entries = Object.entries(MARKS)
    .filter(([mark]) => marks.has(mark as Mark))
    .map(([mark, { sample, meaning }]) => `<li><span class="${mark}">${sample}</span>${meaning}</li>`);
  return entries.length ? `<ul class="legend">${entries.join('')}</ul>` : '';
}

export function tableBody(values: Values): string {
  const { head, lines, marks } = grid(values) ?? list(values);
  const body = lines.map((line) => `<tr>${line}</tr>`).join('\n');
  return [
    `<pre class="declaration">${inHtml(values.declaration)}</pre>`,
    `<p class="summary">${summary(values)} · ${inHtml(values.link)}</p>`,
    legend(marks),
    lines.length ? `<table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>` : '',
  ].join('\n');
}

export function noticeBody(message: string): string {
  return `<p class="summary">${inHtml(message)}</p>`;
}

/** The page may load nothing and run nothing. */
export function page(body: string, styles: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>${styles}</style>
</head>
<body>${body}</body>
</html>`;
}
