// The states that a forking program can reach, from given starts.
import type { Statement } from '../../core/core';
import { type Demands, plainDemands } from '../../core/demands';
import { conjuncts } from '../../logic/boolean';
import { solveFor } from '../../logic/quantifiers';
import { pairUp, substitute, substitution } from '../../logic/substitute';
import { freeVariables, type Term } from '../../logic/term';
import { settingFor, startIsTyped, startSymbols, type Task } from '../../sequential/task';
import { Conditions } from './conditions';
import { Interleavings, type SearchSettings } from './interleavings';
import { Stepper } from './stepper';

/** The initial values that `admits` fixes, such as a given tree. */
function knownStarts(task: Task, admits: Term): Map<Term, Term> {
  const symbols = startSymbols(task);
  const known = new Map<Term, Term>();
  for (const conjunct of conjuncts(admits)) {
    const fact = substitute(conjunct, known);
    for (const symbol of freeVariables(fact).filter((each) => symbols.includes(each))) {
      const solution = solveFor(symbol, fact);
      if (!solution) continue;
      for (const [other, value] of known) known.set(other, substitute(value, pairUp([symbol], [solution])));
      known.set(symbol, solution);
      break;
    }
  }
  return known;
}

/** The runs of one program from the starts that meet `admits`. */
export class Space {
  readonly stepper: Stepper;
  /** Puts in the initial values that `admits` fixes. */
  readonly simplify: (term: Term) => Term;
  readonly starts: ReadonlySet<Term>;

  /** The program is IMPL, or else the given one, whose invariants and bounds are then no part of its meaning. */
  constructor(
    readonly task: Task,
    readonly admits: Term,
    demands: Demands,
    program?: Statement,
  ) {
    this.simplify = substitution(knownStarts(task, admits));
    this.starts = new Set(startSymbols(task));
    this.stepper = new Stepper(
      { ...settingFor(task, program), start: (variable) => this.simplify(task.vocabulary.symbol(variable, 'start')) },
      demands,
    );
  }

  static ofSpecification(task: Task, program: Statement): Space {
    return new Space(task, startIsTyped(task), plainDemands(task.problem), program);
  }

  search(settings: SearchSettings): Interleavings {
    const conditions = new Conditions(this.task.session.solver, this.simplify(this.admits), this.starts);
    return new Interleavings(this.stepper, conditions, settings);
  }

  /** The symbols of a term that stand for choices. */
  unknownsIn(term: Term): ReturnType<typeof freeVariables> {
    return freeVariables(term).filter((symbol) => !this.starts.has(symbol));
  }
}
