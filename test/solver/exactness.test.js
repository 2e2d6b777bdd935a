// Where the solver reads a term loosely, its models must not count; and data that holds arrays is compared by its parts.
const { not } = require('../../src/logic/boolean');
const { equal, length, perm } = require('../../src/logic/structures');
const { apply, define, int, node, variable } = require('../../src/logic/term');
const { arrayOf, BOOL, INT } = require('../../src/logic/types');
const { withinWork } = require('../../src/logic/work');
const { checkSequential, REFUTING } = require('../../src/sequential/portfolio');
const { check, verdictOf } = require('../support/library');
const { newSession, provedAlone, taskFor } = require('../support/task');

const TYPES = `type bag = empty | bag(items: array of int)
type stack = bottom | on(top: array of int, rest: stack)
type rose = rose(tag: int, kids: array of rose)
var p, q : bag; var s, t : stack; var r : rose; var a, b : array of int; var u, w : array of bag
function weight(x: rose): int = 1 + (sum k : 0 <= k < #kids(x) : weight(kids(x)[k]));
`;

describe.each([
  ['a = b => bag(a) = bag(b)', '#a = #b => bag(a) = bag(b)'],
  ['p != empty and q != empty and items(p) = items(q) => p = q', 'p != empty and q != empty => p = q'],
  ['p != empty and #items(p) = 0 => p = bag([])', 'p != empty and #items(p) = 0 => p != bag([])'],
  ['s != bottom and top(s) = a and rest(s) = t => s = on(a, t)', 's != bottom and top(s) = a => s = on(a, t)'],
  ['#u = 1 and #w = 1 and u[0] = w[0] => u = w', '#u = 1 and #w = 1 => u = w'],
  ['(forall (x : bag) :: x = empty or #items(x) >= 0)', '(forall (x : bag) :: x = empty or #items(x) > 0)'],
  ['#kids(r) = 0 => r = rose(tag(r), [])', '#kids(r) = 1 => r = rose(tag(r), [r])'],
  ['#kids(r) = 0 => weight(r) = 1', '#kids(r) <= 1 => weight(r) = 1'],
])('%s', (right, wrong) => {
  test('is proved', async () => {
    expect(verdictOf(await check('skip', `${TYPES}post ${right}`, { timeout: 60 }))).toBe('proved');
  });

  test(`is told from ${wrong}`, async () => {
    expect(provedAlone(taskFor('skip', `${TYPES}post ${wrong}`), 150)).toBe(false);
    expect(verdictOf(await check('skip', `${TYPES}post ${wrong}`, { timeout: 60 }))).toBe('refuted: postcondition');
  });
});

test.each(['r = rose(1, [rose(3, [])])', 'r = rose(1, [rose(3, [rose(0, [])]), rose(3, [rose(-1, [])])])'])(
  'a start with %s is not taken for a cycle',
  async (start) => {
    const task = taskFor('skip', `${TYPES}pre ${start} post false`);
    expect(withinWork(150, () => checkSequential(task, REFUTING))?.verdict ?? 'unknown').toBe('unknown');
    expect(verdictOf(await check('skip', `${TYPES}pre ${start} post false`, { timeout: 60 }))).toBe(
      'refuted: postcondition',
    );
  },
);

test('`perm` in the body of a function has its meaning in an exact model', () => {
  const { solver } = newSession();
  const [a, b, x, y] = ['a', 'b', 'x', 'y'].map((name) => variable(name, arrayOf(INT)));
  const alike = Object.assign(define('alike', 'declared', [x, y], BOOL), { body: perm(x, y) });
  const facts = [equal(length(a), int(0)), equal(length(b), int(0)), not(apply(alike, [a, b]))];
  for (const unfoldings of [0, 1, 'all']) expect(solver.solve({ facts, unfoldings, work: 2000 }).exact).not.toBe(true);
  expect(solver.solve({ facts, unfoldings: 'all', work: 2000 }).status).toBe('unsat');
});

test("the solver's own equality on data that holds an array is refused", () => {
  const { solver } = newSession();
  const box = { kind: 'data', name: 'box', constructors: [] };
  box.constructors.push({ name: 'box', type: box, fields: [{ name: 'items', type: arrayOf(INT) }] });
  const raw = node({ op: 'eq' }, BOOL, [variable('p', box), variable('q', box)]);
  expect(() => solver.solve({ facts: [raw], work: 100 })).toThrow(/misread/);
});

test.each([
  'proc Spin(k: int) = if k * 3 = 3003 -> Spin(k) [] true -> skip fi end Spin(x)',
  'proc Spin(k: int) = local t : int; t := k; if true -> skip [] k * k = 2209 -> Spin(abs(t)) fi end Spin(x)',
  'proc A(k: int) = if true -> skip [] k * 7 = 7007 -> B(k) fi end proc B(k: int) = A(k) end A(x)',
])('a recursion that may repeat by choice is refuted: %s', async (program) => {
  expect(verdictOf(await check(program, undefined, { timeout: 60 }))).toBe('refuted: termination');
});
