// Calls of PROCs and functions, which are written out. A function has no effects, so its steps can run before the
// process that needs its results.
import { reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import type { Variable } from '../core';
import type { Block } from './block';
import { conform, rejectType, wantFor } from './conversions';
import { bind, declareAll, frozen, initialised } from './declarations';
import { type Denotation, valueIn } from './denotations';
import { predefinedFunction, predefinedProc } from './predefined';
import { type Process, processesIn } from './process';
import type { Scope } from './scope';
import { resolveType } from './specifiers';
import { isData, scalar, type Type } from './types';
import { numberIn, placeIn } from './words';

/** Some elements of a variable: at each depth, the first subscript and how many, if those are constants. */
interface Region {
  readonly variable: Variable;
  readonly path: readonly (readonly [bigint, bigint] | undefined)[];
}

function stretch(first: bigint | undefined, count: bigint | undefined): Region['path'][number] {
  return first === undefined || count === undefined ? undefined : [first, count];
}

function regionsOf(denotation: Denotation, span: Span): Region[] {
  const value = valueIn(denotation);
  const place = value && placeIn(value);
  if (place) return [{ variable: place.variable, path: place.indices.map((index) => stretch(numberIn(index), 1n)) }];
  if (denotation.kind === 'record') return denotation.fields.flatMap((field) => regionsOf(field, span));
  if (denotation.kind !== 'array') return [];
  const { columns = [], within } = denotation;
  if (!within) return columns.flatMap((column) => regionsOf(column, span));
  if (within.array.within) return [];
  const own = stretch(numberIn(within.from), numberIn(denotation.size(span)));
  return regionsOf(within.array, span).map(({ variable, path }) => ({ variable, path: [...path, own] }));
}

/** Whether the text shows that two arguments overlap. */
function isPlainlySame([a, first]: readonly [Region, Span], [b, second]: readonly [Region, Span]): boolean {
  if (a.variable !== b.variable) return false;
  const meets = (own: Region['path'][number], at: number): boolean => {
    const other = b.path[at];
    return at >= b.path.length || (!!own && !!other && own[0] < other[0] + other[1] && other[0] < own[0] + own[1]);
  };
  return a.path.every(meets) || excerpt(first, 200).replaceAll(' ', '') === excerpt(second, 200).replaceAll(' ', '');
}

/** The scope of the callee's body. */
function entered(
  block: Block,
  callee: { readonly declaration: Pick<Syntax.ProcDeclaration, 'formals'>; readonly scope: Scope },
  { name, args }: Pick<Syntax.ProcessOf<'call'>, 'name' | 'args'>,
  scope: Scope,
): Scope {
  const { formals } = callee.declaration;
  if (args.length !== formals.length)
    reject(
      name.span,
      `\`${name.text}\` takes ${formals.length} argument${formals.length === 1 ? '' : 's'}, but has ${args.length}`,
    );
  let inner = callee.scope.inner();
  const passed: { readonly region: readonly [Region, Span]; readonly byValue: boolean }[] = [];
  for (const [at, formal] of formals.entries()) {
    const [{ span }, byValue] = [args[at], formal.mode !== 'reference'];
    const meaning = bind(block, formal, resolveType(block, formal.type, callee.scope), args[at], scope);
    inner = inner.declare(formal.name.text, meaning);
    const regions = regionsOf(meaning, span).map((region) => [region, span] as const);
    const rivals = passed.filter((earlier) => !(earlier.byValue && byValue));
    if (rivals.some((earlier) => regions.some((region) => isPlainlySame(earlier.region, region))))
      reject(span, `\`${excerpt(span)}\` is passed twice by reference to \`${name.text}\``, 'pass a copy');
    passed.push(...regions.map((region) => ({ region, byValue })));
  }
  return inner;
}

export function procedureCall(block: Block, call: Syntax.ProcessOf<'call'>, scope: Scope): Process {
  const { name } = call;
  const callee = scope.use(name.text);
  if (!callee) return predefinedProc(block, call, scope) ?? scope.rejectUnknown('PROC', name);
  if (callee.kind === 'function') reject(name.span, `\`${name.text}\` is a function, so its result must be used`);
  if (callee.kind !== 'proc') return reject(name.span, `\`${name.text}\` is not a PROC`);
  const inner = entered(block, callee, call, scope);
  return block.context.process(callee.declaration.body(), inner);
}

/** `firstOwn` is the slot of the first variable that the VALOF declares. */
function requireNoEffects(body: Process, firstOwn: number): void {
  for (const part of processesIn(body)) {
    if (part.kind === 'send' || part.kind === 'alt' || part.kind === 'par')
      reject(part.span, 'a `VALOF` may not communicate, nor hold an ALT or a PAR', 'use a PROC');
    const free =
      part.kind === 'assign' &&
      part.targets.find(({ variable }) => variable.slot < firstOwn || variable.scope === 'global');
    if (free)
      reject(
        free.span,
        `a \`VALOF\` may assign only its own variables, and \`${free.variable.name}\` is not one`,
        'use a PROC',
      );
  }
}

/** The results of a function's body, which must be of the `declared` types; or of a `VALOF`, with `hints` for literals. */
function valueProcess(
  block: Block,
  { declarations, valof, results, span }: Syntax.ValueProcess,
  outer: Scope,
  declared: readonly Type[] | undefined,
  hints: readonly (Type | undefined)[] = declared ?? [],
): Denotation[] {
  const { context } = block;
  context.spend(span);
  const evaluated = (own: Block, scope: Scope): Denotation[] => {
    const values = valuesOf(own, results, scope, hints, !valof);
    if (declared && values.length !== declared.length)
      reject(span, `this gives ${values.length} value(s), but the function has ${declared.length} result(s)`);
    return values.map((value, at) => {
      const { span: where } = results[at] ?? results[0];
      if (!isData(value.type)) rejectType(scalar('INT'), value, where);
      return declared ? conform(own, value, declared[at], scope, where) : value;
    });
  };
  if (!valof) return evaluated(block, outer).map((value) => frozen(block, 'the result', value));

  const own = block.inner();
  const firstOwn = context.surroundings.declarations.variables.all.length;
  const scope = declareAll(own, declarations, outer.inner(), 'inner');
  own.steps.push(context.process(valof.process, scope));
  requireNoEffects(own.closed(span), firstOwn);
  // The results outlive the VALOF's own variables.
  const values = evaluated(own, declareAll(own, valof.declarations, scope, 'inner'));
  const copies = block.inner();
  const kept = values.map((value) => initialised(copies, { text: 'the result', span }, value.type, value, span, true));
  block.adopt(copies, undefined, [own.closed(span, [...own.steps, ...copies.steps])]);
  return kept.map((value) => ({ ...value, writable: false }));
}

/** The results of a call of a function, or of a `VALOF`. Undefined for any other expression. */
export function resultsOf(
  block: Block,
  syntax: Syntax.Expression,
  scope: Scope,
  hints: readonly (Type | undefined)[],
): Denotation[] | undefined {
  if (syntax.kind === 'valof') return valueProcess(block, syntax.body(), scope, undefined, hints);
  if (syntax.kind !== 'call') return undefined;
  const callee = scope.use(syntax.name.text);
  if (callee?.kind !== 'function') return callee ? undefined : predefinedFunction(block, syntax, scope);
  const { formals, results, body } = callee.declaration;
  const shared = formals.find(({ mode }) => mode === 'reference');
  if (shared) reject(shared.name.span, `a function takes only values, so \`${shared.name.text}\` needs \`VAL\``);
  const declared = results.map((type) => resolveType(block, type, callee.scope));
  return valueProcess(block, body(), entered(block, callee, syntax, scope), declared);
}

/** The values of a list of expressions, or of the one function or `VALOF` that stands in its place. */
export function valuesOf(
  block: Block,
  list: readonly Syntax.Expression[],
  scope: Scope,
  hints: readonly (Type | undefined)[],
  fixed = false,
): Denotation[] {
  const results = list.length === 1 ? resultsOf(block, list[0], scope, hints) : undefined;
  return results ?? list.map((syntax, at) => block.denote(syntax, scope, { ...wantFor(hints[at]), fixed }));
}
