// `perm` as equality of bags: two arrays are permutations if each value occurs as often in one as in the other.
import { add, ge, subtract, within } from '../../logic/arithmetic';
import { all, and, implies, not, or } from '../../logic/boolean';
import { everyIndex, total } from '../../logic/builtins';
import { contains } from '../../logic/sequences';
import { equal, index, ite, length } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { freshVariable, int, type Term, variable } from '../../logic/term';
import { elementType, INT, typeName } from '../../logic/types';

function oneIf(condition: Term): Term {
  return ite(condition, int(1), int(0));
}

/** One function for each type of array, however the array and the value are written. */
function countIn(array: Term, low: Term, high: Term, value: Term): Term {
  const [items, wanted, k] = [
    variable('a!bag', array.sort),
    variable('v!bag', value.sort),
    variable('k!bag', INT, true),
  ];
  const [from, to] = ['from', 'to'].map((name) => variable(`${name}!bag`, INT));
  const general = total('count', k, from, to, oneIf(equal(index(items, k), wanted)));
  return substitute(general, pairUp([items, wanted, from, to], [array, value, low, high]));
}

/** How often the value occurs in an array, in terms of the arrays that it is built from. */
function occurrencesOf(value: Term): (array: Term) => Term {
  const known = new Map<Term, Term>();
  function count(array: Term): Term {
    const [first, second, third] = array.args;
    const whole = (): Term => countIn(array, int(0), length(array), value);
    if (array.op === 'array') return add(...array.args.map((item) => oneIf(equal(item, value))));
    if (array.op === 'ite') return ite(first, occurrences(second), occurrences(third));
    if (array.op === 'store') {
      const change = subtract(oneIf(equal(third, value)), oneIf(equal(index(first, second), value)));
      return add(occurrences(first), ite(within(int(0), second, length(first)), change, int(0)));
    }
    const role = array.op === 'apply' && array.definition.cells && array.definition.role;
    if (role === 'slice') return countIn(first, second, third, value);
    if (role === 'repeat') return ite(and(ge(first, int(0)), equal(second, value)), first, int(0));
    if (role !== 'concat') return whole();
    const areProper = all(array.args.map((part) => ge(length(part), int(0))));
    return ite(areProper, add(occurrences(first), occurrences(second)), whole());
  }
  function occurrences(array: Term): Term {
    if (!known.has(array)) known.set(array, count(array));
    return known.get(array) as Term;
  }
  return occurrences;
}

export function meaningOfPerm(a: Term, b: Term): Term {
  const asOften = (at: Term): Term =>
    equal(...([a, b].map((array) => countIn(array, int(0), length(array), index(a, at))) as [Term, Term]));
  return and(equal(length(a), length(b)), everyIndex(a, asOften));
}

/**
 * Where one of the `denied` atoms fails, a witness occurs more often in one array. Where an atom holds, or an equation
 * between arrays, every such witness occurs equally. Returns the lemmas about each witness.
 */
export function bagLemmas(atoms: readonly Term[], denied: ReadonlySet<Term>, equations: readonly Term[]): Term[][] {
  const sameLength = ({ args: [a, b] }: Term): Term => equal(length(a), length(b));
  const byWitness = atoms
    .filter((atom) => denied.has(atom))
    .map((atom) => {
      const { sort } = atom.args[0];
      const occurrences = occurrencesOf(freshVariable('witness', elementType(sort)));
      const asOften = ({ args: [a, b] }: Term): Term => equal(occurrences(a), occurrences(b));
      const others = [...atoms, ...equations].filter(
        (other) => other !== atom && typeName(other.args[0].sort) === typeName(sort),
      );
      return [
        or(atom, not(sameLength(atom)), not(asOften(atom))),
        ...others.map((other) => implies(other, asOften(other))),
      ];
    });
  return [atoms.map((atom) => implies(atom, sameLength(atom))), ...byWitness];
}

/** Each element of one array is somewhere in the other. */
export function membershipLemma(atom: Term): Term {
  const [a, b] = atom.args;
  const within = (some: Term, other: Term): Term => everyIndex(some, (at) => contains(other, index(some, at)));
  return implies(atom, and(within(a, b), within(b, a)));
}
