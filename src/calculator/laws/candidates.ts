// The small programs, predicates, conditions and expressions from which an instance of a false law is put together.
import type { Variable } from '../../core/core';
import { ExpressionLowering } from '../../core/lowering/expressions';
import { StatementLowering } from '../../core/lowering/statements';
import { parseExpression, parseProgram } from '../../syntax/gcl/parse';
import type { Law, Part, Unknown } from './law';

export interface Candidate {
  readonly text: string;
  readonly part: () => Part;
}

const MOST_LITERALS = 4;

/** Each list has its simplest texts first. */
function texts({ alphabet, literals }: Law): Record<Unknown['sort'] | 'formula', string[]> {
  const named = (kind: string): string[] => alphabet.filter(({ type }) => type.kind === kind).map(({ name }) => name);
  const [numbers, truths] = [named('int'), named('bool')];
  const far = literals
    .filter((each) => each > 1n)
    .slice(0, MOST_LITERALS)
    .flatMap((each) => [each, each - 1n, each + 1n, -each]);
  const forEach = (...shapes: ((x: string) => string)[]): string[] => shapes.flatMap((shape) => numbers.map(shape));
  const pairs = numbers.flatMap((x) => numbers.filter((y) => y !== x).map((y) => [x, y]));
  const terminating = [
    'skip',
    ...forEach(
      (x) => `${x} := 0`,
      (x) => `${x} := 1`,
      (x) => `${x} := ${x} + 1`,
    ),
    ...truths.flatMap((b) => [`${b} := false`, `${b} := true`, `${b} := not ${b}`]),
    ...forEach(
      (x) => `${x} := 0 |~| ${x} := 1`,
      (x) => `skip |~| ${x} := ${x} + 1`,
      (x) => `${x} := -${x}`,
    ),
    ...pairs.map(([x, y]) => `${x} := ${y}`),
    ...forEach(
      (x) => `${x} := ${x} - 1`,
      (x) => `${x} := 2`,
      (x) => `${x} := ?`,
      ...far.map((k) => (x: string) => `${x} := ${k}`),
    ),
  ];
  const condition = [
    'false',
    'true',
    ...truths,
    ...forEach(
      (x) => `${x} = 0`,
      (x) => `${x} != 0`,
      (x) => `${x} = 1`,
      (x) => `${x} > 0`,
      (x) => `${x} % 2 = 0`,
    ),
    ...pairs.map(([x, y]) => `${x} < ${y}`),
    ...forEach(...far.map((k) => (x: string) => `${x} = ${k}`)),
  ];
  const expression = [
    '0',
    '1',
    ...forEach(
      (x) => x,
      (x) => `${x} + 1`,
      (x) => `-${x}`,
    ),
    '2',
    '-1',
    ...far.map(String),
  ];
  const aborting = forEach(
    (x) => `abort <| ${x} = 0 |> skip`,
    (x) => `skip <| ${x} = 0 |> abort`,
  );
  const program = [...terminating.toSpliced(1, 0, 'abort').toSpliced(2 + 3 * numbers.length, 0, ...aborting)];
  const formula = [
    'false',
    'true',
    "st'",
    'st',
    "not st'",
    'not st',
    ...forEach(
      (x) => `${x}' = 0`,
      (x) => `${x} = 0`,
      (x) => `${x}' = ${x}`,
      (x) => `${x}' = ${x} + 1`,
    ),
  ];
  return { terminating, program, predicate: program, formula, condition, expression };
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

export function candidatesFor(law: Law, { name, sort, callee }: Unknown): Candidate[] {
  const { declarations, alphabet, st } = law;
  for (const variable of alphabet) declarations.globals.set(variable.name, variable);
  const expressions = new ExpressionLowering(declarations, 'euclidean');
  const settled = (text: string, lower: () => Part): Candidate => ({
    text,
    part: once(() => {
      const part = lower();
      declarations.unifier.settle();
      return part;
    }),
  });
  const formula = (text: string, locals: readonly Variable[]): Candidate =>
    settled(text, () => {
      const scope = { locals: new Map(locals.map((each) => [each.name, each])), place: 'post' } as const;
      return { kind: 'formula', expr: expressions.lower(parseExpression({ name, text }), scope) };
    });
  const code = (text: string): Candidate =>
    settled(text, () => {
      const statements = new StatementLowering(declarations, expressions, new Set());
      return { kind: 'code', statement: statements.program(parseProgram({ name, text }).program) };
    });
  const all = texts(law);
  if (callee) return all[sort].map((text) => formula(text, callee.parameters));
  return [...(sort === 'predicate' ? all.formula.map((text) => formula(text, [st])) : []), ...all[sort].map(code)];
}
