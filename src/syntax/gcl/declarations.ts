// The actions that build a file and its declarations.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../source/diagnostic';
import { joinSpans } from '../../source/source';
import type { Token, TokenParser } from '../token-parser';
import type {
  BoundSyntax,
  Declaration,
  Expression,
  LemmaDeclaration,
  ModuleSyntax,
  Name,
  TypedName,
  TypeSyntax,
} from './tree';

export interface Parsed<Body> {
  readonly includes: readonly Name[];
  readonly declarations: readonly Declaration[];
  readonly module?: ModuleSyntax;
  readonly body?: Body;
}

type Contract = BoundSyntax | { readonly kind: 'pre' | 'post'; readonly condition: Expression };
type ModuleEntry = Declaration | { readonly kind: 'coupling' | 'inv'; readonly condition: Expression };

export function optional<Tree>(node: Node): Tree | undefined {
  return node.children[0]?.tree();
}

export function conditionKind({ kind }: Token): string {
  return kind === 'requires' ? 'pre' : kind === 'ensures' ? 'post' : kind;
}

function contractOf(node: Node, owner: string): Pick<LemmaDeclaration, 'pre' | 'post' | 'bound'> {
  const clauses: Contract[] = node.tree();
  const conditions = (kind: 'pre' | 'post'): Expression[] =>
    clauses.flatMap((each) => (each.kind === kind ? [each.condition] : []));
  const [bound, second] = clauses.filter((each) => each.kind === 'bound');
  if (second) reject(second.span, `this ${owner} already has a bound`, 'list the parts in one: `{ bound e, f }`');
  return { pre: conditions('pre'), post: conditions('post'), bound };
}

function fileActions(parser: TokenParser): ActionDict<unknown> {
  const file = (includes: Node, declarations: Node, body: Node, _end: Node): Parsed<unknown> => ({
    includes: includes.tree(),
    declarations: declarations.tree().flat(),
    body: optional(body),
  });
  return {
    programFile_plain: file,
    specificationFile: file,
    programFile_module(word, _semicolon, includes, written, body, _end): Parsed<unknown> {
      const entries: ModuleEntry[] = written.tree().flat();
      const claims = (kind: 'coupling' | 'inv'): Expression[] =>
        entries.flatMap((each) => (each.kind === kind ? [each.condition] : []));
      return {
        includes: includes.tree(),
        declarations: entries.filter((each) => 'name' in each),
        module: { span: parser.span(word), couplings: claims('coupling'), invariants: claims('inv') },
        body: optional(body),
      };
    },
    include(_include, path, _semicolon): Name {
      const { text, span } = parser.token(path);
      return { text: text.slice(1, -1), span };
    },
    moduleEntry_private: (_private, procedure, _semicolon) => ({ ...procedure.tree(), private: true }),
    moduleEntry_claim: (word, condition, _semicolon): ModuleEntry => ({
      kind: parser.token(word).kind === 'coupling' ? 'coupling' : 'inv',
      condition: condition.tree(),
    }),
  };
}

export function declarationActions(parser: TokenParser): ActionDict<unknown> {
  const fingerprint = (...nodes: Node[]): string =>
    nodes
      .flatMap((node) => parser.tokensOf(node))
      .map(({ kind, text }) => (/^[A-Z]/.test(kind) ? text : kind))
      .join(' ');
  const lemma = (whole: Node, name: Node, parameters: Node, contract: Node, body?: Node): Declaration => ({
    kind: 'lemma',
    name: name.tree(),
    parameters: optional(parameters) ?? [],
    ...contractOf(contract, 'lemma'),
    body: body?.tree(),
    fingerprint: fingerprint(whole),
  });
  function bound(this: Node, parts: Node): BoundSyntax {
    return { kind: 'bound', parts: parts.tree(), span: parser.span(this) };
  }
  return {
    ...fileActions(parser),
    declaration: (declared, _semicolon) => declared.tree(),
    declared_variables: (word, groups): Declaration[] =>
      (groups.tree() as TypedName[][])
        .flat()
        .map((typed) => ({ kind: parser.token(word).kind === 'var' ? 'var' : 'const', ...typed })),
    declared_ghosts: (_ghost, _var, groups): Declaration[] =>
      (groups.tree() as TypedName[][]).flat().map((typed) => ({ kind: 'var', ghost: true, ...typed })),
    declared_values: (_const, values) => values.tree(),
    namedValue(name, _colon, type, _is, value): Declaration {
      return {
        kind: 'value',
        span: parser.span(this),
        name: name.tree(),
        written: optional(type),
        value: value.tree(),
        fingerprint: fingerprint(value),
      };
    },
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
    procedure(_proc, name, parameters, results, contract, _is, body, _end): Declaration {
      return {
        kind: 'proc',
        name: name.tree(),
        parameters: optional(parameters) ?? [],
        results: optional(results),
        ...contractOf(contract, 'procedure'),
        body: body.tree(),
        fingerprint: fingerprint(this),
      };
    },
    results(_returns, parameters) {
      const names: TypedName[] = parameters.tree();
      return names.length === 0 ? undefined : { names, span: parser.span(this) };
    },
    declared_lemma(_lemma, name, parameters, contract, _is, body, _end) {
      return lemma(this, name, parameters, contract, body);
    },
    declared_statedLemma(_lemma, name, parameters, contract) {
      return lemma(this, name, parameters, contract);
    },
    typedNames: (names, _colon, type): TypedName[] =>
      (names.tree() as Name[]).map((name) => ({ name, type: type.tree() })),
    variant: (name, fields) => ({ name: name.tree(), fields: optional(fields) ?? [] }),
    parameters: (_open, groups, _close) => groups.tree().flat(),
    bracedContract_clause: (_open, word, condition, _close) => ({
      kind: conditionKind(parser.token(word)),
      condition: condition.tree(),
    }),
    contract_bareClause: (word, condition) => ({
      kind: conditionKind(parser.token(word)),
      condition: condition.tree(),
    }),
    contract_bareBound(_bound, parts) {
      return bound.call(this, parts);
    },
    boundNote(_open, _bound, parts, _close) {
      return bound.call(this, parts);
    },
    type_collection: (word, _of, element): TypeSyntax =>
      parser.nested(word, () => ({ kind: parser.token(word).kind as 'array' | 'set', element: element.tree() })),
    type_named: (name): TypeSyntax => ({ kind: 'named', ...name.tree() }),
  };
}
