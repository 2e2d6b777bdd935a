// The members of a program's descending chain (Hoare §5.4), as designs and as weakest preconditions.
import type { Predicate } from '../core/core';
import { all, and, any, disjuncts, not, or } from '../logic/boolean';
import { exists } from '../logic/quantifiers';
import { equal } from '../logic/structures';
import { FALSE, type Term, TRUE } from '../logic/term';
import { BeyondReach } from '../logic/values';
import { withinWork } from '../logic/work';
import { ChainMember } from '../semantics/predicates/chain';
import type { Setting } from '../semantics/predicates/encoder';
import type { Path } from '../semantics/predicates/path';
import { settingFor, type Task } from '../sequential/task';
import { isImpossible } from '../solver/decide';
import type { Span } from '../source/source';
import { forSome } from './formulas/cases';
import { type Design, typing, type Writer } from './formulas/writer';

export const DEFAULT_DEPTH = 3;
const DEPTHS_TO_TRY = [0, 1, 2, 3, 4, 8, 16, 32, 64, 128];
const WORK_TO_TRY = 1500;
/** For one question about a member. */
export const WORK_FOR_A_MEMBER = 1200;

/** As in a predicate, a plain name is an initial value. */
function settingOf(task: Task): Setting {
  return { ...settingFor(task, task.problem.program), start: (variable) => task.vocabulary.symbol(variable) };
}

/** The member as the paper has it. A run that repeats a state is cut off like any other, so the formula need not say so. */
export class PlainMember extends ChainMember {
  constructor(task: Task, depth: number) {
    super(settingOf(task), depth);
  }

  protected override diverge(
    path: Path,
    reason: 'abort' | 'termination',
    span: Span,
    title: string,
    condition: Term,
  ): void {
    if (reason === 'abort') super.diverge(path, reason, span, title, condition);
  }
}

/** The runs that end, but not as the problem's postcondition asks. */
function missesPost({ problem, vocabulary }: Task, { state, reach }: Path): Term {
  const atEnd = vocabulary.instantiation((variable, tense) =>
    tense === 'after' ? (state.get(variable) as Term) : vocabulary.symbol(variable),
  );
  return and(reach, not(atEnd(vocabulary.holds(...(problem.specification as Predicate).post))));
}

/** Whether the cut-off is shown not to matter: it is met only from starts that can go wrong within the member. */
export function isExact(task: Task, depth: number): boolean {
  const member = new ChainMember(settingOf(task), depth);
  const wrong = or(missesPost(task, member.encode()), member.fails);
  if (member.cutOff === FALSE) return true;
  const facts = [...typing(task, 'now'), member.cutOff, not(exists(member.unknowns, wrong))];
  return isImpossible(task.session.solver, facts, WORK_FOR_A_MEMBER);
}

/** Tries `test` on ever deeper members, for a short while. */
export function firstDepth(task: Task, from: number, test: (task: Task, depth: number) => boolean): number | undefined {
  try {
    return withinWork(WORK_TO_TRY, () => DEPTHS_TO_TRY.find((depth) => depth >= from && test(task, depth)));
  } catch (error) {
    if (error instanceof BeyondReach) return undefined;
    throw error;
  }
}

/** The starts from which no run fails, misses the postcondition or, unless that is forgiven, meets the cut-off. */
function safeStarts(writer: Writer, member: ChainMember, end: Path): Term {
  const { task, tidier } = writer;
  const given = typing(task, 'now');
  const ways = [member.fails, task.problem.partial ? FALSE : member.cutOff, missesPost(task, end)].flatMap(disjuncts);
  return tidier.tidy(not(any(ways.map((way) => forSome(member.unknowns, way, tidier, given)))), given);
}

export function weakestPrecondition(writer: Writer, depth: number): Term {
  const member = new PlainMember(writer.task, depth);
  return safeStarts(writer, member, member.encode());
}

export function memberDesign(writer: Writer, depth: number): Design {
  const { task, tidier } = writer;
  const member = new PlainMember(task, depth);
  const end = member.encode();
  const pre = safeStarts(writer, member, end);
  if (pre === FALSE) return { pre, post: TRUE };
  const given = [...typing(task, 'now'), ...typing(task, 'after'), pre];
  const results = task.problem.alphabet.map((variable) =>
    equal(task.vocabulary.symbol(variable, 'after'), end.state.get(variable) as Term),
  );
  const runs = all([tidier.follows(end.reach, given) ? TRUE : end.reach, ...results]);
  return { pre, post: tidier.tidy(forSome(member.unknowns, runs, tidier, given), given) };
}
