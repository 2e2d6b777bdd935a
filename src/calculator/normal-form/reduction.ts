// Reduces a program to normal form from the inside out, one law at a time. It shares only expressions with the encoder.
import type { Expr, Procedure, Statement, StatementOf, Variable } from '../../core/core';
import { within } from '../../logic/arithmetic';
import { all, and, any, not } from '../../logic/boolean';
import { assignable } from '../../logic/builtins';
import { index, length, literal, store } from '../../logic/structures';
import { FALSE, freeVariables, int, type Term, TRUE } from '../../logic/term';
import { type Type, typeName } from '../../logic/types';
import { smallValues } from '../../semantics/interpreter/small-values';
import type { Task } from '../../sequential/task';
import { reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import { Algebra, type Form, MOST_ASSIGNMENTS, TooManyAssignments } from './form';

/** What a law is applied to: a statement as it was written, or an operator between normal forms. */
export type Redex =
  | { readonly kind: 'statement'; readonly span: Span }
  | { readonly kind: ';' | '|~|'; readonly left: Form; readonly right: Form }
  | { readonly kind: 'conditional'; readonly left: Form; readonly condition: Term; readonly right: Form };

export interface Application {
  readonly law: string;
  readonly redex: Redex;
  readonly result: Form;
}

const LAWS = {
  ';': [
    'composition of assignments (§5.1)',
    'distribution of ; through choice (§5.2)',
    'composition with abort (§5.3)',
  ],
  conditional: [
    'conditional assignment (§5.1)',
    'distribution of the conditional through choice (§5.2)',
    'conditional with abort (§5.3)',
  ],
  '|~|': ['union of choices (§5.2)', 'union of choices (§5.2)', 'choice with abort (§5.3)'],
} as const;

export class Reduction {
  readonly algebra: Algebra;
  private readonly open = new Set<Procedure>();

  constructor(
    private readonly task: Task,
    private readonly applied?: (application: Application) => void,
  ) {
    this.algebra = new Algebra(task.vocabulary);
  }

  reduce(statement: Statement): Form {
    this.task.session.deadline.check();
    try {
      return this.byKind(statement);
    } catch (error) {
      if (!(error instanceof TooManyAssignments)) throw error;
      const message = `the normal form of this has more than the limit of ${MOST_ASSIGNMENTS} assignments`;
      return reject(statement.span, message, '`refines predicate` does not list the choices one by one');
    }
  }

  private byKind(statement: Statement): Form {
    const { algebra } = this;
    const { span } = statement;
    switch (statement.kind) {
      case 'skip':
        return this.read('skip is a total assignment (§3)', span, algebra.form(FALSE));
      case 'abort':
        return algebra.form(TRUE);
      case 'assign':
        return this.assignment(statement);
      case 'sequence':
      case 'choice': {
        const kind = statement.kind === 'choice' ? '|~|' : ';';
        const [first, ...rest] = statement.parts;
        if (!first) return algebra.form(FALSE);
        return rest.reduce((left, part) => this.apply({ kind, left, right: this.reduce(part) }), this.reduce(first));
      }
      case 'if':
        return this.alternatives(statement);
      case 'assert':
        return this.read('a false assertion aborts', span, this.requiring([statement.condition]));
      case 'local':
        return this.local(statement);
      case 'call':
        return this.call(statement);
      case 'do':
        return reject(
          span,
          'a loop has no finite normal form: it is the limit of a chain of them',
          'see `refines chain`',
        );
      default:
        return reject(
          span,
          'a specification statement has no normal form: it may allow no result, or endlessly many',
          'see `refines predicate`',
        );
    }
  }

  private read(law: string, span: Span, result: Form): Form {
    this.applied?.({ law, redex: { kind: 'statement', span }, result });
    return result;
  }

  private apply(redex: Exclude<Redex, { kind: 'statement' }>): Form {
    const { left, right } = redex;
    const result =
      redex.kind === 'conditional'
        ? this.algebra.conditional(left, redex.condition, right)
        : this.algebra[redex.kind === ';' ? 'sequence' : 'choice'](left, right);
    const chooses = left.assignments.length + right.assignments.length > 2;
    const stage = left.aborts !== FALSE || right.aborts !== FALSE ? 2 : chooses ? 1 : 0;
    this.applied?.({ law: LAWS[redex.kind][stage], redex, result });
    return result;
  }

  private requiring(claims: readonly Expr[]): Form {
    return this.algebra.form(not(this.task.vocabulary.holds(...claims)));
  }

  private everyValue(type: Type, span: Span, what: string): Term[] {
    const [values, complete] = smallValues(type);
    if (!complete)
      reject(
        span,
        `${what} may be any ${typeName(type)}, and a normal form has only finitely many choices`,
        'see `refines predicate`',
      );
    return values.map((value) => literal(value, type));
  }

  /** `x := e` is `¬De ∨ (v := f)`, by §4. */
  private assigning({ targets, values, span }: Omit<StatementOf<'assign'>, 'kind'>): Form {
    const { vocabulary } = this.task;
    const needs: Term[] = [];
    const evaluated = (expr: Expr): Term => {
      needs.push(vocabulary.meaning(expr).defined);
      return vocabulary.meaning(expr).value;
    };
    const places = targets.map(({ indices }) => indices.map(evaluated));
    const options = values.map((value, at) => {
      if (!value) return this.everyValue(targets[at].type, span, '`?`');
      const term = evaluated(value);
      needs.push(assignable(term, targets[at].type));
      return [term];
    });
    const stored = (whole: Term, [position, ...deeper]: readonly Term[], value: Term): Term => {
      if (!position) return value;
      needs.push(within(int(0), position, length(whole)));
      return store(whole, position, stored(index(whole, position), deeper, value));
    };
    let form = this.algebra.form(FALSE);
    for (const [at, { variable }] of targets.entries()) {
      const extended = form.assignments.flatMap((each) =>
        options[at].map((value) =>
          new Map(each).set(variable, stored(this.algebra.valueIn(each, variable), places[at], value)),
        ),
      );
      form = this.algebra.form(FALSE, extended);
    }
    return this.algebra.form(not(all(needs)), form.assignments);
  }

  private assignment(statement: StatementOf<'assign'>): Form {
    const form = this.assigning(statement);
    const isTotal =
      statement.targets.length === this.task.problem.alphabet.length &&
      statement.targets.every(({ indices }, at) => indices.length === 0 && statement.values[at]);
    if (form.aborts !== FALSE) return this.read('an undefined assignment aborts (§4)', statement.span, form);
    return isTotal ? form : this.read('extension to a total assignment (§5.1)', statement.span, form);
  }

  /** Guards become conditionals, with a choice wherever more than one can hold. */
  private alternatives({ arms, otherwise, span }: StatementOf<'if'>): Form {
    const meanings = arms.map(({ guard }) => this.task.vocabulary.meaning(guard));
    const guards = meanings.map(({ value }) => value);
    const bodies = arms.map(({ body }) => this.reduce(body));
    const conditional = (left: Form, condition: Term, right: Form): Form =>
      this.apply({ kind: 'conditional', left, condition, right });
    const fallback = otherwise ? this.reduce(otherwise) : this.algebra.form(TRUE);
    const firstEnabled = bodies.reduceRight((rest, body, at) => conditional(body, guards[at], rest), fallback);
    // A later arm may also be taken where an earlier guard holds too.
    const chosen = bodies.reduce((left, body, at) => {
      if (and(guards[at], any(guards.slice(0, at))) === FALSE) return left;
      return this.apply({ kind: '|~|', left, right: conditional(body, guards[at], firstEnabled) });
    }, firstEnabled);
    const defined = all(meanings.map((meaning) => meaning.defined));
    if (defined === TRUE) return chosen;
    return this.read(
      'an undefined condition aborts',
      span,
      this.algebra.sequence(this.algebra.form(not(defined)), chosen),
    );
  }

  private local({ variable, body, span }: StatementOf<'local'>): Form {
    const { algebra } = this;
    const inner = algebra.without(this.reduce(body), [variable]);
    const terms = [inner.aborts, ...inner.assignments.flatMap((each) => [...each.values()])];
    const isRead = terms.some((term) => freeVariables(term).includes(this.task.vocabulary.symbol(variable)));
    const firsts = isRead
      ? this.everyValue(variable.type, span, `\`${variable.name}\` is read before it is set, so it`)
      : [];
    const entry = algebra.form(
      FALSE,
      isRead ? firsts.map((value) => new Map<Variable, Term>([[variable, value]])) : undefined,
    );
    return this.read('the end of a scope', span, algebra.without(algebra.sequence(entry, inner), [variable]));
  }

  private call({ procedure, args, span }: StatementOf<'call'>): Form {
    const {
      algebra,
      task: { vocabulary },
    } = this;
    const { parameters, pre, post } = procedure;
    if (this.open.has(procedure))
      reject(span, 'a recursion has no finite normal form: it is the limit of a chain of them', 'see `refines chain`');
    this.open.add(procedure);
    const body = this.reduce(procedure.body);
    this.open.delete(procedure);
    const kept = body.assignments.map((f) =>
      vocabulary.instantiation((variable, tense) =>
        tense === 'after' ? algebra.valueIn(f, variable) : vocabulary.symbol(variable, tense),
      )(vocabulary.holds(...post)),
    );
    const checked = algebra.form(any([this.requiring(pre).aborts, body.aborts, not(all(kept))]), body.assignments);
    const targets = parameters.map((variable) => ({ variable, indices: [], type: variable.type, span }));
    const passed = algebra.sequence(this.assigning({ targets, values: args, span }), checked);
    return this.read('a call is its body', span, algebra.without(passed, parameters));
  }
}
