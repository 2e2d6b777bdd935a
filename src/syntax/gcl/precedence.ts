import { reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { joinSpans } from '../../source/source';
import type { Token } from '../token-parser';
import type { Expression, Operator, Relation } from './tree';

/** An operand with the prefix operators that stand before it. */
export interface Operand {
  readonly prefixes: readonly Token[];
  readonly core: Expression;
}

const [IFF, IMPLIES, OR, AND, NOT, COMPARE, SUM, PRODUCT, MINUS, POWER, LENGTH] = Array(11).keys();

const LEVELS: Readonly<Record<string, number>> = {
  '<=>': IFF,
  '=>': IMPLIES,
  or: OR,
  '|': OR,
  and: AND,
  '+': SUM,
  '-': SUM,
  '++': SUM,
  '↑': SUM,
  '↓': SUM,
  '*': PRODUCT,
  '/': PRODUCT,
  '%': PRODUCT,
  div: PRODUCT,
  mod: PRODUCT,
  '^': POWER,
};

const PREFIXES: Readonly<Record<string, readonly [kind: 'not' | 'negate' | 'length', level: number]>> = {
  not: ['not', NOT],
  '-': ['negate', MINUS],
  '#': ['length', LENGTH],
};

const SYNONYMS: Readonly<Record<string, Operator>> = { '|': 'or', div: '/', mod: '%' };
const RELATIONS: Readonly<Record<string, Relation>> = { '∈': 'in', not: '∉' };

/** Shapes a flat chain, in which `operators[i]` stands between `operands[i]` and `operands[i + 1]`. */
export function applyPrecedence(operands: readonly Operand[], operators: readonly Token[]): Expression {
  const prefixCount = operands.reduce((count, { prefixes }) => count + prefixes.length, 0);
  if (Math.max(operands.length, prefixCount) > LIMITS.operands) {
    reject(operands[0].core.span, `this expression is longer than the limit of ${LIMITS.operands} operands in a row`);
  }
  let [at, prefixesRead] = [0, 0];
  const nextLevel = (): number => (at < operators.length ? (LEVELS[operators[at].kind] ?? COMPARE) : -1);

  function takeOperator(): string {
    prefixesRead = 0;
    return operators[at++].kind;
  }

  function prefixed(): Expression {
    const prefix = operands[at].prefixes[prefixesRead++];
    if (!prefix) return operands[at].core;
    const [kind, level] = PREFIXES[prefix.kind];
    const operand = from(level);
    return { kind, args: [operand], span: joinSpans(prefix.span, operand.span) };
  }

  function from(loosest: number): Expression {
    let left = prefixed();
    for (let level = nextLevel(); level >= loosest; level = nextLevel()) {
      const [args, kinds] = [[left], [] as string[]];
      do {
        kinds.push(takeOperator());
        args.push(from(level === IMPLIES || level === POWER ? level : level + 1));
      } while (nextLevel() === level && (level === COMPARE || level === AND || level === OR));
      const span = joinSpans(left.span, args[args.length - 1].span);
      left =
        level === COMPARE
          ? { kind: 'chain', relations: kinds.map((kind) => RELATIONS[kind] ?? kind), args, span }
          : { kind: SYNONYMS[kinds[0]] ?? (kinds[0] as Operator), args, span };
    }
    return left;
  }
  return from(IFF);
}
