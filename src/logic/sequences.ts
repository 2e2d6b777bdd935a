// Arrays that are built from others: `a ++ b`, `a[i..j]` and `array(n, e)`. Each is given by its length and its elements.
import { add, ge, lt, subtract, within } from './arithmetic';
import { and, any, implies, or } from './boolean';
import { everyIndex } from './builtins';
import { exists } from './quantifiers';
import { arrayLiteral, equal, index, ite, length, stateThroughTwin } from './structures';
import { apply, type Definition, define, freshVariable, int, oncePerCheck, type Term, variable } from './term';
import { arrayOf, INT, type Type, typeName } from './types';
import { checkLength, type Value } from './values';

const LONGEST_LISTED = 32n;

type Rules = Required<Pick<Definition, 'cells' | 'simplify' | 'compute'>>;

function built(
  role: 'concat' | 'slice' | 'repeat',
  variant: string,
  result: Type,
  args: readonly Term[],
  rules: Rules,
): Term {
  const definition = oncePerCheck(`${role} ${variant} ${typeName(result)}`, () => {
    const parameters = args.map(({ sort }, at) => variable(`p${at}!${role}`, sort));
    const made = Object.assign(define(role, role, parameters, result), rules);
    stateThroughTwin(made, (twin, own) => [
      implies(ge(length(own), int(0)), equal(length(twin), length(own))),
      everyIndex(own, (at) => equal(index(twin, at), index(own, at))),
    ]);
    return made;
  });
  return apply(definition, args);
}

function isBuilt(term: Term, role: Definition['role']): boolean {
  return term.op === 'apply' && term.definition.role === role && term.definition.cells !== undefined;
}

function isSingle(array: Term): boolean {
  return array.op === 'array' && array.args.length === 1;
}

/**
 * `a ++ [x]` is a function of its own, which has `x` at every later index. One function with both rules would give the
 * solver two values for a cell that is out of range.
 */
function joined(first: Term, second: Term, addsOne: boolean): Term {
  return built('concat', addsOne ? 'one' : '', first.sort, [first, second], {
    cells: {
      length: ([a, b]) => add(length(a), length(b)),
      at: ([a, b], at) => ite(lt(at, length(a)), index(a, at), index(b, addsOne ? int(0) : subtract(at, length(a)))),
    },
    simplify([a, b]) {
      if (a.op === 'array' && b.op === 'array') return arrayLiteral(a.sort, [...a.args, ...b.args]);
      if (isSingle(b) && !addsOne && length(a) !== int(0)) return joined(a, b, true);
      return length(a) === int(0) ? b : length(b) === int(0) ? a : undefined;
    },
    compute: ([a, b]) => (a as Value[]).concat(b as Value[]),
  });
}

export function concat(first: Term, second: Term): Term {
  return joined(first, second, false);
}

/** Unspecified unless `0 <= from <= to <= #array`. */
export function slice(array: Term, from: Term, to: Term): Term {
  return built('slice', '', array.sort, [array, from, to], {
    cells: { length: ([, i, j]) => subtract(j, i), at: ([a, i], at) => index(a, add(i, at)) },
    simplify([a, i, j]) {
      if (i === j) return arrayLiteral(a.sort, []);
      if (i === int(0) && j === length(a)) return a;
      if (isBuilt(a, 'slice')) return slice(a.args[0], add(a.args[1], i), add(a.args[1], j));
      const isListed = a.op === 'array' && i.op === 'int' && j.op === 'int';
      return isListed && 0n <= i.value && i.value <= j.value && j.value <= a.args.length
        ? arrayLiteral(a.sort, a.args.slice(Number(i.value), Number(j.value)))
        : undefined;
    },
    compute(values) {
      const [items, i, j] = values as [Value[], bigint, bigint];
      return 0n <= i && i <= j && j <= items.length ? items.slice(Number(i), Number(j)) : undefined;
    },
  });
}

/** Unspecified for a negative count. */
export function repeat(count: Term, element: Term): Term {
  return built('repeat', '', arrayOf(element.sort), [count, element], {
    cells: { length: ([n]) => n, at: ([, e]) => e },
    simplify: ([n, e]) =>
      n.op === 'int' && n.value >= 0n && n.value <= LONGEST_LISTED
        ? arrayLiteral(arrayOf(e.sort), Array(Number(n.value)).fill(e))
        : undefined,
    compute: ([n, e]) => ((n as bigint) < 0n ? undefined : Array(checkLength(n as bigint)).fill(e)),
  });
}

/** That the value is an element. The positions are those of the underlying array, where a solver can match them. */
export function contains(array: Term, value: Term): Term {
  if (array.op === 'array') return any(array.args.map((item) => equal(item, value)));
  if (isBuilt(array, 'concat')) return or(contains(array.args[0], value), contains(array.args[1], value));
  const [whole, from, to] = isBuilt(array, 'slice') ? array.args : [array, int(0), length(array)];
  const position = freshVariable('k', INT, true);
  return exists([position], and(within(from, position, to), equal(index(whole, position), value)));
}
