// Declarations and parameters: each gives a name a meaning, and may need a variable or a first step.
import { InputError, reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import type { Declaration, DeclarationOf, Declared, Expression, Name } from '../../syntax/occam/tree';
import type { Expr } from '../core';
import type { Block } from './block';
import { asWord, conform, rejectType, requireExtents, sized, sizesAgree, wantFor } from './conversions';
import { assign } from './copying';
import { baseOf, type Denotation, valueIn } from './denotations';
import { channels, timers } from './outside';
import { retyped } from './retyping';
import { type Binding, type Scope, tagName } from './scope';
import {
  dataType,
  rejectVarying,
  resolveProtocol,
  resolveRecord,
  resolveSpecifier,
  resolveType,
  resolveVariants,
} from './specifiers';
import {
  channelIn,
  isData,
  isPlain,
  keyOf,
  recordIn,
  scalar,
  scalarIn,
  showType,
  type Type,
  uniformBase,
} from './types';

/** Where declarations stand: in a process that is checked, at the top of its file, or at the top of a library. */
export type Level = 'inner' | 'top' | 'library';

function namesOf(declaration: Declaration): readonly string[] {
  if (declaration.kind === 'unreadable') return declaration.names;
  if ('name' in declaration) return [declaration.name.text];
  return 'declared' in declaration ? [declaration.declared.name.text] : [];
}

/** Whether a fault in the declaration is an error only where its name is used. */
function waits(declaration: Declaration, level: Level, included: boolean): boolean {
  if (declaration.kind === 'include') return false;
  const what = declaration.kind === 'unreadable' ? declaration.what : undefined;
  if (included || level === 'library' || what === 'proc' || what === 'definition' || 'name' in declaration) return true;
  return level === 'top' && what !== 'slip' && namesOf(declaration).length > 0;
}

export function declareAll(
  block: Block,
  declarations: readonly Declaration[],
  outer: Scope,
  level: Level,
  included = false,
): Scope {
  let scope = outer;
  for (const declaration of declarations) {
    block.context.spend(declaration.span);
    const steps = block.steps.length;
    try {
      scope = declare(block, declaration, scope, level, included);
    } catch (error) {
      if (!(error instanceof InputError) || !waits(declaration, level, included)) throw error;
      block.steps.length = steps;
      for (const name of namesOf(declaration)) scope = scope.declare(name, { kind: 'broken', why: error.diagnostic });
    }
  }
  return scope;
}

function declare(block: Block, declaration: Declaration, scope: Scope, level: Level, included: boolean): Scope {
  const as = (binding: Binding): Scope => scope.declare(namesOf(declaration)[0], binding);
  switch (declaration.kind) {
    case 'unreadable':
      throw new InputError(declaration.why);
    case 'missing':
      if (level !== 'library' && !included) block.context.surroundings.declarations.warnings.push(declaration.why);
      return scope.with({ missing: declaration.why });
    case 'include': {
      const { dialect } = scope.traits;
      const own = scope.with({ dialect: declaration.dialect ?? dialect });
      return declareAll(block, declaration.declarations, own, level, true).with({ dialect });
    }
    case 'proc':
      return as({ kind: 'proc', declaration, scope });
    case 'function':
      return as({ kind: 'function', declaration, scope });
    case 'protocol':
      return as({
        kind: 'protocol',
        protocol: resolveProtocol(block, declaration.items, scope, declaration.name.text),
      });
    case 'variants': {
      const binding = { kind: 'protocol', protocol: resolveVariants(block, declaration, scope) } as const;
      return declaration.variants.reduce((inner, { tag }) => inner.declare(tagName(tag.text), binding), as(binding));
    }
    case 'type': {
      const type = dataType(block, declaration.type, scope, declaration.span);
      return as({ kind: 'type', named: type.sizes.length === 0 ? { ...type, alias: declaration.name.text } : type });
    }
    case 'record':
      return as({ kind: 'type', named: resolveRecord(block, declaration, scope) });
    case 'new':
      return as(created(block, declaration.declared, scope));
    case 'abbreviation': {
      // Working out one of a library's values must not be a step of a process that never uses it.
      const isShared = declaration.declared.mode === 'value' && (level === 'library' || (level === 'top' && included));
      if (!isShared) return as(abbreviated(block, declaration, scope, declaration.constant));
      const trial = block.inner();
      const meaning = abbreviated(trial, declaration, scope, true);
      return as(trial.steps.length === 0 ? meaning : { kind: 'deferred', declaration, scope });
    }
  }
}

function created(block: Block, { name, type: syntax }: Declared, scope: Scope): Denotation {
  const type = resolveType(block, syntax, scope);
  const { text, span } = name;
  if (type.sizes.includes(undefined)) reject(span, `the array \`${text}\` needs a size`);
  if (type.base === 'TIMER') return timers(type);
  if (isData(type)) return { ...block.variable(text, type, span), ...(syntax.bytewise && { bytes: 'vector' }) };
  const protocol = channelIn(type)?.protocol;
  const channel = {
    name: text,
    base: (protocol && uniformBase(protocol)) ?? 'INT',
    sizes: type.sizes,
    declared: true,
    span,
  };
  block.channels.push(channel);
  return channels(block.context, { port: { channel, indices: [], span }, protocol }, type);
}

/** A new variable that starts as a copy of a value, which conforms to `type`. */
export function initialised(
  block: Block,
  name: Name,
  type: Type,
  value: Denotation,
  span: Span,
  quiet?: true,
): Denotation {
  const sizes = type.sizes.map((size, at) => size ?? value.type.sizes[at]);
  if (sizes.includes(undefined)) reject(name.span, `the array \`${name.text}\` needs a size`);
  const variable = block.variable(name.text, { ...type, sizes }, name.span);
  assign(block, [[variable, value, name.span]], span, quiet);
  return variable;
}

/** A `closed` one cannot depend on the state, so a name in it that nothing declares is a slip. */
export function abbreviated(
  block: Block,
  declaration: DeclarationOf<'abbreviation'>,
  scope: Scope,
  closed = false,
): Denotation {
  const { declared, typed, constant, retypes, value, span } = declaration;
  const { context } = block;
  const { open } = context;
  context.open = open && !closed;
  try {
    const [type, extents] = typed ? resolveSpecifier(block, declared.type, scope) : [undefined, []];
    if (type && retypes) return reinterpreted(block, declared, type, extents, value, scope);
    const meaning = bind(block, declared, type, value, scope, span);
    requireExtents(block, meaning, extents, value.span);
    return constant && valueIn(meaning)?.kind !== 'literal' ? rejectVarying(value.span) : meaning;
  } finally {
    context.open = open;
  }
}

function reinterpreted(
  block: Block,
  { name, mode }: Declared,
  type: Type,
  extents: readonly (Expr | undefined)[],
  syntax: Expression,
  scope: Scope,
): Denotation {
  const { span } = syntax;
  let source = block.denote(syntax, scope, { fixed: true });
  if (mode === 'reference' && isData(type) && !source.writable)
    reject(span, `\`${name.text}\` needs a variable, but \`${excerpt(span, 30)}\` is not one`);
  // A variable is not read here, so `SIZE` can measure one that has no value yet.
  if (source.kind === 'word' && !source.writable) source = frozen(block, `the source of ${name.text}`, source);
  const view = retyped(block, source, type, span, extents);
  if (mode === 'initial') return initialised(block, name, view.type, view, span);
  return mode === 'value' ? frozen(block, name.text, view) : view;
}

/** As a constant. An array or a record is not copied, since occam forbids assigning it while it has this name. */
export function frozen(block: Block, name: string, value: Denotation): Denotation {
  if (value.kind !== 'word') return { ...value, writable: false };
  return { kind: 'word', type: value.type, value: block.frozen(name, value.value, { base: baseOf(value), sizes: [] }) };
}

function boundValue(
  block: Block,
  { name, mode }: Declared,
  type: Type | undefined,
  syntax: Expression,
  scope: Scope,
  whole: Span,
): Denotation {
  const { span } = syntax;
  const isWord = type?.sizes.length === 0 && !recordIn(type);
  const actual = block.denote(syntax, scope, {
    ...wantFor(type),
    ...(mode === 'initial' && { outside: type }),
    fixed: !isWord && mode === 'value',
  });
  if (!isData(actual.type)) rejectType(type ?? scalar('INT'), actual, span);
  let wanted = type ?? actual.type;
  if (!wanted.base) {
    const keepsTruth = mode === 'value' && baseOf(isWord ? asWord(actual, span) : actual) === 'BOOL';
    wanted = { ...wanted, base: keepsTruth ? 'BOOL' : 'INT' };
  }
  const value = conform(block, actual, wanted, scope, span);
  return mode === 'initial' ? initialised(block, name, wanted, value, whole) : frozen(block, name.text, value);
}

function boundChannel({ name, direction }: Declared, type: Type, actual: Denotation, span: Span): Denotation {
  if (direction && (actual.direction ?? direction) !== direction)
    reject(
      span,
      `\`${name.text}\` is the ${direction}put end of a channel, but \`${excerpt(span, 30)}\` is the other end`,
    );
  const own = channelIn(actual.type)?.protocol;
  // Through a parameter with no protocol, a channel of single words keeps its type.
  const base = !channelIn(type)?.protocol && own && isPlain(own) ? actual.type.base : type.base;
  return { ...actual, direction: direction ?? actual.direction, type: { ...actual.type, base } };
}

/** What a parameter or an abbreviation means. Without `type`, it takes that of the argument. */
export function bind(
  block: Block,
  formal: Declared,
  type: Type | undefined,
  syntax: Expression,
  scope: Scope,
  whole = syntax.span,
): Denotation {
  if (formal.mode !== 'reference' && (!type || isData(type)))
    return boundValue(block, formal, type, syntax, scope, whole);
  const { text } = formal.name;
  const { span } = syntax;
  const actual = block.denote(syntax, scope, { outside: type, fixed: true });
  const wanted = type ?? actual.type;
  const [needs, has] = [wanted, actual.type].map((each) =>
    isData(each) ? 'a variable' : channelIn(each) ? 'a channel' : 'a timer',
  );
  if (needs !== has || (isData(wanted) && !actual.writable))
    reject(
      span,
      `\`${text}\` needs ${needs}, but \`${excerpt(span, 30)}\` is ${has === 'a variable' ? 'not one' : has}`,
    );
  const isOpen = (each: Type): boolean => !each.base || (channelIn(each) !== undefined && !channelIn(each)?.protocol);
  const alike =
    (isOpen(wanted) && (!isData(wanted) || scalarIn(actual.type))) ||
    isOpen(actual.type) ||
    keyOf({ ...wanted, sizes: [] }) === keyOf({ ...actual.type, sizes: [] }) ||
    (actual.outsider && block.context.surroundings.isSurvey);
  if (!alike || !sizesAgree(wanted, actual.type))
    reject(span, `\`${text}\` is ${showType(wanted)}, but \`${excerpt(span, 30)}\` is ${showType(actual.type)}`);
  const fitted = sized(block, actual, wanted, span);
  return channelIn(wanted) ? boundChannel(formal, wanted, fitted, span) : fitted;
}
