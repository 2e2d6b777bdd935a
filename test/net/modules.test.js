// Verdicts on random modules with few states, held against every sequence of calls.
const { checkModules } = require('../../src/check/modules/check');
const { ModuleRefuter } = require('../../src/check/modules/refuter');
const { prepare } = require('../../src/check/refinement');
const { lowerModules } = require('../../src/core/lowering/modules');
const { Random } = require('../../src/logic/random');
const { withinWork } = require('../../src/logic/work');
const { check, gcl, verdictOf } = require('../support/library');
const { settings } = require('../support/property');
const { newSession } = require('../support/task');
const { Broken, everyRun, parse, show } = require('./reference');

// Only the parity of the argument matters, so these calls stand for all. To the checker it is any integer.
const CALLS = [['Put', 0n], ['Put', 1n], ['Get']];

function statement(random, extra, depth) {
  const number = () => random.pick(['x', 'x', '0', '1', '2', '(x + 1)', '(x + 2)', '(if p then x else 0)', ...extra]);
  const test = () => random.pick(['p', 'not p', `x = ${number()}`, `x < ${number()}`]);
  const inner = () => `(${statement(random, extra, depth - 1)})`;
  const simple = [
    () => `x := ${number()} % 3`,
    () => `x := (x + ${number()}) % 3`,
    () => `p := ${test()}`,
    () =>
      random.pick([
        'p := ?',
        `p : [true, p' or ${test()}]`,
        `x := 2 / ${number()}`,
        `assert x != 2 or ${test()}`,
        'skip',
      ]),
  ];
  const compound = [
    () => `${inner()}; ${inner()}`,
    () => `${inner()} |~| ${inner()}`,
    () => `if ${test()} then ${inner()} else ${inner()} end`,
    () => `if ${test()} -> ${inner()} [] ${test()} -> ${inner()} [] x = 0 -> skip fi`,
    () => `for i in 0..x do ${inner()} end`,
  ];
  return random.pick(depth === 0 ? simple : [...simple, ...compound])();
}

const PARTS = {
  start: (random) => random.pick(['x, p := 0, false', 'x := 0', 'x := 1; p := ?', 'p := true; (x := 0 |~| x := 1)']),
  pre: (random) => random.pick(['true', 'true', 'x < 2', 'p or k % 2 = 0']),
  put: (random) => statement(random, ['(k % 2)', '(k % 2)'], 2),
  get: (random) => statement(random, [], 1),
  result: (random) =>
    random.pick([
      'v := x',
      'v := x % 2',
      'v := if p then 1 else 0',
      '(v := x |~| v := 0)',
      'if p then return x end; v := 0',
    ]),
};

function textOf({ start, pre, put, get, result }, coupling = '') {
  return `module\nvar x : int, p : bool\n${coupling}\nproc Put(k: int) { pre ${pre} } = ${put} end
proc Get() returns (v: int) = (${get}); ${result} end\n${start}`;
}

/** IMPL is SPEC with a part or two changed, which is where a simulation is most likely to be fooled. */
function pairFrom(random) {
  const parts = Object.fromEntries(Object.entries(PARTS).map(([name, make]) => [name, make(random)]));
  const changed = { ...parts };
  for (let left = random.below(3); left > 0; left--) {
    const name = random.pick(Object.keys(PARTS));
    changed[name] = PARTS[name](random);
  }
  const coupling = random.pick(['', 'coupling x = spec_x and p = spec_p', 'coupling x = spec_x', 'coupling false']);
  return [textOf(changed, coupling), textOf(parts)];
}

function outcomes(file, state, [name, ...args]) {
  return everyRun(file, state, (run) => {
    if (!name) return run.body(file.program) ?? [];
    const procedure = run.declared('proc', name);
    return run.call(
      procedure,
      args.map((value) => ({ name: 'k', value })),
    );
  });
}

/** The length of the shortest sequence that tells them apart, by the subset construction. */
function shortestFault(implementation, specification) {
  const starts = [false, true].map((p) => ({ x: 0n, p }));
  const keyOf = ({ x, p }) => `${x}${p}`;
  const pending = starts.map((state) => ({ state, abstract: starts, calls: [[]], length: 0 }));
  const seen = new Set();
  for (const { state, abstract, calls, length } of pending) {
    for (const call of calls) {
      const allowed = abstract.flatMap((each) => outcomes(specification, each, call));
      if (allowed.includes(Broken)) continue;
      for (const end of outcomes(implementation, state, call)) {
        const matching = end === Broken ? [] : allowed.filter(({ results }) => show(results) === show(end.results));
        if (matching.length === 0) return length;
        const states = new Map(matching.map((each) => [keyOf(each.state), each.state]));
        const key = `${keyOf(end.state)} ${[...states.keys()].sort()}`;
        if (!seen.has(key))
          pending.push({ state: end.state, abstract: [...states.values()], calls: CALLS, length: length + 1 });
        seen.add(key);
      }
    }
  }
  return undefined;
}

function pairs(count) {
  const { seed, numRuns } = settings(count);
  const random = new Random(seed);
  return Array.from({ length: numRuns }, () => {
    const texts = pairFrom(random);
    return { texts, length: shortestFault(...texts.map(parse)) };
  });
}

test('a verdict on modules is that of every sequence of calls, and a counterexample is the shortest', async () => {
  const counts = { proved: 0, refuted: 0, bounded: 0, unknown: 0 };
  for (const { texts, length } of pairs(10)) {
    const result = await check(texts[0], gcl(texts[1], 'spec.gcl'), { timeout: 2 });
    const expected = length === undefined ? /^(proved|bounded|unknown)/ : /^refuted/;
    expect([...texts, verdictOf(result), result.counterexample?.trace.length]).toEqual([
      ...texts,
      expect.stringMatching(expected),
      length,
    ]);
    counts[result.verdict]++;
  }
  if (process.env.RUNS) console.log('modules', counts);
  expect(Math.min(counts.proved, counts.refuted)).toBeGreaterThan(0);
});

test('no simulation is found between modules that differ, even with no search for a fault', () => {
  const searches = ['search', 'follow'].map((name) =>
    jest.spyOn(ModuleRefuter.prototype, name).mockReturnValue(undefined),
  );
  try {
    for (const { texts } of pairs(16).filter(({ length }) => length !== undefined)) {
      const session = newSession();
      const lowered = lowerModules(parse(texts[0]), parse(texts[1]), session.options);
      const outcome = withinWork(1500, () => checkModules(lowered.modules, prepare(lowered, session)));
      expect([...texts, outcome?.verdict ?? 'bounded']).toEqual([...texts, 'bounded']);
    }
  } finally {
    for (const each of searches) each.mockRestore();
  }
});
