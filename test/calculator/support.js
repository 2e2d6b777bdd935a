const fc = require('fast-check');
const { Checker } = require('../../src/check/checker');
const { calculationText } = require('../../src/report/calculation-text');
const { completeOptions } = require('../../src/result/options');

const checker = new Checker();
afterAll(() => checker.close());

const named = (input, name) => (typeof input === 'string' ? { name, text: input } : input);

/** Any command. A string is taken as `p.gcl` on the left and as `s.pre` on the right. */
function ask(command, first, { second, question, ...options } = {}) {
  return checker.run({
    command,
    implementation: named(first, 'p.gcl'),
    specification: second && named(second, 's.pre'),
    question,
    options: completeOptions({ timeout: 60, ...options }),
  });
}

/** The calculation, and as `text` what the command prints. */
async function calculate(command, program, settings = {}) {
  const { calculation, diagnostics } = await ask(command, program, settings);
  if (!calculation) throw new Error(`${diagnostics[0].message}\n${program}`);
  const text = calculationText(calculation, settings.question?.symbols ?? 'ascii', (_, plain) => plain);
  return { ...calculation, text };
}

function run(program, question = {}, settings = {}) {
  return ask('run', program, {
    ...settings,
    question: { run: { set: [], inputs: [], mostSteps: 10_000, ...question } },
  });
}

const variable = fc.constantFrom('x', 'y');
const filled = (shape, ...parts) => fc.tuple(...parts).map((texts) => shape.replace(/\$(\d)/g, (_, at) => texts[at]));
const shapes = (list, ...parts) => fc.constantFrom(...list).chain((shape) => filled(shape, ...parts));

function number(depth) {
  const leaf = fc.oneof(variable, variable, fc.constantFrom('0', '1', '2', '(-1)'));
  if (depth === 0) return leaf;
  const inner = number(depth - 1);
  const forms = [
    '($0 + $1)',
    '($0 - $1)',
    '(2 * $0)',
    '($0 / 2)',
    '($0 % (-3))',
    'max($0, $1)',
    '(if $0 < $1 then $1 else 3)',
  ];
  return fc.oneof(leaf, shapes([...forms, '[4, 5][$0]'], inner, inner));
}

function condition(depth) {
  const atom = shapes(['($0 < $1)', '($0 = $1)', '($0 >= $1)', '($0 != $1)'], number(1), number(0));
  return depth === 0
    ? atom
    : fc.oneof(atom, shapes(['($0 and $1)', '($0 or $1)', '(not $0)', '($0 => $1)'], atom, atom));
}

/** Programs over x and y that end, and choose only among finitely many branches. */
function program(depth, loops = false) {
  const assignment = shapes(['$0 := $1', '$0 := $1', 'x, y := $1, $2'], variable, number(2), number(1));
  const rare = shapes(['skip', 'abort', '(assert $0)'], condition(0));
  if (depth === 0) return fc.oneof({ arbitrary: assignment, weight: 6 }, rare);
  const inner = program(depth - 1, loops);
  const forms = [
    '($0; $1)',
    '($0; $1)',
    '($0 |~| $1)',
    '($0 <| $2 |> $1)',
    'if $2 -> $0 [] $3 -> $1 fi',
    'if $2 then $0 end',
    ...(loops
      ? ['do (0 < x and x < 3) -> ($0; x := 3 * max(x, 1)) [] (x = 1) -> x := 2 od']
      : ['(local t; t := x; $0; y := t)']),
  ];
  return fc.oneof(program(0), { arbitrary: shapes(forms, inner, inner, condition(1), condition(0)), weight: 5 });
}

module.exports = { ask, calculate, run, program, condition, shapes };
