const { edited, placeInferred } = require('../../src/editor/annotate');
const { read } = require('../../src/editor/reading');
const { DEFAULT_OPTIONS } = require('../../src/result/options');

const LOOP = 'do x > 0 -> x := x - 1 od';
const GHOSTS = 'ghost local x_0 : int; x_0 := x;';
const TWICE = 'function twice(n: int): int = 2 * n';

test.each([
  [`{ bound y } ${LOOP}`, { kind: 'bound', text: 'x' }, `{ bound x } ${LOOP}`],
  ['  for i in 0..n do skip end', { text: 'i >= 0' }, '  { inv i >= 0 }\n  for i in 0..n do skip end'],
  [`{ bound x } ${LOOP}`, { text: 'x <= x_0', ghosts: GHOSTS }, `${GHOSTS}\n{ bound x } { inv x <= x_0 } ${LOOP}`],
  [
    `include "sums.pre"; ${LOOP}`,
    { kind: 'bound', text: 'twice(x)', declarations: TWICE },
    `include "sums.pre";\n${TWICE}; { bound twice(x) } ${LOOP}`,
  ],
  [LOOP, { kind: 'bound', text: 'size(x)' }, LOOP],
  [LOOP, { kind: 'bound', text: 'x /* over 2 turns at a time */' }, LOOP],
  [`fork(skip); ${LOOP}`, { text: 'x = x' }, `fork(skip); ${LOOP}`],
])('in %j, %j is written only where it means the same', (text, inferred, written) => {
  const reading = read({ name: 'a.gcl', text });
  const pair = { first: reading.file, options: DEFAULT_OPTIONS };
  const { edits, writesAll } = placeInferred(reading, [{ kind: 'invariant', line: 1, ...inferred }], pair);
  expect([edited(text, edits), writesAll]).toEqual([written, written !== text]);
});
