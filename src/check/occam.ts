import { Determinism } from '../concurrent/occam/determinism';
import { Properties } from '../concurrent/occam/properties';
import { Refinement } from '../concurrent/occam/refinement';
import type { Setting } from '../concurrent/occam/setting';
import { decideProcess, type Question } from '../concurrent/occam/strategy';
import { Reasoner } from '../concurrent/search/reasoner';
import type { Predicate, Statement } from '../core/core';
import { Library } from '../core/occam/includes';
import type { Top } from '../core/occam/lower';
import { type File, isOccam, lowerOccam, type OccamProblem } from '../core/occam/problem';
import { asProcess } from '../core/occam/statements';
import { BeyondReach } from '../logic/values';
import type { Options } from '../result/options';
import type { Command, Outcome } from '../result/result';
import { Evaluator } from '../semantics/interpreter/evaluator';
import { Network, Wires } from '../semantics/occam/network';
import { solverOracle } from '../sequential/refuting/oracle';
import { emptyPrecondition, unstartedFailure, warnIfUndefined } from '../sequential/starts';
import type { Task } from '../sequential/task';
import { Deadline, OutOfTime } from '../solver/deadline';
import type { Session } from '../solver/session';
import { InputError, rejectFile } from '../source/diagnostic';
import { bothWays, type Direction } from './equivalence';
import { type InputFile, parseGcl } from './files';
import { checkSequentially, type Forbidden, neverTerminates } from './occam-sequential';
import { prepare } from './refinement';
import { unknownBecause } from './request';

const FUEL = 50_000_000;

function open(file: InputFile, proc: string | undefined, flag: string, { include }: Options): File {
  if (file.language === 'occam') return { library: new Library(file.source, include), proc };
  return proc === undefined
    ? parseGcl(file)
    : rejectFile(undefined, `${flag} names a PROC, but ${file.source.name} is not occam`);
}

function forbiddenBy({ specification: { core, behaviour } }: OccamProblem, { model, partial }: Options): Forbidden {
  const endless = behaviour?.divergenceFree !== undefined || (model === 'failures-divergences' && !partial);
  if (core.kind === 'program') return { endless, deadlock: model !== 'traces' && !partial };
  const asksElse =
    behaviour &&
    (behaviour.always.length + behaviour.stable.length > 0 || behaviour.divergenceFree || behaviour.deterministic);
  return {
    endless,
    deadlock: behaviour?.deadlockFree !== undefined || (!partial && (behaviour?.post !== undefined || !asksElse)),
  };
}

/** One check in the failures model. */
class Failures {
  private readonly wires = new Wires();
  private readonly network: Network;

  /** `reduces` is false only where a test holds the reduction against the full search. */
  constructor(
    private readonly lowered: OccamProblem,
    private readonly task: Task,
    private readonly forbidden: Forbidden,
    private readonly reduces: boolean,
  ) {
    this.network = this.networkFor(lowered.implementation, true);
  }

  private networkFor(side: Top | Statement, isImplementation: boolean): Network {
    if ('uses' in side) return new Network(side.name, side.process, this.wires);
    return new Network(
      'main',
      asProcess(side, this.task.problem.variables, this.lowered.words, isImplementation),
      this.wires,
    );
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
      reduces: this.reduces,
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
    if (determinate) return this.determinate(core.kind === 'predicate' && core.post.length > 0 ? core : undefined);
    if (core.kind === 'predicate') return this.clauses(core);
    const comparison = {
      specification: this.networkFor(top ?? core.program, false),
      finals: core.observed,
      refusals: this.forbidden.deadlock,
    };
    return this.decide((setting) => {
      const system = new Refinement(setting, this.network, comparison);
      return { against: { comparison }, exact: system, general: system };
    });
  }

  private examineStarts(predicate: Predicate): Outcome | undefined {
    if (predicate.literal) return unstartedFailure(this.task, predicate.literal);
    if (
      predicate.pre.every(({ kind }) => kind === 'literal') &&
      predicate.pre.every((claim) => 'value' in claim && claim.value)
    )
      return undefined;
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

  /** For `determinate`, not ending is an outcome like any other, which the paper's determinism cannot tell from chaos. */
  private determinate(predicate?: Predicate): Outcome {
    const outcome = this.deterministic(predicate?.post);
    return outcome.verdict === 'refuted' && outcome.reason !== 'nondeterminism'
      ? unknownBecause(
          'the process can diverge, and it is not known whether every run with that trace does',
          'to have divergence refute, check it against `deterministic`',
        )
      : outcome;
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
      return { against: { properties: exact }, exact, general, conclude };
    }, session);
  }

  private clauses(predicate: Predicate): Outcome {
    const { behaviour } = this.lowered.specification;
    if (!behaviour?.deterministic) return this.properties(predicate);
    if (behaviour.always.length + behaviour.stable.length + predicate.post.length === 0 && !this.forbidden.deadlock)
      return this.deterministic();
    const { session } = this.task;
    let others = unknownBecause('the time ran out', 'allow more with --timeout');
    try {
      const interim = (outcome: Outcome): void => {
        others = outcome;
      };
      others = this.properties(predicate, {
        ...session,
        deadline: new Deadline(session.deadline.remaining / 2),
        interim,
      });
    } catch (error) {
      if (!(error instanceof OutOfTime || error instanceof BeyondReach)) throw error;
    }
    if (others.verdict === 'refuted') return others;
    const rank = ({ verdict, bound = 0 }: Outcome): number =>
      ['refuted', 'unknown', 'bounded', 'vacuous', 'proved'].indexOf(verdict) * 2 ** 32 + bound;
    const worse = (outcome: Outcome): Outcome => (rank(outcome) < rank(others) ? outcome : others);
    return worse(this.deterministic(undefined, { ...session, interim: (outcome) => session.interim(worse(outcome)) }));
  }
}

function checkLowered(lowered: OccamProblem, session: Session, determinate: boolean, reduces: boolean): Outcome {
  const { lowering, specification } = lowered;
  const task = prepare(
    lowering.finish(
      {
        kind: 'skip',
        span: ('uses' in lowered.implementation ? lowered.implementation.process : lowered.implementation).span,
      },
      specification.core,
    ),
    session,
  );
  const forbidden = forbiddenBy(lowered, session.options);
  return (
    checkSequentially(lowered, task, forbidden, determinate) ??
    new Failures(lowered, task, forbidden, reduces).check(determinate)
  );
}

/** Any command in which one of the files is occam. */
export function checkOccam(
  command: Command,
  implementation: InputFile,
  specification: InputFile | undefined,
  session: Session,
  reduces = true,
): Outcome {
  const { options } = session;
  const files = [
    open(implementation, options.proc, '--proc', options),
    specification && open(specification, options.specProc, '--spec-proc', options),
  ];
  const [first, second] = files as [File, File | undefined];
  const withIncludes = (outcome: Outcome): Outcome => {
    const includes = [...new Set(files.filter(isOccam).flatMap(({ library }) => [...library.read.keys()]))];
    return includes.length === 0 ? outcome : { ...outcome, includes };
  };
  const own: Session = { ...session, interim: (outcome) => session.interim(withIncludes(outcome)) };

  function decide(): Outcome {
    if (command === 'equiv' && specification && second) {
      const direction = (from: File, to: File, names: readonly InputFile[]): Direction => {
        const lowered = lowerOccam(from, to, options, true);
        return {
          implementation: names[0].source.name,
          specification: names[1].source.name,
          check: (share) => checkLowered(lowered, share, false, reduces),
        };
      };
      return bothWays(
        [
          direction(first, second, [implementation, specification]),
          direction(second, first, [specification, implementation]),
        ],
        own,
      );
    }
    const lowered = lowerOccam(first, second, options);
    if (command === 'feasible')
      return { verdict: 'proved', method: 'the axioms of the model: every process has a behaviour', diagnostics: [] };
    if (command !== 'check' && command !== 'determinate')
      rejectFile(implementation.source.name, `\`${command}\` does not read occam`);
    return checkLowered(lowered, own, command === 'determinate', reduces);
  }

  try {
    return withIncludes(decide());
  } catch (error) {
    // What is wrong may lie in an included file, so whoever watches or caches the check needs their names.
    if (error instanceof InputError) return withIncludes({ verdict: 'error', diagnostics: [error.diagnostic] });
    throw error;
  }
}

/** A process by itself, ready to be run. */
export function loadProcess(file: InputFile, options: Options): OccamProblem & { readonly network: Network } {
  const lowered = lowerOccam(open(file, options.proc, '--proc', options), undefined, options);
  const { name, process } = lowered.implementation as Top;
  return { ...lowered, network: new Network(name, process, new Wires()) };
}
