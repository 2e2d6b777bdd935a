// Hoare's normal form b ∨ (v := f) ∨ … ∨ (v := h), and the laws of §5.1 to §5.3 that combine two of them.
import type { Variable } from '../../core/core';
import { any, or } from '../../logic/boolean';
import { ite } from '../../logic/structures';
import { FALSE, type Term, TRUE } from '../../logic/term';
import type { Vocabulary } from '../../semantics/predicates/vocabulary';

/** A total assignment. The variables that it leaves out keep their values. */
export type Assignment = ReadonlyMap<Variable, Term>;

export interface Form {
  /** Hoare's b: the starts from which the program is `true`. */
  readonly aborts: Term;
  /** Never empty, and without repeats. */
  readonly assignments: readonly Assignment[];
}

export const MOST_ASSIGNMENTS = 1000;

export class TooManyAssignments {}

function* pairs<T>(left: Form, right: Form, combine: (f: Assignment) => (g: Assignment) => T): Generator<T> {
  for (const f of left.assignments) {
    const withF = combine(f);
    for (const g of right.assignments) yield withF(g);
  }
}

export class Algebra {
  constructor(private readonly vocabulary: Vocabulary) {}

  valueIn(assignment: Assignment, variable: Variable): Term {
    return assignment.get(variable) ?? this.vocabulary.symbol(variable);
  }

  /** Throws `TooManyAssignments` as soon as the limit is passed. */
  form(aborts: Term, assignments: Iterable<Assignment> = [new Map()]): Form {
    if (aborts === TRUE) return { aborts, assignments: [new Map()] };
    const distinct = new Map<string, Assignment>();
    for (const each of assignments) {
      const changed = [...each].filter(([variable, value]) => value !== this.vocabulary.symbol(variable));
      const key = changed.map(([{ slot }, { id }]) => `${slot}:${id}`).sort();
      if (distinct.set(key.join(), new Map(changed)).size > MOST_ASSIGNMENTS) throw new TooManyAssignments();
    }
    return { aborts, assignments: [...distinct.values()] };
  }

  /** `v := f; e` is `e(f)`. */
  after(f: Assignment): (term: Term) => Term {
    return this.vocabulary.instantiation((variable, tense) =>
      tense === 'now' ? this.valueIn(f, variable) : this.vocabulary.symbol(variable, tense),
    );
  }

  /** (b ∨ P) ∨ (c ∨ Q) = (b ∨ c) ∨ (P ∨ Q) */
  choice(left: Form, right: Form): Form {
    return this.form(or(left.aborts, right.aborts), [...left.assignments, ...right.assignments]);
  }

  /** (b ∨ P) ◁ d ▷ (c ∨ Q) = (b ◁ d ▷ c) ∨ (P ◁ d ▷ Q), and (v := f) ◁ d ▷ (v := g) = v := (f ◁ d ▷ g) */
  conditional(left: Form, condition: Term, right: Form): Form {
    const aborts = ite(condition, left.aborts, right.aborts);
    // What is assigned where a side aborts does not matter.
    if (left.aborts === TRUE || condition === FALSE) return this.form(aborts, right.assignments);
    if (right.aborts === TRUE || condition === TRUE) return this.form(aborts, left.assignments);
    const merge = (f: Assignment) => (g: Assignment) =>
      new Map(
        [...f.keys(), ...g.keys()].map((each) => [each, ite(condition, this.valueIn(f, each), this.valueIn(g, each))]),
      );
    return this.form(aborts, pairs(left, right, merge));
  }

  /** (b ∨ P); (c ∨ Q) = (b ∨ (P; c)) ∨ (P; Q), and (v := f); (v := g) = v := g(f) */
  sequence(left: Form, right: Form): Form {
    const aborts = or(left.aborts, any(left.assignments.map((f) => this.after(f)(right.aborts))));
    const compose = (f: Assignment) => {
      const afterF = this.after(f);
      return (g: Assignment) =>
        new Map([...f, ...[...g].map(([variable, value]) => [variable, afterF(value)] as const)]);
    };
    return this.form(aborts, pairs(left, right, compose));
  }

  /** The end of a scope. */
  without({ aborts, assignments }: Form, variables: readonly Variable[]): Form {
    return this.form(
      aborts,
      assignments.map((each) => new Map([...each].filter(([variable]) => !variables.includes(variable)))),
    );
  }
}
