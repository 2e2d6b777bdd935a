// A check in which something communicates, or which needs the failures model for another reason.
import { subcheck } from '../concurrent/fork/subcheck';
import { Determinism } from '../concurrent/occam/determinism';
import { Product } from '../concurrent/occam/product';
import { Properties } from '../concurrent/occam/properties';
import { Refinement } from '../concurrent/occam/refinement';
import type { Setting, Shortcuts } from '../concurrent/occam/setting';
import { decideProcess, type Question } from '../concurrent/occam/strategy';
import { Reasoner } from '../concurrent/search/reasoner';
import type { Predicate, Statement } from '../core/core';
import type { Top } from '../core/occam/lower';
import type { OccamProblem } from '../core/occam/problem';
import { asProcess } from '../core/occam/statements';
import type { Outcome } from '../result/result';
import { Evaluator } from '../semantics/interpreter/evaluator';
import { Network, Wires } from '../semantics/occam/network';
import { solverOracle } from '../sequential/refuting/oracle';
import { emptyPrecondition, unstartedFailure, warnIfUndefined } from '../sequential/starts';
import type { Task } from '../sequential/task';
import { type Strategy, schedule } from '../solver/scheduler';
import type { Session } from '../solver/session';
import { type Forbidden, neverTerminates } from './occam-sequential';
import { unknownBecause } from './request';

const FUEL = 50_000_000;

/** The network of one side of a check. Only IMPL's annotations are claims. */
export function networkOf(
  side: Top | Statement,
  { lowering, words }: OccamProblem,
  wires: Wires,
  isImplementation: boolean,
): Network {
  if ('uses' in side) return new Network(side.name, side.process, wires);
  return new Network('main', asProcess(side, lowering.declarations.variables, words, isImplementation), wires);
}

export class Failures {
  private readonly wires = new Wires();
  private readonly network: Network;

  /** A shortcut is off only where a test holds it against the full search. */
  constructor(
    private readonly lowered: OccamProblem,
    private readonly task: Task,
    private readonly forbidden: Forbidden,
    private readonly shortcuts: Shortcuts,
  ) {
    this.network = networkOf(lowered.implementation, lowered, this.wires, true);
  }

  private decide(ask: (setting: Setting) => Omit<Question, 'network'>, session = this.task.session): Outcome {
    const { lowered, task, network } = this;
    const { core } = lowered.specification;
    const setting: Setting = {
      vocabulary: task.vocabulary,
      reasoner: new Reasoner(session),
      words: lowered.words,
      alphabet: task.problem.alphabet,
      shapes: lowered.shapes,
      given: [...lowered.typing, ...(core.kind === 'predicate' ? core.pre : [])],
      strict: this.forbidden.endless,
      ...this.shortcuts,
    };
    return decideProcess(
      setting,
      { network, ...ask(setting) },
      () => new Evaluator(FUEL, solverOracle(task).quantifier),
    );
  }

  check(determinate: boolean): Outcome {
    const { core, top } = this.lowered.specification;
    const early = core.kind === 'predicate' ? this.examineStarts(core) : undefined;
    if (early) return early;
    if (determinate) return this.determinate();
    if (core.kind === 'predicate') return this.clauses(core);
    const comparison = {
      specification: networkOf(top ?? core.program, this.lowered, this.wires, false),
      finals: core.observed,
      refusals: this.forbidden.deadlock,
    };
    return this.decide((setting) => {
      const observer = new Refinement(setting, this.network, comparison);
      const system = new Product(setting, observer);
      const narrowed = (): Product => new Product(setting, observer, true);
      return { against: { comparison }, exact: system, general: system, narrowed };
    });
  }

  private examineStarts(predicate: Predicate): Outcome | undefined {
    if (predicate.literal) return unstartedFailure(this.task, predicate.literal);
    if (predicate.pre.length === 0) return undefined;
    warnIfUndefined(this.task, predicate.pre, 'precondition');
    const specification = {
      ...predicate,
      pre: [...predicate.pre, ...this.lowered.typing.map((each) => ({ ...each, span: predicate.span }))],
    };
    return emptyPrecondition({ ...this.task, problem: { ...this.task.problem, specification } });
  }

  private deterministic(post?: Predicate['post'], session?: Session): Outcome {
    return this.decide((setting) => {
      const system = new Determinism(setting, this.network, post);
      return { against: { itself: true }, exact: system, general: system };
    }, session);
  }

  /**
   * A deterministic process is determinate for any specification. The converse can fail where the process diverges,
   * which is one outcome here and chaos in the paper, or where the specification is more than a `post` on variables.
   */
  private determinate(): Outcome {
    const { core, behaviour } = this.lowered.specification;
    const plain = core.kind === 'predicate' && !behaviour?.watched.length;
    const outcome = this.deterministic(plain && behaviour ? core.post : undefined);
    if (outcome.verdict !== 'refuted' || (plain && outcome.reason === 'nondeterminism')) return outcome;
    return unknownBecause(
      'the process is not deterministic, and it is not known whether that makes its outcome vary',
      'to see why, check it against a `.pre` file that says `deterministic`',
    );
  }

  private properties({ post }: Predicate, session?: Session): Outcome {
    const { always = [], stable = [], watched = [], post: written } = this.lowered.specification.behaviour ?? {};
    const demands = { always, stable, watched, post, deadlockFree: this.forbidden.deadlock };
    return this.decide((setting) => {
      const exact = Properties.of(setting, this.network, demands);
      const general = exact.overStreams();
      const conclude: Question['conclude'] = (proof, closed) => {
        if (!written || exact.terminates || setting.reasoner.session.options.partial) return proof;
        if (closed || !general.terminates) return neverTerminates(written);
        return this.forbidden.endless && exact.isClosedOff ? proof : undefined;
      };
      return {
        against: { properties: exact },
        exact: new Product(setting, exact),
        general: new Product(setting, general),
        conclude,
      };
    }, session);
  }

  private clauses(predicate: Predicate): Outcome {
    const { behaviour } = this.lowered.specification;
    if (!behaviour?.deterministic) return this.properties(predicate);
    if (behaviour.always.length + behaviour.stable.length + predicate.post.length === 0 && !this.forbidden.deadlock)
      return this.deterministic();
    return this.together([
      (session) => this.properties(predicate, session),
      (session) => this.deterministic(undefined, session),
    ]);
  }

  /** The worst outcome of several checks, which are paid for in turn until each has come to its end. */
  private together(checks: readonly ((session: Session) => Outcome)[]): Outcome {
    const { task } = this;
    const { session } = task;
    const outcomes = checks.map(() => unknownBecause('the time ran out', 'allow more with --timeout'));
    const ended = checks.map(() => false);
    const rank = ({ verdict, bound = 0 }: Outcome): number =>
      ['refuted', 'unknown', 'bounded', 'vacuous', 'proved'].indexOf(verdict) * 2 ** 32 + bound;
    const worst = (): Outcome => outcomes.reduce((a, b) => (rank(b) < rank(a) ? b : a));
    const table = checks.map(
      (check, at): Strategy<Outcome> => ({
        name: `clauses ${at + 1}`,
        work: 3000,
        again: () => !ended[at],
        run: (budget) => {
          const { outcome, certificates } = subcheck(task, task.problem, budget.left, (own) => check(own.session));
          outcomes[at] = outcome ?? outcomes[at];
          ended[at] = !budget.isSpent || outcome?.verdict === 'proved';
          for (const { title, script } of certificates) session.certify(title, script);
          session.interim(worst());
          return outcome?.verdict === 'refuted' ? outcome : undefined;
        },
      }),
    );
    return schedule(session, table) ?? worst();
  }
}
