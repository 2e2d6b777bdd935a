// Random programs over x and y with few states, each with its text and, written here afresh, its exact meaning.
const fc = require('fast-check');

const SIZE = 3;
const STARTS = Array.from({ length: SIZE * SIZE }, (_, n) => ({ x: n % SIZE, y: Math.floor(n / SIZE) }));
const IN_RANGE = `0 <= x < ${SIZE} and 0 <= y < ${SIZE}`;

const remainder = (a, b) => ((a % b) + Math.abs(b)) % Math.abs(b);
const strict = (operation) => (a, b) => (a === undefined || b === undefined ? undefined : operation(a, b));
const ARITHMETIC = {
  '+': strict((a, b) => a + b),
  '-': strict((a, b) => a - b),
  '/': strict((a, b) => (b === 0 ? undefined : (a - remainder(a, b)) / b + 0)),
  '%': strict((a, b) => (b === 0 ? undefined : remainder(a, b))),
};
const RELATIONS = {
  '<': strict((a, b) => a < b),
  '<=': strict((a, b) => a <= b),
  '=': strict((a, b) => a === b),
  '!=': strict((a, b) => a !== b),
};
const CONNECTIVES = { and: (a, b) => (a === true ? b : a), or: (a, b) => (a === false ? b : a) };

function binary(table, names, operand) {
  return fc.tuple(operand, fc.constantFrom(...names), operand).map(([a, name, b]) => ({
    text: `(${a.text} ${name} ${b.text})`,
    at: (state) => table[name](a.at(state), b.at(state)),
  }));
}

function expressionsOver(names) {
  const variable = fc.constantFrom(...names).map((name) => ({ text: name, at: (state) => state[name] }));
  const atom = fc.oneof(
    variable,
    variable,
    fc.integer({ min: 0, max: 2 }).map((value) => ({ text: String(value), at: () => value })),
  );
  const number = fc.oneof(atom, atom, binary(ARITHMETIC, ['+', '+', '+', '-', '-', '-', '/', '%'], atom));
  const comparison = binary(RELATIONS, Object.keys(RELATIONS), number);
  return { number, condition: fc.oneof(comparison, comparison, binary(CONNECTIVES, ['and', 'or'], comparison)) };
}

const { number, condition } = expressionsOver(['x', 'y']);

// An outcome is a state, STUCK for a run that aborts or does not end, or BROKEN for an undefined step or a failed claim.
const [STUCK, BROKEN] = ['stuck', 'broken'];
const keyOf = (outcome) => (typeof outcome === 'string' ? outcome : `${outcome.x},${outcome.y}`);
const distinct = (outcomes) => [...new Map(outcomes.map((each) => [keyOf(each), each])).values()];
const then = (outcomes, next) => distinct(outcomes.flatMap((each) => (typeof each === 'string' ? [each] : next(each))));

function enabled(arms, state) {
  const guards = arms.map(([guard]) => guard.at(state));
  return guards.includes(undefined) ? undefined : arms.filter((_, at) => guards[at]).map(([, body]) => body);
}

function loop(arms, state, path = []) {
  if (path.includes(keyOf(state))) return [STUCK];
  const bodies = enabled(arms, state);
  if (!bodies || bodies.length === 0) return [bodies ? state : BROKEN];
  return then(distinct(bodies.flatMap((body) => body.from(state))), (next) =>
    loop(arms, next, [...path, keyOf(state)]),
  );
}

const assignment = fc.tuple(fc.constantFrom('x', 'y'), number).map(([name, value]) => ({
  text: `${name} := ${value.text} % ${SIZE}`,
  from: (state) => [value.at(state) === undefined ? BROKEN : { ...state, [name]: remainder(value.at(state), SIZE) }],
}));
const anyValue = fc.constantFrom('x', 'y').map((name) => ({
  text: `(${name} := ?; ${name} := ${name} % ${SIZE})`,
  from: (state) => Array.from({ length: SIZE }, (_, value) => ({ ...state, [name]: value })),
}));
const stepDown = fc.constantFrom('x', 'y').map((name) => ({
  guard: { text: `${name} > 0`, at: (state) => state[name] > 0 },
  step: {
    text: `${name} := (${name} - 1) % ${SIZE}`,
    from: (state) => [{ ...state, [name]: remainder(state[name] - 1, SIZE) }],
  },
}));
const simple = fc.oneof(
  { weight: 12, arbitrary: assignment },
  { weight: 1, arbitrary: anyValue },
  { weight: 2, arbitrary: fc.constant({ text: 'skip', from: (state) => [state] }) },
  { weight: 1, arbitrary: fc.constant({ text: 'abort', from: () => [STUCK] }) },
  {
    weight: 1,
    arbitrary: condition.map((claim) => ({
      text: `assert ${claim.text}`,
      from: (state) => [claim.at(state) ? state : BROKEN],
    })),
  },
);

const sequence = (a, b) => ({ text: `(${a.text}; ${b.text})`, from: (state) => then(a.from(state), b.from) });
const choice = (a, b) => ({
  text: `(${a.text} |~| ${b.text})`,
  from: (state) => distinct([...a.from(state), ...b.from(state)]),
});
const armsText = (arms) => arms.map(([guard, body]) => `${guard.text} -> ${body.text}`).join(' [] ');
const repetition = (arms) => ({ text: `do ${armsText(arms)} od`, from: (state) => loop(arms, state), arms });

function alternative(arms) {
  const from = (state) => {
    const bodies = enabled(arms, state);
    return !bodies ? [BROKEN] : bodies.length === 0 ? [STUCK] : distinct(bodies.flatMap((body) => body.from(state)));
  };
  return { text: `if ${armsText(arms)} fi`, from };
}

function conditional(yes, test, no) {
  return {
    text: `(${yes.text} <| ${test.text} |> ${no.text})`,
    from: (state) => (test.at(state) === undefined ? [BROKEN] : (test.at(state) ? yes : no).from(state)),
  };
}

function loops(depth) {
  const inner = programs(depth - 1);
  return fc.oneof(
    fc.array(fc.tuple(condition, inner), { minLength: 1, maxLength: 2 }).map(repetition),
    fc.tuple(stepDown, inner).map(([{ guard, step }, body]) => repetition([[guard, sequence(body, step)]])),
  );
}

function programs(depth) {
  if (depth === 0) return simple;
  const inner = programs(depth - 1);
  return fc.oneof(
    simple,
    fc.tuple(inner, inner).map(([a, b]) => sequence(a, b)),
    fc.tuple(inner, inner).map(([a, b]) => choice(a, b)),
    fc.tuple(inner, condition, inner).map(([a, test, b]) => conditional(a, test, b)),
    fc.array(fc.tuple(condition, inner), { minLength: 1, maxLength: 2 }).map(alternative),
    loops(depth),
    loops(depth),
  );
}

const isFailure = (outcome, partial) => outcome === BROKEN || (outcome === STUCK && !partial);

/** A predicate as SPEC, with the starts narrowed to one so that many programs meet it. */
const predicates = fc
  .tuple(fc.option(fc.constantFrom(...STARTS), { freq: 3 }), expressionsOver(['x', 'y', "x'", "y'"]).condition)
  .map(([only, post]) => ({
    text: `pre ${only ? `x = ${only.x} and y = ${only.y}` : IN_RANGE} post ${post.text}`,
    isMetBy: (program, partial) =>
      (only ? [only] : STARTS).every((start) =>
        program
          .from(start)
          .every((end) =>
            typeof end === 'string'
              ? !isFailure(end, partial)
              : post.at({ ...start, "x'": end.x, "y'": end.y }) === true,
          ),
      ),
  }));

function asSpecification(reference) {
  const isMetBy = (program, partial) =>
    STARTS.every((start) => {
      const allowed = reference.from(start);
      if (allowed.some((each) => isFailure(each, partial))) return true;
      return program
        .from(start)
        .every((end) => (typeof end === 'string' ? !isFailure(end, partial) : allowed.map(keyOf).includes(keyOf(end))));
    });
  return { text: { program: `assert ${IN_RANGE}; ${reference.text}` }, isMetBy };
}

/** Two loops that differ in one place, which is where a product is most likely to be fooled. */
const nearTwins = fc.tuple(loops(1), simple, fc.nat(3)).map(([original, extra, how]) => {
  const change = [(body) => body, (body) => sequence(body, extra), (body) => choice(body, extra), () => extra][how];
  const changed = repetition(original.arms.map(([guard, body], at) => [guard, at === 0 ? change(body) : body]));
  return [changed, original];
});

const problems = fc.oneof(
  fc.tuple(programs(2), predicates),
  fc.tuple(programs(2), programs(1).map(asSpecification)),
  fc.tuple(nearTwins, fc.boolean()).map(([[a, b], swap]) => (swap ? [a, asSpecification(b)] : [b, asSpecification(a)])),
);

/** Each with `holds`, its truth by exhaustive execution. */
const smallProblems = fc.tuple(problems, fc.boolean()).map(([[program, specification], partial]) => ({
  implementation: program.text,
  specification: specification.text,
  partial,
  holds: specification.isMetBy(program, partial),
}));

module.exports = { smallProblems };
