// Builds the tree of a declaration's first line: one action for each of its rules in grammar.ohm.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../../source/diagnostic';
import type { TokenParser } from '../../token-parser';
import type { CarriedSyntax, Declaration, Declared, Expression, Name, TypeSyntax } from '../tree';
import { optional } from './expressions';

/** The first line of a definition. Where it has no `IS`, the rest stands below it. */
export interface Heading<Rest> {
  readonly name: Name;
  readonly formals: readonly Declared[];
  readonly results: readonly TypeSyntax[];
  readonly is?: Rest;
}

type Declarator = Pick<Declared, 'name' | 'direction'> & Pick<TypeSyntax, 'sizes' | 'bytewise'>;

/** A formal parameter without a `specifier` shares that of the one before. */
interface Formal {
  readonly declarator: Declarator;
  readonly specifier?: Pick<Declared, 'type' | 'mode'>;
}

const OPEN: TypeSyntax = { sizes: [] };
const MODES: Readonly<Record<string, Declared['mode']>> = { VAL: 'value', VALUE: 'value', INITIAL: 'initial' };

function declared(
  { name, sizes, direction, bytewise }: Declarator,
  type: TypeSyntax,
  mode: Declared['mode'],
): Declared {
  return { name, direction, mode, type: { ...type, bytewise, sizes: [...type.sizes, ...sizes] } };
}

export function declarationActions(parser: TokenParser): ActionDict<unknown> {
  const modeOf = (mode: Node): Declared['mode'] =>
    (mode.sourceString !== '' && MODES[parser.token(mode).kind]) || 'reference';
  const heading = (name: Node, rest: Partial<Heading<unknown>>): Heading<unknown> => ({
    name: name.tree(),
    formals: [],
    results: [],
    ...rest,
  });
  return {
    headingLine: (_proc, name, formals, _is, _end) => heading(name, { formals: optional(formals) ?? [] }),
    functionLine: (results, _function, name, formals, _is, values, _colon, _end) =>
      heading(name, { formals: formals.tree(), results: results.tree(), is: optional(values) }),
    protocolLine: (_protocol, name, _is, items, _colon, _end) => heading(name, { is: optional(items) }),
    typeLine: (_data, _type, name, _is, type, _colon, _end) => heading(name, { is: optional(type) }),
    anything: (_any): CarriedSyntax[] => [],
    taggedLine: (_tag, _separator, items, _end) => optional(items) ?? [],
    carried(first, _mark, second): CarriedSyntax {
      const array = optional<TypeSyntax>(second);
      return array ? { count: first.tree(), type: array } : { type: first.tree() };
    },
    formals(_open, formals, _close): Declared[] {
      let shared: Formal['specifier'];
      return (formals.tree() as Formal[]).map(({ declarator, specifier }) => {
        shared = specifier ?? shared;
        const { text, span } = declarator.name;
        return shared
          ? declared(declarator, shared.type, shared.mode)
          : reject(span, `the parameter \`${text}\` needs a type`, 'such as `VAL INT`, `INT` or `CHAN INT`');
      });
    },
    formal_typed: (mode, type, name): Formal => ({
      declarator: name.tree(),
      specifier: { type: type.tree(), mode: modeOf(mode) },
    }),
    formal_untyped: (mode, name): Formal => ({
      declarator: name.tree(),
      specifier: { type: OPEN, mode: modeOf(mode) },
    }),
    formal_same: (name): Formal => ({ declarator: name.tree() }),
    declarationLine: (declaration, _colon, _end) => declaration.tree(),
    declaration_constants: (_def, definitions) => definitions.tree(),
    definition(name, _is, value): Declaration {
      const named: Declared = { name: name.tree(), type: OPEN, mode: 'value' };
      const span = parser.span(this);
      return { kind: 'abbreviation', declared: named, typed: false, constant: true, value: value.tree(), span };
    },
    declaration_typed(mode, type, name, is, value): Declaration[] {
      const [named, span] = [declared(name.tree(), type.tree(), modeOf(mode)), parser.span(this)];
      const retypes = parser.token(is).kind === 'RETYPES';
      return [{ kind: 'abbreviation', declared: named, typed: true, retypes, value: value.tree(), span }];
    },
    declaration_untyped(mode, name, _is, value): Declaration[] {
      const named = declared(name.tree(), OPEN, modeOf(mode));
      return [{ kind: 'abbreviation', declared: named, typed: false, value: value.tree(), span: parser.span(this) }];
    },
    declaration_new(type, names): Declaration[] {
      const shared = type.tree();
      return (names.tree() as Declarator[]).map((each) => ({
        kind: 'new',
        declared: declared(each, shared, 'reference'),
        span: each.name.span,
      }));
    },
    declarator: (name, extents, direction): Declarator => ({
      name: name.tree(),
      sizes: extents.tree(),
      bytewise: extents.children.some((each) => parser.tokensOf(each)[1].kind === 'BYTEWISE'),
      direction: optional(direction),
    }),
    extent: (_open, _bytes, size, _close) => optional<Expression>(size),
    size: (_open, size, _close) => optional<Expression>(size),
    type_array(sizes, element): TypeSyntax {
      const inner: TypeSyntax = element.tree();
      return { ...inner, sizes: [...sizes.tree(), ...inner.sizes] };
    },
    type_channel: (_chan, _of, carries, _next): TypeSyntax => ({ ...OPEN, base: { carries: carries.tree() } }),
    type_open: (word): TypeSyntax => (parser.token(word).kind === 'CHAN' ? { ...OPEN, base: { carries: [] } } : OPEN),
    type_scalar: (base): TypeSyntax => ({ ...OPEN, base: base.tree() }),
    type_named: (base, _next): TypeSyntax => ({ ...OPEN, base: base.tree() }),
    dataType: (sizes, base): TypeSyntax => ({ base: base.tree(), sizes: sizes.tree() }),
  };
}
