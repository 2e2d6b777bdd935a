import { arrayOf, type Type } from '../logic/types';
import { asSet, type Value } from '../logic/values';
import { integerOf, type SExpression } from './s-expression';
import type { Signature } from './signature';

export interface Place {
  readonly type: Type;
  readonly parts: readonly string[];
}

/** The model is no use as a run: an array is too long to list, or a number is not an integer. */
export class UnreadableModel extends Error {}

const MOST_VALUES = 20_000;
const MOST_LEVELS = 100;

/** Reads values a level at a time: lengths and constructors first, and then the elements and fields that they imply. */
export function readValues(
  places: readonly Place[],
  signature: Signature,
  evaluate: (expressions: readonly string[]) => SExpression[],
  levels = MOST_LEVELS,
): Value[] {
  if (places.length === 0) return [];
  // A value that recurs through an array may go on for ever in a model.
  if (levels < 0) throw new UnreadableModel();
  if (places.some(({ type }) => type.kind === 'set')) {
    const listings = places.map(({ type, parts }) =>
      type.kind === 'set'
        ? { type: arrayOf(type.element), parts: signature.listingNames(type).map((name) => `(${name} ${parts[0]})`) }
        : { type, parts },
    );
    return readValues(listings, signature, evaluate, levels - 1).map((value, at) =>
      places[at].type.kind === 'set' ? asSet(value as Value[]) : value,
    );
  }
  const questions = places.map(({ type, parts }) =>
    type.kind === 'data' ? type.constructors.map((tag) => signature.test(tag, parts[0])) : [parts[0]],
  );
  const answers = evaluate(questions.flat());
  const inner: Place[] = [];
  let next = 0;
  const builders = places.map(({ type, parts }, at): ((innerValues: Value[]) => Value) => {
    const own = answers.slice(next, next + questions[at].length);
    next += own.length;
    const start = inner.length;
    if (type.kind === 'bool') return () => own[0] === 'true';
    if (type.kind === 'data') {
      const tag = type.constructors[own.indexOf('true')];
      if (!tag) throw new UnreadableModel();
      inner.push(
        ...tag.fields.map((field, position) => ({
          type: field.type,
          parts: signature.fieldParts(tag, position, parts[0]),
        })),
      );
      return (values) => ({ tag, fields: values.slice(start, start + tag.fields.length) });
    }
    const number = integerOf(own[0]);
    if (number === undefined) throw new UnreadableModel();
    if (type.kind !== 'array') return () => number;
    if (number > MOST_VALUES - start) throw new UnreadableModel();
    for (let k = 0; k < number; k++)
      inner.push({ type: type.element, parts: signature.elementParts(parts, String(k)) });
    const end = inner.length;
    return (values) => values.slice(start, end);
  });
  const innerValues = readValues(inner, signature, evaluate, levels - 1);
  return builders.map((build) => build(innerValues));
}
