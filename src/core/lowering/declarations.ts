// The global names of one check: variables, named values, types, functions, procedures and lemmas.
import { BOOL, type Constructor, type DataType, INT, NAT, type Type } from '../../logic/types';
import { simplestValue } from '../../logic/values';
import { type Diagnostic, diagnose, reject } from '../../source/diagnostic';
import { positionAt, type Source, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type {
  Declaration,
  FunctionDeclaration,
  LemmaDeclaration,
  Name,
  ProcedureDeclaration,
  TypeDeclaration,
  TypedName,
  TypeSyntax,
  ValueDeclaration,
  VariableDeclaration,
} from '../../syntax/gcl/tree';
import { constant } from '../build';
import { type Expr, type Procedure, type PureFunction, type Variable, Variables } from '../core';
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

/** The textbooks' spellings, for a file that has no types of these names. */
const CAPITALS: ReadonlyMap<string, Type> = new Map([
  ['Int', INT],
  ['Nat', NAT],
  ['Bool', BOOL],
]);

const OTHER_TYPE_NAMES: ReadonlyMap<string, string> = new Map([
  ...['integer', 'long', 'short'].map((name) => [name, '`int`'] as const),
  ...['natural', 'unsigned'].map((name) => [name, '`nat`'] as const),
  ['boolean', '`bool`'],
  ...['array', 'seq', 'list'].map((name) => [name, '`array of int`, or of another type'] as const),
  ['set', '`set of int`, or of another type'],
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
  /** `value` is set once the declaration has been lowered. */
  readonly values = new Map<string, { readonly declaration: ValueDeclaration; value?: Expr }>();
  /** `call` is set once the contract has been lowered. */
  readonly lemmas = new Map<string, { readonly declaration: LemmaDeclaration; call?: Procedure }>();
  readonly usedBuiltins = new Set<string>();
  /** Names that IMPL declares and SPEC must do without; they only improve a message. */
  withheld: ReadonlySet<string> = new Set();
  private readonly types = new Map(BASIC_TYPES);
  private readonly named = new Map<string, Exclude<Declaration, VariableDeclaration>>();

  /** The global of that name, made on its first mention. */
  global({ text, span }: Name, type?: Type, ghost?: true): Variable {
    let variable = this.globals.get(text);
    if (!variable) {
      if (text === 'st') reject(span, "`st` and `st'` may stand only in a bare predicate", 'choose another name');
      const valued = this.values.get(text)?.declaration;
      if (valued) reject(span, `\`${text}\` is given a value at ${place(valued.span)}, so it is not a variable`);
      if (!type && (text === 'True' || text === 'False')) {
        const help = `the truth value is written \`${text.toLowerCase()}\``;
        this.warnings.push(diagnose('warning', span, `\`${text}\` is a variable here, with any value`, { help }));
      }
      variable = this.variables.create(text, type ?? this.unifier.unknown(), 'global', ghost && { ghost });
      this.unifier.track(variable);
      this.globals.set(text, variable);
      this.mentions.set(variable, []);
    }
    this.mentions.get(variable)?.push(span);
    return variable;
  }

  rejectUnknown(what: string, name: Name, known: Iterable<string>, help?: string): never {
    if (this.withheld.has(name.text)) {
      reject(
        name.span,
        `the specification uses the ${what} \`${name.text}\`, but only the implementation declares it`,
        'declare it here',
      );
    }
    return reject(name.span, `there is no ${what} \`${name.text}\``, help ?? didYouMean(name.text, known));
  }

  type(syntax: TypeSyntax): Type {
    if (syntax.kind !== 'named') return { kind: syntax.kind, element: this.type(syntax.element) };
    const declared = this.types.get(syntax.text);
    if (declared) return declared;
    const ours = OTHER_TYPE_NAMES.get(syntax.text.toLowerCase());
    const type = this.withheld.has(syntax.text) ? undefined : CAPITALS.get(syntax.text);
    if (!type) this.rejectUnknown('type', syntax, this.types.keys(), ours && `write ${ours}`);
    this.types.set(syntax.text, type);
    return type;
  }

  /** Adds one file's declarations. The bodies of its functions are lowered afterwards. */
  add(declarations: readonly Declaration[]): void {
    const variables = declarations.filter((each) => 'type' in each);
    for (const source of new Set(variables.map(({ name }) => name.span.source))) {
      rejectRepeats(
        variables.map(({ name }) => name).filter(({ span }) => span.source === source),
        'is declared twice',
      );
    }
    const fresh = declarations.filter((each) => !('type' in each) && this.isNew(each));
    this.addTypes(fresh.filter((each) => each.kind === 'type'));
    for (const declaration of fresh) {
      if (declaration.kind === 'function') this.addFunction(declaration);
      if (declaration.kind === 'proc') this.procedures.set(declaration.name.text, declaration);
      if (declaration.kind === 'lemma') this.lemmas.set(declaration.name.text, { declaration });
      if (declaration.kind === 'value') this.addValue(declaration);
    }
    for (const declaration of variables) {
      const variable = this.addVariable(declaration);
      if (declaration.kind === 'const') this.constants.add(variable);
    }
  }

  /** False for a declaration that the other file has too. */
  private isNew(declaration: Exclude<Declaration, VariableDeclaration>): boolean {
    const { text, span } = declaration.name;
    // A lemma is called as a procedure is.
    const key = `${declaration.kind === 'lemma' ? 'proc' : declaration.kind} ${text}`;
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

  private addValue(declaration: ValueDeclaration): void {
    const { text, span } = declaration.name;
    const variable = this.globals.get(text);
    if (variable) {
      const message = `\`${text}\` can have any value at ${place(this.firstMention(variable))}, so it cannot be given one here`;
      reject(span, message, 'give it its value there, or choose another name');
    }
    if (this.applicables.get(text)?.kind === 'constructor') reject(span, `\`${text}\` is already a constructor`);
    this.values.set(text, { declaration });
  }

  /** Starts on the second of two modules. Returns the first one's variables, which are now out of reach but for constants. */
  hideModule(): Map<string, Variable> {
    const hidden = new Map([...this.globals].filter(([, variable]) => !this.constants.has(variable)));
    for (const name of hidden.keys()) this.globals.delete(name);
    for (const name of this.procedures.keys()) this.named.delete(`proc ${name}`);
    this.procedures.clear();
    return hidden;
  }

  /** Makes room for the second module's own functions. The first one's of the same names become `spec_f`. */
  replaceFunctions(declarations: readonly Declaration[]): void {
    const again = declarations
      .filter((each) => each.kind === 'function')
      .filter(({ name }) => this.named.has(`function ${name.text}`));
    // If all are as they were, they stay the same functions, which spares a proof from showing that.
    const differs = again.some(
      ({ name, fingerprint }) => this.named.get(`function ${name.text}`)?.fingerprint !== fingerprint,
    );
    for (const {
      name: { text },
    } of again) {
      const meaning = this.applicables.get(text);
      if (meaning && !this.applicables.has(`spec_${text}`)) this.applicables.set(`spec_${text}`, meaning);
      if (!differs) continue;
      this.named.delete(`function ${text}`);
      this.applicables.delete(text);
    }
  }

  private addVariable({ name, type: syntax, ghost }: VariableDeclaration): Variable {
    const type = this.type(syntax);
    if (this.applicables.get(name.text)?.kind === 'constructor')
      reject(name.span, `\`${name.text}\` is already a constructor`);
    const variable = this.global(name, type, ghost);
    if (variable.ghost !== ghost) {
      const [here, there] = ghost ? ['a ghost', 'an ordinary variable'] : ['an ordinary variable', 'a ghost'];
      const origin = place(this.firstMention(variable));
      reject(name.span, `\`${name.text}\` is ${here} here, but ${there} at ${origin}`, 'choose another name');
    }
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
    if (meaning.kind === 'constructor' && this.values.has(text)) reject(span, `\`${text}\` is already a constant`);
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
