import { div, le, mod, multiply, weightedSum } from './arithmetic';
import { all, any, not } from './boolean';
import { arrayLiteral, construct, equal, field, index, is, ite, length, perm, store } from './structures';
import { apply, type Definition, freshVariable, node, type Term, type Var } from './term';
import { BOOL } from './types';

/** A quantifier over variables that were made as bound ones. */
export function bind(op: 'forall' | 'exists', bound: readonly Var[], body: Term): Term {
  const variables = bound.filter((variable) => body.loose.includes(variable));
  if (variables.length === 0) return body;
  return node({ op, variables }, BOOL, [body], variables.map(({ id }) => id).join());
}

/** The same operator on new arguments, simplified. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  if (args.every((arg, at) => arg === term.args[at])) return term;
  const [first, second, third] = args;
  switch (term.op) {
    case 'int':
    case 'bool':
    case 'var':
      return term;
    case 'sum':
      return weightedSum(args, term.coefficients, term.constant);
    case 'product':
      return args.reduce(multiply);
    case 'div':
      return div(first, second);
    case 'mod':
      return mod(first, second);
    case 'le':
      return le(first, second);
    case 'eq':
      return equal(first, second);
    case 'not':
      return not(first);
    case 'and':
      return all(args);
    case 'or':
      return any(args);
    case 'ite':
      return ite(first, second, third);
    case 'length':
      return length(first);
    case 'index':
      return index(first, second);
    case 'store':
      return store(first, second, third);
    case 'array':
      return arrayLiteral(term.sort, args);
    case 'perm':
      return perm(first, second);
    case 'construct':
      return construct(term.tag, args);
    case 'is':
      return is(term.tag, first);
    case 'field':
      return field(term.tag, term.position, first);
    case 'apply':
      return apply(term.definition, args);
    case 'forall':
    case 'exists':
      return bind(term.op, term.variables, first);
  }
}

/** Says what replaces a subterm, if anything does. A `Map` will do. */
export interface Replacements {
  get(term: Term): Term | undefined;
  values(): Iterable<Term>;
}

/** A function that replaces subterms all at once, without capture. Its calls share their work. */
export function substitution(replacements: Replacements): (term: Term) => Term {
  const done = new Map<Term, Term>();
  let capturable: Set<Var> | undefined;

  function underQuantifier(term: Term & { op: 'forall' | 'exists' }): Term {
    capturable ??= new Set([...replacements.values()].flatMap(({ loose }) => loose));
    if (!term.variables.some((variable) => capturable?.has(variable) || replacements.get(variable))) {
      return rebuild(term, [visit(term.args[0])]);
    }
    const renamed = term.variables.map(({ name, sort }) => freshVariable(name, sort, true));
    return bind(term.op, renamed, visit(substitute(term.args[0], pairUp(term.variables, renamed))));
  }

  function replace(term: Term): Term {
    if (term.op === 'forall' || term.op === 'exists') return underQuantifier(term);
    if (term.op === 'ite') {
      const condition = visit(term.args[0]);
      if (condition.op === 'bool') return visit(term.args[condition.value ? 1 : 2]);
    }
    return rebuild(term, term.args.map(visit));
  }

  function visit(term: Term): Term {
    const result = done.get(term) ?? replacements.get(term) ?? replace(term);
    done.set(term, result);
    return result;
  }
  return visit;
}

/** A function that rebuilds terms from the leaves up, and lets `change` replace each part. Its calls share their work. */
export function rewriting(change: (term: Term) => Term): (term: Term) => Term {
  const done = new Map<Term, Term>();
  function visit(term: Term): Term {
    const result = done.get(term) ?? change(rebuild(term, term.args.map(visit)));
    done.set(term, result);
    return result;
  }
  return visit;
}

export function substitute(term: Term, replacements: Replacements): Term {
  return substitution(replacements)(term);
}

export function pairUp(from: readonly Term[], to: readonly Term[]): Map<Term, Term> {
  return new Map(from.map((term, at) => [term, to[at]]));
}

/** A term over the definition's parameters, for these arguments. */
export function instantiate(definition: Definition, term: Term, args: readonly Term[]): Term {
  return substitute(term, pairUp(definition.parameters, args));
}
