import { fromLinear, linear, plus, subtract } from './arithmetic';
import { conjuncts, disjuncts, not } from './boolean';
import { instantiate, pairUp, substitute } from './substitute';
import { baseName, freeVariables, freshVariable, int, type Term, type Var } from './term';
import { INT, isInteger, typeName } from './types';
import { BeyondReach, magnitude } from './values';

/** Levels of precedence, loosest first, as in docs/language.md. */
const [QUANTIFIER, IFF, IMPLIES, OR, AND, NOT, COMPARE, SUM, PRODUCT, MINUS, POWER, ATOM] = Array(12).keys();

type Printed = readonly [text: string, level: number];

const LONGEST_FORMULA = 200_000;

/** The two sides of a comparison of integers, with no negative parts on either. */
function sides([polynomial, limit]: readonly Term[]): [Term, Term] {
  const difference = subtract(polynomial, limit);
  const { monomials, constant } = linear(difference);
  const positive = new Map([...monomials].filter(([, coefficient]) => coefficient > 0n));
  const onBothSides = positive.size < monomials.size;
  const left = fromLinear({ monomials: positive, constant: onBothSides && constant > 0n ? constant : 0n });
  return [left, subtract(left, difference)];
}

class Printer {
  private readonly boundNames = new Map<Term, string>();

  constructor(
    private readonly nameOf: (variable: Var) => string,
    private readonly taken: Set<string>,
  ) {}

  at(level: number, term: Term): string {
    const [text, own] = this.print(term);
    // Shared subterms are written out in full, which can double the text at each level.
    if (text.length > LONGEST_FORMULA) throw new BeyondReach('the formula is too long to print');
    return own < level ? `(${text})` : text;
  }

  private call(name: string, args: readonly Term[]): Printed {
    return [`${name}(${args.map((arg) => this.at(QUANTIFIER, arg)).join(', ')})`, ATOM];
  }

  private infix(left: Term, operator: string, right: Term, level: number, leftLevel = level + 1): Printed {
    return [`${this.at(leftLevel, left)} ${operator} ${this.at(level + 1, right)}`, level];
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
    const typed = names.map((name, at) =>
      isInteger(variables[at].sort) ? name : `(${name} : ${typeName(variables[at].sort)})`,
    );
    const printed = body(typed.join(', '));
    for (const name of names) this.taken.delete(name);
    for (const [at, name] of outer.entries()) if (name) this.boundNames.set(variables[at], name);
    return printed;
  }

  private sum(term: Term & { op: 'sum' }): Printed {
    const parts = term.args.map((monomial, at) => {
      const factor = magnitude(term.coefficients[at]);
      const divides = monomial.op === 'div' || monomial.op === 'mod';
      const text =
        factor === 1n ? this.at(PRODUCT, monomial) : `${factor} * ${this.at(divides ? ATOM : PRODUCT, monomial)}`;
      return { negative: term.coefficients[at] < 0n, text, bare: factor === 1n && divides };
    });
    if (term.constant !== 0n)
      parts.push({ negative: term.constant < 0n, text: `${magnitude(term.constant)}`, bare: false });
    const [first, ...rest] = parts.toSorted((a, b) => Number(a.negative) - Number(b.negative));
    const head = first.negative ? `-${first.bare ? `(${first.text})` : first.text}` : first.text;
    return [
      head + rest.map(({ negative, text }) => ` ${negative ? '-' : '+'} ${text}`).join(''),
      rest.length ? SUM : PRODUCT,
    ];
  }

  private comparison(atom: Term, positive: boolean): Printed {
    if (atom.op === 'eq') {
      if (atom.args[0].sort.kind === 'bool' && positive) return this.infix(atom.args[0], '<=>', atom.args[1], IFF);
      const [left, right] = isInteger(atom.args[0].sort) ? sides(atom.args) : atom.args;
      return this.infix(left, positive ? '=' : '!=', right, COMPARE);
    }
    // `x <= y - 1` reads better as `x < y`, and `x > -1` as `x >= 0`.
    const strict = atom.args[1] === int(-1);
    const [left, right] = sides(strict ? [atom.args[0], plus(atom.args[1], 1)] : atom.args);
    return this.infix(left, positive ? (strict ? '<' : '<=') : strict ? '>=' : '>', right, COMPARE);
  }

  private negation(term: Term): Printed {
    const inner = term.args[0];
    if (inner.op === 'le' || inner.op === 'eq') return this.comparison(inner, false);
    if (inner.op === 'is') return this.test(inner, '!=');
    if (inner.op === 'or') return this.junction(conjuncts(term), 'and', AND);
    if (inner.op === 'and') return this.junction(disjuncts(term), 'or', OR);
    return [`not ${this.at(NOT, inner)}`, NOT];
  }

  private junction(parts: readonly Term[], word: string, level: number): Printed {
    return [parts.map((part) => this.at(level, part)).join(` ${word} `), level];
  }

  private disjunction(term: Term): Printed {
    const [first, ...rest] = term.args;
    if (first.op !== 'not' || first.args[0].op !== 'and') return this.junction(term.args, 'or', OR);
    return [`${this.at(OR, first.args[0])} => ${this.junction(rest, 'or', OR)[0]}`, IMPLIES];
  }

  /** The language has no test for a constructor, but can say that the value is not made by any other. */
  private test(term: Term & { op: 'is' }, relation: '=' | '!='): Printed {
    const value = this.at(SUM, term.args[0]);
    if (term.tag.fields.length === 0) return [`${value} ${relation} ${term.tag.name}`, COMPARE];
    const others = term.tag.type.constructors.filter((tag) => tag !== term.tag);
    if (others.length === 1 && others[0].fields.length === 0) {
      return [`${value} ${relation === '=' ? '!=' : '='} ${others[0].name}`, COMPARE];
    }
    const fields = term.tag.fields.map(({ name, type }) => freshVariable(`the_${name}`, type, true));
    return this.binding(fields, (names) => {
      const made = `exists ${names} :: ${value} = ${this.call(term.tag.name, fields)[0]}`;
      return relation === '=' ? [made, QUANTIFIER] : [`not (${made})`, NOT];
    });
  }

  private application(term: Term & { op: 'apply' }): Printed {
    const { definition, args } = term;
    if (definition.role === 'power') return [`${this.at(ATOM, args[0])} ^ ${this.at(POWER, args[1])}`, POWER];
    if (!definition.summand) return this.call(definition.name, args);
    const position = freshVariable('k', INT, true);
    const open = substitute(definition.summand.value, pairUp([definition.summand.index], [position]));
    const value = instantiate(definition, open, args);
    const counted = value.op === 'ite' && definition.role === 'count';
    const body = counted ? (value.args[1] === int(1) ? value.args[0] : not(value.args[0])) : value;
    return this.binding([position], (name) => {
      const range = `${this.at(SUM, args[0])} <= ${name} < ${this.at(SUM, args[1])}`;
      return [`(${counted ? 'count' : 'sum'} ${name} : ${range} : ${this.at(QUANTIFIER, body)})`, ATOM];
    });
  }

  private print(term: Term): Printed {
    const [first, second, third] = term.args;
    switch (term.op) {
      case 'int':
        return [String(term.value), term.value < 0n ? MINUS : ATOM];
      case 'bool':
        return [String(term.value), ATOM];
      case 'var':
        return [this.boundNames.get(term) ?? this.nameOf(term), ATOM];
      case 'sum':
        return this.sum(term);
      case 'product':
        return [term.args.map((factor) => this.at(MINUS, factor)).join(' * '), PRODUCT];
      case 'div':
      case 'mod':
        return this.infix(first, term.op === 'div' ? '/' : '%', second, PRODUCT, PRODUCT);
      case 'le':
      case 'eq':
        return this.comparison(term, true);
      case 'not':
        return this.negation(term);
      case 'and':
        return this.junction(term.args, 'and', AND);
      case 'or':
        return this.disjunction(term);
      case 'ite':
        return [
          `if ${this.at(IFF, first)} then ${this.at(IFF, second)} else ${this.at(QUANTIFIER, third)}`,
          QUANTIFIER,
        ];
      case 'length':
        return [`#${this.at(ATOM, first)}`, ATOM];
      case 'index':
        return [`${this.at(ATOM, first)}[${this.at(QUANTIFIER, second)}]`, ATOM];
      case 'store':
        return [`${this.at(ATOM, first)}[${this.at(QUANTIFIER, second)} := ${this.at(QUANTIFIER, third)}]`, ATOM];
      case 'array':
        return [`[${term.args.map((item) => this.at(QUANTIFIER, item)).join(', ')}]`, ATOM];
      case 'perm':
        return this.call('perm', term.args);
      case 'construct':
        return term.args.length === 0 ? [term.tag.name, ATOM] : this.call(term.tag.name, term.args);
      case 'is':
        return this.test(term, '=');
      case 'field':
        return this.call(term.tag.fields[term.position].name, term.args);
      case 'apply':
        return this.application(term);
      case 'forall':
      case 'exists':
        return this.binding(term.variables, (names) => [
          `${term.op} ${names} :: ${this.at(QUANTIFIER, first)}`,
          QUANTIFIER,
        ]);
    }
  }
}

/** The term in the syntax of `.gcl` and `.pre`, with `/` and `%` Euclidean. */
export function printTerm(term: Term, nameOf: (variable: Var) => string = ({ name }) => baseName(name)): string {
  const taken = new Set(freeVariables(term).flatMap((free) => nameOf(free).split(/[()']/)));
  return new Printer(nameOf, taken).at(QUANTIFIER, term);
}
