// Random programs over three values, and their meaning by exhaustive execution. It shares no code with the product.
const fc = require('fast-check');

const VALUES = [0, 1, 2];
const STARTS = VALUES.flatMap((x) => VALUES.map((y) => ({ x, y })));
const RANGE = '0 <= x <= 2 and 0 <= y <= 2';

const value = fc.constantFrom(...VALUES);
const part = (text, at) => ({ text, at });

function expression(names) {
  const name = fc.constantFrom(...names);
  return fc.oneof(
    value.map((k) => part(`${k}`, () => k)),
    name.map((v) => part(v, (s) => s[v])),
    fc.tuple(name, value).map(([v, k]) => part(`(${v} + ${k}) % 3`, (s) => (s[v] + k) % 3)),
    fc.tuple(name, name).map(([v, w]) => part(`(${v} + ${w}) % 3`, (s) => (s[v] + s[w]) % 3)),
  );
}

function condition(names = ['x', 'y']) {
  const name = fc.constantFrom(...names);
  const atom = fc.oneof(
    fc.tuple(name, value).map(([v, k]) => part(`${v} = ${k}`, (s) => s[v] === k)),
    fc.tuple(name, value).map(([v, k]) => part(`${v} != ${k}`, (s) => s[v] !== k)),
    fc.tuple(name, name).map(([v, w]) => part(`${v} <= ${w}`, (s) => s[v] <= s[w])),
  );
  return fc.oneof(
    atom,
    atom,
    fc.tuple(atom, atom).map(([a, b]) => part(`(${a.text} or ${b.text})`, (s) => a.at(s) || b.at(s))),
  );
}

/** No fork stands in a loop, so there are finitely many states. Each depth has a local of its own. */
function statement(depth, names, forks, waits = false) {
  const target = fc.constantFrom(...names);
  const plain = fc.oneof(
    { weight: 10, arbitrary: fc.record({ kind: fc.constant('assign'), target, value: expression(names) }) },
    {
      weight: 4,
      arbitrary: target.map((v) => ({
        kind: 'assign',
        target: v,
        value: part(`(${v} + 1) % 3`, (s) => (s[v] + 1) % 3),
      })),
    },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('pick'), target }) },
    {
      weight: 1,
      arbitrary: fc.record({ kind: fc.constantFrom('abort', 'skip', 'assert'), condition: condition(names) }),
    },
  );
  const indivisible = () =>
    fc.record(
      { kind: fc.constant('atomic'), body: statement(Math.min(depth, 1), names, false), guard: condition(names) },
      { requiredKeys: ['kind', 'body'] },
    );
  const simple = waits ? fc.oneof(plain, plain, indivisible()) : plain;
  if (depth === 0) return simple;
  const inner = statement(depth - 1, names, forks, waits);
  const arms = (body) => fc.array(fc.record({ guard: condition(names), body }), { minLength: 1, maxLength: 2 });
  const local = `t${depth}`;
  return fc.oneof(
    simple,
    { weight: 3, arbitrary: fc.record({ kind: fc.constant(';'), first: inner, second: inner }) },
    fc.record({ kind: fc.constant('|~|'), first: inner, second: inner }),
    fc.record({ kind: fc.constant('else'), condition: condition(names), first: inner, second: inner }),
    fc.record({ kind: fc.constantFrom('if', 'do', 'do'), arms: arms(statement(depth - 1, names, false, waits)) }),
    fc.record({
      kind: fc.constantFrom('local', 'call'),
      name: fc.constant(local),
      value: expression(names),
      body: statement(depth - 1, [...names, local], forks, waits),
    }),
    ...(forks ? [fc.record({ kind: fc.constant('fork'), body: inner })] : []),
  );
}

const sequential = (depth = 2) => statement(depth, ['x', 'y'], false);
const forking = (depth = 2, waits = false) =>
  fc
    .tuple(statement(depth, ['x', 'y'], true, waits), statement(depth, ['x', 'y'], true, waits))
    .map(([body, second]) => ({ kind: ';', first: { kind: 'fork', body }, second }));

/** Two or three processes that wait and mostly loop, so that fairness matters. Often two have the same text. */
function waiting() {
  const body = statement(1, ['x', 'y'], false, true);
  const guard = fc.oneof(condition(), fc.constant(part('true', () => true)));
  const loop = fc.record({ guard, body }).map((arm) => ({ kind: 'do', arms: [arm] }));
  const process = fc.oneof(loop, loop, body);
  return fc.tuple(process, process, fc.boolean()).map(([first, second, twice]) => {
    const start = (rest) => ({ kind: ';', first: { kind: 'fork', body: first }, second: rest });
    return start(twice && !/call|local/.test(JSON.stringify(first)) ? start(second) : second);
  });
}

function textOf(program) {
  const procedures = [];
  const show = (s) => {
    switch (s.kind) {
      case 'atomic':
        return `${s.guard ? `await ${s.guard.text} then` : 'atomic'} ${show(s.body)} end`;
      case 'assign':
        return `${s.target} := ${s.value.text}`;
      case 'pick':
        return `${s.target} : [true, 1 <= ${s.target}' <= 2]`;
      case 'assert':
        return `assert ${s.condition.text}`;
      case ';':
      case '|~|':
        return `(${show(s.first)} ${s.kind} ${show(s.second)})`;
      case 'else':
        return `if ${s.condition.text} then ${show(s.first)} else ${show(s.second)} end`;
      case 'if':
      case 'do':
        return `${s.kind} ${s.arms.map(({ guard, body }) => `${guard.text} -> ${show(body)}`).join(' [] ')} ${s.kind === 'if' ? 'fi' : 'od'}`;
      case 'local':
        return `(local ${s.name} : int; ${s.name} := ${s.value.text}; ${show(s.body)})`;
      case 'call': {
        const body = show(s.body);
        return `P${procedures.push(`proc P${procedures.length + 1}(${s.name}: int) = ${body} end\n`)}(${s.value.text})`;
      }
      case 'fork':
        return `fork(${show(s.body)})`;
      default:
        return s.kind;
    }
  };
  const main = show(program);
  return `var x, y : int\n${procedures.join('')}${main}`;
}

const ids = new WeakMap();
let nextId = 0;
const idOf = (node) => ids.get(node) ?? ids.set(node, nextId++).get(node);

/** Each way for the first task of a process to go: the new cells and the processes that replace it, or a failure. */
function moves(cells, [{ node, scope }, ...rest]) {
  const view = Object.fromEntries(Object.entries(scope).map(([name, cell]) => [name, cells[cell]]));
  const then = (...nodes) => ({ cells, processes: [[...nodes.map((each) => ({ node: each, scope })), ...rest]] });
  const set = (name, to) => ({ ...then(), cells: { ...cells, [scope[name]]: to } });
  const entered = ({ name, value: initial, body }, ...others) => {
    const cell = `${name}@${idOf(node)}`;
    const task = { node: body, scope: { ...scope, [name]: cell } };
    return {
      cells: { ...cells, [cell]: initial.at(view) },
      processes: others.length > 0 ? [[task], ...others] : [[task, ...rest]],
    };
  };
  const enabled = node.arms?.filter(({ guard }) => guard.at(view));
  switch (node.kind) {
    case 'skip':
      return [then()];
    case 'atomic': {
      if (node.guard && !node.guard.at(view)) return [];
      const inside = explore(cells, [{ node: node.body, scope }]);
      return [
        ...inside.filter(({ ended }) => ended).map((end) => ({ cells: end.cells, processes: [rest] })),
        ...(inside.some(({ fails }) => fails) ? ['fails'] : []),
        ...(hasCycle(inside) ? [{ cells, hangs: true }] : []),
      ];
    }
    case 'abort':
      return [{ cells, processes: [[{ node, scope }]] }];
    case 'assign':
      return [set(node.target, node.value.at(view))];
    case 'pick':
      return [set(node.target, 1), set(node.target, 2)];
    case 'assert':
      return [node.condition.at(view) ? then() : 'fails'];
    case ';':
      return moves(cells, then(node.first, node.second).processes[0]);
    case '|~|':
      return [then(node.first), then(node.second)];
    case 'else':
      return [then(node.condition.at(view) ? node.first : node.second)];
    case 'if':
      return enabled.length > 0 ? enabled.map(({ body }) => then(body)) : [then(ABORT)];
    case 'do':
      return enabled.length > 0 ? enabled.map(({ body }) => then(body, node)) : [then()];
    case 'fork':
      return [
        node.body.kind === 'call'
          ? entered(node.body, rest)
          : { cells, processes: [[{ node: node.body, scope }], rest] },
      ];
    default:
      return [entered(node)];
  }
}

const ABORT = { kind: 'abort' };

/** The first state comes first. Each has x, y, `next`, `steps`, `fails`, `ended`, `stuck`, and who is `owed` a step. */
function explore(firstCells, firstTasks, fair = false) {
  const states = new Map();
  const stateFor = (cells, all) => {
    const processes = all.filter(({ tasks }) => tasks.length > 0);
    const key = JSON.stringify([
      Object.entries(cells).sort(),
      processes.map(({ name, tasks }) => `${name} ${tasks.map(({ node }) => idOf(node))}`).sort(),
    ]);
    if (!states.has(key))
      states.set(key, { x: cells.x, y: cells.y, cells, processes, steps: [], ended: processes.length === 0 });
    return states.get(key);
  };
  stateFor(firstCells, [{ name: 'main', tasks: firstTasks }]);
  for (const state of states.values()) {
    const ready = [];
    for (const [at, { name, tasks }] of state.processes.entries()) {
      for (const move of moves(state.cells, tasks)) {
        ready.push(name);
        if (move === 'fails') state.fails = true;
        else if (move.hangs)
          state.steps.push({ name, to: stateFor(move.cells, [{ name, tasks: [{ node: ABORT, scope: {} }] }]) });
        else {
          // The parent is last.
          const heirs = move.processes.map((own, k, { length }) => ({
            name:
              k === length - 1
                ? name
                : `${name}.${own.map(({ node }) => idOf(node))}/${move.processes[1].map(({ node }) => idOf(node))}`,
            tasks: own,
          }));
          state.steps.push({ name, to: stateFor(move.cells, state.processes.toSpliced(at, 1, ...heirs)) });
        }
      }
    }
    state.stuck = !state.ended && ready.length === 0;
    if (state.stuck) state.steps.push({ to: state });
    state.owed = fair ? ready : [];
    state.next = state.steps.map(({ to }) => to);
  }
  return [...states.values()];
}

function statesOf(program, start, fair) {
  return explore(start, [{ node: program, scope: { x: 'x', y: 'y' } }], fair);
}

/** The states that can be reached from `sources` without leaving `within`. */
function reach(sources, within) {
  const found = new Set(sources.filter(within));
  for (const state of found) for (const next of state.next) if (within(next)) found.add(next);
  return [...found];
}

/** Whether a run that counts can stay among the states: from each that is left, each process can be served again. */
function hasCycle(states) {
  const names = [null, ...new Set(states.flatMap(({ owed }) => owed))];
  let left = new Set(states);
  for (let size = -1; size !== left.size; ) {
    size = left.size;
    for (const process of names) {
      const serves = ({ steps, owed }) =>
        steps.some(({ name, to }) => left.has(to) && (name === process || !owed.includes(process)));
      const kept = new Set([...left].filter(serves));
      for (let before = -1; before !== kept.size; ) {
        before = kept.size;
        for (const state of left) if (state.next.some((next) => kept.has(next))) kept.add(state);
      }
      left = kept;
    }
  }
  return left.size > 0;
}

const resultsOf = (states) => new Set(states.filter(({ ended }) => ended).map(({ x, y }) => `${x},${y}`));
const isChaotic = (states, partial) => states.some(({ fails }) => fails) || (!partial && hasCycle(states));

const clause = fc.record(
  {
    kind: fc.constantFrom('post', 'always', 'ever', 'ever'),
    trigger: condition(),
    condition: condition(),
    otherwise: condition(),
  },
  { requiredKeys: ['kind', 'condition'] },
);

const specification = fc.record({
  pre: condition(),
  clauses: fc.array(clause, { minLength: 1, maxLength: 2 }),
  partial: fc.boolean(),
});

/** For programs that wait. */
const fairSpecification = fc
  .tuple(specification, fc.boolean(), fc.integer({ min: 0, max: 3 }))
  .map(([wanted, fair, lot]) => ({
    ...wanted,
    fair,
    clauses: lot === 0 ? [...wanted.clauses.slice(1), { kind: 'deadlock-free', condition: {} }] : wanted.clauses,
  }));

function clauseText({ kind, trigger, condition: { text }, otherwise }) {
  if (kind === 'deadlock-free') return kind;
  if (kind !== 'ever') return `${kind} ${kind === 'post' ? text.replace(/[xy]/g, "$&'") : text}`;
  return `${trigger ? `whenever ${trigger.text} ` : ''}ever ${text}${otherwise ? ` else ${otherwise.text}` : ''}`;
}

const specificationText = ({ pre, clauses }) => [`pre ${RANGE} and ${pre.text}`, ...clauses.map(clauseText)].join('\n');

function meetsClause(states, { kind, trigger, condition: { at }, otherwise }, partial) {
  if (kind === 'deadlock-free') return !states.some(({ stuck }) => stuck);
  if (kind === 'always') return states.every(at);
  if (kind === 'post') return states.every((state) => !state.ended || at(state)) && (partial || !hasCycle(states));
  const waiting = reach(trigger ? states.filter(trigger.at) : [states[0]], (state) => !at(state));
  return (
    waiting.every((state) => !state.ended || otherwise?.at(state)) && ((partial && !!otherwise) || !hasCycle(waiting))
  );
}

function meetsFrom(program, start, { clauses, partial, fair }) {
  const states = statesOf(program, start, fair);
  return !states.some(({ fails }) => fails) && clauses.every((each) => meetsClause(states, each, partial));
}

const meets = (program, wanted) => STARTS.filter(wanted.pre.at).every((start) => meetsFrom(program, start, wanted));

/** A process that loops until another sets x, with a specification that says it does not loop for ever. */
const spinning = fc
  .tuple(value, fc.option(condition()), statement(1, ['y'], false, true), condition(), fc.boolean(), fc.boolean())
  .map(([k, guard, body, pre, ends, fair]) => {
    const [set, isSet] = [
      { kind: 'assign', target: 'x', value: part(`${k}`, () => k) },
      part(`x = ${k}`, (s) => s.x === k),
    ];
    const loop = { kind: 'do', arms: [{ guard: part(`x != ${k}`, (s) => s.x !== k), body }] };
    const program = {
      kind: ';',
      first: { kind: 'fork', body: guard ? { kind: 'atomic', guard, body: set } : set },
      second: loop,
    };
    return [program, { pre, clauses: [{ kind: ends ? 'post' : 'ever', condition: isSet }], partial: false, fair }];
  })
  .filter(([, { pre }]) => STARTS.some(pre.at));

const fairnessMatters = ([program, wanted]) =>
  meets(program, { ...wanted, fair: true }) !== meets(program, { ...wanted, fair: false });

function refines(implementation, reference, partial, fair) {
  return STARTS.every((start) => {
    const [ours, theirs] = [implementation, reference].map((program) => statesOf(program, start, fair));
    const allowed = resultsOf(theirs);
    return (
      isChaotic(theirs, partial) ||
      (!isChaotic(ours, partial) && [...resultsOf(ours)].every((each) => allowed.has(each)))
    );
  });
}

/** The final states, and `never` if some run does not end well. */
function outcomesOf(program, start, fair) {
  const states = statesOf(program, start, fair);
  return [...resultsOf(states), ...(isChaotic(states, false) ? ['never'] : [])].sort();
}

/** Whether some run meets a specification with one clause that has no `whenever` and no `else`. */
function someRunMeets(
  program,
  start,
  {
    clauses: [
      {
        kind,
        condition: { at },
      },
    ],
    partial,
  },
) {
  const states = statesOf(program, start);
  const goesOn = (some) => some.some(({ ended }) => ended) || hasCycle(some);
  if (kind === 'always') return goesOn(reach([states[0]], at));
  if (kind === 'ever') return goesOn(reach(states.filter(at), () => true));
  return states.some((state) => state.ended && at(state)) || (partial && hasCycle(states));
}

module.exports = {
  RANGE,
  STARTS,
  condition,
  sequential,
  forking,
  waiting,
  fairSpecification,
  specification,
  textOf,
  specificationText,
  meets,
  meetsFrom,
  spinning,
  fairnessMatters,
  refines,
  outcomesOf,
  someRunMeets,
};
