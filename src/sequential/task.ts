import type { Problem, Statement } from '../core/core';
import { all } from '../logic/boolean';
import { wellTyped } from '../logic/builtins';
import type { Term, Var } from '../logic/term';
import type { Trial } from '../semantics/interpreter/judge';
import type { Setting } from '../semantics/predicates/encoder';
import type { Vocabulary } from '../semantics/predicates/vocabulary';
import type { Session } from '../solver/session';

/** A problem, with the means to work on it. */
export interface Task {
  readonly problem: Problem;
  readonly session: Session;
  readonly vocabulary: Vocabulary;
  /** Told the run behind each `refuted` outcome, interim ones too, just before that is made. */
  readonly onCounterexample?: (trial: Trial) => void;
}

/** The initial values, in the order of the alphabet. */
export function startSymbols({ problem, vocabulary }: Task): Var[] {
  return problem.alphabet.map((variable) => vocabulary.symbol(variable, 'start'));
}

export function startIsTyped(task: Task): Term {
  return all(startSymbols(task).map((symbol, at) => wellTyped(symbol, task.problem.alphabet[at].type)));
}

/** For encoding IMPL, or else the given SPEC program. */
export function settingFor({ problem, session, vocabulary }: Task, specification?: Statement): Setting {
  const { alphabet, partial, program } = problem;
  return {
    vocabulary,
    alphabet,
    partial,
    program: specification ?? program,
    checksAnnotations: !specification,
    tick: () => session.deadline.check(),
  };
}
