import type { SymbolSet } from '../result/calculation';
import type { Division } from '../result/options';
import { conjuncts, disjuncts, not } from './boolean';
import { asChain, type Relation, relationIn } from './relations';
import { instantiate, pairUp, substitute } from './substitute';
import { spell, spellNames } from './symbols';
import {
  type Application,
  baseName,
  type Definition,
  freshVariable,
  int,
  type SetOperator,
  subterms,
  type Term,
  TRUE,
  type Var,
} from './term';
import { INT, isInteger, typeName } from './types';
import { BeyondReach, magnitude } from './values';

export interface Notation {
  readonly symbols?: SymbolSet;
  /** What `/` and `%` will mean to the reader. In terms they are always Euclidean. */
  readonly division?: Division;
  /** Says of a `div` or `mod` that its operands are such that the reader's meaning gives the same value. */
  readonly agrees?: (term: Term) => boolean;
  /** Break a long conjunction or disjunction into lines. */
  readonly wraps?: boolean;
}

/** Levels of precedence, loosest first, as in docs/language.md. */
const [QUANTIFIER, IFF, IMPLIES, OR, AND, NOT, COMPARE, SUM, PRODUCT, MINUS, POWER, ATOM] = Array(12).keys();

type Printed = readonly [text: string, level: number];

const LONGEST_FORMULA = 200_000;
const LONGEST_LINE = 88;

/** Lines up the later lines of `text` under its first, which follows `lead`. */
export function hanging(lead: string, text: string): string {
  return lead + text.replaceAll('\n', `\n${' '.repeat(lead.length)}`);
}

class Printer {
  private readonly boundNames = new Map<Term, string>();
  private readonly symbols: SymbolSet;

  constructor(
    private readonly nameOf: (variable: Var) => string,
    private readonly taken: Set<string>,
    private readonly notation: Notation,
  ) {
    this.symbols = notation.symbols ?? 'ascii';
  }

  at(level: number, term: Term): string {
    const [text, own] = this.print(term);
    // Shared subterms are written out in full, which can double the text at each level.
    if (text.length > LONGEST_FORMULA) throw new BeyondReach('the formula is too long to print');
    return own < level ? `${hanging('(', text)})` : text;
  }

  private sign(symbol: string): string {
    return spell(symbol, this.symbols);
  }

  private name(text: string): string {
    return spellNames(text, this.symbols);
  }

  private call(name: string, args: readonly Term[]): Printed {
    return [`${this.name(name)}(${args.map((arg) => this.at(QUANTIFIER, arg)).join(', ')})`, ATOM];
  }

  private infix(left: Term, operator: string, right: Term, level: number, leftLevel = level + 1): Printed {
    return [`${this.at(leftLevel, left)} ${this.sign(operator)} ${this.at(level + 1, right)}`, level];
  }

  private binding(variables: readonly Var[], body: (names: string) => Printed): Printed {
    const outer = variables.map((variable) => this.boundNames.get(variable));
    const names = variables.map((variable) => {
      let name = baseName(variable.name).replace("'", '');
      for (let [stem, suffix] = [name, 1]; this.taken.has(name); suffix++) name = `${stem}${suffix}`;
      this.taken.add(name);
      this.boundNames.set(variable, name);
      return name;
    });
    const typed = variables.map(({ sort }, at) =>
      isInteger(sort) ? this.name(names[at]) : `(${this.name(names[at])} : ${this.name(typeName(sort))})`,
    );
    const printed = body(typed.join(', '));
    for (const name of names) this.taken.delete(name);
    for (const [at, name] of outer.entries()) if (name) this.boundNames.set(variables[at], name);
    return printed;
  }

  private sum(term: Term & { op: 'sum' }): Printed {
    const [minus, times] = [this.sign('-'), this.sign('*')];
    const parts = term.args.map((monomial, at) => {
      const factor = magnitude(term.coefficients[at]);
      const divides = monomial.op === 'div' || monomial.op === 'mod';
      const isAdded = term.coefficients[at] === 1n;
      const operand = this.at(isAdded ? SUM : divides && factor !== 1n ? ATOM : PRODUCT, monomial);
      const text = factor === 1n ? operand : `${factor} ${times} ${operand}`;
      return { negative: term.coefficients[at] < 0n, text, bare: factor === 1n && divides };
    });
    if (term.constant !== 0n)
      parts.push({ negative: term.constant < 0n, text: `${magnitude(term.constant)}`, bare: false });
    const [first, ...rest] = parts.toSorted((a, b) => Number(a.negative) - Number(b.negative));
    const head = first.negative ? `${minus}${first.bare ? `(${first.text})` : first.text}` : first.text;
    return [
      head + rest.map(({ negative, text }) => ` ${negative ? minus : '+'} ${text}`).join(''),
      rest.length ? SUM : PRODUCT,
    ];
  }

  /** A Euclidean remainder is never negative, and the quotient is what is left, which every meaning divides alike. */
  private division(term: Term): Printed {
    const [a, b] = term.args;
    const { division = 'euclidean', agrees } = this.notation;
    const positive = b.op === 'int' && b.value > 0n;
    if (division === 'euclidean' || (division === 'floor' && positive) || agrees?.(term))
      return this.infix(a, term.op === 'div' ? '/' : '%', b, PRODUCT, PRODUCT);
    const [dividend, modulo] = [this.at(PRODUCT, a), this.sign('%')];
    const size = positive ? this.at(ATOM, b) : this.call('abs', [b])[0];
    const own = `${dividend} ${modulo} ${size}`;
    const remainder = division === 'floor' ? own : `(${own} + ${size}) ${modulo} ${size}`;
    return [
      term.op === 'mod' ? remainder : `(${dividend} ${this.sign('-')} ${remainder}) / ${this.at(MINUS, b)}`,
      PRODUCT,
    ];
  }

  private readonly isFinal = (term: Term): boolean =>
    term.op === 'var' && !term.bound && this.nameOf(term).endsWith("'");

  private related(first: Relation, ...more: Relation[]): Printed {
    const links = [first, ...more].map(({ sign, right }) => ` ${this.sign(sign)} ${this.at(SUM, right)}`);
    return [this.at(SUM, first.left) + links.join(''), COMPARE];
  }

  private comparison(term: Term): Printed {
    const relation = relationIn(term, this.isFinal);
    if (relation) return this.related(relation);
    const positive = term.op !== 'not';
    const { args } = positive ? term : term.args[0];
    const [left, right] = this.isFinal(args[1]) ? args.toReversed() : args;
    if (left.sort.kind === 'bool' && positive) return this.infix(left, '<=>', right, IFF);
    return this.related({ left, sign: positive ? '=' : '!=', right });
  }

  private negation(term: Term): Printed {
    const inner = term.args[0];
    if (inner.op === 'le' || inner.op === 'eq') return this.comparison(term);
    if (inner.op === 'is') return this.test(inner, '!=');
    if (inner.op === 'or') return this.junction(conjuncts(term), 'and', AND);
    if (inner.op === 'and') return this.junction(disjuncts(term), 'or', OR);
    if (inner.op === 'exists') return this.quantified('forall', inner.variables, not(inner.args[0]));
    return [`${this.sign('not ')}${this.at(NOT, inner)}`, NOT];
  }

  private joined(texts: readonly string[], symbol: string): string {
    const word = `${this.sign(symbol)} `;
    const line = texts.join(` ${word}`);
    if (!this.notation.wraps || texts.length === 1 || (line.length <= LONGEST_LINE && !line.includes('\n')))
      return line;
    return texts.map((text, at) => hanging(at === 0 ? ' '.repeat(word.length) : word, text)).join('\n');
  }

  private junction(parts: readonly Term[], word: string, level: number): Printed {
    const relations = word === 'and' ? parts.map((part) => relationIn(part, this.isFinal)) : [];
    const texts: string[] = [];
    for (let at = 0; at < parts.length; at++) {
      const chain = asChain(relations[at], relations[at + 1]);
      texts.push(chain ? this.related(...chain)[0] : this.at(level, parts[at]));
      if (chain) at++;
    }
    return [this.joined(texts, word), level];
  }

  private implication(premises: readonly Term[], conclusions: readonly Term[]): Printed {
    const sides = [this.junction(premises, 'and', AND)[0], this.junction(conclusions, 'or', OR)[0]];
    return [this.joined(sides, '=>'), IMPLIES];
  }

  private disjunction(term: Term): Printed {
    const [first, ...rest] = term.args;
    const isImplication = first.op === 'not' && first.args[0].op === 'and';
    return isImplication ? this.implication(first.args[0].args, rest) : this.junction(term.args, 'or', OR);
  }

  /** The comparisons that lead the body of a `forall` are its range, and read best as a premise. */
  private quantified(word: 'forall' | 'exists', variables: readonly Var[], body: Term): Printed {
    const parts = word === 'forall' ? disjuncts(body) : [];
    const range = parts.findIndex((part, at) => at === parts.length - 1 || !relationIn(part, this.isFinal));
    return this.binding(variables, (names) => {
      const text =
        range > 0 ? this.implication(parts.slice(0, range).map(not), parts.slice(range))[0] : this.at(QUANTIFIER, body);
      return [hanging(`${this.sign(`${word} `)}${names} :: `, text), QUANTIFIER];
    });
  }

  /** The language has no test for a constructor, but can say that the value is not made by any other. */
  private test(term: Term & { op: 'is' }, relation: '=' | '!='): Printed {
    const value = this.at(SUM, term.args[0]);
    if (term.tag.fields.length === 0) return [`${value} ${this.sign(relation)} ${this.name(term.tag.name)}`, COMPARE];
    const others = term.tag.type.constructors.filter((tag) => tag !== term.tag);
    if (others.length === 1 && others[0].fields.length === 0) {
      return [`${value} ${this.sign(relation === '=' ? '!=' : '=')} ${this.name(others[0].name)}`, COMPARE];
    }
    const fields = term.tag.fields.map(({ name, type }) => freshVariable(`the_${name}`, type, true));
    // A constructor is undefined on a negative value for a `nat` field, so those are bound with their own types.
    const binders = term.tag.fields.map(({ type }) => this.name(typeName(type)));
    return this.binding(fields, () => {
      const names = fields.map((each, at) => `(${this.at(ATOM, each)} : ${binders[at]})`).join(', ');
      const made = `${this.sign('exists ')}${names} :: ${value} = ${this.call(term.tag.name, fields)[0]}`;
      return relation === '=' ? [made, QUANTIFIER] : [`${this.sign('not ')}(${made})`, NOT];
    });
  }

  private power([base, exponent]: readonly Term[]): Printed {
    const raised = this.symbols === 'latex' ? `^{${this.at(QUANTIFIER, exponent)}}` : ` ^ ${this.at(POWER, exponent)}`;
    return [this.at(ATOM, base) + raised, POWER];
  }

  private fold({ definition, args }: Application, operand: NonNullable<Definition['operand']>): Printed {
    const position = freshVariable('k', INT, true);
    const [filter, value] = [operand.filter, operand.value].map((part) =>
      instantiate(definition, substitute(part, pairUp([operand.index], [position])), args),
    );
    return this.binding([position], (name) => {
      const range = `${this.at(SUM, args[0])} ${this.sign('<=')} ${name} < ${this.at(SUM, args[1])}`;
      const more = filter === TRUE ? '' : ` ${this.sign('and')} ${this.at(NOT, filter)}`;
      return [`(${this.name(definition.role)} ${name} : ${range}${more} : ${this.at(QUANTIFIER, value)})`, ATOM];
    });
  }

  private onSets(term: Term, operator: SetOperator): Printed {
    const [first, second] = term.args;
    const braced = (items: readonly Term[]): string =>
      `${this.sign('{')}${items.map((item) => this.at(QUANTIFIER, item)).join(', ')}${this.sign('}')}`;
    const listed = (set: Term): Term[] | undefined => {
      const name = set.op === 'apply' && set.definition.setOperator;
      return name === 'empty' ? [] : name === 'insert' ? listed(set.args[0])?.concat(set.args[1]) : undefined;
    };
    const items = listed(term);
    if (items) return [braced(items), ATOM];
    switch (operator) {
      case 'insert':
      case 'remove':
        return [`${this.at(SUM, first)} ${this.sign(operator === 'insert' ? '+' : '-')} ${braced([second])}`, SUM];
      case 'union':
      case 'difference':
        return this.infix(first, operator === 'union' ? '+' : '-', second, SUM, SUM);
      case 'intersection':
        return this.infix(first, '*', second, PRODUCT, PRODUCT);
      case 'member':
        return this.infix(second, 'in', first, COMPARE);
      case 'subset':
      case 'same':
        return this.infix(first, operator === 'same' ? '=' : '<=', second, COMPARE);
      case 'size':
        return [`${this.sign('#')}${this.at(ATOM, first)}`, ATOM];
      default:
        return this.call(operator, term.args);
    }
  }

  private application(term: Term & { op: 'apply' }): Printed {
    const { definition, args } = term;
    if (definition.role === 'power') return this.power(args);
    if (definition.operand) return this.fold(term, definition.operand);
    if (definition.setOperator) return this.onSets(term, definition.setOperator);
    if (definition.role === 'equality') return this.infix(args[0], '=', args[1], COMPARE);
    if (definition.role === 'concat') return this.infix(args[0], '++', args[1], SUM, SUM);
    if (definition.role === 'repeat') return this.call('array', args);
    if (definition.role === 'slice')
      return [`${this.at(ATOM, args[0])}[${this.at(SUM, args[1])}..${this.at(SUM, args[2])}]`, ATOM];
    if (!definition.summand) return this.call(definition.name, args);
    const position = freshVariable('k', INT, true);
    const open = substitute(definition.summand.value, pairUp([definition.summand.index], [position]));
    const value = instantiate(definition, open, args);
    const counted =
      value.op === 'ite' && definition.role === 'count' && value.args[1].op === 'int' && value.args[2].op === 'int';
    const body = counted ? (value.args[1] === int(1) ? value.args[0] : not(value.args[0])) : value;
    return this.binding([position], (name) => {
      const range = `${this.at(SUM, args[0])} ${this.sign('<=')} ${name} < ${this.at(SUM, args[1])}`;
      return [`(${this.sign(counted ? 'count' : 'sum')} ${name} : ${range} : ${this.at(QUANTIFIER, body)})`, ATOM];
    });
  }

  private conditional([condition, yes, no]: readonly Term[]): Printed {
    const parts = [this.at(IFF, condition), this.at(IFF, yes), this.at(QUANTIFIER, no)];
    return [['if ', ' then ', ' else '].map((word, at) => this.sign(word) + parts[at]).join(''), QUANTIFIER];
  }

  private print(term: Term): Printed {
    const [first, second, third] = term.args;
    switch (term.op) {
      case 'int':
        return term.value < 0n ? [`${this.sign('-')}${-term.value}`, MINUS] : [String(term.value), ATOM];
      case 'bool':
        return [this.sign(String(term.value)), ATOM];
      case 'var':
        return [this.name(this.boundNames.get(term) ?? this.nameOf(term)), ATOM];
      case 'sum':
        return this.sum(term);
      case 'product':
        return [term.args.map((factor) => this.at(MINUS, factor)).join(` ${this.sign('*')} `), PRODUCT];
      case 'div':
      case 'mod':
        return this.division(term);
      case 'le':
      case 'eq':
        return this.comparison(term);
      case 'not':
        return this.negation(term);
      case 'and':
        return this.junction(conjuncts(term), 'and', AND);
      case 'or':
        return this.disjunction(term);
      case 'ite':
        return this.conditional(term.args);
      case 'length':
        return [`${this.sign('#')}${this.at(ATOM, first)}`, ATOM];
      case 'index':
        return [`${this.at(ATOM, first)}[${this.at(QUANTIFIER, second)}]`, ATOM];
      case 'store':
        return [`${this.at(ATOM, first)}[${this.at(QUANTIFIER, second)} := ${this.at(QUANTIFIER, third)}]`, ATOM];
      case 'array':
        return [`[${term.args.map((item) => this.at(QUANTIFIER, item)).join(', ')}]`, ATOM];
      case 'perm':
        return this.call('perm', term.args);
      case 'construct':
        return term.args.length === 0 ? [this.name(term.tag.name), ATOM] : this.call(term.tag.name, term.args);
      case 'is':
        return this.test(term, '=');
      case 'field':
        return this.call(term.tag.fields[term.position].name, term.args);
      case 'apply':
        return this.application(term);
      case 'forall':
      case 'exists':
        return this.quantified(term.op, term.variables, first);
    }
  }
}

/** The term in the syntax of `.gcl` and `.pre`. */
export function printTerm(
  term: Term,
  nameOf: (variable: Var) => string = ({ name }) => baseName(name),
  notation: Notation = {},
): string {
  const names = subterms([term]).flatMap((part) => {
    if (part.op === 'var') return part.bound ? [] : nameOf(part).split(/[()']/);
    return 'tag' in part ? part.tag.type.constructors.map(({ name }) => name) : [];
  });
  return new Printer(nameOf, new Set(names), notation).at(QUANTIFIER, term);
}
