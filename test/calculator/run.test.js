const { spawnSync } = require('node:child_process');
const { CLI, folderWith } = require('../support/cli');
const { refinesIn, shellWords } = require('../support/warm-cli');
const { run } = require('./support');

const TREE = 'type tree = nil | node(lt: tree, key: int, rt: tree) var t : tree\n';
const summaries = ({ calculation }) => calculation.runs.map(({ summary }) => summary);

test('starts from the values that are set, and the others from their simplest', async () => {
  const program = `${TREE}var b : bool t, a[1] := rt(t), key(t) + x; b := not b`;
  const { calculation } = await run(program, { set: ['t=node(nil, -4, node(nil, 5, nil))', 'a = [7, 8]'] });
  expect(calculation.runs[0].final).toEqual({ t: 'node(nil, 5, nil)', b: true, a: [7, -4], x: 0 });
  expect(calculation.runs[0].steps.map(({ changes }) => Object.keys(changes))).toEqual([['t', 'a'], ['b']]);
});

test('one seed gives one run, and other seeds give others', async () => {
  const program = 'do n < 12 -> n, x := n + 1, 2 * x [] n < 12 -> n, x := n + 1, 2 * x + 1 od';
  const ends = await Promise.all([1, 1, 2].map(async (seed) => summaries(await run(program, { seed }))[0]));
  expect(ends[1]).toBe(ends[0]);
  expect(ends[2]).not.toBe(ends[0]);
});

test('a seeded run goes on past a repeated state, where the first choices stay in it', async () => {
  const waiting = 'fork(x := 1; x := 2; x := 3); do x < 3 -> skip od';
  expect(summaries(await run(waiting))).toEqual(['can go on for ever']);
  expect(await run(waiting, { seed: 1 })).toMatchObject({
    verdict: 'proved',
    calculation: { runs: [{ final: { x: 3 } }] },
  });
});

test.each([
  [
    'a lost update',
    'fork(local t; t := x; x := t + 1); local u; u := x; x := u + 1',
    ['ends with x = 1', 'ends with x = 2'],
    true,
  ],
  ['a cycle with a way out', 'do x = 0 -> skip [] x = 0 -> x := 1 od', ['can go on for ever', 'ends with x = 1'], true],
  ['a failure', 'x := 1 |~| x := 1 / x', ['ends with x = 1', 'fails at line 1: this expression is undefined'], true],
  ['endlessly many values', "x : [true, x' * x' = 4]", ['ends with x = -2', 'ends with x = 2'], false],
  ['a long run with no choice', 'do x < 4000 -> x := x + 1 od', ['ends with x = 4000'], true],
])('lists the outcomes of %s', async (_, program, expected, complete) => {
  const result = await run(program, { outcomes: 10 });
  expect([summaries(result).sort(), result.calculation.complete]).toEqual([expected, complete]);
});

test('stops at the limits on outcomes and on steps, and says so', async () => {
  const many = await run('do x >= 0 -> x := x + 1 [] x >= 0 -> x := -x - 1 od', { outcomes: 3 });
  expect([many.verdict, many.calculation.runs.length, many.calculation.complete]).toEqual(['bounded', 3, false]);
  const long = await run('do true -> x := x + 1 od', { mostSteps: 9 });
  expect([long.verdict, long.calculation.runs[0].steps.length]).toEqual(['bounded', 9]);
});

test('finds small values for a specification statement', async () => {
  expect(summaries(await run("y : [true, y' * y' = x and y' > 0]", { set: ['x=9'] }))).toEqual([
    'ends with y = 3, x = 9',
  ]);
});

test.each([
  [{ set: ['z=1'] }, /does not mention/],
  [{ set: ['x'] }, /NAME=VALUE/],
  [{ set: ['x=true'] }, /not a value of the type int/],
  [{ set: ['x=1,2'] }, /one value/],
  [{ set: ['n=-1'] }, /not a value of the type nat/],
  [{ choices: '3' }, /only branch 1 or 2/],
  [{ choices: '2,0' }, /do not meet a specification statement/],
])('refuses %j', async (question, message) => {
  const { verdict, diagnostics } = await run("var n : nat x := n |~| x : [true, x' > 0]", question);
  expect([verdict, diagnostics[0].message]).toEqual(['error', expect.stringMatching(message)]);
});

describe('occam', () => {
  const lines = (...each) => ({ name: 'p.occ', text: each.join('\n') });
  const ADDER = lines('SEQ', '  a ? x', '  b[1] ? y', '  out ! x / y');

  test.each([
    [['a=6', 'b[1]=3'], 'after <a.6, b[1].3, out.2> it ends with x = 6, y = 3', 'proved'],
    [['a=6,7'], 'after <a.6> it waits for input', 'proved'],
    [['a=6', 'b[1]=0'], 'after <a.6, b[1].0> it has a run-time error at line 4', 'refuted'],
  ])('runs on the inputs %j', async (inputs, summary, verdict) => {
    const result = await run(ADDER, { inputs });
    expect([summaries(result), result.verdict]).toEqual([[summary], verdict]);
  });

  test('lists the traces, and says who waits in a deadlock', async () => {
    const result = await run(lines('PAR', '  a ! 1', '  SEQ', '    b ! 2', '    STOP'), { outcomes: 9 });
    expect(summaries(result).sort()).toEqual(['after <a.1, b.2> it deadlocks', 'after <b.2, a.1> it deadlocks']);
    expect([result.calculation.complete, result.diagnostics[0].line]).toEqual([true, 5]);
  });

  test('refuses an input that no channel can take', async () => {
    expect((await run(ADDER, { inputs: ['c=1'] })).diagnostics[0].message).toMatch(/no channel/);
    expect((await run(ADDER, { inputs: ['a=200'] }, { wordBits: 8 })).diagnostics[0].message).toMatch(
      /from -128 to 127/,
    );
  });

  test.each([
    ['a trace', 'WHILE TRUE\n  VAR x:\n  SEQ\n    in ? x\n    out ! x * x', 'always prefix(out, in)'],
    ['a variable that only the specification has', 'PAR\n  a ! 1\n  b ! 2', 'const most : nat always #a + #b <= most'],
    ['a race', 'PAR\n  a ! 1\n  b ! 2', 'always #b <= #a'],
    ['a deadlock', 'SEQ\n  in ? x\n  IF\n    x > 0\n      out ! x', 'deadlock-free'],
  ])('repeats the counterexample with %s', async (_, process, specification) => {
    const folder = folderWith({ 'p.occ': process, 's.pre': specification });
    const json = async (...words) => JSON.parse((await refinesIn(folder, [...words, '--format', 'json'])).stdout);
    const [{ counterexample }] = (await json('p.occ', 's.pre', '--timeout', '60')).results;
    const [again] = (await json(...shellWords(counterexample.replay).slice(1))).calculation.runs;
    expect([again.trace, again.steps]).toEqual([counterexample.trace, counterexample.steps]);
  });
});

describe('the command that ends a counterexample repeats its run', () => {
  const DESCEND = `${TREE}do t != nil -> t := lt(t) [] t != nil -> x, t := x + key(t), rt(t) od`;

  test.each([
    ['choices of values', { 'p.gcl': 'x := ?; a := ?; (skip |~| assert x >= 0 or #a < 2)' }, ['p.gcl']],
    [
      'declarations in the specification',
      { 'p.gcl': 'x := f(x) - n', 's.pre': "const n : nat function f(k: int): int = k; post x' >= x" },
      ['p.gcl', 's.pre'],
    ],
    ['a data type', { 'p.gcl': DESCEND, 's.pre': `${TREE}post x' >= x` }, ['p.gcl', 's.pre']],
    ['a huge number', { 'p.gcl': 'assert x != -(10 ^ 20)' }, ['p.gcl']],
    [
      'another division',
      { 'p.gcl': 'y := x / 2', 's.pre': "post 2 * y' <= x" },
      ['p.gcl', 's.pre', '--division', 'truncate'],
    ],
    ['an endless run', { 'p.gcl': 'do x = 0 -> x := 1 [] x = 0 -> skip od' }, ['p.gcl']],
    [
      'observed variables',
      { 'p.gcl': 'x, y := 1, 1', 's.gcl': 'x, y := 2, 2' },
      ['p.gcl', 's.gcl', '--observe', 'y', '--partial'],
    ],
    [
      'the second direction of equiv',
      { 'a.gcl': 'var n : nat n := 1', 'b.gcl': 'n := 1 |~| n := 2' },
      ['equiv', 'a.gcl', 'b.gcl'],
    ],
    ['a specification as the program', { 'a.pre': "post x' >= x", 'b.pre': "post x' > x" }, ['a.pre', 'b.pre']],
    ['a schedule', { 'p.gcl': 'x := 0; fork(x := x + 1); x := 2 * x', 's.pre': "post x' = 1" }, ['p.gcl', 's.pre']],
    [
      'a temporal clause',
      { 'p.gcl': 'do true -> x := 1 [] true -> x := 0 od', 's.pre': 'pre x = 1 ever x = 0' },
      ['p.gcl', 's.pre'],
    ],
  ])('with %s', async (_, files, args) => {
    const folder = folderWith(files);
    const json = async (words) => {
      const { status, stdout } = await refinesIn(folder, [...words, '--format', 'json', '--timeout', '60']);
      return { status, ...JSON.parse(stdout) };
    };
    const [{ counterexample, reason, diagnostics }] = (await json(args)).results;
    const again = await json(shellWords(counterexample.replay).slice(1));
    const [repeated] = again.calculation.runs;
    expect([again.status, repeated.reason, again.diagnostics[0]]).toEqual([1, reason, diagnostics[0]]);
    expect([again.calculation.initial, repeated.steps, repeated.final]).toEqual([
      counterexample.initial,
      counterexample.steps,
      counterexample.final,
    ]);
  });

  test('through a real shell, whatever the file is called', async () => {
    const name = "it's $HOME; `a` *.gcl";
    const folder = folderWith({ [name]: 'assert #a < 2' });
    const { stdout } = await refinesIn(folder, [name]);
    const [, command] = /to repeat it: (.*)\n$/.exec(stdout);
    const script = `refines() { "$NODE" "$CLI" "$@"; }; ${command}`;
    const again = spawnSync('sh', ['-c', script], {
      cwd: folder,
      env: { ...process.env, NODE: process.execPath, CLI },
      encoding: 'utf8',
    });
    expect([again.status, again.stdout]).toEqual([1, expect.stringContaining('[0, 0]')]);
  });
});

describe('the command line', () => {
  const folder = folderWith({ 'p.gcl': 'x := x + 1', 'post.pre': "post x' > 3" });

  test.each(['predicate', 'wp', 'normal-form', 'chain', 'laws', 'run'])(
    'has help and an example for %s',
    async (command) => {
      const { status, stdout } = await refinesIn(folder, [command, '--help']);
      expect([status, stdout]).toEqual([0, expect.stringMatching(new RegExp(`Examples:\\s+refines ${command} `))]);
    },
  );

  test('prints one JSON document, also for bad input', async () => {
    const good = await refinesIn(folder, ['wp', 'p.gcl', 'post.pre', '--format', 'json']);
    expect([good.status, JSON.parse(good.stdout).calculation]).toMatchObject([
      0,
      { formula: 'x > 2', accuracy: 'exact' },
    ]);
    const bad = await refinesIn(folder, ['wp', 'p.gcl', 'x >', '--format', 'json']);
    expect([bad.status, JSON.parse(bad.stdout)]).toMatchObject([
      2,
      { calculation: null, diagnostics: [{ file: 'postcondition', column: 3 }] },
    ]);
  });

  test.each(['--seed x', '--max-steps 1.5', '--limit 3', '--seed 1 --all'])('refuses run %s', async (flags) => {
    expect((await refinesIn(folder, ['run', 'p.gcl', ...flags.split(' ')])).status).toBe(2);
  });
});
