// An invariant over control points, in the user's names.
import { all } from '../../logic/boolean';
import { printTerm } from '../../logic/print';
import { baseName, type Term } from '../../logic/term';
import type { Inferred } from '../../result/result';
import { positionAt, type Span } from '../../source/source';
import type { State } from '../search/system';

export interface Description {
  /** One for each of the state's values. */
  readonly names: readonly string[];
  readonly span: Span;
}

export interface Explaining {
  describe(state: State): Description;
}

const MOST_LISTED = 40;

/** A value that counts as control is shown as the case that the invariant is for. */
export function explained(points: readonly State[], system: Explaining): Inferred[] {
  return points
    .filter(({ condition }) => condition.length > 0)
    .slice(0, MOST_LISTED)
    .map((point) => {
      const { names, span } = system.describe(point);
      const known = new Map<Term, string>();
      const cases: string[] = [];
      const name = (value: Term | undefined, text: string): void => {
        if (value?.op === 'array') for (const [at, element] of value.args.entries()) name(element, `${text}[${at}]`);
        else if (value?.op === 'var') known.set(value, known.get(value) ?? text);
        else if (value && text) cases.push(`${text} = ${printTerm(value)}`);
      };
      for (const [at, value] of point.values.entries()) name(value, names[at]);
      const facts = printTerm(all(point.condition), (symbol) => known.get(symbol) ?? baseName(symbol.name));
      const text = cases.length > 0 ? `${cases.join(' and ')} => ${facts}` : facts;
      return { kind: 'invariant', file: span.source.name, line: positionAt(span.source, span.start).line, text };
    });
}
