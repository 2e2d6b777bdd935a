// Chooses the terms on which Z3 instantiates each quantifier, much as Dafny does. A poor choice can only lose a proof.
import { index } from '../logic/structures';
import { subterms, type Term, type Var } from '../logic/term';

export type Quantifier = Term & { op: 'forall' | 'exists' };

export interface Triggers {
  /** Any one of these sets of terms, once it is matched, makes an instance. */
  readonly alternatives: readonly (readonly Term[])[];
  /** Z3 follows a chain of instances only until their weights add up to about 20. */
  readonly weight: number;
}

const MOST_ALTERNATIVES = 8;
/** For a quantifier whose instances make terms that match it, or another, again. */
const LOOPING_WEIGHT = 9;
const WITNESSING_WEIGHT = 4;

export function isQuantifier(term: Term): term is Quantifier {
  return term.op === 'forall' || term.op === 'exists';
}

export function ownVariables(term: Term, variables: readonly Var[]): Var[] {
  return variables.filter((variable) => term.loose.includes(variable));
}

/** Matching goes by congruence. It cannot solve arithmetic, and knows no conditionals or connectives. */
function canMatch(term: Term, variables: readonly Var[]): boolean {
  if (term.args.length === 0) return true;
  if (term.loose.length === 0 && term.op === 'ite') return true;
  const isApplication = ['index', 'apply', 'field', 'construct'].includes(term.op);
  const isFixed = ownVariables(term, variables).length === 0 && (term.sort.kind !== 'bool' || isApplication);
  const isOperator =
    term.op === 'apply' && (term.definition.role === 'identity' || (term.definition.role === 'quotient' && !isFixed));
  return (
    (isApplication || isFixed) && term.op !== 'ite' && !isOperator && term.args.every((arg) => canMatch(arg, variables))
  );
}

/** The parts of the body that may stand in a trigger. */
export function candidatesIn({ variables, args, loose }: Quantifier): Term[] {
  return subterms(args).filter(
    (part) =>
      (part.op === 'apply' ||
        part.op === 'field' ||
        (part.op === 'index' && !variables.includes(part.args[0] as Var))) &&
      ownVariables(part, variables).length > 0 &&
      part.loose.every((variable) => variables.includes(variable) || loose.includes(variable)) &&
      canMatch(part, variables),
  );
}

/** Whether `term` is `pattern` with something for its variables, and not only with other variables. */
function isLargerInstance(term: Term, pattern: Term, variables: readonly Var[]): boolean {
  let grows = false;
  const matches = (part: Term, against: Term): boolean => {
    if (variables.includes(against as Var)) {
      grows ||= part.op !== 'var' && ownVariables(part, variables).length > 0;
      return true;
    }
    if (ownVariables(against, variables).length === 0) return part === against;
    const isSameHead =
      part.op === against.op && (part.op !== 'apply' || part.definition === (against as typeof part).definition);
    return (
      isSameHead &&
      part.args.length === against.args.length &&
      part.args.every((arg, at) => matches(arg, against.args[at]))
    );
  };
  return matches(term, pattern) && grows;
}

/** An element of an updated array is mostly one of the array before, where its witnesses are likely to be. */
function withEarlierArrays(candidate: Term): Term[] {
  const found = new Set([candidate]);
  for (const { op, args } of found) {
    if (op !== 'index' || args[0].loose.length > 0 || found.size > MOST_ALTERNATIVES) continue;
    const earlier = args[0].op === 'store' ? [args[0].args[0]] : args[0].op === 'ite' ? args[0].args.slice(1) : [];
    for (const read of earlier.map((array) => index(array, args[1]))) if (read.op === 'index') found.add(read);
  }
  return [...found];
}

/** Sets of candidates that between them mention every variable. */
function covers(candidates: readonly Term[], variables: readonly Var[]): Term[][] {
  if (variables.length === 0) return [[]];
  const found: Term[][] = [];
  for (const first of candidates.filter(({ loose }) => loose.includes(variables[0]))) {
    if (found.length >= MOST_ALTERNATIVES) break;
    const rest = variables.filter((variable) => !first.loose.includes(variable));
    found.push(...covers(candidates, rest).map((others) => [first, ...others]));
  }
  const fewest = Math.min(...found.map(({ length }) => length));
  return found.filter(({ length }) => length === fewest).slice(0, MOST_ALTERNATIVES);
}

/** The smallest terms that cover the variables, and where possible none that would feed on its own instances. `depth` lets chains grow longer. */
export function triggersOf(quantifier: Quantifier, depth: number): Triggers | undefined {
  const { variables } = quantifier;
  const parts = subterms(quantifier.args).filter((part) => ownVariables(part, variables).length > 0);
  const smallest = (candidates: readonly Term[]): Term[] =>
    candidates.filter((candidate) => {
      const count = ownVariables(candidate, variables).length;
      const within = subterms(candidate.args);
      return !candidates.some((other) => within.includes(other) && ownVariables(other, variables).length === count);
    });
  const candidates = candidatesIn(quantifier);
  const tame = candidates.filter((candidate) => !parts.some((part) => isLargerInstance(part, candidate, variables)));
  const plain = parts.some(isQuantifier) ? WITNESSING_WEIGHT : 1;
  for (const [terms, weight] of [[tame, plain] as const, [candidates, LOOPING_WEIGHT] as const]) {
    const usable = smallest(terms).flatMap(withEarlierArrays);
    const alternatives = covers([...new Set(usable.filter((term) => canMatch(term, variables)))], variables);
    if (alternatives.length > 0) return { alternatives, weight: Math.ceil(weight / depth) };
  }
  return undefined;
}
