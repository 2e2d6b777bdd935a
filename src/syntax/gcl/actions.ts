// Builds the syntax tree: one action for each rule of grammar.ohm.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../source/diagnostic';
import { joinSpans } from '../../source/source';
import type { TokenParser } from '../token-parser';
import { conditionKind, declarationActions, optional } from './declarations';
import { rejectAssume } from './errors';
import { applyPrecedence, type Operand } from './precedence';
import { buildSequence, type Entry, type Item } from './sequence';
import type { Stretch } from './stretches';
import type { Clause, Command, Expression, Name, OptionallyTyped, Quantifier } from './tree';

type Actions = ActionDict<unknown>;
type Postfix = (operand: Expression) => Expression;

const QUANTIFIERS: Readonly<Record<string, Quantifier>> = {
  Σ: 'sum',
  '+': 'sum',
  Π: 'product',
  '*': 'product',
  '#': 'count',
  '↑': 'max',
  '↓': 'min',
};

function clauseActions(parser: TokenParser): Actions {
  return {
    specification_clauses: (clauses, _semicolons, _end) => clauses.tree(),
    specification_bare: (condition, _semicolon): Clause[] => [
      { kind: 'bare', condition: condition.tree(), span: parser.span(condition) },
    ],
    clause_condition(word, condition) {
      return { kind: conditionKind(parser.token(word)), condition: condition.tree(), span: parser.span(this) };
    },
    clause_changes(_changes, names, _next): Clause {
      return { kind: 'changes', names: optional(names) ?? [], span: parser.span(this) };
    },
    clause_ever(_whenever, trigger, _ever, condition, _else, otherwise): Clause {
      return {
        kind: 'ever',
        trigger: optional(trigger),
        condition: condition.tree(),
        otherwise: optional(otherwise),
        span: parser.span(this),
      };
    },
    clause_free(word, _dash, _free) {
      return { kind: `${parser.token(word).kind}-free`, span: parser.span(this) };
    },
    clause_deterministic: (word): Clause => ({ kind: 'deterministic', span: parser.span(word) }),
  };
}

function commandActions(parser: TokenParser): Actions {
  return {
    program(choices): Command {
      const parts: Command[] = parser.nested(this, () => choices.tree());
      return parts.length === 1 ? parts[0] : { kind: 'choice', parts, span: parser.span(this) };
    },
    conditional(first, _open, guards, _close, rest): Command {
      const branches: Command[] = [first.tree(), ...rest.tree()];
      return (guards.tree() as Expression[]).reduceRight(
        (otherwise: Command, guard, at): Command => ({
          kind: 'if',
          arms: [{ guard, body: branches[at] }],
          otherwise,
          span: joinSpans(branches[at].span, otherwise.span),
        }),
        branches[branches.length - 1],
      );
    },
    sequence: (entries): Command => buildSequence(entries.tree().flat()),
    entry: (item, semicolon): readonly Entry[] =>
      (parser.token(item) as Partial<Stretch>).entries ?? [
        { item: item.tree(), span: parser.span(item), endsInSemicolon: semicolon.numChildren > 0 },
      ],
    stretch: (items, _semicolons, _rest): Entry[] =>
      items.children.map((item) => ({ item: item.tree(), span: parser.span(item), endsInSemicolon: true })),
    item_assign(targets, _becomes, values): Item {
      return { kind: 'assign', targets: targets.tree(), values: values.tree(), span: parser.span(this) };
    },
    item_invariant(_open, _inv, condition, _close): Item {
      return { kind: 'invariant', condition: condition.tree(), span: parser.span(this) };
    },
    item_claim(_open, condition, _comma, word, _colon, parts, close): Item {
      const claim = { condition: condition.tree(), span: parser.span(this) };
      if (parts.numChildren === 0) return { kind: 'claim', ...claim };
      const span = joinSpans(parser.span(word.children[0]), parser.span(close));
      return { kind: 'invariant', ...claim, bound: { kind: 'bound', parts: parts.tree()[0], span } };
    },
    item_guarded(_if, arms, _fi): Item {
      return { kind: 'if', arms: arms.tree(), span: parser.span(this) };
    },
    item_if(_if, guard, _then, body, _else, otherwise, end): Item {
      const arms = [{ guard: guard.tree(), body: body.tree() }];
      return {
        kind: 'if',
        arms,
        otherwise: optional(otherwise) ?? { kind: 'sequence', parts: [], span: parser.span(end) },
        span: parser.span(this),
      };
    },
    item_do(_do, _open, invariant, _close, arms, _od): Item {
      return { kind: 'do', invariants: invariant.tree(), arms: arms.tree(), span: parser.span(this) };
    },
    item_while(_while, guard, _do, body, _end): Item {
      return {
        kind: 'do',
        invariants: [],
        arms: [{ guard: guard.tree(), body: body.tree() }],
        span: parser.span(this),
      };
    },
    item_for(_for, counter, _in, from, _dots, to, _do, body, _end): Item {
      const range = { counter: counter.tree(), from: from.tree(), to: to.tree() };
      return { kind: 'for', ...range, body: body.tree(), invariants: [], span: parser.span(this) };
    },
    item_return(_return, values): Item {
      return { kind: 'return', values: optional(values) ?? [], span: parser.span(this) };
    },
    item_word: (word) => ({ kind: parser.token(word).kind, span: parser.span(word) }),
    item_group: (_open, program, _close) => program.tree(),
    item_specification(frame, _colon, _open, pre, _comma, post, _close): Item {
      return {
        kind: 'specification',
        frame: frame.tree(),
        pre: pre.tree(),
        post: post.tree(),
        span: parser.span(this),
      };
    },
    item_assert(_assert, condition): Item {
      return { kind: 'assert', condition: condition.tree(), span: parser.span(this) };
    },
    item_local(ghost, _local, names, _colon, type): Item {
      return {
        kind: 'locals',
        names: names.tree(),
        type: optional(type),
        ghost: ghost.numChildren > 0 || undefined,
        span: parser.span(this),
      };
    },
    item_mu(_mu, name, _dots, body, _end): Item {
      return { kind: 'mu', name: name.tree(), body: body.tree(), span: parser.span(this) };
    },
    item_fork(_fork, _open, body, _close): Item {
      return { kind: 'fork', body: body.tree(), span: parser.span(this) };
    },
    item_atomic(_atomic, body, _end): Item {
      return { kind: 'atomic', body: body.tree(), span: parser.span(this) };
    },
    item_await(_await, guard, _then, body, _end): Item {
      const span = parser.span(this);
      return { kind: 'atomic', guard: guard.tree(), body: optional(body) ?? { kind: 'skip', span }, span };
    },
    item_call(name, args): Item {
      return { kind: 'call', name: name.tree(), args: args.tree(), span: parser.span(this) };
    },
    item_recur: (name): Item => ({ kind: 'call', name: name.tree(), args: [], span: parser.span(name) }),
    item_assume: (word, _condition) => rejectAssume(parser.span(word)),
    item_late: (word, _name) =>
      reject(parser.span(word), 'declarations come first in a file', 'move this up, or use `local`'),
    item_misplaced(word, _next) {
      const { kind, span } = parser.token(word);
      if (kind === 'include') reject(span, '`include` comes first in a file', 'move this above the declarations');
      if (kind === 'ghost') reject(span, 'declarations come first in a file', 'move this up, or use `ghost local`');
      return reject(
        span,
        '`private` belongs among the declarations of a module',
        'a module starts with the word `module`',
      );
    },
    target(name, _open, indices, _close) {
      return { name: name.tree(), indices: indices.tree(), span: parser.span(this) };
    },
    arm: (guard, _arrow, body) => ({ guard: guard.tree(), body: body.tree() }),
  };
}

function expressionActions(parser: TokenParser): Actions {
  function chain(this: Node, first: Node, operators: Node, rest: Node): Expression {
    const operands: Operand[] = parser.nested(this, () => [first.tree(), ...rest.tree()]);
    return applyPrecedence(
      operands,
      operators.children.map((operator) => parser.token(operator)),
    );
  }
  function quantified(whole: Node, word: Node, names: Node, domain: Node, body: Node): Expression {
    const { type, range } = domain.tree();
    const binders = (names.tree() as OptionallyTyped[]).map((binder) => ({ type, ...binder }));
    const { kind } = parser.token(word);
    return { kind: QUANTIFIERS[kind] ?? kind, binders, range, body: body.tree(), span: parser.span(whole) };
  }
  function bracketed(this: Node, _open: Node, inner: Node, _close: Node): Expression {
    return { ...inner.tree(), span: parser.span(this) };
  }
  return {
    expr: chain,
    headerExpr: chain,
    operand: (prefixes, primary, postfixes): Operand => ({
      prefixes: prefixes.children.map((prefix) => parser.token(prefix)),
      core: (postfixes.tree() as Postfix[]).reduce((operand: Expression, postfix) => postfix(operand), primary.tree()),
    }),
    postfix_prime(prime): Postfix {
      return (operand) => {
        const span = joinSpans(operand.span, parser.span(prime));
        if (operand.kind === 'name' && !operand.primed) return { ...operand, primed: true, span };
        return reject(
          span,
          'only a variable can take a prime, and only one',
          "write `a'[i]` for an element of the final array",
        );
      };
    },
    postfix_index(_open, position, _becomes, value, close): Postfix {
      const rest: Expression[] = [position.tree(), ...value.tree()];
      return (array) => ({
        kind: rest.length > 1 ? 'update' : 'index',
        args: [array, ...rest],
        span: joinSpans(array.span, parser.span(close)),
      });
    },
    postfix_slice(open, from, _dots, to, close): Postfix {
      const ends: Expression[] = [
        optional(from) ?? { kind: 'literal', value: 0n, span: parser.span(open) },
        ...to.tree(),
      ];
      return (array) => ({ kind: 'slice', args: [array, ...ends], span: joinSpans(array.span, parser.span(close)) });
    },
    primary_number: (digits): Expression => ({
      kind: 'literal',
      value: BigInt(parser.token(digits).text),
      span: parser.span(digits),
    }),
    primary_boolean: (word): Expression => ({
      kind: 'literal',
      value: parser.token(word).kind === 'true',
      span: parser.span(word),
    }),
    primary_quantified(word, names, domain, body) {
      return quantified(this, word, names, domain, body);
    },
    primary_signed(_open, sign, names, domain, body, _close) {
      return quantified(this, sign, names, domain, body);
    },
    primary_name(name, args): Expression {
      const span = parser.span(this);
      const given = optional<Expression[]>(args);
      return given
        ? { kind: 'call', name: name.tree(), args: given, span }
        : { kind: 'name', name: name.tree(), primed: false, span };
    },
    primary_group: bracketed,
    primary_angled: bracketed,
    primary_set(_open, items, _close): Expression {
      return { kind: 'set', args: items.tree(), span: parser.span(this) };
    },
    primary_if(_if, condition, _then, yes, _else, no): Expression {
      return { kind: 'if', args: [condition.tree(), yes.tree(), no.tree()], span: parser.span(this) };
    },
    primary_list(_open, items, _close): Expression {
      return { kind: 'list', args: items.tree(), span: parser.span(this) };
    },
    primary_empty: (box): Expression => ({ kind: 'list', args: [], span: parser.span(box) }),
    binder_plain: (name) => ({ name: name.tree() }),
    binder_typed: (_open, name, _colon, type, _close) => ({ name: name.tree(), type: type.tree() }),
    domain_whole: (_dots) => ({}),
    domain_typed: (_colon, type, _dots) => ({ type: type.tree() }),
    domain_range: (_colon, range, _second) => ({ range: optional(range) }),
    arguments: (_open, args, _close) => args.tree(),
  };
}

export function gclActions(parser: TokenParser): Actions {
  return {
    loneExpression: (expression, _end) => expression.tree(),
    nonemptyListOf: (first, _separators, rest) => [first.tree(), ...rest.tree()],
    emptyListOf: () => [],
    name(word): Name {
      const { text, span } = parser.token(word);
      return { text, span };
    },
    ...declarationActions(parser),
    ...clauseActions(parser),
    ...commandActions(parser),
    ...expressionActions(parser),
  };
}
