const { placeInferred } = require('../../src/editor/annotate');
const { read } = require('../../src/editor/reading');
const { DEFAULT_OPTIONS } = require('../../src/result/options');

test.each([
  ['{ bound y } do x > 0 -> x := x - 1 od', 'bound', 'x', '{ bound x } do x > 0 -> x := x - 1 od'],
  ['  for i in 0..n do skip end', 'invariant', 'i >= 0', '  { inv i >= 0 }\n  for i in 0..n do skip end'],
  ['do x > 0 -> x := x - 1 od', 'bound', 'size(x)', undefined],
  ['do x > 0 -> x := x - 1 od', 'bound', 'x /* over 2 turns at a time */', undefined],
  ['fork(skip); do x > 0 -> x := x - 1 od', 'invariant', 'x = x', undefined],
])('in %j, the %s %j is written only where it means the same', (text, kind, inferred, written) => {
  const reading = read({ name: 'a.gcl', text });
  const [{ edit }] = placeInferred(reading, [{ kind, line: 1, text: inferred }], {
    first: reading.file,
    options: DEFAULT_OPTIONS,
  });
  expect(edit && text.slice(0, edit.start) + edit.text + text.slice(edit.end)).toBe(written);
});
