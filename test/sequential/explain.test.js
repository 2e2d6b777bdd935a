// What `--explain` prints is pasted into the program, which must then be proved with `--no-infer`.
const { annotationOf } = require('../../src/report/marks');
const { sequentialExercises, withoutAnnotations } = require('../support/exercises');
const { check, verdictOf } = require('../support/library');
const { sample } = require('../support/property');

/** An annotation goes before its loop, or after the parameters and results of its procedure. */
function pasted(text, inferred) {
  const lines = text.split('\n');
  const placed = inferred.map((each) => {
    const start = lines.slice(0, each.line - 1).reduce((sum, line) => sum + line.length + 1, each.column - 1);
    const header = /proc\s+$/.test(text.slice(0, start))
      ? text.slice(start).match(/^\w+\s*(\([^)]*\))?(\s*returns\s*\([^)]*\))?/)[0]
      : '';
    return { at: start + header.length, annotation: annotationOf(each) };
  });
  const annotated = placed
    .sort((a, b) => a.at - b.at)
    .reduceRight((whole, { at, annotation }) => `${whole.slice(0, at)} ${annotation} ${whole.slice(at)}`, text);
  return inferred.map(({ declarations = '' }) => declarations).join('') + annotated;
}

async function expectToPasteBack(text, specification, options) {
  const found = await check(text, specification, { ...options, timeout: 100 });
  expect(verdictOf(found)).toBe('proved');
  const again = await check(pasted(text, found.inferred), specification, { ...options, timeout: 100, infer: false });
  expect(verdictOf(again)).toBe('proved');
  return found.inferred;
}

/** Inference finds no proof of these within a check's usual time, so there is nothing to paste. */
const BEYOND_INFERENCE = ['best-trade', 'first-repeat', 'merge-sort', 'quicksort'];

test.each(
  sample(
    sequentialExercises().filter(
      ({ name, text }) => /\b(do|while|mu|proc)\b/.test(text) && !BEYOND_INFERENCE.includes(name),
    ),
    4,
  ),
)('the solution of $name, without its annotations', ({ text, specification, options }) =>
  expectToPasteBack(withoutAnnotations(text), specification, options),
);

test('a value on entry is saved in a ghost, whose name is free', async () => {
  const inferred = await expectToPasteBack(
    'a_0 := 1; for i in 0 .. #a do a[i] := a[i] + b[i] end; for i in 0 .. #a do a[i] := a[i] - b[i] end',
    "pre #a = #b post a' = a",
  );
  expect(inferred.map(({ ghosts }) => ghosts)).toContain('ghost local a_00 : array of int; a_00 := a;');
});

test('the size of a data value is declared', async () => {
  const inferred = await expectToPasteBack(
    'do t != leaf -> t := left(t) od',
    "type tree = leaf | node(left: tree, right: tree) var t : tree post t' = leaf",
  );
  expect(inferred).toMatchObject([{ text: 'size_of_tree(t)', declarations: expect.stringMatching(/^function /) }]);
});
