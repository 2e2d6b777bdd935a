// What expressions mean as terms, with Hoare's definedness condition D beside each value (§4).
import { cycles } from '../../core/components';
import type { Comparison, Expr, Limit, Moment, PureFunction, Quantified, Variable } from '../../core/core';
import { calledFunctions } from '../../core/effects';
import { conjunctsOf } from '../../core/walk';
import { add, ge, gt, le, lt, multiply, negate, plus, subtract, within } from '../../logic/arithmetic';
import { all, and, any, iff, implies, not } from '../../logic/boolean';
import { assignable, isPrefix, power, quotient, remainder, wellTyped } from '../../logic/builtins';
import { exists, forallByClauses } from '../../logic/quantifiers';
import { concat, contains, repeat, slice } from '../../logic/sequences';
import { onSets, setLiteral } from '../../logic/sets';
import {
  absolute,
  arrayLiteral,
  construct,
  equal,
  field,
  index,
  is,
  ite,
  length,
  literal,
  maximum,
  minimum,
  perm,
  store,
} from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import {
  apply,
  type Definition,
  define,
  int,
  type Term,
  TRUE,
  variable as termVariable,
  type Var,
} from '../../logic/term';
import { BOOL, widen } from '../../logic/types';
import { defaultValue } from '../../logic/values';
import { forEvery, overRange } from './quantifiers';

export interface Meaning {
  readonly value: Term;
  readonly defined: Term;
}

/** `entry` is the state in which a loop was reached. Only inferred invariants speak of it. */
export type Tense = Moment | 'entry';

/** Gives each variable its term, at each moment. */
export type Reader = (variable: Variable, tense: Tense) => Term;

export interface RecursiveFunction {
  readonly value: Definition;
  readonly domain: Definition;
}

function same(a: Term, b: Term): Term {
  return a.sort.kind === 'set' ? onSets('same', a, b) : equal(a, b);
}

const COMPARISONS: Readonly<Record<Comparison, (a: Term, b: Term) => Term>> = {
  '=': same,
  '!=': (a, b) => not(same(a, b)),
  '<': lt,
  '<=': le,
  '>': gt,
  '>=': ge,
};

/** Each operand is needed only while `goesOn` holds of those before it. */
function definedInTurn(operands: readonly Meaning[], goesOn: (at: number) => Term): Term {
  return operands.reduceRight(
    (rest, { defined }, at) => and(defined, rest === TRUE ? TRUE : implies(goesOn(at), rest)),
    TRUE,
  );
}

/** Translates the expressions of one problem. Terms speak of the state through one symbol for each variable and tense. */
export class Vocabulary {
  private readonly symbols = new Map<Term, { readonly variable: Variable; readonly tense: Tense }>();
  private readonly parameters: ReadonlySet<Variable>;
  private readonly recursive = new Map<PureFunction, RecursiveFunction>();
  private readonly total = new Set<PureFunction>();
  private meanings = new Map<Expr, Meaning>();
  private readonly abbreviations?: Map<PureFunction, Definition>;
  private readonly unfolded?: Vocabulary;

  /** A recursive function has no equation until it is admitted, since a solver trusts every equation to end. */
  constructor(functions: readonly PureFunction[]) {
    this.parameters = new Set(functions.flatMap(({ parameters }) => parameters));
    for (const callee of cycles(functions, calledFunctions).flat()) {
      const parameters = callee.parameters.map((parameter) => this.symbol(parameter));
      const value = define(callee.name, 'declared', parameters, callee.result);
      this.recursive.set(callee, { value, domain: define(`${callee.name}_defined`, 'domain', parameters, BOOL) });
    }
  }

  /** The same vocabulary, in which a function that does not recur is still applied by name, as a trigger needs. */
  folded(): Vocabulary {
    return Object.assign(Object.create(this), { meanings: new Map(), abbreviations: new Map(), unfolded: this });
  }

  private abbreviation(callee: PureFunction, body: Term): Definition | undefined {
    if (!this.abbreviations || body.args.length === 0) return undefined;
    const parameters = callee.parameters.map((parameter) => this.symbol(parameter));
    const made = this.abbreviations.get(callee) ?? {
      ...define(callee.name, 'abbreviation', parameters, callee.result),
      body,
    };
    this.abbreviations.set(callee, made);
    return made;
  }

  symbol(variable: Variable, tense: Tense = 'now'): Var {
    const quantified = variable.scope === 'bound' && !this.parameters.has(variable);
    const symbol = termVariable(`${variable.name}!${tense}${variable.slot}`, variable.type, quantified);
    this.symbols.set(symbol, { variable, tense });
    return symbol;
  }

  /** What a symbol stands for, if it is one. */
  standsFor(term: Term): { readonly variable: Variable; readonly tense: Tense } | undefined {
    return this.symbols.get(term);
  }

  /** The symbol as a user would write it. */
  readonly nameOf = (symbol: Var): string => {
    const { variable, tense } = this.standsFor(symbol) ?? {
      variable: { name: symbol.name.replace('!', '_') },
      tense: 'now' as const,
    };
    return {
      now: variable.name,
      after: `${variable.name}'`,
      start: `old(${variable.name})`,
      entry: `${variable.name}_0`,
    }[tense];
  };

  /** Replaces the symbols in a term by their values in a state. */
  instantiation(read: Reader): (term: Term) => Term {
    const get = (term: Term): Term | undefined => {
      const meant = term.op === 'var' && !term.bound ? this.standsFor(term) : undefined;
      return meant && read(meant.variable, meant.tense);
    };
    return substitution({ get, values: () => [] });
  }

  meaning(expr: Expr): Meaning {
    const meaning = this.meanings.get(expr) ?? this.translate(expr);
    this.meanings.set(expr, meaning);
    return meaning;
  }

  /** A predicate does not hold where it is undefined. */
  holds(...claims: readonly Expr[]): Term {
    return all(
      claims.flatMap(conjunctsOf).flatMap((claim) => [this.meaning(claim).defined, this.meaning(claim).value]),
    );
  }

  definitionsOf(callee: PureFunction): RecursiveFunction | undefined {
    return this.recursive.get(callee);
  }

  /** Over the function's parameters. Its definedness includes that the result has the declared type. */
  bodyOf(callee: PureFunction): Meaning {
    const { value, defined } = this.meaning(callee.body);
    return { value, defined: and(defined, assignable(value, callee.result)) };
  }

  parametersFit({ parameters }: PureFunction): Term {
    return all(parameters.map((parameter) => wellTyped(this.symbol(parameter), parameter.type)));
  }

  /** For a group of recursive functions that is shown to end. `isTotal` says that they are defined for all arguments. */
  admit(group: readonly PureFunction[], isTotal: boolean): void {
    if (isTotal) for (const callee of group) this.total.add(callee);
    this.meanings = new Map();
    for (const callee of group) {
      const { value, domain } = this.recursive.get(callee) as RecursiveFunction;
      // The recursion is known to end only for arguments of the declared types.
      const fit = this.parametersFit(callee);
      value.body = ite(fit, this.bodyOf(callee).value, literal(defaultValue(callee.result), callee.result));
      domain.body = and(fit, this.bodyOf(callee).defined);
      value.definedWhere = isTotal ? TRUE : apply(domain, domain.parameters);
      if (callee.result.kind !== 'array') continue;
      const isDefined = and(fit, value.definedWhere);
      value.facts = [...value.facts, implies(isDefined, ge(length(apply(value, value.parameters)), int(0)))];
    }
  }

  private call(callee: PureFunction, args: readonly Term[]): Meaning {
    const passed = all(args.map((arg, at) => assignable(arg, callee.parameters[at].type)));
    const definitions = this.recursive.get(callee);
    if (definitions) {
      const defined = this.total.has(callee) ? TRUE : apply(definitions.domain, args);
      return { value: apply(definitions.value, args), defined: and(passed, defined) };
    }
    const withArgs = substitution(
      pairUp(
        callee.parameters.map((parameter) => this.symbol(parameter)),
        args,
      ),
    );
    const body = this.bodyOf(callee);
    const named = this.abbreviation(callee, body.value);
    return { value: named ? apply(named, args) : withArgs(body.value), defined: and(passed, withArgs(body.defined)) };
  }

  private translate(expr: Expr): Meaning {
    if (expr.kind === 'literal') return { value: literal(expr.value, expr.type), defined: TRUE };
    if (expr.kind === 'variable') return { value: this.symbol(expr.variable, expr.moment), defined: TRUE };
    // Sums of one shape must apply one function, however their summands are written.
    if ('binders' in expr) return ((expr.type.kind !== 'bool' && this.unfolded) || this).quantified(expr);
    const operands = expr.args.map((arg) => this.meaning(arg));
    const values = operands.map(({ value }) => value);
    const [a, b, c] = values;
    const strict = (value: Term, needs: Term = TRUE): Meaning => ({
      value,
      defined: all([...operands.map(({ defined }) => defined), needs]),
    });
    switch (expr.kind) {
      case '+':
        return strict(add(a, b));
      case '-':
        return strict(subtract(a, b));
      case '*':
        return strict(multiply(a, b));
      case '/':
        return strict(quotient(a, b, expr.division), not(equal(b, int(0))));
      case '%':
        return strict(remainder(a, b, expr.division), not(equal(b, int(0))));
      case '^':
        return strict(power(a, b), ge(b, int(0)));
      case 'negate':
        return strict(negate(a));
      case 'abs':
        return strict(absolute(a));
      case 'min':
        return strict(values.reduce(minimum));
      case 'max':
        return strict(values.reduce(maximum));
      case 'not':
        return strict(not(a));
      case '<=>':
        return strict(iff(a, b));
      case 'and':
        return { value: all(values), defined: definedInTurn(operands, (at) => values[at]) };
      case 'or':
        return { value: any(values), defined: definedInTurn(operands, (at) => not(values[at])) };
      case '=>':
        return { value: implies(a, b), defined: definedInTurn(operands, () => a) };
      case 'if':
        return {
          value: ite(a, b, c),
          defined: and(operands[0].defined, ite(a, operands[1].defined, operands[2].defined)),
        };
      case 'chain': {
        const links = expr.comparisons.map((comparison, at) => COMPARISONS[comparison](values[at], values[at + 1]));
        return { value: all(links), defined: definedInTurn(operands, (at) => links[at - 1] ?? TRUE) };
      }
      case 'holds':
        return { value: and(operands[0].defined, a), defined: TRUE };
      case 'length':
        return strict(a.sort.kind === 'set' ? onSets('size', a) : length(a));
      case 'index':
        return strict(index(a, b), within(int(0), b, length(a)));
      case 'update':
        return strict(store(a, b, c), within(int(0), b, length(a)));
      case 'list':
        return strict(arrayLiteral(expr.type, values));
      case 'concat':
        return strict(concat(a, b));
      case 'slice':
        return strict(slice(a, b, c), and(le(int(0), b), le(b, c), le(c, length(a))));
      case 'repeat':
        return strict(repeat(a, b), ge(a, int(0)));
      case 'member':
        return strict(b.sort.kind === 'set' ? onSets('member', b, a) : contains(b, a));
      case 'set':
        return strict(setLiteral(widen(expr.type), values));
      case 'union':
      case 'intersection':
      case 'difference':
      case 'subset':
        return strict(onSets(expr.kind, a, b));
      case 'is':
        return strict(is(expr.tag, a));
      case 'perm':
        return strict(perm(a, b));
      case 'prefix':
        return strict(isPrefix(a, b));
      case 'construct':
        return strict(
          construct(expr.tag, values),
          all(values.map((value, at) => assignable(value, expr.tag.fields[at].type))),
        );
      case 'field':
        return strict(field(expr.tag, expr.position, a), is(expr.tag, a));
      case 'call': {
        const { value, defined } = this.call(expr.callee, values);
        return strict(value, defined);
      }
    }
  }

  private quantified(expr: Quantified): Meaning {
    const symbols = expr.binders.map(({ variable }) => this.symbol(variable));
    const [range, body] = expr.args.map((arg) => this.meaning(arg));
    const valuesOf = (limits: readonly Limit[]): Term[] =>
      limits.map(({ value, offset }) => plus(this.meaning(value).value, offset));
    const typed = all(symbols.map((symbol, at) => wellTyped(symbol, expr.binders[at].variable.type)));
    const defined = forallByClauses(symbols, implies(typed, and(range.defined, implies(range.value, body.defined))));
    const inRange = and(typed, range.value);
    if (expr.kind === 'forall') return { value: forEvery(symbols, inRange, body.value), defined };
    if (expr.kind === 'exists') return { value: exists(symbols, and(inRange, body.value)), defined };
    const spans = expr.binders.map(({ lower, upper }, at) => ({
      symbol: symbols[at],
      lower: valuesOf(lower),
      upper: valuesOf(upper),
    }));
    const { value, isInhabited } = overRange(expr.kind, spans, inRange, body.value);
    return { value, defined: and(defined, isInhabited) };
  }
}
