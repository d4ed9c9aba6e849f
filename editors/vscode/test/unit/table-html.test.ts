import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Row, State, Values } from '../../src/protocol';
import { noticeBody, tableBody } from '../../src/table-html';

function row(keys: string, value: string, state: State = 'given'): Row {
  return { keys: keys.split(' '), value, state };
}

function param(rows: Row[], changes: Partial<Values> = {}): Values {
  return { name: 'km', kind: 'param', declaration: '', link: '', keyTitles: ['A', 'B'], total: rows.length, rows, ...changes };
}

/** The body's lines, with each marked cell as `mark:text`. */
function lines(values: Values): string[] {
  const body = tableBody(values).split('<tbody>')[1] ?? '';
  const cells = (line: string) => [...line.matchAll(/class="(\w+)[^>]*>([^<]*)/g)];
  const written = ([, mark = '', text]: string[]) => (/key|text|given/.test(mark) ? text : `${mark}:${text}`);
  return body.split('\n').map((line) => cells(line).map(written).join(' '));
}

test('two indices make a grid with its cells marked', () => {
  const values = param([row('a x', '1'), row('a y', '0', 'default'), row('b x', '', 'missing'), row('c y', '', 'unknown')]);
  assert.deepEqual(lines(values), ['a 1 default:0', 'b missing:— absent:', 'c absent: unknown:?']);
  assert.match(tableBody(values), /3 values, 1 missing/);
});

test('the columns of a sparse grid are in order', () => {
  assert.deepEqual(lines(param([row('a 10', '1'), row('b 9', '2')])), ['a absent: 1', 'b 2 absent:']);
  assert.deepEqual(lines(param([row('a b', '1'), row('b a', '2')])), ['a absent: 1', 'b 2 absent:']);
});

test('the legend explains only the marks in use', () => {
  const body = tableBody(param([row('a x', '0', 'default')]));
  assert.deepEqual(body.match(/(?<=<li><span class=")\w+/g), ['default']);
});

test('sets, scalars and other parameters are lists', () => {
  assert.deepEqual(lines(param([row('a x', ''), row('a y', '')], { kind: 'set' })), ['a x', 'a y']);
  assert.deepEqual(lines(param([{ keys: [], value: '7', state: 'computed' }], { keyTitles: [] })), ['computed:7']);
  assert.deepEqual(lines(param([row('a x p', '1')], { keyTitles: ['A', 'B', 'C'] })), ['a x p 1']);
});

test('a grid that would be vast or hide a value is a list', () => {
  const diagonal = Array.from({ length: 300 }, (_, n) => row(`${n} ${n}`, '1'));
  assert.equal(lines(param(diagonal))[7], '7 7 1');
  assert.deepEqual(lines(param([row('2 x', '5'), row('2 x', '6')])), ['2 x 5', '2 x 6']);
});

test('a table that is cut short says so, and claims nothing of the rest', () => {
  const rows = [row('a x', '1'), row('a y', '2'), row('b x', '3')];
  const body = tableBody(param(rows, { total: 25_000 }));
  assert.match(body, /The first 3 of 25,000 values/);
  assert.doesNotMatch(body, /absent/);
  assert.match(tableBody(param(rows, { total: null })), /The first 3 values/);
});

test("users' text stays text everywhere", () => {
  const text = `<img/src="x">&'`;
  const everywhere = { name: text, declaration: text, link: text };
  const bodies = [
    tableBody(param([row(`${text} ${text}`, text)], { ...everywhere, keyTitles: [text, text] })),
    tableBody(param([row(text, text, 'default')], { ...everywhere, keyTitles: [text] })),
    noticeBody(text),
  ];
  for (const body of bodies) {
    assert.doesNotMatch(body, /<img|"x"/);
    assert.match(body, /&#60;img\/src=&#34;x&#34;&#62;&#38;&#39;/);
  }
});
