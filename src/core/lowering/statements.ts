import { INT } from '../../logic/types';
import { diagnose, reject } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import { rejectAssume } from '../../syntax/gcl/errors';
import type { ArmSyntax, Command, Name, ProcedureDeclaration, TargetSyntax } from '../../syntax/gcl/tree';
import type { Arm, Procedure, Statement, Target, Variable } from '../core';
import { reachableStatements } from '../walk';
import { type Declarations, rejectRepeats } from './declarations';
import type { ExpressionLowering, Scope } from './expressions';
import { freeNames } from './free-names';
import { asLoop, assignsFirst } from './simplify';

interface Context {
  readonly locals: Scope['locals'];
  /** The enclosing `mu`s. */
  readonly recursions: ReadonlyMap<string, Procedure>;
}

const OUTERMOST: Context = { locals: new Map(), recursions: new Map() };

/** One step cannot start a process, or wait for one. */
function requireIndivisible(program: Statement): void {
  for (const outer of reachableStatements(program)) {
    if (outer.kind !== 'atomic') continue;
    const inner = reachableStatements(outer.body).find(
      (each) => each.kind === 'fork' || (each.kind === 'atomic' && each.guard),
    );
    if (!inner) continue;
    const [what, step] = [inner.kind === 'fork' ? 'fork' : 'await', outer.guard ? 'await' : 'atomic'];
    const { line } = positionAt(outer.span.source, outer.span.start);
    reject(
      inner.span,
      `this \`${what}\` is reached inside the \`${step}\` on line ${line}, which is one indivisible step`,
    );
  }
}

/** Lowers one program, and the procedures that it calls. */
export class StatementLowering {
  private readonly free: ReadonlyMap<string, ReadonlySet<string>>;
  private readonly instances = new Map<string, Procedure>();
  /** One variable for each place that declares one, whichever instance it is in. That keeps the instances finite. */
  private readonly locals = new Map<Name, Variable>();
  private readonly parameters = new Map<ProcedureDeclaration, Variable[]>();

  constructor(
    private readonly declarations: Declarations,
    private readonly expressions: ExpressionLowering,
    private readonly constants: ReadonlySet<Variable>,
  ) {
    this.free = freeNames(declarations.procedures);
  }

  program(command: Command): Statement {
    const program = this.lower(command, OUTERMOST);
    requireIndivisible(program);
    return program;
  }

  /** Finds the faults in procedures that nothing calls. */
  checkUncalled(procedures: readonly ProcedureDeclaration[]): void {
    const usedBy = (name: string): number => this.free.get(name)?.size ?? 0;
    for (const { name } of procedures.toSorted((a, b) => usedBy(a.name.text) - usedBy(b.name.text))) {
      const declaration = this.declarations.procedures.get(name.text) as ProcedureDeclaration;
      if (!this.parameters.has(declaration))
        requireIndivisible(this.instance(declaration, OUTERMOST.locals, name).body);
    }
  }

  private assignable(name: Name, { locals }: Context): Variable {
    if (!locals.has(name.text) && this.declarations.applicables.get(name.text)?.kind === 'constructor') {
      reject(name.span, `\`${name.text}\` is a constructor, so it cannot be assigned`);
    }
    const variable = locals.get(name.text) ?? this.declarations.global(name);
    if (this.constants.has(variable))
      reject(name.span, `\`${name.text}\` is declared const, so it cannot be assigned`, 'work on a `local` copy');
    return variable;
  }

  private target({ name, indices, span }: TargetSyntax, context: Context): Target {
    const variable = this.assignable(name, context);
    const type = indices.reduce((array) => this.expressions.elementOf({ type: array, span: name.span }), variable.type);
    const lowered = indices.map((each) => this.expressions.expect(each, INT, { ...context, place: 'code' }));
    return this.declarations.unifier.track({ variable, indices: lowered, type, span });
  }

  private assignment({ targets, values, span }: Command & { kind: 'assign' }, context: Context): Statement {
    if (targets.length !== values.length)
      reject(span, `this assignment has ${targets.length} on the left and ${values.length} on the right`);
    rejectRepeats(
      targets.filter(({ indices }) => indices.length === 0).map(({ name }) => name),
      'is assigned twice in one assignment',
    );
    const lowered = targets.map((target) => this.target(target, context));
    const scope: Scope = { ...context, place: 'code' };
    return {
      kind: 'assign',
      targets: lowered,
      values: values.map((value, at) => value && this.expressions.expect(value, lowered[at].type, scope)),
      span,
    };
  }

  private arms(arms: readonly ArmSyntax[], context: Context): Arm[] {
    return arms.map(({ guard, body }) => ({
      guard: this.expressions.condition(guard, { ...context, place: 'code' }),
      body: this.lower(body, context),
    }));
  }

  private local({ name, type, body, span }: Command & { kind: 'local' }, context: Context): Statement {
    const { variables, unifier } = this.declarations;
    if (name.text === 'st') reject(name.span, "`st` and `st'` may not appear in a program", 'choose another name');
    const variable =
      this.locals.get(name) ??
      unifier.track(variables.create(name.text, type ? this.declarations.type(type) : unifier.unknown(), 'local'));
    this.locals.set(name, variable);
    const lowered = this.lower(body, { ...context, locals: new Map(context.locals).set(name.text, variable) });
    return { kind: 'local', variable, arbitrary: !assignsFirst(lowered, variable), body: lowered, span };
  }

  private recursion({ name, body, span }: Command & { kind: 'mu' }, context: Context): Statement {
    const procedure: Procedure = {
      name: name.text,
      parameters: [],
      pre: [],
      post: [],
      body: { kind: 'abort', span },
      span,
    };
    procedure.body = this.lower(body, {
      ...context,
      recursions: new Map(context.recursions).set(name.text, procedure),
    });
    return asLoop(procedure) ?? { kind: 'call', procedure, args: [], span: { ...span, end: name.span.end } };
  }

  private instance(declaration: ProcedureDeclaration, callerLocals: Context['locals'], call: Name): Procedure {
    const { name } = declaration;
    const borrowed = [...(this.free.get(name.text) ?? [])].flatMap((each) => callerLocals.get(each) ?? []);
    const key = `${name.text} ${borrowed.map(({ slot }) => slot)}`;
    const known = this.instances.get(key);
    if (known) return known;
    for (const variable of borrowed) {
      const message = `in this call of \`${name.text}\`, \`${variable.name}\` means the caller's local, not a global`;
      this.declarations.warnings.push(
        diagnose('warning', call.span, message, { help: 'pass it as a parameter, or rename the local' }),
      );
    }
    const parameters =
      this.parameters.get(declaration) ?? this.declarations.parameters(declaration.parameters, 'local');
    this.parameters.set(declaration, parameters);
    const procedure: Procedure = {
      name: name.text,
      parameters,
      pre: [],
      post: [],
      body: { kind: 'abort', span: name.span },
      span: name.span,
    };
    this.instances.set(key, procedure);
    const locals = new Map([...borrowed, ...parameters].map((variable) => [variable.name, variable]));
    procedure.pre = declaration.pre.map((each) => this.expressions.condition(each, { locals, place: 'claim' }));
    procedure.post = declaration.post.map((each) => this.expressions.postcondition(each, locals));
    procedure.bound = this.expressions.bound(declaration.bound, { locals, place: 'claim' });
    procedure.body = this.lower(declaration.body, { ...OUTERMOST, locals });
    return procedure;
  }

  private call({ name, args, span }: Command & { kind: 'call' }, context: Context): Statement {
    const { procedures } = this.declarations;
    const declaration = procedures.get(name.text);
    const procedure =
      context.recursions.get(name.text) ?? (declaration && this.instance(declaration, context.locals, name));
    if (!procedure) {
      if (name.text === 'assume') rejectAssume(name.span);
      this.declarations.rejectUnknown('procedure', name, [
        ...procedures.keys(),
        ...context.recursions.keys(),
        'skip',
        'abort',
        'assert',
        'fork',
      ]);
    }
    return {
      kind: 'call',
      procedure,
      args: this.expressions.arguments(name, args, procedure.parameters, { ...context, place: 'code' }),
      span,
    };
  }

  private lower(command: Command, context: Context): Statement {
    const { span } = command;
    const claim: Scope = { locals: context.locals, place: 'claim' };
    switch (command.kind) {
      case 'skip':
      case 'abort':
        return { kind: command.kind, span };
      case 'assign':
        return this.assignment(command, context);
      case 'sequence':
      case 'choice':
        return { kind: command.kind, parts: command.parts.map((part) => this.lower(part, context)), span };
      case 'if':
        return {
          kind: 'if',
          arms: this.arms(command.arms, context),
          otherwise: command.otherwise && this.lower(command.otherwise, context),
          span,
        };
      case 'do': {
        const invariants = command.invariants.map((each) => this.expressions.condition(each, claim));
        return {
          kind: 'do',
          invariants,
          bound: this.expressions.bound(command.bound, claim),
          arms: this.arms(command.arms, context),
          span,
        };
      }
      case 'assert':
      case 'claim':
        return { kind: 'assert', condition: this.expressions.condition(command.condition, claim), span };
      case 'specification': {
        rejectRepeats(command.frame, 'is listed twice');
        const frame = command.frame.map((name) => this.assignable(name, context));
        const pre = [this.expressions.condition(command.pre, claim)];
        return {
          kind: 'specification',
          frame,
          pre,
          post: [this.expressions.postcondition(command.post, context.locals)],
          span,
        };
      }
      case 'local':
        return this.local(command, context);
      case 'mu':
        return this.recursion(command, context);
      case 'call':
        return this.call(command, context);
      case 'fork':
        return { kind: 'fork', body: this.lower(command.body, context), span };
      case 'atomic': {
        const guard = command.guard && this.expressions.condition(command.guard, { ...context, place: 'code' });
        return { kind: 'atomic', guard, body: this.lower(command.body, context), span };
      }
    }
  }
}
