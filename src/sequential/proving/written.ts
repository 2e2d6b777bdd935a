import type { Term } from '../../logic/term';
import { showValue, type Value } from '../../logic/values';
import type { Obligation } from '../../semantics/predicates/encoder';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import type { Certificate } from '../discharge';
import { startSymbols, type Task } from '../task';
import { type Annotations, NO_ANNOTATIONS, ProofOutline } from './checker';

/** A proof that the plain checker has accepted. */
export interface Proof {
  readonly outline: ProofOutline;
  readonly annotations: Annotations;
  readonly certificates: readonly Certificate[];
}

const MOST_SHOWN = 12;

/** The state from which the obligation's step starts, by name. */
function stateBefore(outline: ProofOutline, obligation: Obligation): [name: string, value: Term][] {
  const { problem, vocabulary } = outline.task;
  const grounds = outline.groundsOf(obligation);
  if (!grounds) return startSymbols(outline.task).map((symbol, at) => [problem.alphabet[at].name, symbol]);
  const { cut, instantiate } = grounds;
  const tenseOf = (changed: boolean): 'after' | 'now' => (cut.role === 'post' && changed ? 'after' : 'now');
  return cut.variables.map((each) => [
    each.name,
    instantiate(vocabulary.symbol(each, tenseOf(cut.changed.includes(each)))),
  ]);
}

function weakness(outline: ProofOutline, obligation: Obligation, values?: ReadonlyMap<Term, Value>): Diagnostic {
  const written = outline.program.cuts.some(({ role }) => role !== 'invariant')
    ? 'contracts and invariants'
    : 'invariants and bounds';
  const message = `the written ${written} ${values ? 'are too weak to show' : 'did not let the solver show'} that ${obligation.title}`;
  if (obligation.reason === 'termination')
    return diagnose('note', obligation.span, `it is not shown that ${obligation.title}`, {
      help: 'write `{ bound e }`, for an `e` that falls each time',
    });
  const state =
    values &&
    stateBefore(outline, obligation)
      .slice(0, MOST_SHOWN)
      .map(([name, term]) => `${name} = ${showValue(values.get(term) as Value)}`);
  return diagnose('note', obligation.span, message, {
    label: state?.length ? `fails from ${state.join(', ')} (possibly unreachable)` : undefined,
  });
}

/** One-step induction on the annotations as they stand. Returns a proof, or a note on the obligation that fails. */
export function checkWritten(task: Task, milliseconds: number): Proof | Diagnostic | undefined {
  const outline = new ProofOutline(task, { inline: false });
  const observe = (obligation?: Obligation): Term[] =>
    obligation
      ? stateBefore(outline, obligation)
          .slice(0, MOST_SHOWN)
          .map(([, term]) => term)
      : [];
  const result = outline.check(NO_ANNOTATIONS, { milliseconds, hope: 'unsat', observe });
  if (result.status === 'holds') return { outline, annotations: NO_ANNOTATIONS, certificates: result.certificates };
  return (
    result.obligation &&
    weakness(outline, result.obligation, result.answer.status === 'sat' ? result.answer.values : undefined)
  );
}
