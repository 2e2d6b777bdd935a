// Lowers the statements of one file. Procedures and calls are in procedures.ts.
import { INT, type Type } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import { joinSpans, positionAt } from '../../source/source';
import type { ArmSyntax, Command, ForSyntax, Name, ProcedureDeclaration, TargetSyntax } from '../../syntax/gcl/tree';
import { assignment, compare, constant, declaring, logical, reference, sequence } from '../build';
import type { Arm, Expr, Statement, Target, Variable } from '../core';
import { allExprs, reachableStatements, variablesIn } from '../walk';
import { type Declarations, rejectRepeats } from './declarations';
import type { ExpressionLowering, Scope } from './expressions';
import { type Context, ProcedureLowering } from './procedures';
import { assignsFirst, readsFirst } from './simplify';

/** One step cannot start a process, or wait for one. */
export function requireIndivisible(program: Statement): void {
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
  readonly procedures: ProcedureLowering;
  /** One variable for each place that declares one, whichever instance it is in. That keeps the instances finite. */
  private readonly locals = new Map<object, Variable>();
  /** The locals that nothing may assign, and why. */
  private readonly fixed = new Map<Variable, string>();

  /**
   * `isReplayed` is for a program whose runs `--choices` lists. Stored lists have a value for every local but the plainest,
   * so there a local stays a choice even where no run reads its first value.
   */
  constructor(
    private readonly declarations: Declarations,
    private readonly expressions: ExpressionLowering,
    private readonly constants: ReadonlySet<Variable>,
    private readonly isReplayed = false,
  ) {
    this.procedures = new ProcedureLowering(declarations, expressions, (command, context) =>
      this.lower(command, context),
    );
  }

  program(command: Command): Statement {
    const context = this.procedures.contextOf(command, new Map());
    const program = context.returns.resolve(this.lower(command, context));
    requireIndivisible(program);
    return program;
  }

  /** The written proof of a lemma with these parameters. */
  proof(body: Command, parameters: readonly Variable[]): Statement {
    for (const each of parameters) this.fixed.set(each, 'a parameter of a lemma');
    const context = this.procedures.contextOf(body, new Map(parameters.map((each) => [each.name, each])));
    return context.returns.resolve(this.lower(body, { ...context, inLemma: true }));
  }

  /** Finds the faults in procedures that nothing calls. */
  checkUncalled(procedures: readonly ProcedureDeclaration[]): void {
    const usedBy = ({ name }: ProcedureDeclaration): number => this.procedures.free.ofProcedure(name.text).length;
    for (const { name } of procedures.toSorted((a, b) => usedBy(a) - usedBy(b))) {
      const declaration = this.declarations.procedures.get(name.text) as ProcedureDeclaration;
      if (!this.procedures.isLowered(declaration))
        requireIndivisible(this.procedures.instance(declaration, new Map(), name).body);
    }
  }

  private assignable(name: Name, { locals, inLemma }: Context): Variable {
    const refuse = (what: string, help?: string): never =>
      reject(name.span, `\`${name.text}\` is ${what}, so it cannot be assigned`, help);
    const { applicables, values } = this.declarations;
    if (!locals.has(name.text)) {
      if (applicables.get(name.text)?.kind === 'constructor') refuse('a constructor');
      if (values.has(name.text)) refuse('declared const', 'work on a `local` copy');
      if (inLemma) reject(name.span, `a lemma assigns only its locals, and \`${name.text}\` is not one`);
    }
    const variable = locals.get(name.text) ?? this.declarations.global(name);
    const why = this.constants.has(variable) ? 'declared const' : this.fixed.get(variable);
    return why ? refuse(why, 'work on a `local` copy') : variable;
  }

  /** What is assigned to a ghost may read whatever an annotation may. */
  private scopeFor({ ghost }: Variable, context: Context): Scope {
    return { ...context, place: ghost ? 'claim' : 'code' };
  }

  private target({ name, indices, span }: TargetSyntax, context: Context): Target {
    const variable = this.assignable(name, context);
    const type = indices.reduce((array) => this.expressions.elementOf({ type: array, span: name.span }), variable.type);
    const lowered = indices.map((each) => this.expressions.expect(each, INT, this.scopeFor(variable, context)));
    return this.declarations.unifier.track({ variable, indices: lowered, type, span });
  }

  private assignment({ targets, values, span }: Command & { kind: 'assign' }, context: Context): Statement {
    const call = this.procedures.callAmong(values);
    const [only] = values;
    // A call of something unknown is better reported as that.
    if (!call && targets.length > 1 && values.length === 1 && only?.kind === 'call')
      this.expressions.lower(only, { ...context, place: 'claim' });
    if (!call && targets.length !== values.length)
      reject(span, `this assignment has ${targets.length} on the left and ${values.length} on the right`);
    rejectRepeats(
      targets.filter(({ indices }) => indices.length === 0).map(({ name }) => name),
      'is assigned twice in one assignment',
    );
    const lowered = targets.map((target) => this.target(target, context));
    if (call) return this.procedures.assignResults(lowered, call, span, context);
    const given = values.map(
      (value, at) =>
        value && this.expressions.expect(value, lowered[at].type, this.scopeFor(lowered[at].variable, context)),
    );
    return { kind: 'assign', targets: lowered, values: given, span };
  }

  private arms(arms: readonly ArmSyntax[], context: Context): Arm[] {
    return arms.map(({ guard, body }) => ({
      guard: this.expressions.condition(guard, { ...context, place: 'code' }),
      body: this.lower(body, context),
    }));
  }

  /** The variable that is declared at `place`. */
  private declare(place: object, name: Name, type: () => Type, marks?: Pick<Variable, 'ghost' | 'hidden'>): Variable {
    const { variables, unifier } = this.declarations;
    if (name.text === 'st') reject(name.span, "`st` and `st'` may not appear in a program", 'choose another name');
    const variable = this.locals.get(place) ?? unifier.track(variables.create(name.text, type(), 'local', marks));
    this.locals.set(place, variable);
    return variable;
  }

  private local({ name, type, ghost, body, span }: Command & { kind: 'local' }, context: Context): Statement {
    const { declarations } = this;
    const typeOf = (): Type => (type ? declarations.type(type) : declarations.unifier.unknown());
    const variable = this.declare(name, name, typeOf, ghost && { ghost });
    const lowered = this.lower(body, { ...context, locals: new Map(context.locals).set(name.text, variable) });
    const isRead = readsFirst(lowered, variable, this.procedures.isBorrowed(variable), context.returns.isExit);
    const arbitrary = !assignsFirst(lowered, variable) && (this.isReplayed || isRead);
    return { kind: 'local', variable, arbitrary, body: lowered, span };
  }

  /** `for` is a `do` on a counter, between limits that are kept in locals. Where the counter lies is an invariant of it. */
  private counted(loop: ForSyntax, outer: Context): Statement {
    const { counter: name, from, to, body, span } = loop;
    const head = joinSpans(name.span, to.span);
    const counter = this.declare(name, name, () => INT);
    this.fixed.set(counter, 'the counter of a `for`');
    const kept = new Map<Variable, Expr>();
    const [first, ...limits] = [from, to].flatMap((syntax): Expr[] => {
      const value = this.expressions.expect(syntax, INT, { ...outer, place: 'code' });
      if (value.kind === 'literal') return syntax === from ? [value, value] : [value];
      const text = `${name.text}_${syntax === from ? 'first' : 'end'}`;
      const variable = this.declare(syntax, { ...name, text }, () => INT, { hidden: true });
      kept.set(variable, value);
      return [...(syntax === from ? [value] : []), reference(variable, syntax.span)];
    });
    const [low, high] = limits;
    const [i, one] = [reference(counter, name.span), constant(1n, head)];
    const context = { ...outer, locals: new Map(outer.locals).set(name.text, counter) };
    const claim: Scope = { ...context, place: 'claim' };
    const inRange = [
      compare(low, '<=', i, head),
      logical('or', [compare(i, '<=', high, head), compare(i, '=', low, head)], head),
    ];
    const invariants = [...inRange, ...loop.invariants.map((each) => this.expressions.condition(each, claim))];
    const left: Expr = { kind: '-', args: [high, i], type: INT, span: head };
    const bound = this.expressions.bound(loop.bound, claim) ?? { parts: [left], span: head };
    const step = assignment([counter], [{ kind: '+', args: [i, one], type: INT, span: head }], {
      ...span,
      end: head.end,
    });
    const arms = [{ guard: compare(i, '<', high, head), body: sequence([this.lower(body, context), step], body.span) }];
    const repeated: Statement = { kind: 'do', arms, invariants, bound, span };
    const [variables, values, start] = [[...kept.keys()], [...kept.values()], step.span];
    if (!variablesIn(values).has(counter)) {
      const begin = assignment([counter, ...variables], [first, ...values], start);
      return declaring([counter, ...variables], sequence([begin, repeated], span), span);
    }
    // The limits read the counter of a caller's turn of this same loop, which the new one would hide.
    const inner = declaring([counter], sequence([assignment([counter], [low], start), repeated], span), span);
    return declaring(variables, sequence([assignment(variables, values, start), inner], span), span);
  }

  private specification(command: Command & { kind: 'specification' }, context: Context): Statement {
    rejectRepeats(command.frame, 'is listed twice');
    const frame = command.frame.map((name) => this.assignable(name, context));
    const pre = this.expressions.condition(command.pre, { ...context, place: 'claim' });
    const post = this.expressions.condition(command.post, { ...context, place: 'post' });
    this.expressions.warnIfUnprimed(post);
    const steered = frame.find(({ ghost }) => !ghost);
    for (const part of steered ? allExprs([post]) : []) {
      if (part.kind === 'variable' && part.variable.ghost)
        reject(
          part.span,
          `\`${part.variable.name}\` is a ghost, so it cannot decide the value of \`${steered?.name}\``,
        );
    }
    return { kind: 'specification', frame, pre: [pre], post: [post], span: command.span };
  }

  private lower(command: Command, context: Context): Statement {
    const { span } = command;
    const claim: Scope = { ...context, place: 'claim' };
    if (context.inLemma && (command.kind === 'fork' || command.kind === 'atomic'))
      reject(span, 'a lemma is a sequential proof, so it cannot start or wait for a process');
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
        const bound = this.expressions.bound(command.bound, claim);
        return { kind: 'do', invariants, bound, arms: this.arms(command.arms, context), span };
      }
      case 'for':
        return this.counted(command, context);
      case 'assert':
      case 'claim':
        return { kind: 'assert', condition: this.expressions.condition(command.condition, claim), span };
      case 'specification':
        return this.specification(command, context);
      case 'local':
        return this.local(command, context);
      case 'mu':
        return this.procedures.recursion(command, context);
      case 'call':
        return this.procedures.call(command, context);
      case 'return':
        return this.procedures.exit(command, context);
      case 'fork':
        return { kind: 'fork', body: this.lower(command.body, context), span };
      case 'atomic': {
        const guard = command.guard && this.expressions.condition(command.guard, { ...context, place: 'code' });
        return { kind: 'atomic', guard, body: this.lower(command.body, context), span };
      }
    }
  }
}
