import { constant, reference } from '../../core/build';
import type { Expr, PureFunction, Variable } from '../../core/core';
import { Declarations, rejectRepeats } from '../../core/lowering/declarations';
import { ExpressionLowering, type Scope } from '../../core/lowering/expressions';
import { StatementLowering } from '../../core/lowering/statements';
import { BOOL, INT } from '../../logic/types';
import type { Division } from '../../result/options';
import { reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type { ClaimSyntax, LawDeclaration, LawSyntax, Sort } from '../../syntax/gcl/law-tree';
import type { Command, Expression, Name } from '../../syntax/gcl/tree';
import type { Claim, Implication, Law, Part, Unknown } from './law';

const CODE: Scope = { locals: new Map(), place: 'code' };
const TRUTHS = ['true', 'false'];

function spareName(header: readonly LawDeclaration[], preferred: readonly string[]): string {
  const taken = new Set(header.map(({ name }) => name.text));
  let name = preferred.find((each) => !taken.has(each)) ?? 'z';
  while (taken.has(name)) name += '_';
  return name;
}

/** Lowers one law. Its expressions may also use the unknowns, and every name in them must be declared. */
class LawLowering extends ExpressionLowering {
  readonly alphabet: Variable[];
  readonly unknowns = new Map<string, Unknown>();
  readonly literals = new Set<bigint>();
  /** The variables that the law names, or gives a value to in P(e). */
  readonly used = new Set<string>();
  private readonly sorts = new Map<string, Sort>();
  private readonly statements: StatementLowering;

  constructor(
    readonly names: Declarations,
    header: readonly LawDeclaration[],
    rest: Name,
    division: Division,
  ) {
    super(names, division);
    for (const each of header) if (each.kind === 'unknown') this.sorts.set(each.name.text, each.sort);
    names.add(header.filter((each) => each.kind !== 'unknown'));
    this.alphabet = [...names.globals.values(), names.variables.create(rest.text, INT, 'global')];
    this.statements = new StatementLowering(names, this, new Set());
  }

  private variable({ text, span }: Name): void {
    if (this.sorts.has(text))
      reject(span, `\`${text}\` is declared by \`${this.sorts.get(text)}\`, so it cannot stand here`);
    if (!this.names.globals.has(text)) this.undeclared({ text, span }, `var ${text} : int`);
    this.used.add(text);
  }

  private undeclared({ text, span }: Name, declaration: string): never {
    const help = didYouMean(text, [...this.sorts.keys(), ...this.names.globals.keys()]);
    return reject(
      span,
      `\`${text}\` is not declared`,
      help ?? `declare it before the first law, as in \`${declaration}\``,
    );
  }

  private unknown({ text, span }: Name, sort: Sort): Unknown {
    let unknown = this.unknowns.get(text);
    if (!unknown) {
      const result = sort === 'condition' ? BOOL : sort === 'expression' ? INT : undefined;
      const parameters = this.alphabet.map(({ name, type }) => this.names.variables.create(name, type, 'bound'));
      const callee = result && { name: text, parameters, result, body: constant(false, span), span };
      unknown = { name: text, sort, callee };
      this.unknowns.set(text, unknown);
    }
    return unknown;
  }

  private values(name: Name, args: readonly Expression[], scope: Scope): Expr[] {
    const declared = this.alphabet.length - 1;
    if (args.length > declared)
      reject(
        name.span,
        `each argument of \`${name.text}\` stands for a declared variable, and there ${declared === 1 ? 'is' : 'are'} only ${declared}`,
      );
    return args.map((arg, at) => {
      this.used.add(this.alphabet[at].name);
      return this.expect(arg, this.alphabet[at].type, scope);
    });
  }

  private application(name: Name, sort: Sort, given: readonly Expression[], scope: Scope, span: Span): Expr {
    const callee = this.unknown(name, sort).callee as PureFunction;
    const args = [
      ...this.values(name, given, scope),
      ...this.alphabet.slice(given.length).map((each) => reference(each, span)),
    ];
    return { kind: 'call', callee, args, type: callee.result, span };
  }

  override lower(syntax: Expression, scope: Scope): Expr {
    if (syntax.kind === 'literal' && typeof syntax.value === 'bigint') this.literals.add(syntax.value);
    if (syntax.kind !== 'name' && syntax.kind !== 'call') return super.lower(syntax, scope);
    const { name, span } = syntax;
    if (syntax.kind === 'name' && scope.locals.has(name.text)) return super.lower(syntax, scope);
    const sort = this.sorts.get(name.text);
    const isValue = sort === 'condition' || sort === 'expression';
    if (syntax.kind === 'name' && syntax.primed && (isValue || TRUTHS.includes(name.text)))
      reject(span, `\`${name.text}\` is not a variable, so it takes no prime`);
    if (isValue) return this.application(name, sort, 'args' in syntax ? syntax.args : [], scope, span);
    if (syntax.kind === 'name' && TRUTHS.includes(name.text)) return constant(name.text === 'true', span);
    if (syntax.kind === 'name' || sort) this.variable(name);
    else if (name.text === 'old')
      reject(span, '`old` has no meaning in a law, whose sides may stand anywhere in a program');
    return super.lower(syntax, scope);
  }

  private operand({ name, args, span }: Command & { kind: 'call' }): Part {
    const sort = this.sorts.get(name.text);
    if (TRUTHS.includes(name.text) && args.length === 0)
      return name.text === 'true'
        ? { kind: 'code', statement: { kind: 'abort', span } }
        : { kind: 'formula', expr: constant(false, span) };
    if (sort === 'condition') return { kind: 'formula', expr: this.application(name, sort, args, CODE, span) };
    if (sort === 'expression' || this.names.globals.has(name.text))
      reject(span, `\`${name.text}\` has a value, so it cannot stand for a program`);
    if (!sort) this.undeclared(name, `program ${name.text}`);
    return { kind: 'unknown', unknown: this.unknown(name, sort), args: this.values(name, args, CODE), span };
  }

  private part(command: Command): Part {
    const { span } = command;
    switch (command.kind) {
      case 'sequence':
      case 'choice':
        if (command.parts.length === 0) return { kind: 'code', statement: { kind: 'skip', span } };
        return { kind: command.kind, parts: command.parts.map((each) => this.part(each)), span };
      case 'if': {
        const arms = command.arms.map(({ guard, body }) => ({
          guard: this.condition(guard, CODE),
          body: this.part(body),
        }));
        return { kind: 'if', arms, otherwise: command.otherwise && this.part(command.otherwise), span };
      }
      case 'call':
        return this.operand(command);
      case 'return':
        return reject(span, 'a law cannot have `return`, since its sides may stand anywhere in a program');
      case 'do':
      case 'for':
      case 'mu':
        return reject(
          span,
          'a law cannot have a loop or a recursion: their laws need induction over programs',
          'check an instance with `refines equiv`',
        );
      case 'local':
      case 'fork':
      case 'atomic':
        return reject(
          span,
          `a law cannot have \`${command.kind}\`: an unknown program says nothing of how it would share variables`,
        );
      default:
        if (command.kind === 'assign') for (const { name } of command.targets) this.variable(name);
        if (command.kind === 'specification') for (const name of command.frame) this.variable(name);
        return { kind: 'code', statement: this.statements.program(command) };
    }
  }

  claims(syntax: ClaimSyntax): Claim[] {
    if (syntax.kind === 'everywhere')
      return [{ kind: 'everywhere', condition: this.condition(syntax.condition, CODE) }];
    const sides = syntax.sides.map(({ command, span }) => ({ part: this.part(command), span }));
    return syntax.relations.flatMap((relation, at): Claim[] => {
      const [left, right] = sides.slice(at);
      const forward = { kind: 'refines', left, right } as const;
      return relation === '=>' ? [forward] : [forward, { kind: 'refines', left: right, right: left }];
    });
  }
}

function checkHeader(header: readonly LawDeclaration[]): void {
  rejectRepeats(
    header.map(({ name }) => name),
    'is declared twice',
  );
  for (const each of header) {
    const { text, span } = each.name;
    if ([...TRUTHS, 'st'].includes(text))
      reject(span, `\`${text}\` has a meaning of its own, so it cannot be declared`);
    if (each.kind !== 'unknown' && !(each.type.kind === 'named' && ['int', 'bool'].includes(each.type.text)))
      reject(span, 'a variable of a law is an `int` or a `bool`');
  }
}

export function lowerLaw(header: readonly LawDeclaration[], syntax: LawSyntax, division: Division): Law {
  checkHeader(header);
  const { span } = syntax;
  const lower = (kept: readonly LawDeclaration[]): { lowering: LawLowering; claims: Claim[]; premises: Claim[] } => {
    const rest = spareName(kept, kept.some(({ kind }) => kind === 'var') ? ['z', 'w', 'u'] : ['x', 'y', 'z']);
    const lowering = new LawLowering(new Declarations(), kept, { text: rest, span }, division);
    const [claims, premises] = [syntax.claims, syntax.premises].map((each) =>
      each.flatMap((claim) => lowering.claims(claim)),
    );
    return { lowering, claims, premises };
  };
  // The variables that this law does not use are among those that the last one stands for.
  const { used } = lower(header).lowering;
  const { lowering, claims, premises } = lower(
    header.filter(({ kind, name }) => kind === 'unknown' || used.has(name.text)),
  );
  const { names: declarations, alphabet } = lowering;
  declarations.unifier.settle();
  const follow = (given: readonly Claim[], conclusions: readonly Claim[]): Implication[] =>
    conclusions.map((conclusion) => ({ premises: given, conclusion }));
  return {
    implications: [...follow(premises, claims), ...(syntax.reversible ? follow(claims, premises) : [])],
    assumptions: syntax.reversible ? [] : premises,
    unknowns: header.flatMap(({ name }) => lowering.unknowns.get(name.text) ?? []),
    alphabet,
    literals: [...lowering.literals],
    declarations,
    st: declarations.variables.create('st', BOOL, 'global'),
    span,
  };
}
