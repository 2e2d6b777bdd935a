// Pairs the calls of two recursions: one joint procedure does the work of a call of IMPL and of a call of SPEC.
import { reference, sequence } from '../../core/build';
import type { Procedure, Statement, StatementOf, Variable } from '../../core/core';
import { Effects, repeats } from '../../core/effects';

export type Side = 'own' | 'theirs';
type Call = StatementOf<'call'>;

export interface Pairing {
  /** The variables that no procedure declares. */
  readonly globals: ReadonlySet<Variable>;
  /** The side whose endless runs need not be ruled out. */
  readonly mayDiverge: Side;
  /** The side that goes two calls deep for each call of the other. */
  readonly unfolds?: Side;
  weave(own: Statement, theirs: Statement): Statement;
}

interface Joint {
  readonly own: Procedure;
  readonly theirs: Procedure;
  /** The side that enters its body alone, while the other still stands at its call. */
  readonly leads?: Side;
  readonly procedure: Procedure;
}

function callOf(procedure: Procedure): Call {
  const { parameters, span } = procedure;
  return { kind: 'call', procedure, args: parameters.map((each) => reference(each, span)), span };
}

export class CallPairer {
  private readonly joints: Joint[] = [];
  private readonly pairable = new Map<Procedure, boolean>();
  /** The joint procedure whose body is being woven. */
  private within?: Joint;

  constructor(private readonly pairing: Pairing) {}

  get hasPaired(): boolean {
    return this.joints.length > 0;
  }

  /**
   * A contract or a bound would be lost in a joint procedure. And weaving lets locals outlive their scopes, which only a
   * procedure that reads the locals of its callers could notice.
   */
  canPair(statement: Statement): statement is Call {
    if (statement.kind !== 'call') return false;
    const { procedure } = statement;
    if (!this.pairable.has(procedure)) {
      const call = callOf(procedure);
      const isPlain = procedure.pre.length + procedure.post.length === 0 && !procedure.bound;
      const isClosed = [...new Effects(call).mentioned(procedure.body)].every(
        (each) => this.pairing.globals.has(each) || procedure.parameters.includes(each),
      );
      this.pairable.set(procedure, isPlain && isClosed && repeats(call));
    }
    return this.pairable.get(procedure) as boolean;
  }

  /** Every cycle of joint calls enters bodies of both sides, so an endless one is an endless run of both programs. */
  pair(own: Call, theirs: Call): Call {
    const leads = this.within?.leads ? undefined : this.pairing.unfolds;
    const known = this.joints.find(
      (each) => each.own === own.procedure && each.theirs === theirs.procedure && each.leads === leads,
    );
    const { procedure } = known ?? this.join(own.procedure, theirs.procedure, leads);
    return { kind: 'call', procedure, args: [...own.args, ...theirs.args], span: own.span };
  }

  private join(own: Procedure, theirs: Procedure, leads?: Side): Joint {
    // The span says whose obligation it is that the recursion ends.
    const { span } = this.pairing.mayDiverge === 'own' ? own : theirs;
    const parameters = [...own.parameters, ...theirs.parameters];
    const procedure: Procedure = { name: own.name, parameters, span, body: sequence([], span), pre: [], post: [] };
    const [joint, outer] = [{ own, theirs, leads, procedure }, this.within];
    this.joints.push(joint);
    this.within = joint;
    procedure.body = this.pairing.weave(
      leads === 'theirs' ? callOf(own) : own.body,
      leads === 'own' ? callOf(theirs) : theirs.body,
    );
    this.within = outer;
    return joint;
  }
}
