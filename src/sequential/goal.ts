import type { ProgramSpecification } from '../core/core';
import { conjunctsOf } from '../core/walk';
import { all, and, not, or } from '../logic/boolean';
import { exists } from '../logic/quantifiers';
import { equal } from '../logic/structures';
import { FALSE, type Term } from '../logic/term';
import { ChainMember } from '../semantics/predicates/chain';
import { type Obligation, TITLES } from '../semantics/predicates/encoder';
import type { Path } from '../semantics/predicates/path';
import { settingFor, startIsTyped, type Task } from './task';

/** SPEC as two conditions: on the starts that it constrains, and on IMPL's final state. */
export interface Goal {
  readonly admits: Term;
  atEnd(end: Path): Obligation[];
}

/** They are one object unless SPEC has runs beyond the depth to which it is unrolled. */
export interface Goals {
  /** Asks no less than SPEC: the runs of SPEC that are cut off allow nothing. */
  readonly proof: Goal;
  /** Asks no more than SPEC: those runs allow anything. */
  readonly refutation: Goal;
}

/** The choices and intermediate states of a SPEC program are existential. */
function programGoals(task: Task, { program, observed }: ProgramSpecification, depth: number): Goals {
  const member = new ChainMember(settingFor(task, program), depth);
  const last = member.encode();
  const atEnd = ({ state, reach }: Path): Obligation[] => {
    const agree = all(observed.map((variable) => equal(last.state.get(variable) as Term, state.get(variable) as Term)));
    const claim = exists(member.unknowns, and(last.reach, agree));
    return [
      {
        reason: 'postcondition',
        span: program.span,
        title: 'the specification has a run with the same result',
        reach,
        claim,
      },
    ];
  };
  const unless = (free: Term): Goal => ({ admits: and(startIsTyped(task), not(exists(member.unknowns, free))), atEnd });
  const proof = unless(member.fails);
  return { proof, refutation: member.cutOff === FALSE ? proof : unless(or(member.fails, member.cutOff)) };
}

export function goalsOf(task: Task, depth: number): Goals {
  const { vocabulary, problem } = task;
  const { specification } = problem;
  if (specification.kind === 'program') return programGoals(task, specification, depth);
  const atStart = vocabulary.instantiation((variable) => vocabulary.symbol(variable, 'start'));
  const goal: Goal = {
    admits: and(startIsTyped(task), atStart(vocabulary.holds(...specification.pre))),
    atEnd({ state, reach }) {
      const instantiate = vocabulary.instantiation((variable, tense) =>
        tense === 'after' ? (state.get(variable) as Term) : vocabulary.symbol(variable, 'start'),
      );
      let passed = reach;
      return specification.post.flatMap(conjunctsOf).map((each) => {
        const claim = instantiate(vocabulary.holds(each));
        const obligation = {
          reason: 'postcondition',
          span: each.span,
          title: TITLES.exit,
          reach: passed,
          claim,
        } as const;
        passed = and(passed, claim);
        return obligation;
      });
    },
  };
  return { proof: goal, refutation: goal };
}
