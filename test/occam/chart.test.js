const { chartLines } = require('../../src/report/chart-text');
const { folderWith } = require('../support/cli');
const { refinesIn } = require('../support/warm-cli');

const plain = (_, text) => text;
const steps = (...parts) => parts.map((part, at) => ({ number: at + 1, line: 7, statement: '', changes: {}, ...part }));

test('a chart has a column for each process, with arrows both ways', () => {
  const run = {
    steps: steps(
      { communication: { channel: 'in', value: 1, to: 'a' } },
      { process: 'a', statement: 'x := 2', changes: { x: 2 } },
      { communication: { channel: 'out', value: 2, from: 'b' } },
    ),
    repeatsFrom: 2,
  };
  expect(chartLines({ initial: { x: 0 }, processes: ['a', 'b'] }, run, plain)).toEqual([
    'at the start: x = 0',
    'step  line  environment  a                  b',
    '   1     7  ├── in.1 ───▶│                  │',
    '   2     7  │            ● x := 2  (x = 2)  │',
    '   3     7  │◀─ out.2 ──────────────────────┤',
    'and so on for ever, as from step 2',
  ]);
});

test('with too many processes for columns, each step names its own, and a long run loses its middle', () => {
  const processes = Array.from({ length: 101 }, (_, at) => `cell ${at}`);
  const run = {
    steps: steps(
      ...processes.slice(1).map((to, at) => ({ communication: { channel: 'c', value: 0, from: processes[at], to } })),
    ),
  };
  const lines = chartLines({ initial: {}, processes }, run, plain);
  expect([lines.length, lines[1], lines[21].trim()]).toEqual([
    42,
    '   1     7  cell 0 → cell 1: c.0',
    '…        60 more steps',
  ]);
});

test("a counterexample's own command repeats its run", async () => {
  const folder = folderWith({
    'impl.occ':
      'CHAN a, b:\nPAR\n  a ! 1\n  b ! ANY\n  VAR x, y:\n  SEQ\n    in ? y\n    ALT\n      a ? x\n        b ? x\n      b ? x\n        IF\n          (x + y) <> 9\n            a ? x\n',
  });
  const json = async (...args) => JSON.parse((await refinesIn(folder, [...args, '--format', 'json'])).stdout);
  const { reason, counterexample } = (await json('impl.occ')).results[0];
  const [run] = (await json(...counterexample.replay.split(' ').slice(1))).calculation.runs;
  expect([reason, run.reason, run.steps]).toEqual(['deadlock', 'deadlock', counterexample.steps]);
});
