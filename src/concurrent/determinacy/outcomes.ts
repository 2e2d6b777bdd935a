// Determinacy by the search: the outcomes that each start can have, as conditions on that start.

import { forbidsWaiting } from '../../core/demands';
import { all, and, any, not } from '../../logic/boolean';
import { equal, literal } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { FALSE, freshVariable, int, type Term, TRUE } from '../../logic/term';
import { INT } from '../../logic/types';
import type { Value } from '../../logic/values';
import type { Trial } from '../../semantics/interpreter/judge';
import { type Certificate, violation } from '../../sequential/discharge';
import { Models } from '../../sequential/refuting/models';
import { startSymbols } from '../../sequential/task';
import { decide, isImpossible } from '../../solver/decide';
import { finalObligations, type Target } from '../fork/goal';
import { type Edge, forbiddenParts, type Interleavings } from '../fork/interleavings';
import type { Space } from '../fork/space';
import type { State } from '../fork/state';
import { Trace } from '../fork/trace';
import { lassoIn } from '../fork/verifier';
import { cyclicParts } from '../search/paths';
import { pathTo } from '../search/search';
import type { Criterion } from './pairs';

/** One way for a run to turn out. `when` may hold of more starts than can get there. */
interface Way {
  readonly when: Term;
  path(): readonly Edge[];
  /** The same condition on the path followed afresh, with the choices of a last step that fails. */
  finish(trace: Trace): { readonly fact: Term; readonly choices?: Trace['choices'] };
}

export type Comparison =
  | { readonly kind: 'agree'; readonly certificate: Certificate }
  | { readonly kind: 'suspect'; readonly initial: readonly Value[]; readonly seeds: readonly Trial[] }
  | { readonly kind: 'unknown' };

export class Outcomes {
  readonly search: Interleavings;
  private readonly results: readonly Term[];

  constructor(
    private readonly space: Space,
    private readonly target: Target,
    private readonly criterion: Criterion,
  ) {
    this.results = space.task.problem.alphabet.map(({ name, type }) => freshVariable(name, type));
    // A run that never lets a failing process step may be fine, and the reduction would leave it out.
    this.search = space.search({ forgets: true, reduces: space.stepper.demands.mustEnd });
  }

  /** Whether a specification statement that no result can meet may be reached. */
  mayBeEmpty(work: number): boolean {
    const feasibility = this.search.obligations.filter(({ reason }) => reason === 'feasible');
    return !isImpossible(this.space.task.session.solver, [this.space.admits, violation(feasibility)], work);
  }

  private endings(condition: (state: State) => Term): Way[] {
    return this.search.ends.map(({ node, state }) => ({
      when: all([...node.facts, condition(state)]),
      path: () => pathTo(node),
      finish: (trace) => ({ fact: condition(trace.state) }),
    }));
  }

  private cycles(parts: readonly (readonly Edge[])[]): Way[] {
    return parts.map((part) => ({
      when: any([...new Set(part.map(({ from }) => all(from.facts)))]),
      path: () => lassoIn(part[0], part),
      finish: () => ({ fact: TRUE }),
    }));
  }

  private failures(): Way[] {
    const real = <T extends { reason: string }>(each: readonly T[]): T[] =>
      each.filter(({ reason }) => reason !== 'feasible');
    return real(this.search.obligations).map((obligation) => ({
      when: violation([obligation]),
      path: () => pathTo(obligation.node),
      finish: (trace) => {
        const obligations = real(trace.stepOf(obligation.at as number).obligations);
        return { fact: violation(obligations), choices: [...(obligations[0]?.choices ?? [])] };
      },
    }));
  }

  /** The ways in which a run is inside the property, and those in which it is outside. */
  private ways(): [inside: Way[], outside: Way[]] {
    const { space, search, target, results } = this;
    const { demands } = space.stepper;
    // For final states the property is "ends with `results`", whatever those are.
    const breaks = (state: State): Term =>
      this.criterion === 'final state'
        ? not(all(results.map((result, at) => equal(result, state.store[at]))))
        : violation(finalObligations(space, target, state));
    const canBeServed = (part: readonly Edge[]): boolean =>
      demands.ever.every(
        (clause, at) => !forbidsWaiting(clause, demands) || part.some(({ from }) => !from.waiting[at]),
      );
    const harmless = demands.mustEnd ? [] : cyclicParts(search.edges).filter(canBeServed);
    return [
      [...this.endings((state) => not(breaks(state))), ...this.cycles(harmless)],
      [...this.endings(breaks), ...this.failures(), ...this.cycles(forbiddenParts(search.edges, space.stepper))],
    ];
  }

  /** Whether some start has a way inside and a way outside, among those found so far. */
  compare(work: number): Comparison {
    const { space } = this;
    const { task } = space;
    const sides = this.ways().map((ways) => {
      const which = freshVariable('which', INT);
      const some = any(ways.map(({ when }, at) => and(equal(which, int(at)), when)));
      const own = space.unknownsIn(some).filter((symbol) => symbol !== which && !this.results.includes(symbol));
      return {
        ways,
        which,
        fact: substitute(
          some,
          pairUp(
            own,
            own.map(({ name, sort }) => freshVariable(name, sort)),
          ),
        ),
      };
    });
    const starts = startSymbols(task);
    const facts = [space.admits, ...sides.map(({ fact }) => fact)];
    const answer = decide(task.session.solver, {
      facts,
      observe: [...starts, ...sides.map(({ which }) => which)],
      hope: 'sat',
      work,
    });
    if (answer.status === 'unsat')
      return { kind: 'agree', certificate: { title: 'no start has two outcomes', script: answer.script } };
    if (answer.status === 'unknown') return { kind: 'unknown' };

    const chosen = sides.flatMap(({ ways, which }) => ways[Number(answer.values.get(which))] ?? []);
    // An inexact model may name no way at all.
    if (chosen.length < sides.length) return { kind: 'unknown' };
    const traced = chosen.map((way) => {
      const trace = new Trace(space.stepper, way.path());
      const { fact, choices = [] } = trace.whole ? way.finish(trace) : { fact: FALSE };
      return { facts: [...trace.facts, fact], models: new Models(task, [...trace.choices, ...choices]) };
    });
    const initial = starts.map((symbol) => answer.values.get(symbol) as Value);
    const pinned = starts.map((symbol, at) => equal(symbol, literal(initial[at], symbol.sort)));
    const observe = [...new Set(traced.flatMap(({ models }) => models.observed))];
    const joint = decide(task.session.solver, {
      facts: [...pinned, ...traced.flatMap((each) => each.facts)],
      observe,
      hope: 'sat',
      work,
    });
    const seeds = joint.status === 'sat' ? traced.map(({ models }) => models.trialIn(joint.values)) : [];
    return { kind: 'suspect', initial, seeds };
  }
}
