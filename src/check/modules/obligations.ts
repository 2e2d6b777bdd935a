// A forward simulation, obligation by obligation: from any states that a relation links, each action leads to states that it links.
import type { Expr } from '../../core/core';
import type { Action, Modules } from '../../core/modules/module';
import { Simulation } from '../../core/modules/simulation';
import type { ObligationReport, Outcome } from '../../result/result';
import type { JsonValue } from '../../result/run';
import { checkSequential } from '../../sequential/portfolio';
import type { Task } from '../../sequential/task';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import { positionAt, type Span } from '../../source/source';
import { obligationAt, Part } from '../parts';

type Place = Pick<Diagnostic, 'file' | 'line' | 'column'>;

function liesIn({ source, start, end }: Span, { file, line = 0, column = 0 }: Place): boolean {
  const [from, to] = [start, end].map((offset) => positionAt(source, offset));
  return (
    file === source.name &&
    (line - from.line || column - from.column) >= 0 &&
    (line - to.line || column - to.column) <= 0
  );
}

function written(value: JsonValue): string {
  return Array.isArray(value) ? `[${value.map(written).join(', ')}]` : String(value);
}

export class ActionObligations {
  private readonly parts: readonly Part[];

  constructor(
    private readonly modules: Modules,
    task: Task,
    private readonly relation: readonly Expr[],
    onInterim?: () => void,
  ) {
    const simulation = new Simulation(modules, task.problem, relation);
    this.parts = modules.implementation.actions.map(
      (_, at) => new Part({ ...task, problem: simulation.obligation(at) }, checkSequential, onInterim),
    );
  }

  /** Whether one fails from linked states, so that the relation is no simulation. */
  get isBroken(): boolean {
    return this.parts.some(({ isFinal, outcome }) => isFinal && outcome.verdict !== 'proved');
  }

  /** Gives the work to each action that is open. Unless `goesOn`, it stops at one that is broken. */
  attempt(work: number, method: string, goesOn: boolean): Outcome | undefined {
    for (const part of this.parts) if (goesOn || !this.isBroken) part.attempt(work);
    if (!this.parts.every(({ outcome }) => outcome.verdict === 'proved')) return undefined;
    const inferred = this.parts.flatMap(({ outcome }) => outcome.inferred ?? []);
    return { verdict: 'proved', method, inferred, obligations: this.obligations, diagnostics: [] };
  }

  /** What must hold at a place, where that is the simulation's claim and not one of the text. */
  private titleAt({ name, span }: Action, place: Place): string | undefined {
    const action = name ? `\`${name}\`` : 'the initialisation';
    const relation = this.modules.specification ? 'the coupling' : 'the invariant';
    if (this.relation.some((claim) => liesIn(claim.span, place)))
      return `${action} ${name ? 'keeps' : 'establishes'} this part of ${relation}`;
    const isAtHead = liesIn(name ? span : { ...span, end: span.start }, place);
    return isAtHead && this.modules.specification ? `the specification can follow ${action}` : undefined;
  }

  private reportsOn(
    action: Action,
    { verdict, obligations, diagnostics, counterexample }: Outcome,
  ): readonly ObligationReport[] {
    const within = action.name ? `\`${action.name}\`` : 'the initialisation';
    if (verdict === 'refuted') {
      const [{ file = '', line = 0, column = 0 }] = diagnostics;
      const title = this.titleAt(action, { file, line, column }) ?? `${within} gets past this`;
      return [{ title, file, line, column, status: 'weak', state: counterexample?.initial, work: 0 }];
    }
    if (!obligations || obligations.length === 0)
      return [obligationAt(action.span, `${within} is simulated`, verdict === 'proved' ? 'proved' : 'open')];
    return obligations.map((each) => {
      const own = /assertion/.test(each.title) && this.titleAt(action, each);
      return { ...each, title: own || `in ${within}, ${each.title}` };
    });
  }

  get obligations(): ObligationReport[] {
    return this.modules.implementation.actions.flatMap((action, at) => this.reportsOn(action, this.parts[at].outcome));
  }

  /** One at the place of each obligation that is not proved. */
  get notes(): Diagnostic[] {
    return this.modules.implementation.actions.flatMap((action, at) => {
      const { outcome } = this.parts[at];
      const unproved = this.reportsOn(action, outcome).filter(({ status }) => status !== 'proved');
      return unproved.map(({ title, status, state = {}, ...place }): Diagnostic => {
        const known = outcome.diagnostics.find(
          ({ file, line, column }) => file === place.file && line === place.line && column === place.column,
        );
        const values = Object.entries(state).map(([name, value]) => `${name} = ${written(value)}`);
        const help =
          action.name && values.length > 0 && `it fails from ${values.join(', ')}, which calls may never reach`;
        const message =
          status === 'weak' ? `it does not follow that ${title}` : `the solver could not show that ${title}`;
        const note = known ?? diagnose('note', action.span, message);
        return { ...note, severity: 'note', message, ...(help && outcome.verdict === 'refuted' && { help }) };
      });
    });
  }
}
