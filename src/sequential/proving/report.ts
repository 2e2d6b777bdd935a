// Says how each obligation stands, and what the user can do about one that is not proved.
import type { ObligationReport } from '../../result/result';
import type { JsonState, JsonValue } from '../../result/run';
import { TITLES } from '../../semantics/predicates/encoder';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import { type Claim, isProved } from './ledger';

const MOST_SHOWN = 12;

function inTextOrder(claims: readonly Claim[]): Claim[] {
  const files = [...new Set(claims.map(({ span }) => span.source))];
  return claims.toSorted(
    (a, b) => files.indexOf(a.span.source) - files.indexOf(b.span.source) || a.span.start - b.span.start,
  );
}

/** `holds` says that a claim has been proved by other means. */
export function reportsOf(claims: readonly Claim[], holds: (claim: Claim) => boolean): ObligationReport[] {
  return inTextOrder(claims).map((claim) => {
    const { title, span, weakFrom, goals, sharedWork } = claim;
    const status = isProved(claim) || holds(claim) ? 'proved' : weakFrom ? 'weak' : 'open';
    return {
      title,
      file: span.source.name,
      ...positionAt(span.source, span.start),
      status,
      ...(status === 'weak' && { state: weakFrom }),
      work: Math.ceil(goals.reduce((sum, { work }) => sum + work, sharedWork)),
    };
  });
}

function showState(state: JsonState): string {
  const show = (value: JsonValue): string => (Array.isArray(value) ? `[${value.map(show).join(', ')}]` : String(value));
  const entries = Object.entries(state).map(([name, value]) => `${name} = ${show(value)}`);
  return [...entries.slice(0, MOST_SHOWN), ...(entries.length > MOST_SHOWN ? ['…'] : [])].join(', ');
}

function remedyForWeak({ title }: Claim): string {
  if (title === TITLES.preserved)
    return 'if no run gets to that state, add what rules it out to the invariant; if one does, mend the code or the claim';
  return 'if no run gets to that state, add what rules it out to the last invariant or contract before this';
}

function noteOn(claim: Claim): Diagnostic {
  const { span, title, weakFrom, unbounded, goals } = claim;
  if (unbounded.size > 0)
    return diagnose('note', span, `it is not shown that ${title}, and it has no bound`, {
      help: 'write `{ bound e }`, for an `e` that falls each time',
    });
  if (weakFrom)
    return diagnose('note', span, `the annotations are too weak to show that ${title}`, {
      label: `fails from ${showState(weakFrom) || 'the start'} (possibly unreachable)`,
      help: remedyForWeak(claim),
    });
  const isTried = goals.some(({ work }) => work > 0);
  return diagnose('note', span, `the solver ${isTried ? 'could not tell' : 'has not been asked'} whether ${title}`, {
    help: isTried
      ? 'it may well be true: assert the steps that lead to it, state a lemma, or allow more with --timeout'
      : 'allow more with --timeout',
  });
}

export function notesOn(claims: readonly Claim[], holds: (claim: Claim) => boolean): Diagnostic[] {
  return inTextOrder(claims.filter((claim) => !isProved(claim) && !holds(claim))).map(noteOn);
}
