// Roscoe's clauses (§2), read directly, for processes with finitely many traces over words of two bits.
// A meaning is a tree over events. A node has `refusals`, the largest ones as bit masks, and `finals`. CHAOS is ⊥.
const WORDS = [-2, -1, 0, 1];
const CHANNELS = ['a', 'b', 'c', 'd', 'm0', 'm1', 'm2'];
const TICK = 1 << (4 * CHANNELS.length);
const EVERYTHING = 2 * TICK - 1;
const CHAOS = { chaos: true };

const event = (channel, word) => 1 << (4 * CHANNELS.indexOf(channel) + WORDS.indexOf(word));
const eventsOn = (channels) => channels.reduce((mask, channel) => mask | (15 << (4 * CHANNELS.indexOf(channel))), 0);
const includes = (set, part) => (set & part) === part;
const node = (refusals, finals = [], after = []) => ({ refusals, finals, after: new Map(after) });
const STOP = node([EVERYTHING]);
const skip = (state) => node([EVERYTHING & ~TICK], [state]);
const keyOf = ({ x, y }) => `${x},${y}`;

function union(meanings) {
  if (meanings.includes(CHAOS)) return CHAOS;
  if (meanings.length === 1) return meanings[0];
  const events = new Set(meanings.flatMap(({ after }) => [...after.keys()]));
  return node(
    [...new Set(meanings.flatMap(({ refusals }) => refusals))],
    [...new Map(meanings.flatMap(({ finals }) => finals.map((state) => [keyOf(state), state]))).values()],
    [...events].map((each) => [each, union(meanings.flatMap(({ after }) => after.get(each) ?? []))]),
  );
}

function seq(first, rest) {
  if (first === CHAOS) return CHAOS;
  const after = [...first.after].map(([each, next]) => [each, seq(next, rest)]);
  return union([
    node(
      first.refusals.filter((set) => set & TICK),
      [],
      after,
    ),
    ...first.finals.map(rest),
  ]);
}

function parallel(left, right, shared, join) {
  if (left === CHAOS || right === CHAOS) return CHAOS;
  const [alone, together] = [EVERYTHING & ~shared & ~TICK, shared | TICK];
  const refusals = left.refusals.flatMap((one) =>
    right.refusals.map((other) => (one & other & alone) | ((one | other) & together)),
  );
  const after = [
    ...[...left.after].flatMap(([each, next]) => {
      const partner = each & shared ? right.after.get(each) : right;
      return partner ? [[each, parallel(next, partner, shared, join)]] : [];
    }),
    ...[...right.after].flatMap(([each, next]) => (each & shared ? [] : [[each, parallel(left, next, shared, join)]])),
  ];
  return node(
    refusals,
    left.finals.flatMap((one) => right.finals.map((other) => join(one, other))),
    after,
  );
}

function hide(meaning, hidden) {
  if (meaning === CHAOS) return CHAOS;
  const after = [...meaning.after].map(([each, next]) => [each, hide(next, hidden)]);
  const own = node(
    meaning.refusals.filter((set) => includes(set, hidden)),
    meaning.finals,
    after.filter(([each]) => !(each & hidden)),
  );
  return union([own, ...after.filter(([each]) => each & hidden).map(([, next]) => next)]);
}

const OPERATORS = { '+': (a, b) => a + b, '-': (a, b) => a - b, '=': (a, b) => a === b, '<': (a, b) => a < b };

/** Undefined is the paper's "error". */
function value(expr, state) {
  if (!Array.isArray(expr)) return typeof expr === 'string' ? state[expr] : expr;
  const result = OPERATORS[expr[1]](value(expr[0], state), value(expr[2], state));
  return typeof result === 'boolean' || WORDS.includes(result) ? result : undefined;
}

function input({ channel, variable }, state) {
  const after = WORDS.map((word) => [event(channel, word), skip(variable ? { ...state, [variable]: word } : state)]);
  return node([EVERYTHING & ~eventsOn([channel])], [], after);
}

function alt({ guards }, state) {
  const open = guards.filter(({ condition }) => value(condition, state));
  const meanings = open.map((guard) =>
    seq(guard.channel ? input(guard, state) : skip(state), (next) => meaning(guard.body, next)),
  );
  const all = union([STOP, ...meanings]);
  if (all === CHAOS) return CHAOS;
  const ready = meanings.filter((_, at) => !open[at].channel);
  const refusals =
    ready.length > 0
      ? ready.flatMap((each) => each.refusals)
      : [meanings.reduce((set, each) => set & each.refusals[0], EVERYTHING)];
  return { ...all, refusals };
}

function meaning(process, state) {
  const send = (word) =>
    node([EVERYTHING & ~event(process.channel, word)], [], [[event(process.channel, word), skip(state)]]);
  const defined = (expr, use) => (value(expr, state) === undefined ? CHAOS : use(value(expr, state)));
  switch (process.kind) {
    case 'STOP':
      return STOP;
    case 'SKIP':
      return skip(state);
    case 'spin':
      return CHAOS;
    case 'assign':
      return defined(process.value, (word) => skip({ ...state, [process.variable]: word }));
    case 'input':
      return input(process, state);
    case 'output':
      return process.value === undefined ? union(WORDS.map(send)) : defined(process.value, send);
    case 'SEQ':
      return process.parts.reduce((first, part) => seq(first, (next) => meaning(part, next)), skip(state));
    case 'IF': {
      const chosen = process.choices.find(({ condition }) => value(condition, state));
      return chosen ? meaning(chosen.body, state) : STOP;
    }
    case 'ALT':
      return alt(process, state);
    case 'WHILE':
      return value(process.condition, state)
        ? seq(meaning(process.body, state), (next) => meaning(process, next))
        : skip(state);
    default: {
      const shared = eventsOn([process.channel]);
      const [left, right] = process.parts.map((part) => meaning(part, state));
      const join = (one, other) => ({
        ...other,
        ...Object.fromEntries(process.leftOwns.map((name) => [name, one[name]])),
      });
      return hide(parallel(left, right, shared, join), shared);
    }
  }
}

const STATES = WORDS.flatMap((x) => WORDS.map((y) => ({ x, y })));

function allows(specification, implementation, withRefusals = true) {
  if (specification === CHAOS || implementation === CHAOS) return specification === CHAOS;
  return (
    (!withRefusals ||
      implementation.refusals.every((set) => specification.refusals.some((larger) => includes(larger, set)))) &&
    implementation.finals.every((state) => specification.finals.map(keyOf).includes(keyOf(state))) &&
    [...implementation.after].every(
      ([each, next]) => specification.after.has(each) && allows(specification.after.get(each), next, withRefusals),
    )
  );
}

/** Whether there is no divergence, and every node passes the test. */
function everywhere(tree, holds) {
  return tree !== CHAOS && holds(tree) && [...tree.after.values()].every((next) => everywhere(next, holds));
}

const isDeadlockFree = (tree) => everywhere(tree, ({ refusals }) => !refusals.includes(EVERYTHING));

const isDeterministic = (tree) =>
  everywhere(tree, ({ refusals, finals, after }) => {
    const possible = [...after.keys()].reduce((set, each) => set | each, finals.length > 0 ? TICK : 0);
    return finals.length <= 1 && refusals.every((set) => !(set & possible));
  });

module.exports = {
  CHAOS,
  EVERYTHING,
  STATES,
  TICK,
  WORDS,
  allows,
  event,
  everywhere,
  isDeadlockFree,
  isDeterministic,
  meaning,
  node,
  union,
};
