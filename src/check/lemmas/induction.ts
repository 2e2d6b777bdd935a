// Proves a lemma that has no body, by well-founded induction on its parameters. Any measure and any instance of the
// hypothesis is sound, since each instance is assumed only where the measure falls. So both are only guessed.
import type { Lemma } from '../../core/core';
import { variablesIn } from '../../core/walk';
import { add, plus, subtract } from '../../logic/arithmetic';
import { all, and, implies, not } from '../../logic/boolean';
import { falls, hasSize, size, wellTyped } from '../../logic/builtins';
import { forall } from '../../logic/quantifiers';
import { slice } from '../../logic/sequences';
import { onSets } from '../../logic/sets';
import { field, length } from '../../logic/structures';
import { instantiate, pairUp, substitute } from '../../logic/substitute';
import { freshVariable, int, subterms, type Term, TRUE, type Var } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Vocabulary } from '../../semantics/predicates/vocabulary';
import { decide } from '../../solver/decide';
import type { Solver } from '../../solver/solver';

type Instance = ReadonlyMap<Term, Term>;

/** A lemma as terms. */
export interface Theorem {
  readonly parameters: readonly Var[];
  readonly constants: readonly Var[];
  /** With the types of both. */
  readonly pre: Term;
  readonly post: Term;
  readonly bound?: readonly Term[];
}

const MOST_MEASURES = 8;

export function theoremOf({ call, post, bound }: Lemma, vocabulary: Vocabulary): Theorem {
  const read = [...variablesIn([...call.pre, ...post, ...(bound?.parts ?? [])])];
  const constants = read.filter((variable) => !call.parameters.includes(variable));
  const now = vocabulary.instantiation((variable) => vocabulary.symbol(variable));
  const typed = [...call.parameters, ...constants].map((each) => wellTyped(vocabulary.symbol(each), each.type));
  return {
    parameters: call.parameters.map((each) => vocabulary.symbol(each)),
    constants: constants.map((each) => vocabulary.symbol(each)),
    pre: and(...typed, now(vocabulary.holds(...call.pre))),
    post: now(vocabulary.holds(...post)),
    bound: bound?.parts.map((part) => now(vocabulary.meaning(part).value)),
  };
}

/** One parameter made smaller in the plainest way. */
function plainSteps({ parameters }: Theorem): Instance[] {
  return parameters.flatMap((each): Instance[] => {
    const { sort } = each;
    const smaller =
      sort.kind === 'data'
        ? sort.constructors.flatMap((tag) =>
            tag.fields.flatMap(({ type }, at) => (type === sort ? field(tag, at, each) : [])),
          )
        : isInteger(sort)
          ? [plus(each, -1)]
          : [];
    return smaller.map((value) => pairUp([each], [value]));
  });
}

/** The steps that the functions in the lemma take when they call themselves. */
function recursiveSteps({ parameters, pre, post }: Theorem): Instance[] {
  return subterms([post, pre]).flatMap((outer) => {
    if (outer.op !== 'apply' || !outer.definition.body || outer.loose.length > 0) return [];
    const calls = subterms([instantiate(outer.definition, outer.definition.body, outer.args)]).filter(
      (inner) => inner.op === 'apply' && inner.definition === outer.definition && inner.loose.length === 0,
    );
    return calls.map((inner) => {
      const changes = outer.args.flatMap((arg, at): [Term, Term][] => {
        const next = inner.args[at];
        if (next === arg) return [];
        if (parameters.includes(arg as Var)) return [[arg, next]];
        const whole = arg.op === 'length' && parameters.includes(arg.args[0] as Var) ? arg.args[0] : undefined;
        if (whole) return [[whole, slice(whole, int(0), next)]];
        // In `f(m + n)` the last of them takes the step.
        const part =
          arg.op === 'sum' &&
          arg.args.findLast((each, k) => arg.coefficients[k] === 1n && parameters.includes(each as Var));
        return part ? [[part, add(part, subtract(next, arg))]] : [];
      });
      return new Map(changes);
    });
  });
}

function measuresOf({ parameters, pre, bound }: Theorem): (readonly Term[])[] {
  if (bound) return [bound];
  const sizes = parameters.flatMap((each) => {
    if (isInteger(each.sort)) return [each];
    if (each.sort.kind === 'array') return [length(each)];
    return each.sort.kind === 'set' ? [onSets('size', each)] : hasSize(each.sort) ? [size(each)] : [];
  });
  const slack = subterms([pre])
    .filter(({ op, loose }) => op === 'le' && loose.length === 0)
    .flatMap(({ args: [left, right] }) => [subtract(left, right), subtract(right, left)]);
  const gaps = sizes.flatMap((a) => sizes.filter((b) => b !== a).map((b) => subtract(a, b)));
  return [...new Set([...sizes, add(...sizes), ...gaps, ...slack])].map((measure) => [measure]);
}

/** Each is enough of the hypothesis for one measure. Instances are quicker for the solver than the whole, so they come first. */
function hypotheses(theorem: Theorem): Term[] {
  const { parameters, pre, post } = theorem;
  const at = (instance: Instance, measure: readonly Term[]): Term => {
    const smaller = falls(
      measure,
      measure.map((part) => substitute(part, instance)),
    );
    return implies(and(smaller, substitute(pre, instance)), substitute(post, instance));
  };
  const [recursive, measures] = [recursiveSteps(theorem), measuresOf(theorem)];
  const followsRecursion = (measure: readonly Term[]): boolean => recursive.some((step) => at(step, measure) !== TRUE);
  const ordered = [...measures.filter(followsRecursion), ...measures.filter((each) => !followsRecursion(each))].slice(
    0,
    MOST_MEASURES,
  );
  const steps = [...recursive, ...plainSteps(theorem)];
  const whole = (measure: readonly Term[]): Term => {
    const others = parameters.map(({ name, sort }) => freshVariable(name, sort, true));
    return forall(others, at(pairUp(parameters, others), measure));
  };
  const instances = ordered.map((measure) => all(steps.map((step) => at(step, measure))));
  return [...new Set([...instances, ...ordered.slice(0, 3).map((measure, k) => and(instances[k], whole(measure)))])];
}

/** Returns the query that proves it, if one does. It tries the likeliest hypotheses, so `many`, with `work` for each. */
export function proveByInduction(theorem: Theorem, solver: Solver, many: number, work: number): string | undefined {
  const recurs = subterms([theorem.pre, theorem.post]).some(({ op }) => op === 'apply');
  const guessed = hypotheses(theorem);
  for (const hypothesis of [...new Set(recurs && guessed.length > 0 ? guessed : [TRUE, ...guessed])].slice(0, many)) {
    const answer = decide(solver, { facts: [theorem.pre, hypothesis, not(theorem.post)], hope: 'unsat', work });
    if (answer.status === 'unsat') return answer.script;
  }
  return undefined;
}
