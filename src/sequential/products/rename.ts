// Copies SPEC apart from IMPL, so that one program can hold both.
import type { Expr, Procedure, Statement, Variable, Variables } from '../../core/core';
import { mapChildren, mapExpr } from '../../core/walk';
import type { Source, Span } from '../../source/source';

/**
 * Copies SPEC onto variables of its own, without its invariants and bounds. The copy's spans have sources of their
 * own too, which tells its obligations from those of IMPL even where both come from one file.
 */
export class Renaming {
  readonly copies = new Map<Variable, Variable>();
  private readonly sources = new Map<Source, Source>();
  private readonly spans = new Map<Span, Span>();
  private readonly procedures = new Map<Procedure, Procedure>();

  constructor(private readonly variables: Variables) {}

  owns({ source }: Span): boolean {
    return [...this.sources.values()].includes(source);
  }

  variable(original: Variable): Variable {
    const copy = this.copies.get(original) ?? this.variables.create(`spec_${original.name}`, original.type, 'local');
    this.copies.set(original, copy);
    return copy;
  }

  private span(original: Span): Span {
    const source = this.sources.get(original.source) ?? { ...original.source };
    this.sources.set(original.source, source);
    const copy = this.spans.get(original) ?? { ...original, source };
    this.spans.set(original, copy);
    return copy;
  }

  /** `old(x)` stays as it is, since both programs have the same start. */
  private readonly expr = (original: Expr): Expr => {
    const renamed = mapExpr(original, (part) =>
      part.kind === 'variable' && part.variable.scope !== 'bound' && part.moment !== 'start'
        ? { ...part, variable: this.variable(part.variable) }
        : undefined,
    );
    return { ...renamed, span: this.span(original.span) };
  };

  private procedure(original: Procedure): Procedure {
    let copy = this.procedures.get(original);
    if (!copy) {
      const { name, parameters, pre, post, body, span } = original;
      copy = {
        name,
        parameters: parameters.map((each) => this.variable(each)),
        pre: pre.map(this.expr),
        post: post.map(this.expr),
        body,
        span: this.span(span),
      };
      this.procedures.set(original, copy);
      copy.body = this.statement(body);
    }
    return copy;
  }

  statement(original: Statement): Statement {
    const copy = { ...mapChildren(original, (child) => this.statement(child)), span: this.span(original.span) };
    const arms = 'arms' in copy ? copy.arms.map(({ guard, body }) => ({ guard: this.expr(guard), body })) : [];
    switch (copy.kind) {
      case 'assign': {
        const targets = copy.targets.map(({ variable, indices, type, span }) => ({
          variable: this.variable(variable),
          indices: indices.map(this.expr),
          type,
          span: this.span(span),
        }));
        return { ...copy, targets, values: copy.values.map((value) => value && this.expr(value)) };
      }
      case 'if':
        return { ...copy, arms };
      case 'do':
        return { kind: 'do', arms, invariants: [], span: copy.span };
      case 'assert':
      case 'assume':
        return { ...copy, condition: this.expr(copy.condition) };
      case 'specification':
        return {
          ...copy,
          frame: copy.frame.map((each) => this.variable(each)),
          pre: copy.pre.map(this.expr),
          post: copy.post.map(this.expr),
        };
      case 'local':
        return { ...copy, variable: this.variable(copy.variable) };
      case 'call':
        return { ...copy, procedure: this.procedure(copy.procedure), args: copy.args.map(this.expr) };
      default:
        return copy;
    }
  }
}
