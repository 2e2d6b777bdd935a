// How far the solver's reading of a term can be trusted. Nothing is trusted by default: a new kind of term, of function
// or of type does not compile until it has a case here.
import { type Definition, subterms, type Term } from '../logic/term';
import { holdsArraysInData, recursThroughArrays, type Type, typeContains } from '../logic/types';

/**
 * `exact`: the solver knows just what the term means, so a model and an `unsat` both count.
 * `by equation`: it does, if it is given the equation.
 * `loose`: it allows more than the term does, so only an `unsat` counts.
 * `wrong`: it reads the term as something else, so neither counts.
 */
type Reading = 'exact' | 'by equation' | 'loose' | 'wrong';

function isExactSort(sort: Type): boolean {
  return !typeContains(sort, (part) => {
    switch (part.kind) {
      case 'int':
      case 'nat':
      case 'bool':
      case 'array':
        return false;
      case 'data':
        return recursThroughArrays(part);
      case 'set':
        return true;
    }
  });
}

function readingOfFunction({ role, body, facts, parameters }: Definition): Reading {
  switch (role) {
    case 'declared':
    case 'domain': {
      if (body) return 'by equation';
      // An unknown function could tell equal arrays apart by what the solver keeps beyond their ends.
      const seesArrays = parameters.some(({ sort }) => typeContains(sort, ({ kind }) => kind === 'array'));
      return facts.length > 0 || seesArrays ? 'loose' : 'exact';
    }
    case 'abbreviation':
    case 'equality':
    case 'power':
    case 'sum':
    case 'count':
    case 'max':
    case 'min':
    case 'product':
    case 'size':
    case 'typing':
      return body ? 'by equation' : 'loose';
    case 'identity':
    case 'quotient':
    case 'concat':
    case 'slice':
    case 'repeat':
    case 'set':
      return 'loose';
  }
}

function readingOfOperator(term: Term): Reading {
  switch (term.op) {
    case 'int':
    case 'bool':
    case 'var':
    case 'sum':
    case 'product':
    case 'div':
    case 'mod':
    case 'le':
    case 'not':
    case 'and':
    case 'or':
    case 'ite':
    case 'length':
    case 'index':
    case 'store':
    case 'array':
    case 'construct':
    case 'is':
    case 'field':
    case 'forall':
    case 'exists':
      return 'exact';
    case 'eq':
      // The solver's own equality would also compare what those arrays hold out of range.
      return holdsArraysInData(term.args[0].sort) ? 'wrong' : 'exact';
    case 'perm':
      return 'by equation';
    case 'apply':
      return readingOfFunction(term.definition);
  }
}

export function readingOf(term: Term): Reading {
  const reading = readingOfOperator(term);
  return reading === 'wrong' || isExactSort(term.sort) ? reading : 'loose';
}

/** Whether a model of the terms is a real one. `equationOf` gives the equations that the solver has. */
export function isExact(terms: readonly Term[], equationOf: (definition: Definition) => Term | undefined): boolean {
  const seen = new Set<Term>();
  const pending = subterms(terms, seen);
  for (const part of pending) {
    const reading = readingOf(part);
    if (reading === 'exact') continue;
    const equation = reading === 'by equation' && part.op === 'apply' && equationOf(part.definition);
    if (!equation) return false;
    pending.push(...subterms([equation], seen));
  }
  return true;
}
