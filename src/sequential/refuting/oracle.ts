import type { Variable } from '../../core/core';
import { all, and, not, or } from '../../logic/boolean';
import { equal, literal } from '../../logic/structures';
import { substitute } from '../../logic/substitute';
import { FALSE, type Term } from '../../logic/term';
import type { Value } from '../../logic/values';
import type { Oracle } from '../../semantics/interpreter/judge';
import { ChainMember } from '../../semantics/predicates/chain';
import { decide, isImpossible } from '../../solver/decide';
import { settingFor, type Task } from '../task';

const WORK = 600;
const SPECIFICATION_DEPTHS = [4, 16, 64];

/** Lets the solver settle closed questions for the interpreter. Each answer rests on a proof, never on a model alone. */
export function solverOracle(task: Task): Oracle {
  const { problem, session, vocabulary } = task;
  const never = (fact: Term): boolean => isImpossible(session.solver, [fact], WORK);
  return {
    quantifier(question, expr, read) {
      const valueFor = (variable: Variable, moment: Parameters<typeof read>[1]): Term =>
        literal(read(variable, moment), variable.type);
      const open = vocabulary.meaning(expr)[question === 'true' ? 'value' : 'defined'];
      const outer = new Map<Term, Term>(
        open.loose.map((symbol) => [symbol, valueFor(vocabulary.standsFor(symbol)?.variable as Variable, 'now')]),
      );
      const closed = vocabulary.instantiation((variable, tense) =>
        valueFor(variable, tense === 'entry' ? 'now' : tense),
      )(substitute(open, outer));
      return never(not(closed)) ? true : never(closed) ? false : undefined;
    },

    allows(initial, final) {
      const { specification, alphabet } = problem;
      if (specification.kind !== 'program') return undefined;
      const start = (variable: Variable): Term => literal(initial[alphabet.indexOf(variable)], variable.type);
      for (const depth of SPECIFICATION_DEPTHS) {
        const member = new ChainMember({ ...settingFor(task, specification.program), start }, depth);
        const { state, reach } = member.encode();
        const endsWith = (values: readonly Value[]): Term =>
          all(specification.observed.map((each, at) => equal(state.get(each) as Term, literal(values[at], each.type))));
        const allowed = or(member.fails, final ? and(reach, endsWith(final)) : FALSE);
        const answer = decide(session.solver, { facts: [allowed], work: WORK, hope: 'sat' });
        if (answer.status !== 'unsat') return answer.status === 'sat' || undefined;
        if (never(member.cutOff)) return false;
      }
      return undefined;
    },
  };
}
