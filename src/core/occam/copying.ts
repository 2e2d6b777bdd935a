// Assignment. What is a variable or an element of one is stored in one step, and other arrays by their elements.
import { reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import { constant, reference } from '../build';
import type { Expr, Target } from '../core';
import { allExprs, variablesIn } from '../walk';
import type { Block } from './block';
import {
  baseOf,
  type Denotation,
  type DenotationOf,
  elementOf,
  fieldOf,
  holding,
  type Row,
  samplesOf,
  sliceOf,
  targetOf,
  valueIn,
  type Word,
  word,
} from './denotations';
import { elementTypeOf, rowOf, wordsIn } from './types';
import { compared } from './words';

/** An array with more words than this is copied by a loop. */
const MOST_LISTED = 64;

/** A place, and a value that conforms to its type. */
export type Pair = readonly [place: Denotation, value: Denotation, span: Span];

export function requireWritable(place: Denotation, span: Span): void {
  const what = place.kind === 'channel' || place.kind === 'timer' ? `a ${place.kind}` : 'a constant here';
  if (!place.writable) reject(span, `\`${excerpt(span)}\` is ${what}, so it cannot be assigned`);
}

/** A variable of the state may be a `const` of the other file. */
export function assignable(block: Block, target: Target): Target {
  const isConstant = block.context.surroundings.declarations.constants.has(target.variable);
  return isConstant
    ? reject(target.span, `\`${excerpt(target.span)}\` is a constant here, so it cannot be assigned`)
    : target;
}

/** The most elements that the array can have. */
function roomOf(array: Row): number | undefined {
  return array.type.sizes[0] ?? (array.within && roomOf(array.within.array));
}

/** A copy that later assignments leave alone. */
function snapshot(block: Block, value: Denotation, span: Span): Denotation {
  const { type } = value;
  if (value.kind === 'word')
    return word(block.frozen('the new value', value.value, { base: baseOf(value), sizes: [] }), baseOf(value));
  const { words } = block;
  const array = value as Row;
  const room = roomOf(array);
  if (room !== undefined && !type.sizes.slice(1).includes(undefined)) {
    const spare = block.variable('a copy', rowOf(elementTypeOf(type), room), span) as Row;
    const copy = sliceOf(words, spare, constant(0n, span), array.size(span));
    assign(block, [[copy, value, span]], span, true);
    return copy;
  }
  if (array.value)
    return holding(block.frozen('a copy', array.value, { base: baseOf(array), sizes: type.sizes }), type);
  if (!array.within)
    reject(span, 'copying an array of unknown size onto a variable that it is read from is not supported');
  return sliceOf(words, snapshot(block, array.within.array, span) as Row, array.within.from, array.size(span));
}

function overlaps(block: Block, [place, value, span]: Pair): boolean {
  const probe = reference(block.inner().local('any position'), span);
  const written = allExprs(samplesOf(place, probe)).filter((part) => part.kind === 'variable');
  const read = variablesIn(samplesOf(value, probe));
  // The lowering's own variables, such as the bounds of a slice, are never what is assigned.
  return written.some(({ variable }) => read.has(variable) && !variable.name.includes(' '));
}

/** The pairs for its parts, unless the array is too long to list, or its size is not a constant. */
function partsOf([place, value, span]: Pair): Pair[] | undefined {
  if (place.kind === 'record')
    return place.fields.map((_, at) => [fieldOf(place, at), fieldOf(value as DenotationOf<'record'>, at), span]);
  if (place.kind !== 'array' || value.kind !== 'array') return undefined;
  const { columns } = value;
  if (place.columns && columns) return place.columns.map((column, at) => [column, columns[at], span]);
  const size = place.type.sizes[0] ?? value.type.sizes[0];
  if (size === undefined || size * wordsIn(elementTypeOf(place.type)) > MOST_LISTED) return undefined;
  return Array.from({ length: size }, (_, at) => {
    const index = constant(BigInt(at), span);
    return [elementOf(place, index, span), elementOf(value, index, span), span];
  });
}

/** Splits the pairs into those that one step can store, and those that need steps of their own. */
function sorted(block: Block, pairs: readonly Pair[], direct: Pair[] = [], indirect: Pair[] = []): [Pair[], Pair[]] {
  for (const pair of pairs) {
    const [place, value, span] = pair;
    if (place.kind === 'array' && value.kind === 'array')
      block.require(compared(place.size(span), '=', value.size(span), span), 'the two arrays differ in size', span);
    const isDirect = targetOf(place, span) && valueIn(value);
    const parts = isDirect ? undefined : partsOf(pair);
    if (parts) sorted(block, parts, direct, indirect);
    else (isDirect ? direct : indirect).push(pair);
  }
  return [direct, indirect];
}

/** All the values are read before any is stored. */
export function assign(block: Block, pairs: readonly Pair[], span: Span, quiet?: true): void {
  const [direct, indirect] = sorted(block, pairs);
  const isAlone = direct.length + indirect.length === 1;
  const saved = indirect.map((pair): Pair => {
    const [place, value, at] = pair;
    return place.kind === 'array' && isAlone && !overlaps(block, pair) ? pair : [place, snapshot(block, value, at), at];
  });
  if (direct.length > 0) {
    const targets = direct.map(([place, , at]) => assignable(block, targetOf(place, at) as Target));
    const values = direct.map(([, value]) => valueIn(value) as Expr);
    block.steps.push({ kind: 'assign', targets, values, quiet, span });
  }
  for (const [place, value, at] of saved) {
    if (place.kind === 'word') place.store?.(block, (value as Word).value, span);
    else
      block.repeat(0n, (place as Row).size(at), span, (turn, index) =>
        assign(turn, [[elementOf(place as Row, index, at), elementOf(value as Row, index, at), at]], span, quiet),
      );
  }
}
