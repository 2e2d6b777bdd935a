// Hoare's thesis: the denotational, the algebraic and the operational meaning of a program are one.
const fc = require('fast-check');
const { lowerAsProgram } = require('../../src/calculator/lowering');
const { chooserFor } = require('../../src/calculator/running/given');
const { Effects } = require('../../src/core/effects');
const { DEFAULT_OPTIONS } = require('../../src/result/options');
const { Evaluator } = require('../../src/semantics/interpreter/evaluator');
const { Failure, Machine, toRun } = require('../../src/semantics/interpreter/machine');
const { parseProgram, parseSpecification } = require('../../src/syntax/gcl/parse');
const { settings } = require('../support/property');
const { ask, calculate, run, program, condition } = require('./support');

const DECLARED = 'var x, y : int;\n';
const small = fc.integer({ min: -2, max: 3 });
const starts = fc.array(fc.tuple(small, small), { minLength: 3, maxLength: 3 });
const division = fc.constantFrom('euclidean', 'euclidean', 'floor', 'truncate');

/** The final states as `x,y`, or `true` if some run goes wrong. */
async function results(text, [x, y], options) {
  const { calculation } = await run(text, { set: [`x=${x}`, `y=${y}`], outcomes: 1000 }, options);
  expect(calculation.complete).toBe(true);
  if (calculation.runs.some(({ ending }) => ending !== 'ends')) return true;
  return calculation.runs.map(({ final }) => `${final.x},${final.y}`).sort();
}

/** Evaluates printed text by the interpreter alone. It throws where the text is undefined. */
function evaluated(formula, before, after, options) {
  const post = parseSpecification({ name: 's.pre', text: `post ${formula}` });
  const skip = parseProgram({ name: 'p.gcl', text: `${DECLARED}skip` });
  const { problem } = lowerAsProgram(skip, { ...DEFAULT_OPTIONS, ...options }, post);
  const read = ({ name }, moment) => BigInt((moment === 'after' ? after : before)[name === 'x' ? 0 : 1]);
  return new Evaluator(1e6).value(problem.specification.post[0], read);
}

test('the predicate, the normal form and the set of runs agree', async () => {
  const property = fc.asyncProperty(program(2), starts, division, async (body, points, meaning) => {
    const [text, options] = [DECLARED + body, { division: meaning }];
    const { pre, post } = await calculate('predicate', text, options);
    const normal = await calculate('normal-form', text, options);
    for (const start of points) {
      const expected = await results(text, start, options);
      expect(await results(DECLARED + normal.text, start, options)).toEqual(expected);
      expect(evaluated(pre, start, start, options)).toBe(expected !== true);
      if (expected === true) continue;
      const finals = expected.map((each) => each.split(',').map(Number));
      for (const final of [
        start,
        ...finals.flatMap(([x, y]) => [
          [x, y],
          [x + 1, y],
          [x, y - 1],
          [y, x],
        ]),
      ])
        expect(evaluated(post, start, final, options)).toBe(expected.includes(final.join()));
    }
  });
  await fc.assert(property, settings(14));
});

test('a printed predicate and a printed normal form, read back, are equivalent to their program', async () => {
  const symbols = fc.constantFrom('ascii', 'unicode');
  const property = fc.asyncProperty(program(2), symbols, async (text, set) => {
    for (const [command, name] of [
      ['predicate', 's.pre'],
      ['normal-form', 's.gcl'],
    ]) {
      const printed = await calculate(command, text, { question: { symbols: set } });
      const { verdict, diagnostics } = await ask('equiv', text, { second: { name, text: printed.text } });
      expect({ verdict, printed: printed.text, diagnostics }).toMatchObject({ verdict: 'proved' });
    }
  });
  await fc.assert(property, settings(10));
});

test('the weakest precondition holds of just the starts whose runs all end in the postcondition', async () => {
  const property = fc.asyncProperty(program(2, true), condition(1), starts, async (body, post, points) => {
    const { formula, accuracy } = await calculate('wp', DECLARED + body, { question: { post } });
    expect(accuracy).toBe('exact');
    for (const start of points) {
      const passes = (await results(`${DECLARED}${body}; assert ${post}`, start)) !== true;
      expect(evaluated(formula, start, start)).toBe(passes);
    }
  });
  await fc.assert(property, settings(10));
});

const quoted = ({ span }) => span.source.text.slice(span.start, span.end);

function textOf(statement) {
  const { kind, parts, arms, otherwise } = statement;
  if (parts) return `(${parts.map(textOf).join(kind === 'choice' ? ' |~| ' : '; ') || 'skip'})`;
  if (!arms) return `(${quoted(statement)})`;
  if (otherwise) return `(${textOf(arms[0].body)} <| ${quoted(arms[0].guard)} |> ${textOf(otherwise)})`;
  const guarded = arms.map(({ guard, body }) => `${quoted(guard)} -> ${textOf(body)}`).join(' [] ');
  return kind === 'if' ? `if ${guarded} fi` : `do ${guarded} od`;
}

/** The machine's state as Hoare's `s; P`. */
function asProgram(state, control) {
  const rest = [];
  for (let frame = control; frame; frame = frame.next)
    rest.push(...(frame.parts?.slice(frame.from) ?? [frame.statement]).map(textOf));
  return [`x, y := ${state.x}, ${state.y}`, ...rest].join('; ');
}

test('each step from (s, P) to (t, Q) satisfies [t; Q => s; P]', async () => {
  let checked = 0;
  const property = fc.asyncProperty(program(2, true), small, small, fc.nat(), async (body, x, y, seed) => {
    const { problem } = lowerAsProgram(parseProgram({ name: 'p.gcl', text: DECLARED + body }), DEFAULT_OPTIONS);
    const state = { x: BigInt(x), y: BigInt(y) };
    const memory = {
      read: ({ name }) => state[name],
      write: ({ name }, value) => Object.assign(state, { [name]: value }),
    };
    const world = {
      memory,
      evaluator: new Evaluator(1e6),
      chooser: chooserFor({ seed }),
      effects: new Effects(problem.program),
    };
    const machine = new Machine({ ...world, checksAnnotations: true });
    for (let control = machine.settle(toRun(problem.program)); control; checked++) {
      const before = asProgram(state, control);
      let after = 'abort';
      try {
        control = machine.settle(machine.step(control));
        after = asProgram(state, control);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        control = undefined;
      }
      const { verdict } = await ask('check', DECLARED + after, {
        second: { name: 's.gcl', text: before },
        infer: false,
      });
      expect({ verdict, before, after }).toMatchObject({ verdict: 'proved' });
    }
  });
  await fc.assert(property, settings(10));
  expect(checked).toBeGreaterThan(10);
});
