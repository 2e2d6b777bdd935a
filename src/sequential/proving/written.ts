// The claims that a program and its specification make in writing, and how an obligation is known across encodings.
import type { Expr, Loop, Problem, Procedure, Statement } from '../../core/core';
import type { Effects } from '../../core/effects';
import { conjunctsOf, reachableStatements } from '../../core/walk';
import { type Obligation, TITLES } from '../../semantics/predicates/encoder';
import type { Span } from '../../source/source';

/** What is claimed, and where. A claim has an obligation for each time that an encoding passes it. */
export type Heading = Pick<Obligation, 'reason' | 'span' | 'title' | 'site'>;

export function keyOf({ span, title, site }: Heading): string {
  return `${span.source.name} ${span.start} ${span.end} ${site?.start} ${title}`;
}

/** The keyword of a loop, or the name of a procedure. */
export function headOf(owner: Loop | Procedure): Span {
  const word = owner.span.source.text.slice(owner.span.start, owner.span.start + 40).match(/^[\p{L}\p{N}_]+/u)?.[0];
  return { ...owner.span, end: owner.span.start + (word?.length ?? 1) };
}

/** For a loop or a recursion that has no bound. */
export function endingOf(owner: Loop | Procedure): Heading {
  return { reason: 'termination', span: headOf(owner), title: `this ${'kind' in owner ? 'loop' : 'recursion'} ends` };
}

function headings(reason: Heading['reason'], title: string, claims: readonly Expr[], site?: Span): Heading[] {
  return claims.flatMap(conjunctsOf).map(({ span }) => ({ reason, span, title, site }));
}

/** Also those that are trivial, or that no run reaches, of which an encoding keeps no trace. */
export function writtenClaims({ program, specification, partial }: Problem, effects: Effects): Heading[] {
  const ending = (owner: Loop | Procedure): Heading[] =>
    owner.bound ? [{ reason: 'bound', span: owner.bound.span, title: TITLES.falls }] : partial ? [] : [endingOf(owner)];
  const own = (statement: Statement): Heading[] => {
    switch (statement.kind) {
      case 'assert':
        return headings('assertion', TITLES.assertion, [statement.condition]);
      case 'specification':
        return headings('assertion', TITLES.statement, statement.pre);
      case 'call':
        return headings('assertion', TITLES.pre(statement), statement.procedure.pre, statement.span);
      case 'do':
        return [
          ...[TITLES.entry, TITLES.preserved].flatMap((title) => headings('invariant', title, statement.invariants)),
          ...ending(statement),
        ];
      default:
        return [];
    }
  };
  return [
    ...reachableStatements(program).flatMap(own),
    ...effects.procedures.flatMap((procedure) => headings('assertion', TITLES.post(procedure), procedure.post)),
    ...effects.recursiveGroups.flat().flatMap(ending),
    ...(specification.kind === 'predicate' ? headings('postcondition', TITLES.exit, specification.post) : []),
  ];
}
