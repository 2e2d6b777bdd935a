// Lowers procedures, `mu` and calls. Dynamic scope is resolved here, by one instance for each way of binding the free names.
import { BOOL } from '../../logic/types';
import { diagnose, reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import { rejectAssume } from '../../syntax/gcl/errors';
import { foreignStatement } from '../../syntax/gcl/foreign';
import type { Command, Expression, Name, ProcedureDeclaration } from '../../syntax/gcl/tree';
import { assignment, declaring, reference, sequence } from '../build';
import type { Expr, Procedure, Statement, Target, Variable } from '../core';
import { allExprs, ownExprs, ownTargets, statementsIn, variablesIn } from '../walk';
import { type Declarations, rejectRepeats } from './declarations';
import type { ExpressionLowering, Scope } from './expressions';
import { FreeNames } from './free-names';
import { Returns } from './returns';
import { asLoop, readsFirst } from './simplify';

/** The variables of one declaration, which all its instances share. That keeps the instances finite. */
export interface Signature {
  readonly parameters: readonly Variable[];
  /** The results as the body sees them. */
  readonly results: readonly Variable[];
  /** The results as they are handed over. The caller declares these, and only `post` and the way out mention them. */
  readonly outputs: readonly Variable[];
}

interface Recursion {
  /** The names that its body uses without declaring them. */
  readonly names: readonly string[];
  instance(locals: Scope['locals'], call: Name): Procedure;
}

export interface Context {
  readonly locals: Scope['locals'];
  /** The enclosing `mu`s. */
  readonly recursions: ReadonlyMap<string, Recursion>;
  readonly returns: Returns;
  /** Of the enclosing procedure. */
  readonly signature?: Signature;
  readonly inLemma?: true;
}

type Call = { readonly name: Name; readonly args: readonly Expression[]; readonly span: Span };

function counted(count: number, noun: string): string {
  return `${count === 0 ? 'no' : count} ${noun}${count === 1 ? '' : 's'}`;
}

function blank(name: Name, parameters: readonly Variable[], span: Span): Procedure {
  return { name: name.text, parameters, pre: [], post: [], body: { kind: 'abort', span }, span };
}

export class ProcedureLowering {
  readonly free: FreeNames;
  private readonly instances = new Map<string, Procedure>();
  private readonly signatures = new Map<ProcedureDeclaration, Signature>();
  private readonly flags = new Map<Command, Variable>();
  /** The locals that some callee uses. */
  private readonly borrowed = new Set<Variable>();

  constructor(
    private readonly declarations: Declarations,
    private readonly expressions: ExpressionLowering,
    private readonly lower: (command: Command, context: Context) => Statement,
  ) {
    this.free = new FreeNames(declarations.procedures);
  }

  /** For the body of a program, a procedure or a lemma. Its `returns` must resolve what is lowered in it. */
  contextOf(body: Command, locals: Scope['locals']): Context {
    const flag = (): Variable => {
      const made =
        this.flags.get(body) ?? this.declarations.variables.create('returned', BOOL, 'local', { hidden: true });
      this.flags.set(body, made);
      return made;
    };
    return { locals, recursions: new Map(), returns: new Returns(flag) };
  }

  isBorrowed(variable: Variable): boolean {
    return this.borrowed.has(variable);
  }

  isLowered(declaration: ProcedureDeclaration): boolean {
    return this.signatures.has(declaration);
  }

  signatureOf(declaration: ProcedureDeclaration): Signature {
    let signature = this.signatures.get(declaration);
    if (!signature) {
      const { parameters, results: { names } = { names: [] } } = declaration;
      const declare = (typed: typeof parameters): Variable[] => this.declarations.parameters(typed, 'local');
      signature = { parameters: declare(parameters), results: declare(names), outputs: declare(names) };
      rejectRepeats(
        [...parameters, ...names].map(({ name }) => name),
        'is both a parameter and a result',
      );
      this.signatures.set(declaration, signature);
    }
    return signature;
  }

  private borrow(names: readonly string[], locals: Scope['locals']): Variable[] {
    const found = names.flatMap((each) => locals.get(each) ?? []);
    for (const variable of found) this.borrowed.add(variable);
    return found;
  }

  private warn(call: Name, message: string, help: string): void {
    this.declarations.warnings.push(diagnose('warning', call.span, message, { help }));
  }

  /** `X` stands for the whole, so in a later round a name means a local that was declared on the way to `X`. */
  recursion({ name, body, span }: Command & { kind: 'mu' }, outer: Context): Statement {
    const names = [
      ...new Set([...this.free.inCommand(body), ...[...outer.recursions.values()].flatMap((each) => each.names)]),
    ];
    const instances = new Map<string, Procedure>();
    const instance = (locals: Scope['locals'], call: Name): Procedure => {
      const borrowed = this.borrow(names, locals);
      const key = borrowed.map(({ slot }) => slot).join();
      const known = instances.get(key);
      if (known) return known;
      for (const variable of borrowed.filter((each) => outer.locals.get(each.name) !== each))
        this.warn(
          call,
          `from this \`${name.text}\` on, \`${variable.name}\` means the local of the round before`,
          'rename the local',
        );
      const procedure = blank(name, [], span);
      instances.set(key, procedure);
      outer.returns.recursions.add(procedure);
      const recursions = new Map(outer.recursions).set(name.text, { names, instance });
      procedure.body = this.lower(body, { ...outer, locals, recursions });
      return procedure;
    };
    const procedure = instance(outer.locals, name);
    return asLoop(procedure) ?? { kind: 'call', procedure, args: [], span: { ...span, end: name.span.end } };
  }

  /** Hands the results over as they stand. */
  private handOver({ results, outputs }: Signature, span: Span): Statement[] {
    return results.length === 0
      ? []
      : [
          assignment(
            outputs,
            results.map((each) => reference(each, span)),
            span,
          ),
        ];
  }

  private body(
    { body, results: written }: ProcedureDeclaration,
    signature: Signature,
    locals: Scope['locals'],
  ): Statement {
    const context = { ...this.contextOf(body, locals), signature };
    const span = written?.span ?? body.span;
    const whole = sequence([this.lower(body, context), ...this.handOver(signature, span)], body.span);
    const resolved = context.returns.resolve(whole);
    const used = new Set(
      statementsIn(resolved).flatMap((each) => [...ownTargets(each), ...variablesIn(ownExprs(each))]),
    );
    return signature.results
      .filter((variable) => used.has(variable) || this.borrowed.has(variable))
      .reduceRight((inner: Statement, variable): Statement => {
        const arbitrary = readsFirst(whole, variable, this.borrowed.has(variable), context.returns.isExit);
        return { kind: 'local', variable, arbitrary, body: inner, span };
      }, resolved);
  }

  instance(declaration: ProcedureDeclaration, callerLocals: Scope['locals'], call: Name): Procedure {
    const { name } = declaration;
    const borrowed = this.borrow(this.free.ofProcedure(name.text), callerLocals);
    const key = `${name.text} ${borrowed.map(({ slot }) => slot)}`;
    const known = this.instances.get(key);
    if (known) return known;
    for (const variable of borrowed) {
      const message = `in this call of \`${name.text}\`, \`${variable.name}\` means the caller's local, not a global`;
      this.warn(call, message, 'pass it as a parameter, or rename the local');
    }
    const signature = this.signatureOf(declaration);
    const procedure = blank(name, signature.parameters, name.span);
    this.instances.set(key, procedure);
    const scopeWith = (results: readonly Variable[]): Scope['locals'] =>
      new Map([...borrowed, ...signature.parameters, ...results].map((variable) => [variable.name, variable]));
    const claim: Scope = { locals: scopeWith(signature.outputs), place: 'claim' };
    procedure.pre = declaration.pre.map((each) => this.expressions.condition(each, claim));
    procedure.post = declaration.post.map((each) => this.expressions.condition(each, { ...claim, place: 'post' }));
    procedure.bound = this.expressions.bound(declaration.bound, claim);
    for (const part of allExprs([...procedure.pre, ...procedure.post, ...(procedure.bound?.parts ?? [])])) {
      if (part.kind !== 'variable' || part.moment === 'after' || !signature.outputs.includes(part.variable)) continue;
      const result = part.variable.name;
      reject(
        part.span,
        `the result \`${result}\` has no value before the call`,
        `in \`post\` it is written \`${result}'\``,
      );
    }
    for (const each of procedure.post) this.expressions.warnIfUnprimed(each);
    procedure.body = this.body(declaration, signature, scopeWith(signature.results));
    return procedure;
  }

  private rejectUnknown(name: Name, { recursions }: Context): never {
    if (name.text === 'assume') rejectAssume(name.span);
    const foreign = foreignStatement(name.text);
    const { procedures, lemmas, applicables, withheld } = this.declarations;
    if (foreign && !withheld.has(name.text)) reject(name.span, foreign.message, foreign.help);
    if (applicables.get(name.text)?.kind === 'function')
      reject(
        name.span,
        `\`${name.text}\` is a function, so its call is no statement`,
        `assign its value, as in \`x := ${name.text}(…)\``,
      );
    const known = [
      ...procedures.keys(),
      ...lemmas.keys(),
      ...recursions.keys(),
      'skip',
      'abort',
      'assert',
      'fork',
      'return',
    ];
    return this.declarations.rejectUnknown('procedure', name, known);
  }

  private callOf(procedure: Procedure, { name, args, span }: Call, context: Context): Statement {
    const scope: Scope = { ...context, place: procedure.isLemma ? 'claim' : 'code' };
    return { kind: 'call', procedure, args: this.expressions.arguments(name, args, procedure.parameters, scope), span };
  }

  private declared(declaration: ProcedureDeclaration, call: Call, context: Context, targets: number): Statement {
    const { name, span } = call;
    if (context.inLemma) reject(name.span, `a lemma may call only lemmas, and \`${name.text}\` is a procedure`);
    const count = declaration.results?.names.length ?? 0;
    if (count !== targets) {
      const help =
        count === 0
          ? undefined
          : `write \`${declaration.results?.names.map((each) => each.name.text).join(', ')} := ${name.text}(…)\`, with variables of your own`;
      reject(
        span,
        `\`${name.text}\` has ${counted(count, 'result')}, but this takes ${targets === 0 ? 'none' : targets}`,
        help,
      );
    }
    return this.callOf(this.instance(declaration, context.locals, name), call, context);
  }

  call(call: Call, context: Context): Statement {
    const { name } = call;
    const own =
      context.recursions.get(name.text)?.instance(context.locals, name) ??
      this.declarations.lemmas.get(name.text)?.call;
    if (own) return this.callOf(own, call, context);
    return this.declared(
      this.declarations.procedures.get(name.text) ?? this.rejectUnknown(name, context),
      call,
      context,
      0,
    );
  }

  /** The call, if these values are one call of a procedure that has results. A function of the same name comes first. */
  callAmong(values: readonly (Expression | undefined)[]): Call | undefined {
    const [only] = values;
    const { procedures, applicables } = this.declarations;
    if (values.length !== 1 || only?.kind !== 'call' || applicables.has(only.name.text)) return undefined;
    return procedures.get(only.name.text)?.results && only;
  }

  /** `x, a[i] := P(e)`. The targets are found and assigned when the call has returned. */
  assignResults(targets: readonly Target[], call: Call, span: Span, context: Context): Statement {
    const declaration = this.declarations.procedures.get(call.name.text) as ProcedureDeclaration;
    const entered = this.declared(declaration, call, context, targets.length);
    const { outputs } = this.signatureOf(declaration);
    const values = outputs.map((each) => reference(each, call.span));
    for (const [at, value] of values.entries()) this.expressions.agree(value, targets[at].type);
    return declaring(outputs, sequence([entered, { kind: 'assign', targets, values, span }], span), span);
  }

  exit({ values, span }: Command & { kind: 'return' }, context: Context): Statement {
    const { signature = { parameters: [], results: [], outputs: [] } } = context;
    const { results, outputs } = signature;
    const exit = context.returns.exit(span);
    const call = results.length > 0 && this.callAmong(values);
    if (call) {
      const targets = results.map((variable) => ({ variable, indices: [], type: variable.type, span }));
      return sequence(
        [this.assignResults(targets, call, span, context), ...this.handOver(signature, span), exit],
        span,
      );
    }
    if (values.length === 0) return sequence([...this.handOver(signature, span), exit], span);
    if (values.length !== results.length) {
      const owner = context.inLemma ? 'a lemma' : context.signature ? 'the procedure' : 'a program';
      const help =
        results.length === 0 && context.signature ? 'declare them, as in `proc P() returns (r: int)`' : undefined;
      reject(
        span,
        `this returns ${counted(values.length, 'value')}, but ${owner} has ${counted(results.length, 'result')}`,
        help,
      );
    }
    const given: Expr[] = values.map((value, at) =>
      this.expressions.expect(value, results[at].type, { ...context, place: 'code' }),
    );
    return sequence([assignment(outputs, given, span), exit], span);
  }
}
