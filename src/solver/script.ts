import { type Definition, subterms, type Term } from '../logic/term';
import { type SetType, type Type, typeName } from '../logic/types';
import { readingOf } from './exactness';
import { call, numeral } from './s-expression';
import { Signature } from './signature';
import type { Quantifier, Triggers } from './triggers';

/** The text within one quantifier or function body, where shared terms are named by `let`. */
interface Scope {
  readonly printed: Map<Term, string[]>;
  /** Without these, nothing is named. */
  readonly bindings?: string[];
  /** A function body cannot use the script's named terms, which may come after it. */
  readonly selfContained: boolean;
}

const LONGEST_UNNAMED = 300;

export interface ScriptSettings {
  /** The equations that Z3 gets. The other functions stay uninterpreted. */
  equationOf?(definition: Definition): Term | undefined;
  /** Without this, or where it gives none, Z3 chooses the triggers. */
  triggersOf?(quantifier: Quantifier): Triggers | undefined;
}

/** Writes terms as standard SMT-LIB, with each shared term once. */
export class Script {
  readonly signature = new Signature();
  private readonly declarations: string[] = [];
  private readonly commands: string[] = [];
  private readonly functions = new Set<Definition>();
  private readonly global = new Map<Term, string[]>();
  private readonly shared = new Set<Term>();
  private readonly seen = new Set<Term>();
  private readonly permutations = new Map<string, string>();
  private scope?: Scope;

  constructor(private readonly settings: ScriptSettings = {}) {}

  /** Names and asserts the terms together, so that what they share is written once. */
  assert(facts: readonly Term[]): void {
    this.findShared(facts);
    for (const fact of facts) this.commands.push(`(assert ${this.parts(fact)[0]})`);
  }

  /** Constants equal to the term's parts, since a model gives no value to a term with a quantifier. */
  observe(term: Term): string[] {
    if (term.op === 'var') return this.parts(term);
    this.findShared([term]);
    const parts = this.parts(term);
    const names = this.signature.namesOf({}, 'seen', term.sort, this.declareConstant);
    for (const [at, name] of names.entries()) this.commands.push(`(assert (= ${name} ${parts[at]}))`);
    return names;
  }

  /** `lasting` says that the text declares things that Z3 does not reliably forget at `pop`. */
  finish(): { text: string; lasting: boolean } {
    const [heads, bodies]: string[][] = [[], []];
    for (const definition of this.functions) this.declareFunction(definition, heads, bodies);
    const recursive = heads.length === 0 ? '' : `(define-funs-rec (${heads.join(' ')}) (${bodies.join('\n')}))\n`;
    const data = this.signature.typeDeclarations();
    const text = `${data}${this.declarations.join('\n')}\n${recursive}${this.commands.join('\n')}\n`;
    return { text, lasting: data !== '' || recursive !== '' };
  }

  private findShared(roots: readonly Term[]): void {
    const used = new Set<Term>();
    for (const term of subterms(roots, this.seen)) {
      for (const arg of term.args) (used.has(arg) ? this.shared : used).add(arg);
    }
  }

  private readonly declareConstant = (name: string, sort: string): void => {
    this.declarations.push(`(declare-const ${name} ${sort})`);
  };

  private functionNames(definition: Definition): string[] {
    if (definition.setOperator === 'elements')
      return this.signature.listingNames(definition.parameters[0].sort as SetType);
    this.functions.add(definition);
    return this.signature.namesOf(definition, definition.name, definition.result);
  }

  private declareFunction(definition: Definition, heads: string[], bodies: string[]): void {
    const { parameters, result } = definition;
    const body = this.settings.equationOf?.(definition);
    const sorts = this.signature.sorts(result);
    for (const [at, name] of this.functionNames(definition).entries()) {
      if (body) {
        this.findShared([body]);
        const [binders, text] = this.scoped(parameters, body, at, true);
        heads.push(`(${name} (${binders}) ${sorts[at]})`);
        bodies.push(text);
      } else {
        const domain = parameters.flatMap(({ sort }) => this.signature.sorts(sort));
        this.declarations.push(`(declare-fun ${name} (${domain.join(' ')}) ${sorts[at]})`);
      }
    }
  }

  /** The binders, and one part of the body. */
  private scoped(
    variables: readonly Term[],
    body: Term,
    part: number,
    selfContained: boolean,
    triggers?: Triggers,
  ): [string, string] {
    const outer = this.scope;
    const scope: Required<Scope> = {
      printed: new Map([...(outer?.printed ?? [])].filter(([term]) => term.op === 'var')),
      bindings: [],
      selfContained,
    };
    const binders: string[] = [];
    for (const each of variables) {
      const hint = each.op === 'var' ? each.name : 'x';
      scope.printed.set(
        each,
        this.signature.namesOf({}, hint, each.sort, (name, sort) => binders.push(`(${name} ${sort})`)),
      );
    }
    // A trigger stands outside the `let`s of the body, so it must do without their names.
    this.scope = { printed: new Map(scope.printed), selfContained };
    const patterns = triggers?.alternatives.flatMap((terms) => this.patterns(terms)).join(' ');
    this.scope = scope;
    const text = this.parts(body)[part];
    this.scope = outer;
    const whole = `${scope.bindings.join('')}${text}${')'.repeat(scope.bindings.length)}`;
    return [binders.join(' '), triggers ? `(! ${whole} :weight ${triggers.weight} ${patterns})` : whole];
  }

  /** A term that is an array is matched by its length, or else by its elements. */
  private patterns(terms: readonly Term[]): string[] {
    const parts = terms.map((term) => this.parts(term));
    return [...new Set([0, -1].map((at) => `:pattern (${parts.map((each) => each.at(at)).join(' ')})`))];
  }

  private parts(term: Term): string[] {
    const scope = this.scope && (this.scope.selfContained || term.loose.length > 0) ? this.scope : undefined;
    const printed = scope?.printed ?? this.global;
    let parts = printed.get(term);
    if (parts) return parts;
    const outer = this.scope;
    this.scope = scope;
    parts = this.print(term);
    this.scope = outer;
    // A trigger may not hold a conditional, even by way of a defined name.
    const isOpaque = !scope && this.settings.triggersOf !== undefined && term.op === 'ite';
    const isWorthAName = this.shared.has(term) || parts.some(({ length }) => length > LONGEST_UNNAMED);
    if (isOpaque || (term.args.length > 0 && isWorthAName && (!scope || scope.bindings))) {
      const sorts = this.signature.sorts(term.sort);
      parts = parts.map((text, at) => (text[0] === '(' ? this.name(text, sorts[at], scope, isOpaque) : text));
    }
    printed.set(term, parts);
    return parts;
  }

  private name(text: string, sort: string, scope: Scope | undefined, isOpaque: boolean): string {
    const name = this.signature.newName('t');
    if (scope) scope.bindings?.push(`(let ((${name} ${text})) `);
    else if (isOpaque) this.commands.push(`(declare-const ${name} ${sort}) (assert (= ${name} ${text}))`);
    else this.commands.push(`(define-fun ${name} () ${sort} ${text})`);
    return name;
  }

  /** Arrays are equal when their lengths and the elements in range are, whatever the SMT arrays hold elsewhere. */
  private equality(type: Type, a: readonly string[], b: readonly string[]): string {
    if (type.kind !== 'array') return `(= ${a[0]} ${b[0]})`;
    const k = this.signature.newName('k');
    const elements = this.equality(type.element, this.signature.elementParts(a, k), this.signature.elementParts(b, k));
    return `(and (= ${a[0]} ${b[0]}) (forall ((${k} Int)) (=> (and (<= 0 ${k}) (< ${k} ${a[0]})) ${elements})))`;
  }

  private listing(term: Term, elements: readonly string[][]): string[] {
    const [, ...blanks] = this.signature.namesOf(typeName(term.sort), 'blank', term.sort, this.declareConstant);
    const filled = blanks.map((blank, part) =>
      elements.reduce((text, item, at) => `(store ${text} ${at} ${item[part]})`, blank),
    );
    return [String(elements.length), ...filled];
  }

  private permutation(type: Type): string {
    let name = this.permutations.get(typeName(type));
    if (!name) {
      name = this.signature.newName('perm');
      this.permutations.set(typeName(type), name);
      const sorts = this.signature.sorts(type).join(' ');
      this.declarations.push(`(declare-fun ${name} (${sorts} ${sorts}) Bool)`);
    }
    return name;
  }

  private quantifier(term: Quantifier): string {
    const triggers = this.settings.triggersOf?.(term);
    const [binders, body] = this.scoped(term.variables, term.args[0], 0, this.scope?.selfContained ?? false, triggers);
    return `(${term.op} (${binders}) ${body})`;
  }

  private print(term: Term): string[] {
    if (readingOf(term) === 'wrong')
      throw new Error(`the solver would misread \`${term.op}\` on ${typeName(term.args[0].sort)}`);
    if (term.op === 'forall' || term.op === 'exists') return [this.quantifier(term)];
    const args = term.args.map((arg) => this.parts(arg));
    const [first, second, third] = args;
    switch (term.op) {
      case 'int':
        return [numeral(term.value)];
      case 'bool':
        return [String(term.value)];
      case 'var':
        if (term.bound) throw new Error(`the bound variable ${term.name} has escaped its quantifier`);
        return this.signature.namesOf(term, term.name, term.sort, this.declareConstant);
      case 'sum': {
        const addends = term.coefficients.map((factor, at) =>
          factor === 1n ? args[at][0] : `(* ${numeral(factor)} ${args[at][0]})`,
        );
        if (term.constant !== 0n) addends.push(numeral(term.constant));
        return [addends.length === 1 ? addends[0] : call('+', addends)];
      }
      case 'product':
        return [call('*', args.flat())];
      case 'le':
        return [call('<=', args.flat())];
      case 'div':
      case 'mod':
      case 'not':
      case 'and':
      case 'or':
        return [call(term.op, args.flat())];
      case 'eq':
        return [this.equality(term.args[0].sort, first, second)];
      case 'ite':
        return second.map((part, at) => (part === third[at] ? part : `(ite ${first[0]} ${part} ${third[at]})`));
      case 'length':
        return [first[0]];
      case 'index':
        return this.signature.elementParts(first, second[0]);
      case 'store':
        return [first[0], ...third.map((part, at) => `(store ${first[at + 1]} ${second[0]} ${part})`)];
      case 'array':
        return this.listing(term, args);
      case 'perm':
        return [call(this.permutation(term.args[0].sort), args.flat())];
      case 'construct':
        return [this.signature.construction(term.tag, args)];
      case 'is':
        return [this.signature.test(term.tag, first[0])];
      case 'field':
        return this.signature.fieldParts(term.tag, term.position, first[0]);
      case 'apply':
        if (term.definition.role === 'identity')
          return [call('and', ['true', ...first.map((part, at) => `(= ${part} ${second[at]})`)])];
        return this.functionNames(term.definition).map((name) => call(name, args.flat()));
    }
  }
}
