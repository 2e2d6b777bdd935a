// `chain`: the descending chain of Hoare's §5.4.
import { repeats } from '../core/effects';
import { and, not, or } from '../logic/boolean';
import { exists } from '../logic/quantifiers';
import { FALSE, type Term } from '../logic/term';
import type { Calculation } from '../result/calculation';
import type { Task } from '../sequential/task';
import { decide } from '../solver/decide';
import { rejectFile } from '../source/diagnostic';
import { type Design, typing, type Writer } from './formulas/writer';
import { DEFAULT_DEPTH, firstDepth, isExact, memberDesign, PlainMember, WORK_FOR_A_MEMBER } from './members';

const MOST_MEMBERS = 200;

type Limit = Pick<Calculation & { kind: 'chain' }, 'limit' | 'witness'>;

/** Undefined where the solver cannot tell. */
function isPossible({ session }: Task, facts: readonly Term[]): boolean | undefined {
  const answer = decide(session.solver, { facts, hope: 'unsat', work: WORK_FOR_A_MEMBER });
  return answer.status === 'unsat' ? false : answer.status === 'sat' && answer.exact ? true : undefined;
}

function descends(task: Task, earlier: Design, later: Design): boolean {
  const typed = [...typing(task, 'now'), ...typing(task, 'after')];
  const beyond = isPossible(task, [...typed, earlier.pre, or(not(later.pre), and(later.post, not(earlier.post)))]);
  if (beyond) throw new Error('a member of the chain does not imply the one before');
  return beyond === false;
}

/** Members differ only in their preconditions, since each is exact where its own holds. */
function isStronger(task: Task, later: number, earlier: number): boolean | undefined {
  const [free, formerlyFree] = [later, earlier].map((depth) => {
    const member = new PlainMember(task, depth);
    member.encode();
    return exists(member.unknowns, or(member.fails, member.cutOff));
  });
  return free === formerlyFree ? false : isPossible(task, [...typing(task, 'now'), formerlyFree, not(free)]);
}

/** Only for one loop by itself is each member F of the one before, so that two equal ones are a fixed point. */
function isOneLoop({ problem: { program } }: Task): boolean {
  return program.kind === 'do' && !program.arms.some(({ body }) => repeats(body));
}

function limitOf(task: Task, last: number): Limit {
  const isLimit = (depth: number): boolean =>
    isExact(task, depth) || (isOneLoop(task) && isStronger(task, depth + 1, depth) === false);
  if (isLimit(last)) {
    let witness = last;
    while (witness > 0 && isLimit(witness - 1)) witness--;
    return { limit: 'reached', witness };
  }
  const witness = isStronger(task, last + 1, last)
    ? last + 1
    : firstDepth(task, last + 2, (hurried, depth) => isStronger(hurried, depth, last) === true);
  return witness === undefined ? { limit: 'unknown' } : { limit: 'not reached', witness };
}

export function calculateChain(writer: Writer): Calculation {
  const { task, declarations } = writer;
  const last = repeats(task.problem.program) ? (task.session.options.unroll ?? DEFAULT_DEPTH) : 0;
  if (last > MOST_MEMBERS) rejectFile(undefined, `a chain is printed up to the limit of --unroll ${MOST_MEMBERS}`);
  const members: (Calculation & { kind: 'chain' })['members'][number][] = [];
  let earlier: Design = { pre: FALSE, post: FALSE };
  for (let depth = 0; depth <= last; depth++) {
    const design = memberDesign(writer, depth);
    members.push({ ...writer.design(design), descends: descends(task, earlier, design) });
    earlier = design;
    task.session.interim({
      verdict: 'unknown',
      calculation: { kind: 'chain', declarations, members, limit: 'unknown' },
      diagnostics: [
        {
          severity: 'note',
          message: `the work stopped after S${depth}`,
          help: 'lower --unroll, or allow more with --timeout',
        },
      ],
    });
  }
  return { kind: 'chain', declarations, members, ...limitOf(task, last) };
}
