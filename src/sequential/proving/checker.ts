// The plain checker of annotations. Every proof that passes a loop or a recursion, written or inferred, is made here.
import type { Loop } from '../../core/core';
import { all } from '../../logic/boolean';
import { falls } from '../../logic/builtins';
import { substitution } from '../../logic/substitute';
import { FALSE, freeVariables, type Term } from '../../logic/term';
import { type Cut, CutProgram, type CutSettings, type Descent } from '../../semantics/predicates/cuts';
import type { Obligation } from '../../semantics/predicates/encoder';
import { type Certificate, type Discharge, discharge, type Effort } from '../discharge';
import { goalsOf } from '../goal';
import { settingFor, type Task } from '../task';
import { endingOf, type Heading, headOf, keyOf } from './written';

export type Facts = ReadonlyMap<Cut, readonly Term[]>;

/** What a strategy adds to the written annotations, as terms over the vocabulary's symbols. */
export interface Annotations {
  readonly facts: Facts;
  readonly bounds: ReadonlyMap<Cut, readonly Term[]>;
}

/** A proof that the plain checker has accepted. */
export interface Proof {
  readonly outline: ProofOutline;
  readonly annotations: Annotations;
  readonly certificates: readonly Certificate[];
}

/** Only the runs of a SPEC program that stay within this depth can justify a result. */
const SPECIFICATION_DEPTH = 4;

/** A program with its loops and procedures cut open, and all that must be shown of it. */
export class ProofOutline {
  readonly program: CutProgram;
  readonly admits: Term;
  readonly feasibility: readonly Obligation[];
  private readonly owed: readonly Obligation[];
  private readonly unbounded: readonly Descent[];

  constructor(
    readonly task: Task,
    private readonly settings: CutSettings,
  ) {
    this.program = new CutProgram(settingFor(task), settings);
    const end = this.program.encode();
    const goal = goalsOf(task, SPECIFICATION_DEPTH).proof;
    this.admits = goal.admits;
    const owed = this.program.obligations.filter(
      ({ reason, span }) => reason !== 'feasible' && !settings.excused?.(reason, span),
    );
    this.owed = [...owed, ...goal.atEnd(end)];
    this.unbounded = task.problem.partial
      ? []
      : this.program.descents.filter(({ from }) => !settings.excused?.('termination', from.owner.span));
    this.feasibility = this.program.obligations.filter(({ reason }) => reason === 'feasible');
  }

  strideOf(loop: Loop): number {
    return this.settings.strides?.get(loop) ?? 1;
  }

  private beyond<T>(
    items: readonly T[],
    headingOf: (item: T) => Heading,
    shown = this.settings.shown?.(),
  ): readonly T[] {
    return shown?.size ? items.filter((item) => !shown.has(keyOf(headingOf(item)))) : items;
  }

  /** The obligations that the text and the specification set, less those shown. They still hold the flags of the cuts. */
  get safety(): readonly Obligation[] {
    return this.beyond(this.owed, (each) => each);
  }

  /** Where a bound must be found. */
  get descents(): readonly Descent[] {
    return this.beyond(this.unbounded, ({ from }) => endingOf(from.owner));
  }

  feasibilityBeyond(shown?: ReadonlySet<string>): readonly Obligation[] {
    return this.beyond(this.feasibility, (each) => each, shown);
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
