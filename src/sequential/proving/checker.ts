// The plain checker of annotations. Every proof that passes a loop or a recursion, written or inferred, is made here.
import type { Loop, Procedure } from '../../core/core';
import { all } from '../../logic/boolean';
import { falls } from '../../logic/builtins';
import { substitution } from '../../logic/substitute';
import { FALSE, freeVariables, type Term } from '../../logic/term';
import { type Cut, CutProgram, type CutSettings, type Descent, type Grounds } from '../../semantics/predicates/cuts';
import type { Obligation } from '../../semantics/predicates/encoder';
import type { Span } from '../../source/source';
import { type Discharge, discharge, type Effort } from '../discharge';
import { goalsOf } from '../goal';
import { settingFor, type Task } from '../task';

export type Facts = ReadonlyMap<Cut, readonly Term[]>;

/** What a strategy adds to the written annotations, as terms over the vocabulary's symbols. */
export interface Annotations {
  readonly facts: Facts;
  readonly bounds: ReadonlyMap<Cut, readonly Term[]>;
}

export const NO_ANNOTATIONS: Annotations = { facts: new Map(), bounds: new Map() };

/** Only the runs of a SPEC program that stay within this depth can justify a result. */
const SPECIFICATION_DEPTH = 4;

/** The keyword of a loop, or the name of a procedure. */
export function headOf(owner: Loop | Procedure): Span {
  const word = owner.span.source.text.slice(owner.span.start, owner.span.start + 40).match(/^[\p{L}\p{N}_]+/u)?.[0];
  return { ...owner.span, end: owner.span.start + (word?.length ?? 1) };
}

/** A program with its loops and procedures cut open, and all that must be shown of it. */
export class ProofOutline {
  readonly program: CutProgram;
  readonly admits: Term;
  /** The obligations that the text and the specification set. They still hold the flags of the cuts. */
  readonly safety: readonly Obligation[];
  readonly feasibility: readonly Obligation[];
  /** Where a bound must be found. */
  readonly descents: readonly Descent[];
  private readonly atEnd: readonly Obligation[];

  constructor(
    readonly task: Task,
    private readonly settings: CutSettings,
  ) {
    this.program = new CutProgram(settingFor(task), settings);
    const end = this.program.encode();
    const goal = goalsOf(task, SPECIFICATION_DEPTH).proof;
    this.admits = goal.admits;
    this.atEnd = goal.atEnd(end);
    const owed = this.program.obligations.filter(
      ({ reason, span }) => reason !== 'feasible' && !settings.excused?.(reason, span),
    );
    this.safety = [...owed, ...this.atEnd];
    this.descents = task.problem.partial
      ? []
      : this.program.descents.filter(({ from }) => !settings.excused?.('termination', from.owner.span));
    this.feasibility = this.program.obligations.filter(({ reason }) => reason === 'feasible');
  }

  strideOf(loop: Loop): number {
    return this.settings.strides?.get(loop) ?? 1;
  }

  groundsOf(obligation: Obligation): Grounds | undefined {
    return this.atEnd.includes(obligation) ? this.program.grounds : this.program.groundsOf.get(obligation);
  }

  /** Whether a term speaks only of what a fact at this cut may speak of. Anything else could leak between turns. */
  fits(cut: Cut, term: Term): boolean {
    const other = cut.role === 'invariant' ? 'entry' : 'after';
    return (
      term.loose.length === 0 &&
      freeVariables(term).every((symbol) => {
        const meant = this.task.vocabulary.standsFor(symbol);
        if (!meant || !cut.variables.includes(meant.variable)) return false;
        return (
          meant.tense === 'now' ||
          (meant.tense === 'start'
            ? meant.variable.scope === 'global'
            : meant.tense === other && cut.changed.includes(meant.variable))
        );
      })
    );
  }

  /** Puts the facts in the place of the flags. */
  assuming(facts: Facts): (term: Term) => Term {
    const meanings = new Map<Term, Term>();
    for (const cut of this.program.cuts) {
      for (const { flag, instantiate } of cut.assumed) meanings.set(flag, instantiate(all(facts.get(cut) ?? [])));
    }
    return substitution(meanings);
  }

  private induction({ facts }: Annotations): Obligation[] {
    return this.program.cuts.flatMap((cut) =>
      cut.established.flatMap(({ reach, instantiate, title }) =>
        (facts.get(cut) ?? []).map(
          (fact): Obligation => ({
            reason: 'invariant',
            span: headOf(cut.owner),
            title: `what was inferred holds ${title}`,
            reach,
            claim: instantiate(fact),
          }),
        ),
      ),
    );
  }

  termination(bounds: Annotations['bounds']): Obligation[] {
    return this.descents.map(({ from, to, reach, before, after }) => {
      const [above, below] = [bounds.get(from), bounds.get(to)];
      const claim = above && below ? falls(above.map(before), below.map(after)) : FALSE;
      const title = above
        ? 'the inferred bound falls, from 0 or more'
        : `this ${from.role === 'invariant' ? 'loop' : 'recursion'} ends, and it has no bound`;
      return { reason: 'termination', span: headOf(from.owner), title, reach, claim };
    });
  }

  /** Discharges obligations of this outline under the facts. An open one is given back as it was passed in. */
  discharge(facts: Facts, obligations: readonly Obligation[], effort: Effort): Discharge {
    const assume = this.assuming(facts);
    const originals = new Map(obligations.map((each) => [{ ...each, reach: assume(each.reach) }, each]));
    const observe = effort.observe && ((each?: Obligation) => effort.observe?.(each && originals.get(each)) ?? []);
    const result = discharge(this.task.session, [this.admits], [...originals.keys()], { ...effort, observe });
    return result.status === 'open'
      ? { ...result, obligation: result.obligation && originals.get(result.obligation) }
      : result;
  }

  /** Everything but that the specification statements can be met. */
  check(annotations: Annotations, effort: Effort): Discharge {
    for (const [cut, terms] of [...annotations.facts, ...annotations.bounds]) {
      if (!terms.every((term) => this.fits(cut, term)))
        throw new Error('an inferred annotation speaks of something out of its scope');
    }
    return this.discharge(
      annotations.facts,
      [...this.safety, ...this.induction(annotations), ...this.termination(annotations.bounds)],
      effort,
    );
  }
}
