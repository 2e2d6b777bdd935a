// Guesses about numbers that grow or shrink by a constant factor.
import { ge, multiply } from '../../logic/arithmetic';
import { and } from '../../logic/boolean';
import { power } from '../../logic/builtins';
import type { Sample } from '../../logic/estimate';
import { equal } from '../../logic/structures';
import { bind } from '../../logic/substitute';
import { int, mentions, subterms, type Term, variable } from '../../logic/term';
import { INT } from '../../logic/types';
import { magnitude } from '../../logic/values';
import { type CutPoint, fixedNumbers, movingNumbers, survives } from './cut-point';
import { fitEquations } from './equations';

const MOST_BASES = 2;

/** The constants by which the program multiplies, and for a procedure 2, since it may call itself twice. */
function basesAt({ cut, outline }: CutPoint): bigint[] {
  const updates = outline.program.cuts.flatMap(({ established, changed, role }) =>
    established.flatMap(({ instantiate }) =>
      changed.map((each) => instantiate(outline.task.vocabulary.symbol(each, role === 'post' ? 'after' : 'now'))),
    ),
  );
  const factors = subterms(updates).flatMap((part) =>
    part.op === 'sum' && part.args.length === 1 && part.args[0].op === 'var' ? part.coefficients : [],
  );
  const bases = new Set([...factors, ...(cut.role === 'post' ? [2n] : [])]);
  return [...bases].filter((base) => base > 1n).slice(0, MOST_BASES);
}

/** That the number is one of the fixed ones times some power of the base, as after doubling and then halving. */
function somePower(point: CutPoint, number: Term, base: bigint): Term[] {
  const holdsIn = (sample: Sample, unit: Term): boolean => {
    const [value, first] = [number, unit].map((term) => (point.estimator.value(term, sample) ?? 0n) as bigint);
    let reached = first;
    while (reached !== 0n && magnitude(reached) < magnitude(value)) reached *= base;
    return reached === value;
  };
  const unit = [int(1), ...fixedNumbers(point)].find(
    (each) => !survives(point, equal(number, each)) && point.samples.every((sample) => holdsIn(sample, each)),
  );
  const k = variable('k!power', INT, true);
  return unit ? [bind('exists', [k], and(ge(k, int(0)), equal(number, multiply(unit, power(int(base), k)))))] : [];
}

/** The exponent is a counter, or an argument of the procedure, if one fits the samples. */
export function powerGuesses(point: CutPoint, counters: readonly Term[]): Term[] {
  const inputs = fixedNumbers(point);
  const exponents = point.cut.role === 'post' ? inputs : counters;
  return (point.cut.role === 'pre' ? [] : basesAt(point)).flatMap((base) =>
    movingNumbers(point).flatMap((number) => {
      const closed = exponents
        .map((exponent) => power(int(base), exponent))
        .flatMap((raised) =>
          fitEquations(point, [...inputs, raised, number]).filter(
            (equation) => mentions(equation, raised) && mentions(equation, number),
          ),
        );
      return closed.length > 0 ? closed.slice(0, 1) : somePower(point, number, base);
    }),
  );
}
