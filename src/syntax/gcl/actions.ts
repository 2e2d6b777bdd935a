// Builds the syntax tree: one action for each rule of grammar.ohm.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../source/diagnostic';
import { joinSpans } from '../../source/source';
import type { TokenParser } from '../token-parser';
import { rejectAssume } from './errors';
import { applyPrecedence, type Operand } from './precedence';
import { buildSequence, type Entry, type Item } from './sequence';
import type { Stretch } from './stretches';
import type {
  BoundSyntax,
  Clause,
  Command,
  Declaration,
  Expression,
  Name,
  OptionallyTyped,
  TypedName,
  TypeSyntax,
} from './tree';

type Actions = ActionDict<unknown>;
type Contract = BoundSyntax | { readonly kind: 'pre' | 'post'; readonly condition: Expression };
type Postfix = (operand: Expression) => Expression;

function optional<Tree>(node: Node): Tree | undefined {
  return node.children[0]?.tree();
}

function declarationActions(parser: TokenParser): Actions {
  const fingerprint = (...nodes: Node[]): string =>
    nodes
      .flatMap((node) => parser.tokensOf(node))
      .map(({ kind, text }) => (/^[A-Z]/.test(kind) ? text : kind))
      .join(' ');
  return {
    declaration: (declared, _semicolon) => declared.tree(),
    declared_variables: (word, groups): Declaration[] =>
      (groups.tree() as TypedName[][])
        .flat()
        .map((typed) => ({ kind: parser.token(word).kind as 'var' | 'const', ...typed })),
    declared_type: (word, name, _is, _bar, variants): Declaration => ({
      kind: 'type',
      span: joinSpans(parser.span(word), parser.span(variants)),
      name: name.tree(),
      variants: variants.tree(),
      fingerprint: fingerprint(variants),
    }),
    declared_function: (word, name, parameters, _colon, result, bound, _is, body): Declaration => ({
      kind: 'function',
      span: joinSpans(parser.span(word), parser.span(body)),
      name: name.tree(),
      parameters: parameters.tree(),
      result: result.tree(),
      bound: optional(bound),
      body: body.tree(),
      fingerprint: fingerprint(parameters, result, body),
    }),
    declared_procedure(_proc, name, parameters, contract, _is, body, _end): Declaration {
      const clauses: Contract[] = contract.tree();
      const conditions = (kind: 'pre' | 'post'): Expression[] =>
        clauses.flatMap((each) => (each.kind === kind ? [each.condition] : []));
      const [bound, second] = clauses.filter((each) => each.kind === 'bound');
      if (second) reject(second.span, 'this procedure already has a bound', 'list the parts in one: `{ bound e, f }`');
      return {
        kind: 'proc',
        name: name.tree(),
        parameters: optional(parameters) ?? [],
        pre: conditions('pre'),
        post: conditions('post'),
        bound,
        body: body.tree(),
        fingerprint: fingerprint(this),
      };
    },
    typedNames: (names, _colon, type): TypedName[] =>
      (names.tree() as Name[]).map((name) => ({ name, type: type.tree() })),
    variant: (name, fields) => ({ name: name.tree(), fields: optional(fields) ?? [] }),
    parameters: (_open, groups, _close) => groups.tree().flat(),
    contract_clause: (_open, word, condition, _close) => ({
      kind: parser.token(word).kind,
      condition: condition.tree(),
    }),
    contract_bareClause: (word, condition) => ({ kind: parser.token(word).kind, condition: condition.tree() }),
    contract_bareBound(_bound, parts): BoundSyntax {
      return { kind: 'bound', parts: parts.tree(), span: parser.span(this) };
    },
    boundNote(_open, _bound, parts, _close): BoundSyntax {
      return { kind: 'bound', parts: parts.tree(), span: parser.span(this) };
    },
    type_array: (array, _of, element): TypeSyntax =>
      parser.nested(array, () => ({ kind: 'array', element: element.tree() })),
    type_named: (name): TypeSyntax => ({ kind: 'named', ...name.tree() }),
  };
}

function clauseActions(parser: TokenParser): Actions {
  return {
    specification_clauses: (clauses, _semicolons, _end) => clauses.tree(),
    specification_bare: (condition, _semicolon): Clause[] => [
      { kind: 'bare', condition: condition.tree(), span: parser.span(condition) },
    ],
    clause_condition(word, condition) {
      return { kind: parser.token(word).kind, condition: condition.tree(), span: parser.span(this) };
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
    item_claim(_open, condition, _close): Item {
      return { kind: 'claim', condition: condition.tree(), span: parser.span(this) };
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
    item_local(_local, names, _colon, type): Item {
      return { kind: 'locals', names: names.tree(), type: optional(type), span: parser.span(this) };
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
      const { type, range } = domain.tree();
      const binders = (names.tree() as OptionallyTyped[]).map((binder) => ({ type, ...binder }));
      return { kind: parser.token(word).kind, binders, range, body: body.tree(), span: parser.span(this) };
    },
    primary_name(name, args): Expression {
      const span = parser.span(this);
      const given = optional<Expression[]>(args);
      return given
        ? { kind: 'call', name: name.tree(), args: given, span }
        : { kind: 'name', name: name.tree(), primed: false, span };
    },
    primary_group(_open, inner, _close): Expression {
      return { ...inner.tree(), span: parser.span(this) };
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
  const file = (declarations: Node, body: Node, _end: Node): unknown => ({
    declarations: declarations.tree().flat(),
    body: optional(body),
  });
  return {
    programFile: file,
    specificationFile: file,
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
