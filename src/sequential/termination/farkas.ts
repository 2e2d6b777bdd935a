// Finds linear and nested multiphase bounds by Farkas' lemma, as one linear problem over the reals.
import { linear, weightedSum } from '../../logic/arithmetic';
import type { Term } from '../../logic/term';
import { gcd } from '../../logic/values';
import type { Budget } from '../../logic/work';
import { numeral, type SExpression } from '../../solver/s-expression';
import type { Solver } from '../../solver/solver';
import type { Edge } from './lexicographic';
import { type Polyhedron, polyhedraOf } from './polyhedra';

const MOST_PHASES = 4;
const CONSTANT = 'constant';

/** For each unknown of a polyhedron, and for the constant, the addends of its coefficient as SMT-LIB. */
type Affine = Map<Term | typeof CONSTANT, string[]>;

function addTo(affine: Affine, term: Term, factor: string): Affine {
  const { monomials, constant } = linear(term);
  for (const [key, value] of [...monomials, [CONSTANT, constant] as const]) {
    if (value !== 0n) affine.set(key, [...(affine.get(key) ?? []), `(* ${numeral(value)} ${factor})`]);
  }
  return affine;
}

class System {
  private readonly declarations: string[] = [];

  unknown(): string {
    const name = `u${this.declarations.length}`;
    this.declarations.push(`(declare-const ${name} Real)`);
    return name;
  }

  /** That `affine + offset <= 0` throughout the polyhedron: it lies below some sum of multiples of the constraints. */
  implied({ constraints }: Polyhedron, affine: Affine, offset: string): string {
    const multipliers = constraints.map(() => this.unknown());
    const rest: Affine = new Map([...affine, [CONSTANT, [...(affine.get(CONSTANT) ?? []), offset]]]);
    for (const [at, constraint] of constraints.entries()) addTo(rest, constraint, `(- ${multipliers[at]})`);
    const balances = [...rest].map(
      ([key, addends]) => `(${key === CONSTANT ? '<=' : '='} (+ 0 ${addends.join(' ')}) 0)`,
    );
    return `(and ${multipliers.map((each) => `(>= ${each} 0)`).join(' ')} ${balances.join(' ')})`;
  }

  script(assertions: readonly string[]): string {
    return `${this.declarations.join('')}\n${assertions.map((each) => `(assert ${each})`).join('\n')}`;
  }
}

function fractionOf(expression: SExpression): [bigint, bigint] {
  if (typeof expression === 'string') return [BigInt(expression.replace(/\.0$/, '')), 1n];
  const [numerator, denominator] = fractionOf(expression[1]);
  return expression[0] === '-' ? [-numerator, denominator] : [numerator, fractionOf(expression[2])[0]];
}

/**
 * Looks for f1 … fn where f1 falls by 1, each later one falls by 1 less the one before, and fn is not negative.
 * That must hold on some polyhedron; on each of the others it holds too, or no function rises.
 */
function solveFor(
  solver: Solver,
  polyhedra: readonly Polyhedron[],
  features: readonly Term[],
  phases: number,
  everywhere: boolean,
  budget: Budget,
): Term[] | undefined {
  const system = new System();
  const functions = Array.from({ length: phases }, () => ({
    weights: features.map(() => system.unknown()),
    constant: system.unknown(),
  }));
  const cases = polyhedra.map((polyhedron) => {
    const weigh = (affine: Affine, phase: number, half: 0 | 1, sign: '+' | '-'): Affine =>
      functions[phase].weights.reduce(
        (sum, weight, at) => addTo(sum, polyhedron.values[half * features.length + at], `(${sign} ${weight})`),
        affine,
      );
    const gain = (phase: number): Affine => weigh(weigh(new Map(), phase, 1, '+'), phase, 0, '-');
    const falls = functions.map((_, phase) =>
      phase === 0
        ? system.implied(polyhedron, gain(0), '1')
        : system.implied(polyhedron, weigh(gain(phase), phase - 1, 0, '-'), `(- 1 ${functions[phase - 1].constant})`),
    );
    const bounded = system.implied(
      polyhedron,
      weigh(new Map(), phases - 1, 0, '-'),
      `(- ${functions[phases - 1].constant})`,
    );
    const level = everywhere ? ['false'] : functions.map((_, phase) => system.implied(polyhedron, gain(phase), '0'));
    return { ranked: `(and ${falls.join(' ')} ${bounded})`, level: `(and ${level.join(' ')})` };
  });
  const script = system.script([
    ...cases.map(({ ranked, level }) => `(or ${ranked} ${level})`),
    `(or false ${cases.map(({ ranked }) => ranked).join(' ')})`,
  ]);
  const names = functions.flatMap(({ weights, constant }) => [...weights, constant]);
  const answer = solver.guess(script, `(get-value (${names.join(' ')}))`, Math.min(700, budget.left));
  if (typeof answer === 'string') return undefined;
  const fractions = (answer[0] as SExpression[]).map((entry) => fractionOf(entry[1]));
  return functions.map((_, phase) => {
    const own = fractions.slice(phase * (features.length + 1), (phase + 1) * (features.length + 1));
    const common = own.reduce((multiple, [, denominator]) => (multiple * denominator) / gcd(multiple, denominator), 1n);
    const whole = own.map(([numerator, denominator]) => (numerator * common) / denominator);
    return weightedSum(features, whole, whole[features.length]);
  });
}

/** Parts over the features that, cut off at 0, do not rise along the edges and fall along some. Empty if none is found. */
export function synthesiseLinear<Place>(
  solver: Solver,
  edges: readonly Edge<Place>[],
  features: readonly Term[],
  budget: Budget,
): Term[] {
  const covers = edges.map(({ when, before, after }) =>
    polyhedraOf(solver, when, [...features.map(before), ...features.map(after)], budget),
  );
  if (!covers.every((cover) => cover !== undefined)) return [];
  const polyhedra = covers.flat();
  for (let phases = 1; phases <= MOST_PHASES; phases++) {
    for (const everywhere of polyhedra.length > 1 && phases < 3 ? [true, false] : [true]) {
      const parts = budget.isSpent ? undefined : solveFor(solver, polyhedra, features, phases, everywhere, budget);
      if (parts) return parts;
    }
  }
  return [];
}
