// `predicate` and `wp`: the denotational meaning of Hoare's §3 and §4.
import { repeats } from '../core/effects';
import type { Calculation } from '../result/calculation';
import type { Task } from '../sequential/task';
import type { Writer } from './formulas/writer';
import { DEFAULT_DEPTH, firstDepth, isExact, memberDesign, weakestPrecondition } from './members';

/** The depth that was asked for, or else one at which the member is exact, if there is a small one. */
function chooseDepth(task: Task): { depth: number; exact: boolean; unrolled?: number } {
  if (!repeats(task.problem.program)) return { depth: 0, exact: true };
  const asked = task.session.options.unroll;
  if (asked !== undefined) return { depth: asked, exact: isExact(task, asked), unrolled: asked };
  const found = firstDepth(task, 0, isExact);
  return { depth: found ?? DEFAULT_DEPTH, exact: found !== undefined, unrolled: found ?? DEFAULT_DEPTH };
}

export function calculatePredicate(writer: Writer): Calculation {
  const { depth, exact, unrolled } = chooseDepth(writer.task);
  const design = writer.design(memberDesign(writer, depth));
  const { declarations } = writer;
  return { kind: 'predicate', accuracy: exact ? 'exact' : 'weaker', unrolled, declarations, ...design };
}

export function calculateWp(writer: Writer): Calculation {
  const { depth, exact, unrolled } = chooseDepth(writer.task);
  const liberal = writer.task.problem.partial;
  const formula = writer.term(weakestPrecondition(writer, depth), true);
  const accuracy = exact ? 'exact' : liberal ? 'weaker' : 'stronger';
  return { kind: 'wp', liberal, accuracy, unrolled, declarations: writer.declarations, formula };
}
