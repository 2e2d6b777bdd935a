import type { Loop, Procedure, Variable } from '../../core/core';
import { not } from '../../logic/boolean';
import type { Estimator, Sample } from '../../logic/estimate';
import { Random } from '../../logic/random';
import { equal, length, literal } from '../../logic/structures';
import { int, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { isArray, magnitude, showValue, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Valuation } from '../../semantics/interpreter/evaluator';
import type { Observer } from '../../semantics/interpreter/machine';
import type { Cut } from '../../semantics/predicates/cuts';
import type { Tense } from '../../semantics/predicates/vocabulary';
import type { ProofOutline } from '../proving/checker';
import { constantsOf, Generator } from '../refuting/generator';
import { Tester } from '../refuting/tester';
import { startSymbols } from '../task';

const MOST_PER_CUT = 500;
/** Beyond these first visits of a run, only a few are kept, so that one long run cannot crowd out the others. */
const DENSE_VISITS = 14;
const ENOUGH_STARTS = 15;
const ENOUGH_SHAPES = 4;
const SCALES = [4, 8, 6, 12, 3, 20, 7, 9, 5, 40, 6, 3000];

function isModest(value: Value): boolean {
  return typeof value === 'bigint' ? magnitude(value) < 1n << 128n : !isArray(value) || value.length <= 30;
}

/** The states that real runs have at each cut. A guess that one of them breaks never reaches the solver. */
export class Sampler {
  private readonly samples = new Map<Cut, Map<string, Sample>>();
  private readonly cutsOf = new Map<Loop | Procedure, Cut[]>();
  readonly tester: Tester;

  constructor(
    private readonly outline: ProofOutline,
    private readonly estimator: Estimator,
  ) {
    this.tester = new Tester(outline.task.problem);
    for (const cut of outline.program.cuts) {
      this.samples.set(cut, new Map());
      this.cutsOf.set(cut.owner, [...(this.cutsOf.get(cut.owner) ?? []), cut]);
    }
  }

  at(cut: Cut): Sample[] {
    return [...(this.samples.get(cut)?.values() ?? [])];
  }

  private observer(read: Valuation): Observer {
    const { vocabulary, problem } = this.outline.task;
    const values = (variables: readonly Variable[], tense: Tense): [Term, Value][] =>
      variables.flatMap((variable): [Term, Value][] => {
        const value = read(variable, tense === 'start' ? tense : 'now');
        return value === undefined ? [] : [[vocabulary.symbol(variable, tense), value]];
      });
    const start = values(problem.alphabet, 'start');
    if (problem.specification.kind === 'program' && this.estimator.value(this.outline.admits, new Map(start)) === false)
      return {};
    const visits = new Map<Cut, number>();
    const entries = new Map<unknown, { earlier: [Term, Value][]; turns: number }>();
    const calls: [Term, Value][][] = [];
    const record = (cut: Cut, entriesOf: () => [Term, Value][]): void => {
      const [kept, count] = [this.samples.get(cut) as Map<string, Sample>, (visits.get(cut) ?? 0) + 1];
      visits.set(cut, count);
      // Every run has a first visit, and these must not crowd out the later ones.
      if (
        kept.size >= MOST_PER_CUT * (count < 3 ? 0.6 : 1) ||
        (count > DENSE_VISITS && count % Math.ceil(count / 3) > 0)
      )
        return;
      const sample = new Map([...start, ...entriesOf()]);
      const seen = [...sample.values()];
      if (seen.every(isModest)) kept.set(showValue(seen), sample);
    };
    return {
      head: (loop, first, activation) => {
        if (loop.leftWhen && read(loop.leftWhen, 'now')) return;
        const cuts = this.cutsOf.get(loop) ?? [];
        if (first) entries.set(activation ?? loop, { earlier: values(cuts[0]?.changed ?? [], 'entry'), turns: 0 });
        const entry = entries.get(activation ?? loop);
        if (!entry || entry.turns++ % this.outline.strideOf(loop) !== 0) return;
        for (const cut of cuts) record(cut, () => [...values(cut.variables, 'now'), ...entry.earlier]);
      },
      enter: (procedure) => {
        const [pre] = this.cutsOf.get(procedure) ?? [];
        calls.push(values(pre?.variables ?? [], 'now'));
        if (pre) record(pre, () => calls[calls.length - 1]);
      },
      leave: (procedure) => {
        const [before, post] = [calls.pop() ?? [], this.cutsOf.get(procedure)?.[1]];
        if (post) record(post, () => [...before, ...values(post.changed, 'after')]);
      },
    };
  }

  private run(runs: number, work: number): void {
    const budget = new Budget(work);
    this.tester.exercise({
      runs,
      stepsPerRun: 600,
      stepsInAll: 80 * runs,
      scales: SCALES,
      observe: (read) => this.observer(read),
      interrupted: () => budget.isSpent,
    });
  }

  /** Where random starts seldom meet the precondition, the solver finds some, each near a random one. */
  private solveForStarts(): Value[][] {
    const { problem, session } = this.outline.task;
    const symbols = startSymbols(this.outline.task);
    const [random, constants, budget] = [new Random(2), constantsOf(problem), new Budget(400)];
    const [starts, variations]: Value[][][] = [[], []];
    for (let tries = 0; tries < 60 && starts.length < 2 * ENOUGH_STARTS && !budget.isSpent; tries++) {
      const generator = new Generator(random, constants, 8);
      const wishes = symbols.flatMap((symbol) => {
        if (random.chance(0.5)) return [];
        if (symbol.sort.kind === 'array') return [equal(length(symbol), int(1 + random.below(5)))];
        const wished = equal(symbol, literal(generator.value(symbol.sort), symbol.sort));
        return [isInteger(symbol.sort) && random.chance(0.2) ? not(wished) : wished];
      });
      const answer = session.solver.solve({
        facts: [this.outline.admits, ...wishes],
        observe: symbols,
        work: 100,
        unfoldings: 'all',
      });
      if (answer.status !== 'sat') continue;
      const start = symbols.map((symbol) => answer.values.get(symbol) as Value);
      starts.push(start);
      // The solver's elements are much alike.
      for (let copy = 0; copy < 4 && start.some(isArray); copy++) {
        const filler = new Generator(random, constants, 8);
        variations.push(start.map((value, at) => filler.refilled(value, problem.alphabet[at].type)));
      }
    }
    return [...variations, ...starts];
  }

  /** A precondition on the lengths of arrays may let through little but the empty ones. */
  private get lacksShapes(): boolean {
    const shapes = this.tester.admitted.map((start) => start.filter(isArray).map(({ length }) => length));
    const roomy = shapes.filter((lengths) => lengths.every((each) => each > 1));
    return shapes.some((lengths) => lengths.length > 1) && new Set(roomy.map(String)).size < ENOUGH_SHAPES;
  }

  collect(): void {
    this.run(250, 1200);
    if (this.tester.admitted.length >= ENOUGH_STARTS && !this.lacksShapes) return;
    this.tester.suggest(this.solveForStarts());
    this.run(400, 300);
  }
}
