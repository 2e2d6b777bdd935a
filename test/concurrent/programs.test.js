// The compiled search of forking programs, by itself, against exhaustive execution.
const fc = require('fast-check');
const { CompiledSearch } = require('../../src/concurrent/compiled/search');
const { CompiledProgram } = require('../../src/concurrent/fork/compiled');
const { targetOf } = require('../../src/concurrent/fork/goal');
const { InterleavingRefuter } = require('../../src/concurrent/fork/refuter');
const { factsOf, trialOf } = require('../../src/concurrent/fork/script');
const { Space } = require('../../src/concurrent/fork/space');
const { Reasoner } = require('../../src/concurrent/search/reasoner');
const { demandsOf } = require('../../src/core/demands');
const { Models } = require('../../src/sequential/refuting/models');
const model = require('../fork/model');
const { settings } = require('../support/property');
const { taskFor } = require('../support/task');

/** `proved`, or the reason that the interpreter sees in the search's run, or else what went wrong. */
function search(task, { reduces = true, mostBytes } = {}) {
  const target = targetOf(task);
  const space = new Space(task, target.proof.admits, demandsOf(task.problem));
  const program = new CompiledProgram(space, target, new Reasoner(task.session), reduces);
  const compiled = new CompiledSearch(program, task.session, mostBytes);
  const { kind, script } = compiled.advance(() => true);
  if (kind !== 'suspect') return { verdict: kind === 'closed' ? 'proved' : kind, size: compiled.size };
  const refuter = new InterleavingRefuter(task, () => target);
  const { initial } = new Models(task, []).find([target.proof.admits, ...factsOf(script)], 5000);
  const { failure } = refuter.judge.replay(trialOf(script, initial, refuter.judge), 5000);
  return { verdict: failure ? 'refuted' : 'unconfirmed', reason: failure?.reason };
}

const hasStart = ({ pre }) => model.STARTS.some(pre.at);
const cases = (programs) => fc.tuple(programs, model.fairSpecification.filter(hasStart));

test.each([
  ['any program', cases(fc.oneof(model.waiting(), model.waiting(), model.forking(2, true), model.sequential(3))), 60],
  ['a program that only fairness makes right', model.spinning.filter(model.fairnessMatters), 8],
])('for %s, with its reductions on or off, it closes or has a run that fails', (_, arbitrary, runs) => {
  const counts = { proved: 0, refuted: 0, smaller: 0 };
  fc.assert(
    fc.property(arbitrary, ([program, wanted]) => {
      const { partial, fair } = wanted;
      const texts = [model.textOf(program), model.specificationText(wanted)];
      const [reduced, full] = [true, false].map((reduces) => search(taskFor(...texts, { partial, fair }), { reduces }));
      const verdict = model.meets(program, wanted) ? 'proved' : 'refuted';
      expect([...texts, partial, fair, reduced.verdict, full.verdict]).toEqual([
        ...texts,
        partial,
        fair,
        verdict,
        verdict,
      ]);
      counts[verdict]++;
      if (reduced.size < full.size) counts.smaller++;
    }),
    settings(runs),
  );
  expect(Math.min(counts.proved, counts.refuted, runs < 60 ? 1 : counts.smaller)).toBeGreaterThan(0);
});

test.each([
  ['a number of any size', 'x := 1; fork(x := x * 2 ^ 40); x := x * 2 ^ 40', "post x' = 2 ^ 80", 'proved'],
  ['a number that would wrap', 'x := 2 ^ 31 - 1; fork(x := x + 1); skip', "post x' < 0", 'refuted'],
  ['many values in one slot', 'x := 0; fork(while x < 700 do x := x + 1 end); y := x', "post y' <= 700", 'proved'],
  ['the last of many values', 'x := 0; fork(while x < 700 do x := x + 1 end); y := x', "post y' < 700", 'refuted'],
  ['an array that shrinks', 'a := [1, 2, 3]; fork(a := a[1..]); a := a ++ [4]', "post a' = [2, 3, 4]", 'proved'],
  ['rows of an array', 'm := [[0], [0, 0]]; fork(m[0] := [7, 8]); m[1][1] := #m[0]', "post m'[1][1] = 1", 'refuted'],
  ['a subscript out of range', 'a, i := [0, 0], 0; fork(i := 2); a[i] := 1', 'post true', 'refuted'],
  ['a set', 'var s : set of int\ns := {}; fork(s := s + {1}); s := s + {2}', "post s' = {1, 2}", 'proved'],
  [
    'a data type',
    'q := nil; fork(q := c(1, q)); q := c(2, q)',
    "type l = nil | c(h: int, t: l)\npost h(q') = 2",
    'refuted',
  ],
  ['a shared local', 'local n; n := 0; fork(n := n + 1); n := n + 1; await n = 2; x := n', "post x' = 2", 'proved'],
  [
    'a lost update of one',
    'local n; n := 0; fork(x := n; n := x + 1); n := n + 1; await n = 2',
    'post true',
    'refuted',
  ],
  ['two instances of one', 'proc P() = local n; n := 0; fork(n := 1); x := n end\nP(); P()', 'post true', 'unfit'],
  [
    'an array of a given length',
    'fork(a[0] := a[0] + a[1]); a[1] := 1',
    "pre #a = 2 and (forall i : 0 <= i < 2 : 0 <= a[i] <= 1) post a'[0] <= a[0] + 1",
    'proved',
  ],
  [
    'one start of such an array',
    'fork(a[0] := a[0] + a[1]); a[1] := 0',
    "pre #a = 2 and (forall i : 0 <= i < 2 : 0 <= a[i] <= 1) post a'[0] < 2",
    'refuted',
  ],
  [
    'flags of which one is left open',
    'fork(f[0] := true); await f[0] and f[1]',
    'pre #f = 2 and not f[0] deadlock-free',
    'refuted',
  ],
  ['a start that is a symbol', 'fork(x := x + 1); x := x + 2', "post x' = x + 3", 'proved'],
  ['a test of that start', 'fork(x := x + 1); if x = 1000 then y := 0 else y := 1 end', "post y' = 1", 'refuted'],
  ['a choice among all integers', 'fork(x := ?); y := x', 'post true', 'unfit'],
  ['a contract', "proc P() { post x' = x + 1 } = x := x + 1 end\nx := 0; fork(P()); P()", 'post true', 'refuted'],
  ['a bound', 'x := 3; fork(x := 5); { bound x } while x > 0 do x := x - 1 end', 'post true', 'refuted'],
  [
    'an atomic that hides the others',
    'fork(assert false); atomic while true do skip end end',
    'always true',
    'refuted',
  ],
])('%s', (_, program, specification, verdict) => {
  expect(search(taskFor(program, specification)).verdict).toBe(verdict);
});

test('like processes are interchangeable', () => {
  const worker = 'proc P() = while true do await s > 0 then s := s - 1 end; n := n + 1; n := n - 1; s := s + 1 end end';
  const program = `${worker}\ns := 3; ${'fork(P()); '.repeat(7)}P()`;
  const [reduced, full] = [true, false].map((reduces) =>
    search(taskFor(program, 'pre n = 0\nalways n <= 3'), { reduces }),
  );
  expect([reduced.verdict, full.verdict]).toEqual(['proved', 'proved']);
  expect(reduced.size * 20).toBeLessThan(full.size);
});

test('past its memory it stops', () => {
  const program = 'x, y := 0, 0; fork(while true do x := (x + 1) % 999 end); while true do y := (y + 1) % 999 end';
  expect(search(taskFor(program, 'pre x = 0 and y = 0\nalways x + y >= 0'), { mostBytes: 100_000 }).verdict).toBe(
    'full',
  );
});
