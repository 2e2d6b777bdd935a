// Decides whether one module refines another, or whether one alone can fail. A proof is a forward simulation, and a
// refutation is a sequence of calls. A simulation that breaks refutes nothing: it only suggests a sequence to try.
import { compare, reference } from '../../core/build';
import type { Expr, Problem } from '../../core/core';
import { repeats } from '../../core/effects';
import type { Modules } from '../../core/modules/module';
import { Simulation } from '../../core/modules/simulation';
import { typeName } from '../../logic/types';
import type { Outcome } from '../../result/result';
import type { Trial } from '../../semantics/interpreter/judge';
import { checkSequential } from '../../sequential/portfolio';
import type { Task } from '../../sequential/task';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import { positionAt, type Span } from '../../source/source';
import { checkPart } from '../parts';
import { ModuleRefuter } from './refuter';

/** In steps of the interpreter, for each stock of values. */
const FIRST_SEARCH = 12_000;
const SECOND_SEARCH = 200_000;
const LAST_SEARCH = 1_000_000;

class ModuleCheck {
  private readonly refuter: ModuleRefuter;
  /** What IMPL claims of itself. */
  private readonly claims: readonly Expr[];
  /** What may only help: the coupling, and the invariants of SPEC. */
  private readonly hints: readonly Expr[];
  /** Why the written relation is no proof. */
  private notes: readonly Diagnostic[] = [];
  private unrolled?: number;

  constructor(
    private readonly modules: Modules,
    private readonly task: Task,
  ) {
    this.refuter = new ModuleRefuter(modules, task);
    this.claims = modules.implementation.invariants;
    this.hints = [...(modules.specification?.invariants ?? []), ...modules.couplings];
  }

  private part(problem: Problem, share: number, onCounterexample?: Task['onCounterexample']): Outcome {
    const session = { ...this.task.session, warn: () => {} };
    return checkPart({ ...this.task, session, onCounterexample }, problem, share, checkSequential);
  }

  private simulation(hints: readonly Expr[]): Simulation {
    return new Simulation(this.modules, this.task.problem, [...this.claims, ...hints]);
  }

  private weakness(at: number, { verdict, diagnostics, counterexample }: Outcome): Diagnostic[] {
    const { name, span } = this.modules.implementation.actions[at];
    const action = at === 0 ? 'the initialisation' : `\`${name}\``;
    const relation = this.modules.specification ? 'the coupling' : 'the invariant';
    if (verdict !== 'refuted') {
      const note = diagnose('note', span, `${relation} is not shown to carry over ${action}`);
      return [note, ...diagnostics.map((each) => ({ ...each, severity: 'note' }) as const)];
    }
    const [failure] = diagnostics;
    const state = Object.entries(counterexample?.initial ?? {}).map(
      ([each, value]) => `${each} = ${JSON.stringify(value)}`,
    );
    const isOn = ({ span: { source, start, end } }: { span: Span }): boolean => {
      const [from, to] = [start, end].map((offset) => positionAt(source, offset));
      const { file, line = 0, column = 0 } = failure;
      return (
        file === source.name &&
        (line - from.line || column - from.column) >= 0 &&
        (line - to.line || column - to.column) <= 0
      );
    };
    const message = [...this.claims, ...this.hints].some(isOn)
      ? `${action} does not ${at === 0 ? 'establish' : 'keep'} this part of ${relation}`
      : `${relation} is too weak to show that ${isOn({ span }) ? `the specification can follow ${action}` : `${action} is safe: ${failure.message}`}`;
    const help =
      at === 0 || state.length === 0 ? undefined : `it fails from ${state.join(', ')}, which calls may never reach`;
    return [{ ...failure, severity: 'note', message, ...(help && { help }) }];
  }

  /** One obligation for each action: from any states that are related, it leads to states that are. */
  private byRelation(hints: readonly Expr[], method: string, isWritten: boolean): Outcome | undefined {
    const simulation = this.simulation(hints);
    const outcomes: Outcome[] = [];
    for (const at of this.modules.implementation.actions.keys()) {
      const outcome = this.part(simulation.obligation(at), isWritten ? 0.5 : 0.1);
      if (outcome.verdict !== 'proved') {
        if (isWritten) this.notes = this.weakness(at, outcome);
        return undefined;
      }
      outcomes.push(outcome);
    }
    return { verdict: 'proved', method, inferred: outcomes.flatMap(({ inferred }) => inferred ?? []), diagnostics: [] };
  }

  /** That each variable of SPEC equals one of IMPL, where its name or its type leaves no doubt which. */
  private likeness(): Expr[] {
    const { implementation, specification } = this.modules;
    const { span } = implementation.actions[0];
    return (specification?.variables ?? []).flatMap((theirs) => {
      const alike = implementation.variables.filter(({ type }) => typeName(type) === typeName(theirs.type));
      const own =
        alike.find(({ name }) => `spec_${name}` === theirs.name) ?? (alike.length === 1 ? alike[0] : undefined);
      return own ? [compare(reference(own, span), '=', reference(theirs, span), span)] : [];
    });
  }

  private byLikeness(): Outcome | undefined {
    const equalities = this.likeness();
    const outcome =
      equalities.length > 0 &&
      this.byRelation([...this.hints, ...equalities], 'simulation, with equal variables as the coupling', false);
    return outcome || undefined;
  }

  /** Checks a client that makes any calls. Its invariant is a coupling, and its unrolling gives a bound. */
  private byClient(hints: readonly Expr[], share: number): Outcome | undefined {
    const client = this.simulation(hints).client();
    let trial: Trial | undefined;
    const outcome = this.part(client.problem, share, (each) => {
      trial = each;
    });
    const { verdict, bound, inferred, diagnostics } = outcome;
    if (verdict === 'bounded') this.unrolled = Math.max(this.unrolled ?? 0, bound ?? 0);
    if (verdict === 'refuted') return trial && this.refuter.follow(client, trial, outcome);
    if (verdict === 'vacuous')
      return diagnostics[0].file === this.modules.implementation.actions[0].span.source.name ? outcome : undefined;
    if (verdict !== 'proved') return undefined;
    const method = this.modules.specification
      ? 'simulation, with an inferred coupling'
      : 'induction on an inferred invariant';
    return { verdict, method, inferred, diagnostics: [] };
  }

  private soFar(): Outcome {
    const { implementation, specification } = this.modules;
    const { depth, isComplete } = this.refuter.best;
    const loops = [...implementation.actions, ...(specification?.actions ?? [])].some(({ statement }) =>
      repeats(statement),
    );
    const [bound, boundUnit] =
      this.unrolled && !(isComplete && depth >= this.unrolled)
        ? [this.unrolled, loops ? 'calls, and turns of each loop' : 'calls']
        : [Math.max(0, depth), isComplete ? 'calls' : 'calls with small values'];
    return { verdict: 'bounded', bound, boundUnit, diagnostics: this.notes };
  }

  run(): Outcome {
    const { session } = this.task;
    const { infer } = session.options;
    const { hints, refuter } = this;
    const method = this.modules.specification
      ? 'simulation, on the written coupling'
      : 'induction on the written invariant';
    const stages = [
      () => refuter.search(FIRST_SEARCH),
      () => this.byRelation(hints, method, true),
      () => refuter.search(SECOND_SEARCH),
      () => (infer ? this.byLikeness() : undefined),
      () => (infer && hints.length > 0 ? this.byClient(hints, 0.45) : undefined),
      () => this.byClient([], 0.8),
      () => refuter.search(LAST_SEARCH),
    ];
    session.solver.start();
    for (const stage of stages) {
      const outcome = stage();
      if (outcome) return outcome;
      session.interim(this.soFar());
    }
    return this.soFar();
  }
}

export function checkModules(modules: Modules, task: Task): Outcome {
  return new ModuleCheck(modules, task).run();
}
