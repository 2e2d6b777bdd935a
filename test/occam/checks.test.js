// The models, the clauses, and each way to a proof, each with a wrong program that must not get through it.
const { library } = require('../support/library');
const { cases, check, dedent, occ, pre } = require('./support');

const SPIN = 'WHILE TRUE\n  SKIP';
const CELL =
  'PROC cell (CHAN INT left?, right!)\n  WHILE TRUE\n    INT x:\n    SEQ\n      left ? x\n      right ! x\n:\n';
const chain = (cells) =>
  `${CELL}[${cells - 1}]CHAN INT c:\nPAR\n  cell (in, c[0])\n  PAR i = 0 FOR ${cells - 2}\n    cell (c[i], c[i + 1])\n  cell (c[${cells - 2}], out)`;
const buffer = (room) =>
  pre(
    `always prefix(out, in) and #in <= #out + ${room}\nstable #in < #out + ${room} => not refuses(in)\nstable #in > #out => not refuses(out)`,
  );
const cycle = (declarations, first, ...body) =>
  `${declarations}\nSEQ\n  ${first}\n  WHILE TRUE\n    SEQ\n${body.join('\n').replace(/^/gm, '      ')}`;
const unless = (condition, odd, usual) => `IF\n  ${condition}\n    ${odd}\n  TRUE\n    ${usual}`;
const failures = { model: 'failures' };
const traces = { model: 'traces' };

describe('the three models', () => {
  cases([
    ['endless activity is ignored in the failures model', 'proved', SPIN, 'out ! 1', failures],
    ['but not what goes on beside it', 'refuted: trace', 'PAR\n  WHILE TRUE\n    SKIP\n  out ! 2', 'out ! 1', failures],
    ['an error still refutes', 'refuted: undefined', 'out ! 1 / x', 'out ! 1 / x', traces],
    ["SPEC's divergence allows no event", 'refuted: trace', 'out ! 1', SPIN, traces],
    ["SPEC's divergence allows no refusal", 'refuted: deadlock', 'STOP', SPIN, failures],
    ["SPEC's error allows anything by default", 'proved', unless('x = 0', 'other ! 1', 'out ! 1 / x'), 'out ! 1 / x'],
    ['and only where it may happen', 'refuted: refusal', unless('x <= 0', 'other ! 1', 'out ! 1 / x'), 'out ! 1 / x'],
    ['SPEC may count for ever', 'proved', 'STOP', 'WHILE TRUE\n  x := x + 1'],
    ['traces compare final states', 'refuted: postcondition', 'x := 1', 'x := 2', traces],
    ['a loop that cannot end makes `post` vacuous', 'vacuous', SPIN, pre("post x' = 1"), failures],
    ['a deadlock counts in the failures model', 'refuted: deadlock', 'IF\n  x > 0\n    SKIP', undefined, failures],
    ['`divergence-free` counts in every model', 'refuted: divergence', SPIN, pre('divergence-free'), traces],
  ]);
});

describe('clauses', () => {
  cases([
    ['`always` holds of the empty trace too', 'refuted: trace', 'out ! 1', pre('always #out > 0')],
    ['`always` alone allows deadlock', 'proved', 'STOP', pre('always #out = 0')],
    [
      'divergence refutes every file',
      'refuted: divergence',
      'SEQ\n  out ! 1\n  WHILE TRUE\n    SKIP',
      pre('always #out <= 1'),
    ],
    [
      'but only from a start that meets `pre`',
      'proved',
      'out ! 10 / x',
      pre('pre x > 0\nalways #out = 0 or out[0] <= 10'),
    ],
    ['`stable` holds after termination', 'refuted: refusal', 'out ! 1', pre('stable not refuses(out)')],
    ['`old`', 'proved', 'SEQ\n  x := x + 1\n  out ! x', pre('always #out = 1 => out[0] = old(x) + 1')],
    [
      'an array of channels',
      'proved',
      'PAR i = [0 FOR 3]\n  out[i] ! i',
      pre('stable forall i :: 0 <= i < 3 => (refuses(out[i]) <=> out[i] = [i])'),
    ],
    ['`post` forbids deadlock', 'refuted: deadlock', 'SEQ\n  out ! 1\n  STOP', pre('post true')],
    ['`post` with histories', 'proved', 'SEQ\n  in ? x\n  out ! x', pre("post out = in and x' = in[0]")],
    ['`changes`', 'refuted: postcondition', 'in ? x; y', pre('post true changes x')],
    ['`post` of a process that never ends', 'vacuous', 'WHILE TRUE\n  out ! 1', pre('post false')],
    ['and of one that counts for ever', 'vacuous', cycle('', 'n := 0', 'out ! n', 'n := n + 1'), pre("post n' < 0")],
    ['an empty `pre`', 'vacuous', 'out ! x', pre('pre x < x\ndeadlock-free')],
    ['`! ANY` is not deterministic', 'refuted: nondeterminism', 'out ! ANY', pre('deterministic')],
    [
      'nor are two final states',
      'refuted: nondeterminism',
      'ALT\n  SKIP\n    x := 1\n  SKIP\n    x := 2',
      pre('deterministic'),
    ],
    ['a pipeline is', 'proved', chain(3), pre('deterministic\ndeadlock-free')],
    ['each clause beside `deterministic` counts', 'refuted: deadlock', 'STOP', pre('deterministic\ndeadlock-free')],
    ['`ever`', /ever/, 'out ! 1', pre('ever true')],
    ['a variable in `always`', /only channels, constants/, 'in ? x', pre('always x > 0')],
    ['`refuses` in `always`', /only in a `stable`/, 'in ? x', pre('always refuses(in)')],
  ]);

  test.each([
    ['proved', 'PAR\n  c ! x\n  c ? y', undefined],
    ['refuted', 'PAR\n  c ! ANY\n  c ? y', undefined],
    ['proved', 'PAR\n  c ! ANY\n  c ? y', pre("post x' = x")],
    ['refuted', 'ALT\n  SKIP\n    x := 1\n  SKIP\n    x := 2', undefined],
    ['proved', SPIN, undefined],
  ])('determinate: %s for %j', async (expected, text, specification) => {
    expect((await library.determinate(occ(text), specification, { timeout: 60 })).verdict).toBe(expected);
  });
});

describe('the choices of SPEC', () => {
  const picks = (...rest) =>
    `VAR k:\nSEQ\n  CHAN c:\n  PAR\n    c ! ANY\n    c ? k\n${rest.join('\n').replace(/^/gm, '  ')}`;
  cases([
    ['a hidden pick is fixed by the trace', 'proved', 'out ! 4; 5', picks('out ! k; k + 1')],
    ['and is the same each time', 'refuted: refusal', 'out ! 4; 6', picks('out ! k; k + 1')],
    ['a pick must be possible', 'refuted: refusal', 'out ! x', picks('out ! 2 * k')],
    ['a test on a pick', 'proved', 'out ! 1 + (x * x)', picks(unless('k > 0', 'out ! k', 'out ! 1'))],
    ['a test on a pick excludes', 'refuted: refusal', 'out ! x * x', picks(unless('k > 0', 'out ! k', 'out ! 1'))],
  ]);
});

describe('proof by closing', () => {
  const sums = (update) => cycle('VAR x, s:', 's := 0', 'in ? x', update, 'out ! s');
  cases([
    ['running sums', 'proved', sums('s := s + x'), sums('s := x + s'), { infer: false }],
    [
      'a sum that sticks at one total',
      'refuted: refusal',
      sums(unless('s = 1000', 'SKIP', 's := s + x')),
      sums('s := s + x'),
      { infer: false },
    ],
    ['20 cells never deadlock', 'proved', chain(20), pre('deadlock-free'), { infer: false }],
  ]);
});

describe('proof by an invariant', () => {
  const counter = (...body) => cycle('VAR n:', 'n := 0', ...body);
  const evens = counter('out ! 2 * n', 'n := n + 1');
  const squares = (step) => cycle('VAR n, s:', 'n, s := 0, 0', 'out ! s', `s := s + ${step}`, 'n := n + 1');
  const totals = (update) => cycle('VAR x, s:', 's := 0', 'in ? x', update, 'out ! s');
  const TOTALS = pre('always #out <= #in and (forall i : 0 <= i < #out : out[i] = (sum j : 0 <= j <= i : in[j]))');
  const server = (loop) => cycle('VAR x:', 'SKIP', 'in ? x', loop, 'out ! x');
  const ring = (room) =>
    dedent(`
      VAR slot[3], first, count:
      CHAN more, item:
      PAR
        SEQ
          first, count := 0, 0
          WHILE TRUE
            ALT
              (count < ${room}) & in ? slot[(first + count) \\ 3]
                count := count + 1
              (count > 0) & more ? ANY
                SEQ
                  item ! slot[first]
                  first, count := (first + 1) \\ 3, count - 1
        WHILE TRUE
          VAR x:
          SEQ
            more ! ANY
            item ? x
            out ! x`);
  cases([
    ['two counters in step', 'proved', counter('out ! n', 'n := n + 2'), evens],
    [
      'a counter that slips late',
      'refuted: refusal',
      counter('out ! n', unless('n = 700', 'n := n + 3', 'n := n + 2')),
      evens,
    ],
    ['a quadratic equation', 'proved', squares('((2 * n) + 1)'), counter('out ! n * n', 'n := n + 1')],
    ['a chain is a buffer', 'proved', chain(3), buffer(3)],
    ['but no smaller one', 'refuted: trace', chain(3), pre('always #in <= #out + 2')],
    ['and no larger one', 'refuted: refusal', chain(3), buffer(4)],
    ['a ring is a buffer', 'proved', ring(3), buffer(4)],
    ['a ring that overwrites', 'refuted: trace', ring(4), pre('always prefix(out, in)')],
    ['a ring refines a chain', 'proved', ring(3), chain(4)],
    ['a sum over a history', 'proved', totals('s := s + x'), TOTALS],
    ['a sum that drops one value', 'refuted: trace', totals(unless('x = 99999', 'SKIP', 's := s + x')), TOTALS],
    ['a clause about the count', 'proved', evens, pre('always forall i :: 0 <= i < #out => out[i] = 2 * i')],
    ['a clause that fails late', 'refuted: trace', evens, pre('always #out < 400')],
    [
      'an inner loop with a bound',
      'proved',
      server('WHILE x > 3\n  x := x - 2'),
      pre('always forall i :: 0 <= i < #out => out[i] <= 3'),
    ],
    ['an inner loop that may not end', 'refuted: divergence', server('WHILE x <> 0\n  x := x - 1')],
    [
      'two inner loops in step',
      'proved',
      server('WHILE x > 3\n  x := x - 2'),
      server('WHILE 3 < x\n  x := (x - 1) - 1'),
    ],
    [
      'two inner loops out of step',
      'refuted: refusal',
      server('WHILE x > 3\n  x := x - 2'),
      server('WHILE x > 3\n  x := x - 1'),
    ],
    [
      'a network that ends after n rounds',
      'proved',
      'CHAN c:\nPAR\n  SEQ i = [0 FOR n]\n    c ! 2\n  VAR x:\n  SEQ\n    s := 0\n    SEQ i = [0 FOR n]\n      SEQ\n        c ? x\n        s := s + x',
      pre("pre n >= 0\npost s' = 2 * n"),
    ],
  ]);

  test('without inference it stays bounded, at the depth asked for', async () => {
    expect(await check(counter('out ! n', 'n := n + 2'), evens, { infer: false, depth: 7 })).toMatchObject({
      verdict: 'bounded',
      bound: 7,
    });
  });

  test('a fault too deep to reach is never proved away', async () => {
    const late = counter('out ! n', unless('n = 70000000', 'n := 0', 'n := n + 2'));
    expect(await check(late, evens, { depth: 20 })).toMatchObject({ verdict: 'bounded', bound: 20 });
  });
});

describe('endless internal activity', () => {
  const chatter = (condition) =>
    `CHAN c:\nPAR\n  VAR n:\n  SEQ\n    n := 0\n    WHILE ${condition}\n      SEQ\n        c ! n\n        n := n + 1\n  WHILE TRUE\n    ALT\n      c ? ANY\n        SKIP\n      in ? ANY\n        SKIP`;
  cases([
    ['a set of states that it cannot leave', 'refuted: divergence', chatter('n >= 0'), pre('divergence-free')],
    ['a long run is not an endless one', 'proved', chatter('n < 100000000'), pre('divergence-free')],
    [
      'a loop that only some inputs start',
      'refuted: divergence',
      'VAR x:\nSEQ\n  in ? x\n  WHILE x > 41\n    x := x + 1',
    ],
  ]);
});

describe('counterexamples', () => {
  test('list the visible trace, and show hidden communications between the processes', async () => {
    const { counterexample } = await check(chain(2), pre('always forall i :: 0 <= i < #out => out[i] < 5'));
    expect(counterexample.trace).toEqual([
      { channel: 'in', value: 5 },
      { channel: 'out', value: 5 },
    ]);
    const [from, to] = counterexample.processes;
    expect(counterexample.steps.map((step) => step.communication)).toEqual([
      { channel: 'in', value: 5, to: from },
      { channel: 'c[0]', value: 5, from, to },
      { channel: 'out', value: 5, from: to },
    ]);
  });

  test('of a deadlock say who waits on what, and where', async () => {
    const { diagnostics } = await check(
      'CHAN a, b:\nPAR\n  SEQ\n    a ! 1\n    b ? ANY\n  SEQ\n    b ! 2\n    a ? ANY',
    );
    expect(diagnostics.map(({ line, message }) => `${line} ${message}`)).toEqual([
      '4 deadlock: the process `line 3` waits to output on `a`',
      '7 the process `line 6` waits to output on `b`',
    ]);
  });

  test('of a refusal say what SPEC had to accept', async () => {
    const { diagnostics } = await check('a ? ANY', 'ALT\n  a ? ANY\n    SKIP\n  b ? ANY\n    SKIP');
    expect(diagnostics[1]).toMatchObject({
      file: 'spec.occ',
      message: 'here the specification has to accept `a ?` and `b ?`',
    });
  });

  test('have the smallest numbers', async () => {
    const { counterexample } = await check(
      `VAR x, y:\nSEQ\n  in ? x; y\n  ${unless('((x + y) > 100) AND (x > y)', 'STOP', 'SKIP').replaceAll('\n', '\n  ')}`,
    );
    expect(counterexample.trace.map(({ value }) => value)).toEqual([51, 50]);
  });
});

describe('a SPEC that hides its choices', () => {
  const register = (update) =>
    `INT kept, t:\nSEQ\n  kept := 0\n  WHILE TRUE\n    ALT\n      in ? t\n${update.replace(/^/gm, '        ')}\n      ask ? t\n        out ! kept`;
  const mayOrNot = (step) => register(`ALT\n  TRUE & SKIP\n    ${step}\n  TRUE & SKIP\n    SKIP`);
  const [lossy, lossySum] = ['kept := t', 'kept := kept + t'].map(mayOrNot);
  cases([
    ['is refined by itself', 'proved', lossy, lossy],
    ['and by one way of choosing', 'proved', register(unless('t > kept', 'kept := t', 'SKIP')), lossy],
    ['also where its values pile up', 'proved', register(unless('t > 0', 'kept := kept + t', 'SKIP')), lossySum],
    [
      'but not by a value that it cannot have',
      'refuted: refusal',
      register(unless('t > 900', 'kept := t + 1', 'SKIP')),
      lossy,
    ],
    [
      'however late that comes',
      'bounded',
      register(
        unless('kept = 500', 'kept := 0', unless('t = 1', 'kept := kept + 1', 'SKIP').replaceAll('\n', '\n    ')),
      ),
      lossySum,
      { depth: 20, timeout: 3 },
    ],
  ]);
});
