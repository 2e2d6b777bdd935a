// The operators whose meaning depends on the types of their operands. Where nothing says otherwise by then, those are integers.
import { BOOL, INT, type Type } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import { excerpt, joinSpans, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type { Expression, Relation } from '../../syntax/gcl/tree';
import { compare, logical } from '../build';
import type { Comparison, Expr } from '../core';
import type { ExpressionLowering, Scope } from './expressions';

const ON_SETS = { '+': 'union', '*': 'intersection', '-': 'difference' } as const;

/** The type of set that all the operands must then have, if one of them is a set. */
function setTypeAmong({ declarations: { unifier } }: ExpressionLowering, operands: readonly Expr[]): Type | undefined {
  return operands.map(({ type }) => unifier.asSet(type)).find((set) => set !== undefined);
}

export function arithmetic(
  lowering: ExpressionLowering,
  kind: '+' | '-' | '*',
  args: readonly Expr[],
  span: Span,
): Expr {
  const set = setTypeAmong(lowering, args);
  if (!set && kind === '+' && args.every(({ type }) => lowering.declarations.unifier.resolve(type).kind === 'array'))
    reject(span, '`+` adds numbers and unites sets, but these are arrays', 'one array after another is `a ++ b`');
  for (const arg of args) lowering.agree(arg, set ?? INT);
  return lowering.make({ kind: set ? ON_SETS[kind] : kind, args }, set ?? INT, span);
}

function isComparison(relation: Relation): relation is Comparison {
  return relation !== 'in' && relation !== '∉' && relation !== 'is';
}

function comparisons(
  lowering: ExpressionLowering,
  relations: readonly Comparison[],
  args: readonly Expr[],
  span: Span,
): Expr {
  const ordered = relations.some((relation) => relation !== '=' && relation !== '!=');
  const set = ordered ? setTypeAmong(lowering, args) : undefined;
  const type = set ?? (ordered ? INT : lowering.declarations.unifier.unknown());
  for (const arg of args) lowering.agree(arg, type);
  if (!set) return lowering.make({ kind: 'chain', comparisons: relations, args }, BOOL, span);
  const links = relations.flatMap((relation, at): Expr[] => {
    const [a, b] = args.slice(at);
    const place = joinSpans(a.span, b.span);
    if (relation === '=' || relation === '!=') return [compare(a, relation, b, place)];
    const subset: Expr = { kind: 'subset', args: relation[0] === '<' ? [a, b] : [b, a], type: BOOL, span: place };
    return relation.length === 1 ? [subset, compare(a, '!=', b, place)] : [subset];
  });
  return links.length === 1 ? links[0] : logical('and', links, span);
}

function membership(lowering: ExpressionLowering, value: Expr, collection: Expr, span: Span): Expr {
  lowering.agree(value, lowering.declarations.unifier.member(collection.type) ?? lowering.elementOf(collection));
  return { kind: 'member', args: [value, collection], type: BOOL, span };
}

function test(lowering: ExpressionLowering, value: Expr, syntax: Expression, span: Span): Expr {
  const { applicables } = lowering.declarations;
  const name = syntax.kind === 'name' && !syntax.primed ? syntax.name.text : '';
  const meaning = applicables.get(name);
  if (meaning?.kind !== 'constructor') {
    const known = [...applicables].filter(([, { kind }]) => kind === 'constructor').map(([each]) => each);
    const message = `\`is\` needs the name of a constructor, and \`${excerpt(syntax.span, 30)}\` is not one`;
    return reject(syntax.span, message, didYouMean(name, known) ?? 'to compare values, write `=`');
  }
  lowering.agree(value, meaning.tag.type);
  return { kind: 'is', tag: meaning.tag, args: [value], type: BOOL, span };
}

export function chain(lowering: ExpressionLowering, syntax: Expression & { kind: 'chain' }, scope: Scope): Expr {
  const { relations, span } = syntax;
  const operands = new Map<number, Expr>();
  const operand = (at: number): Expr => {
    if (!operands.has(at)) operands.set(at, lowering.lower(syntax.args[at], scope));
    return operands.get(at) as Expr;
  };
  if (relations.every(isComparison))
    return comparisons(
      lowering,
      relations,
      syntax.args.map((_, at) => operand(at)),
      span,
    );
  const links = relations.map((relation, at) => {
    const place = relations.length === 1 ? span : joinSpans(syntax.args[at].span, syntax.args[at + 1].span);
    if (relation === 'is') return test(lowering, operand(at), syntax.args[at + 1], place);
    if (isComparison(relation)) return comparisons(lowering, [relation], [operand(at), operand(at + 1)], place);
    const member = membership(lowering, operand(at), operand(at + 1), place);
    return relation === 'in' ? member : logical('not', [member], place);
  });
  return links.length === 1 ? links[0] : logical('and', links, span);
}
