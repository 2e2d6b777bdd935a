import { compare } from '../../core/build';
import type { Expr, Quantified } from '../../core/core';
import { allExprs } from '../../core/walk';
import { BeyondReach, showValue, type Value } from '../../logic/values';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import { joinSpans, type Span } from '../../source/source';
import { type Evaluator, Undefined, type Valuation } from './evaluator';
import type { Failure } from './machine';

interface Blame {
  readonly span: Span;
  readonly label: string;
}

const LONGEST_VALUE = 60;
const MOST_NAMED = 6;

function brief(value: Value): string {
  const text = showValue(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE - 1)}…` : text;
}

/** Finds the smallest part of a false claim that is to blame, and fills in its values. */
class Blamer {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly read: Valuation,
  ) {}

  private show(expr: Expr): string {
    const text = brief(this.evaluator.value(expr, this.read));
    return expr.type.kind === 'set' ? text.replace(/^\[/, '{').replace(/\]$/, '}') : text;
  }

  /** The values of the variables, leaving out those of the quantifiers within. */
  private variables(expr: Expr): string {
    const parts = allExprs([expr]);
    const inner = parts.flatMap((part) => ('binders' in part ? part.binders.map(({ variable }) => variable) : []));
    const named = parts.flatMap((part) => {
      if (part.kind !== 'variable' || part.variable.hidden || inner.includes(part.variable)) return [];
      const { name } = part.variable;
      return [
        {
          start: part.span.start,
          text: `${{ now: name, after: `${name}'`, start: `old(${name})` }[part.moment]} = ${this.show(part)}`,
        },
      ];
    });
    return [...new Set(named.sort((a, b) => a.start - b.start).map(({ text }) => text))]
      .slice(0, MOST_NAMED)
      .join(', ');
  }

  private leaf(expr: Expr, filledIn: string): Blame {
    const variables = this.variables(expr);
    return { span: expr.span, label: variables ? `${filledIn}, where ${variables}` : filledIn };
  }

  private witness(expr: Quantified): Blame | undefined {
    let blame: Blame | undefined;
    this.evaluator.forEachInRange(expr, this.read, () => {
      if (!this.evaluator.value(expr.args[1], this.read)) blame = this.blame(expr.args[1]);
      return blame !== undefined;
    });
    return blame;
  }

  blame(expr: Expr): Blame {
    const isFalse = (part: Expr): boolean => !this.evaluator.value(part, this.read);
    switch (expr.kind) {
      case 'and':
        return this.blame(expr.args.find(isFalse) as Expr);
      case '=>':
        return this.blame(expr.args[1]);
      case 'if':
        return this.blame(expr.args[isFalse(expr.args[0]) ? 2 : 1]);
      case 'forall':
        return this.witness(expr) ?? this.leaf(expr, 'false');
      case '<=>':
        return this.leaf(expr, `${this.show(expr.args[0])} <=> ${this.show(expr.args[1])}`);
      case 'chain': {
        const links = expr.comparisons.map((comparison, at) => {
          const [left, right] = expr.args.slice(at);
          return { comparison, left, right, link: compare(left, comparison, right, joinSpans(left.span, right.span)) };
        });
        const { comparison, left, right, link } = links.find((each) => isFalse(each.link)) as (typeof links)[number];
        return this.leaf(link, `${this.show(left)} ${comparison} ${this.show(right)}`);
      }
      case 'member':
      case 'subset':
        return this.leaf(
          expr,
          `${this.show(expr.args[0])} ${expr.kind === 'member' ? 'in' : '<='} ${this.show(expr.args[1])}`,
        );
      default:
        return this.leaf(expr, 'false');
    }
  }
}

/** Call it while the state is still that of the failure. */
export function explainFailure({ span, message, detail }: Failure, evaluator: Evaluator): Diagnostic {
  if (typeof detail !== 'object') return diagnose('error', span, message, { label: detail });
  try {
    evaluator.value(detail.broken, detail.read);
    const blame = new Blamer(evaluator, detail.read).blame(detail.broken);
    return diagnose('error', blame.span, message, blame);
  } catch (error) {
    if (error instanceof Undefined)
      return diagnose('error', error.span, `${message}, since it is undefined`, { label: error.cause });
    if (error instanceof BeyondReach) return diagnose('error', span, message);
    throw error;
  }
}
