// Decides whether one module refines another, or whether one alone can fail. A proof is a forward simulation, and a
// refutation is a sequence of calls. A simulation that breaks refutes nothing: it only suggests a sequence to try.
import { compare, reference } from '../../core/build';
import type { Expr } from '../../core/core';
import { repeats } from '../../core/effects';
import type { Modules } from '../../core/modules/module';
import { Simulation } from '../../core/modules/simulation';
import { typeName } from '../../logic/types';
import type { Outcome } from '../../result/result';
import type { Trial } from '../../semantics/interpreter/judge';
import { checkSequential } from '../../sequential/portfolio';
import type { Task } from '../../sequential/task';
import { type Strategy, schedule } from '../../solver/scheduler';
import { Part } from '../parts';
import { ActionObligations } from './obligations';
import { ModuleRefuter } from './refuter';

type Row = Strategy<Outcome>;

/** That each variable of SPEC equals one of IMPL, where its name or its type leaves no doubt which. */
function equalVariables({ implementation, specification }: Modules): Expr[] {
  const { span } = implementation.actions[0];
  return (specification?.variables ?? []).flatMap((theirs) => {
    const alike = implementation.variables.filter(({ type }) => typeName(type) === typeName(theirs.type));
    const own = alike.find(({ name }) => `spec_${name}` === theirs.name) ?? (alike.length === 1 ? alike[0] : undefined);
    return own ? [compare(reference(own, span), '=', reference(theirs, span), span)] : [];
  });
}

class ModuleCheck {
  private readonly refuter: ModuleRefuter;
  /** For the problems that a simulation poses, whose warnings would be about text that no one wrote. */
  private readonly quiet: Task;
  /** What IMPL claims of itself. */
  private readonly claims: readonly Expr[];
  /** What may only help: the coupling, and the invariants of SPEC. */
  private readonly hints: readonly Expr[];
  private readonly written: ActionObligations;
  private readonly clients: Part[] = [];

  constructor(
    private readonly modules: Modules,
    private readonly task: Task,
  ) {
    this.refuter = new ModuleRefuter(modules, task);
    this.quiet = { ...task, session: { ...task.session, warn: () => {} } };
    this.claims = modules.implementation.invariants;
    this.hints = [...(modules.specification?.invariants ?? []), ...modules.couplings];
    this.written = new ActionObligations(modules, this.quiet, [...this.claims, ...this.hints], () => this.report());
  }

  private soFar(): Outcome {
    const { implementation, specification } = this.modules;
    const { depth, isComplete } = this.refuter.best;
    const unrolled = Math.max(0, ...this.clients.map(({ outcome }) => outcome.bound ?? 0));
    const loops = [...implementation.actions, ...(specification?.actions ?? [])].some(({ statement }) =>
      repeats(statement),
    );
    const [bound, boundUnit] =
      unrolled > (isComplete ? depth : 0)
        ? [unrolled, loops ? 'calls, and turns of each loop' : 'calls']
        : [Math.max(0, depth), isComplete ? 'calls' : 'calls with small values'];
    return {
      verdict: 'bounded',
      bound,
      boundUnit,
      obligations: this.written.obligations,
      diagnostics: this.written.notes,
    };
  }

  private byEqualVariables(): Row[] {
    const equalities = equalVariables(this.modules);
    if (equalities.length === 0) return [];
    const obligations = new ActionObligations(this.modules, this.quiet, [...this.claims, ...equalities]);
    const run: Row['run'] = ({ left }) => {
      const outcome = obligations.attempt(left, 'simulation, with equal variables as the coupling', false);
      return outcome && { ...outcome, obligations: undefined };
    };
    return [{ name: 'equal variables', work: 800, again: () => !obligations.isBroken, run }];
  }

  /** Checks a client that makes any calls. Its invariant is a coupling, and its unrolling gives a bound. */
  private byClient(name: string, hints: readonly Expr[]): Row {
    const { modules, task } = this;
    const client = new Simulation(modules, task.problem, [...this.claims, ...hints]).client();
    let trial: Trial | undefined;
    const onCounterexample = (each: Trial): void => {
      trial = each;
    };
    const part = new Part({ ...this.quiet, problem: client.problem, onCounterexample }, checkSequential, () =>
      this.report(),
    );
    this.clients.push(part);
    const run: Row['run'] = ({ left }) => {
      const outcome = part.attempt(left);
      const { verdict, inferred, diagnostics } = outcome;
      if (verdict === 'refuted') return trial && this.refuter.follow(client, trial, outcome);
      // A specification statement without a result counts only in IMPL.
      if (verdict === 'vacuous' && diagnostics[0].file === modules.implementation.actions[0].span.source.name)
        return { verdict, diagnostics };
      const method = modules.specification
        ? 'simulation, with an inferred coupling'
        : 'induction on an inferred invariant';
      return verdict === 'proved' ? { verdict, method, inferred, diagnostics: [] } : undefined;
    };
    return { name, work: 3000, again: () => !part.isFinal, run };
  }

  private report(): void {
    this.task.session.interim(this.soFar());
  }

  run(): Outcome {
    const { session } = this.task;
    const { infer, unroll } = session.options;
    const { hints, refuter, written } = this;
    const method = this.modules.specification
      ? 'simulation, on the written coupling'
      : 'induction on the written invariant';
    const search: Row['run'] = ({ left }) => refuter.search(left);
    const table: Row[] = [
      { name: 'short sequences', work: 15, turns: 1, run: search },
      {
        name: 'written coupling',
        work: 2500,
        again: () => !written.isBroken,
        run: ({ left }) => written.attempt(left, method, true),
      },
      {
        name: 'sequences',
        work: 120,
        turns: unroll === undefined ? 4 : 1,
        applies: () => refuter.canGoOn,
        again: () => true,
        run: search,
      },
      ...(infer ? this.byEqualVariables() : []),
      ...(infer && hints.length > 0 ? [this.byClient('a stronger coupling', hints)] : []),
      this.byClient('any coupling', []),
    ];
    const reporting = (row: Row): Row => ({
      ...row,
      run: (budget, turn) => {
        const outcome = row.run(budget, turn);
        if (!outcome) this.report();
        return outcome;
      },
    });
    session.solver.start();
    const outcome = schedule(session, table.map(reporting)) ?? this.soFar();
    if (outcome.verdict !== 'proved' || outcome.obligations) return outcome;
    // The proof does not rest on what the written coupling has left open.
    return { ...outcome, obligations: written.obligations.filter(({ status }) => status === 'proved') };
  }
}

export function checkModules(modules: Modules, task: Task): Outcome {
  return new ModuleCheck(modules, task).run();
}
