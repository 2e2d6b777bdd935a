import { arrayOf, BOOL, type Constructor, type DataType, INT, NAT, type Type } from '../../logic/types';
import { simplestValue } from '../../logic/values';
import { type Diagnostic, reject } from '../../source/diagnostic';
import { positionAt, type Source, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type {
  Declaration,
  FunctionDeclaration,
  Name,
  ProcedureDeclaration,
  TypeDeclaration,
  TypedName,
  TypeSyntax,
} from '../../syntax/gcl/tree';
import { constant } from '../build';
import { type PureFunction, type Variable, Variables } from '../core';
import { Unifier } from './unifier';

/** What a name means when it is applied to arguments. */
export type Applicable =
  | { readonly kind: 'function'; readonly callee: PureFunction }
  | { readonly kind: 'constructor'; readonly tag: Constructor }
  | { readonly kind: 'field'; readonly tag: Constructor; readonly position: number };

const BASIC_TYPES: ReadonlyMap<string, Type> = new Map([
  ['int', INT],
  ['nat', NAT],
  ['bool', BOOL],
]);

function place({ source, start }: Span): string {
  return `${source.name}:${positionAt(source, start).line}`;
}

export function rejectRepeats(names: readonly Name[], what: string): void {
  const seen = new Set<string>();
  for (const { text, span } of names) {
    if (seen.has(text)) reject(span, `\`${text}\` ${what}`);
    seen.add(text);
  }
}

/** The global names of one check. SPEC's are added first, so that nothing in IMPL can change what they mean. */
export class Declarations {
  readonly variables = new Variables();
  readonly unifier = new Unifier();
  readonly warnings: Diagnostic[] = [];
  readonly globals = new Map<string, Variable>();
  /** Where each global is mentioned, in order. */
  readonly mentions = new Map<Variable, Span[]>();
  readonly constants = new Set<Variable>();
  readonly applicables = new Map<string, Applicable>();
  readonly procedures = new Map<string, ProcedureDeclaration>();
  readonly functions = new Map<PureFunction, FunctionDeclaration>();
  readonly usedBuiltins = new Set<string>();
  /** Names that IMPL declares and SPEC must do without; they only improve a message. */
  withheld: ReadonlySet<string> = new Set();
  private readonly types = new Map(BASIC_TYPES);
  private readonly named = new Map<string, Exclude<Declaration, { type: TypeSyntax }>>();

  /** The global of that name, made on its first mention. */
  global({ text, span }: Name, type?: Type): Variable {
    let variable = this.globals.get(text);
    if (!variable) {
      if (text === 'st') reject(span, "`st` and `st'` may stand only in a bare predicate", 'choose another name');
      variable = this.unifier.track(this.variables.create(text, type ?? this.unifier.unknown(), 'global'));
      this.globals.set(text, variable);
      this.mentions.set(variable, []);
    }
    this.mentions.get(variable)?.push(span);
    return variable;
  }

  rejectUnknown(what: string, name: Name, known: Iterable<string>): never {
    if (this.withheld.has(name.text)) {
      reject(
        name.span,
        `the specification uses the ${what} \`${name.text}\`, but only the implementation declares it`,
        'declare it here',
      );
    }
    return reject(name.span, `there is no ${what} \`${name.text}\``, didYouMean(name.text, known));
  }

  type(syntax: TypeSyntax): Type {
    if (syntax.kind === 'array') return arrayOf(this.type(syntax.element));
    return this.types.get(syntax.text) ?? this.rejectUnknown('type', syntax, this.types.keys());
  }

  /** Adds one file's declarations. The bodies of its functions are lowered afterwards. */
  add(declarations: readonly Declaration[]): void {
    const variables = declarations.filter((each) => 'type' in each);
    rejectRepeats(
      variables.map(({ name }) => name),
      'is declared twice',
    );
    const fresh = declarations.filter((each) => !('type' in each) && this.isNew(each));
    this.addTypes(fresh.filter((each) => each.kind === 'type'));
    for (const declaration of fresh) {
      if (declaration.kind === 'function') this.addFunction(declaration);
      if (declaration.kind === 'proc') this.procedures.set(declaration.name.text, declaration);
    }
    for (const declaration of variables) {
      const variable = this.addVariable(declaration);
      if (declaration.kind === 'const') this.constants.add(variable);
    }
  }

  /** False for a declaration that the other file has too. */
  private isNew(declaration: Exclude<Declaration, { type: TypeSyntax }>): boolean {
    const { text, span } = declaration.name;
    const key = `${declaration.kind} ${text}`;
    const earlier = this.named.get(key);
    if (!earlier) this.named.set(key, declaration);
    else if (earlier.name.span.source === span.source) reject(span, `\`${text}\` is declared twice`);
    else if (earlier.fingerprint !== declaration.fingerprint) {
      reject(
        span,
        `\`${text}\` is declared differently at ${place(earlier.name.span)}`,
        'remove this declaration, or give it another name',
      );
    }
    return !earlier;
  }

  private addVariable({ name, type: syntax }: TypedName): Variable {
    const type = this.type(syntax);
    if (this.applicables.get(name.text)?.kind === 'constructor')
      reject(name.span, `\`${name.text}\` is already a constructor`);
    const variable = this.global(name, type);
    const [written, known] = [this.unifier.describe(type), this.unifier.describe(variable.type)];
    if (written !== known) {
      const origin = place(this.firstMention(variable));
      reject(
        name.span,
        `\`${name.text}\` is declared as ${written} here, but it is ${known} at ${origin}`,
        'a type that the specification relies on is declared there',
      );
    }
    return variable;
  }

  firstMention(variable: Variable): Span {
    return (this.mentions.get(variable) as Span[])[0];
  }

  private addApplicable({ text, span }: Name, meaning: Applicable): void {
    if (this.applicables.has(text)) reject(span, `\`${text}\` is already a ${this.applicables.get(text)?.kind}`);
    if (text === 'old' || this.usedBuiltins.has(text))
      reject(span, `\`${text}\` is built in, so it cannot be declared again here`);
    const variable = this.globals.get(text);
    if (variable)
      reject(
        span,
        `\`${text}\` is a variable at ${place(this.firstMention(variable))}, so it cannot be a ${meaning.kind}`,
      );
    this.applicables.set(text, meaning);
  }

  private addTypes(declarations: readonly TypeDeclaration[]): void {
    const made = declarations.map(({ name }) => {
      if (this.types.has(name.text)) reject(name.span, `\`${name.text}\` is already a type`);
      const type = { kind: 'data', name: name.text, constructors: [] as Constructor[] } satisfies DataType;
      this.types.set(name.text, type);
      return type;
    });
    for (const [at, type] of made.entries()) {
      for (const { name, fields } of declarations[at].variants) {
        const tag = {
          name: name.text,
          type,
          fields: fields.map((each) => ({ name: each.name.text, type: this.type(each.type) })),
        };
        type.constructors.push(tag);
        this.addApplicable(name, { kind: 'constructor', tag });
        for (const [position, each] of fields.entries())
          this.addApplicable(each.name, { kind: 'field', tag, position });
      }
    }
    for (const [at, type] of made.entries()) {
      if (!simplestValue(type))
        reject(
          declarations[at].name.span,
          `the type \`${type.name}\` has no finite value`,
          'add a constructor that does not recur',
        );
    }
  }

  parameters(parameters: readonly TypedName[], scope: Variable['scope']): Variable[] {
    rejectRepeats(
      parameters.map(({ name }) => name),
      'is a parameter twice',
    );
    return parameters.map(({ name, type }) => this.variables.create(name.text, this.type(type), scope));
  }

  private addFunction(declaration: FunctionDeclaration): void {
    const { name, parameters, result } = declaration;
    const callee: PureFunction = {
      name: name.text,
      parameters: this.parameters(parameters, 'bound'),
      result: this.type(result),
      body: constant(false, name.span),
      span: name.span,
    };
    this.addApplicable(name, { kind: 'function', callee });
    this.functions.set(callee, declaration);
  }

  isMentionedIn(variable: Variable, source: Source): boolean {
    return this.mentions.get(variable)?.some((span) => span.source === source) ?? false;
  }
}
