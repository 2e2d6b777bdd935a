// SPEC as conditions on starts and results, where SPEC may be a program that forks.
import type { ProgramSpecification } from '../../core/core';
import { forks } from '../../core/demands';
import { all, and, any, not, or } from '../../logic/boolean';
import { exists } from '../../logic/quantifiers';
import { equal } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { FALSE, type Term } from '../../logic/term';
import { Budget } from '../../logic/work';
import type { Obligation } from '../../semantics/predicates/encoder';
import { type Goal, type Goals, goalsOf } from '../../sequential/goal';
import { startIsTyped, type Task } from '../../sequential/task';
import { isImpossible } from '../../solver/decide';
import { forbiddenParts } from './interleavings';
import { Space } from './space';
import type { State } from './state';

/** Where the two goals differ, `depth` says how many turns of SPEC's loops they cover. */
export interface Target extends Goals {
  readonly depth: number;
}

/** What SPEC asks of a state in which every process has ended. */
export function finalObligations({ stepper, simplify }: Space, { proof }: Target, state: State): Obligation[] {
  const results = proof.atEnd(stepper.globalsOf(state)).map((each) => ({ ...each, claim: simplify(each.claim) }));
  return [...stepper.atEnd(state), ...results];
}

const DEPTHS = [4, 12, 40];
const WORK = 2500;
const MOST_STATES = 20_000;

/** The search keeps all facts, so that each node says exactly which starts can get there. */
function interleavedTarget(
  task: Task,
  { program, observed }: ProgramSpecification,
  turns: number,
  budget: Budget,
): Target {
  const space = Space.ofSpecification(task, program);
  const search = space.search({ forgets: false, reduces: true });
  search.advance(turns, () => budget.isSpent || search.size > MOST_STATES);
  const some = (conditions: readonly Term[]): Term =>
    any(
      [...new Set(conditions)].map((each) =>
        exists(
          space.unknownsIn(each).filter((symbol) => !results.includes(symbol)),
          each,
        ),
      ),
    );
  const results = observed.map((variable) => task.vocabulary.symbol(variable, 'after'));
  const cycling = (edges: typeof search.edges): Term[] =>
    forbiddenParts(edges, space.stepper).flatMap((part) => part.map(({ from }) => all(from.facts)));

  const fails = some([
    ...search.obligations.map(({ reach, claim }) => and(reach, not(claim))),
    ...cycling(search.edges.flatMap((edge) => (edge.certain ? { ...edge, neglects: edge.mayNeglect } : []))),
  ]);
  const open = some([...search.frontier.map(({ facts }) => all(facts)), ...cycling(search.edges)]);
  const allowed = some(
    search.ends.map(({ node, state }) => {
      const final = space.stepper.globalsOf(state).state;
      return all([...node.facts, ...observed.map((variable, at) => equal(results[at], final.get(variable) as Term))]);
    }),
  );
  const unless = (free: Term): Goal => ({
    admits: and(startIsTyped(task), not(free)),
    atEnd: ({ state, reach }) => [
      {
        reason: 'postcondition',
        span: program.span,
        title: 'the specification has a run with the same result',
        reach,
        claim: substitute(
          allowed,
          pairUp(
            results,
            observed.map((variable) => state.get(variable) as Term),
          ),
        ),
      },
    ],
  });
  const proof = unless(fails);
  return { proof, refutation: open === FALSE ? proof : unless(or(fails, open)), depth: Math.max(0, search.turns - 1) };
}

/** Follows the loops of a SPEC program until no run goes further, or as far as the work allows. */
export function targetOf(task: Task, work = WORK): Target {
  const { problem, session } = task;
  const { specification } = problem;
  const budget = new Budget(work);
  const depths = session.options.unroll === undefined ? DEPTHS : [session.options.unroll];
  for (let at = 0; ; at++) {
    const depth = depths[at];
    const target =
      specification.kind === 'program' && forks(specification.program)
        ? interleavedTarget(task, specification, depth, budget)
        : { ...goalsOf(task, depth), depth };
    const { proof, refutation } = target;
    if (proof === refutation || isImpossible(session.solver, [proof.admits, not(refutation.admits)], budget.left / 3))
      return { proof, refutation: proof, depth: Number.POSITIVE_INFINITY };
    if (at + 1 === depths.length || budget.used > work / 5) return target;
  }
}
