// A replicated SEQ or IF becomes a loop, and a replicated PAR or ALT is written out.
import { INT } from '../../logic/types';
import { diagnose, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { positionAt, type Span } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import { compare, constant, reference } from '../build';
import type { Expr, Variable } from '../core';
import { variablesIn } from '../walk';
import { Block, type Context } from './block';
import { integer } from './conversions';
import { word } from './denotations';
import { assignedIn, inSequence, type Process, quietly } from './process';
import type { Scope } from './scope';
import { both, numberIn, plain } from './words';

/** How many copies are followed when the count of a replicated PAR or ALT is not a constant. */
const MOST_COPIES = { PAR: 8, ALT: 16 } as const;

/** One copy of a replicator's body. It takes part only where `live` holds. */
interface Copy {
  readonly scope: Scope;
  readonly label: string;
  readonly live?: Expr;
}

/** A loop over the replicator's values. It stops early where `goesOn` fails, and `after` sees the index that it stopped at. */
export function counted(
  context: Context,
  { name, start: first, count: number, span }: Syntax.Replicator,
  scope: Scope,
  build: (inner: Scope) => { body: Process; goesOn?: Expr; after?: (inRange: Expr) => Process },
): Process {
  const block = new Block(context);
  const [start, count] = [first, number].map((syntax) => integer(block, syntax, scope));
  const index = block.local(name.text, { base: 'INT', sizes: [] });
  const at = reference(index, name.span);
  const { body, goesOn, after } = build(scope.inner().declare(name.text, word(at, 'INT')));
  const end = plain('+', start, count, span);
  const assigned = end.kind === 'literal' ? new Set<Variable>() : assignedIn(body);
  const limit = [...variablesIn([end])].some((each) => assigned.has(each))
    ? block.frozen(`the end of ${name.text}`, end)
    : end;
  const inRange = compare(at, '<', limit, span);
  const step = quietly(index, plain('+', at, constant(1n, span), span), span);
  const loop: Process = {
    kind: 'while',
    condition: both(inRange, goesOn) as Expr,
    body: inSequence([body, step], span),
    counter: { index, start, count: goesOn ? constant(0n, span) : count },
    span,
  };
  const parts = [
    quietly(index, firstIndex(context, start, count, span), span),
    loop,
    ...(after ? [after(inRange)] : []),
  ];
  return block.around(inSequence(parts, span));
}

/** The paper makes it an error if some value of the index is no word. */
function firstIndex(context: Context, start: Expr, count: Expr, span: Span): Expr {
  const { words } = context;
  const range = words.rangeOf('INT');
  const last = plain('-', plain('+', start, count, span), constant(1n, span), span);
  if (!range || (numberIn(last) ?? range[1] + 1n) <= range[1] || (numberIn(start) ?? 2n) <= 1n) return start;
  return words.provided(
    compare(last, '<=', constant(range[1], span), span),
    start,
    'overflow: the last value of this replicator is no word',
    span,
  );
}

/** `block` gains a step that ends the search where a count turns out too large. */
export function copies(
  context: Context,
  { kind, replicator, priority, span }: Syntax.Construct<'PAR' | 'ALT', unknown>,
  scope: Scope,
  block: Block,
): Copy[] {
  if (priority)
    context.surroundings.declarations.warnings.push(
      diagnose('warning', span, `\`PRI\` is read as if absent, so this is a plain ${kind}`),
    );
  if (!replicator) return [{ scope, label: '' }];
  const { text } = replicator.name;
  const count = block.frozen(`the count of ${text}`, integer(block, replicator.count, scope));
  const start = block.frozen(
    `the start of ${text}`,
    firstIndex(context, integer(block, replicator.start, scope), count, span),
  );
  const known = numberIn(count);
  const most = kind === 'PAR' ? LIMITS.processes : LIMITS.elements;
  if (known !== undefined && known > most)
    reject(
      replicator.span,
      `this ${kind} has more than the limit of ${most} ${kind === 'PAR' ? 'processes' : 'guards'}`,
    );
  if (known === undefined) {
    const why = `the ${kind} at line ${positionAt(span.source, span.start).line} may have more than the ${MOST_COPIES[kind]} parts that are followed when its count is not a constant`;
    const condition = compare(count, '>', constant(BigInt(MOST_COPIES[kind]), span), span);
    block.when(condition, { kind: 'beyond', why, span });
  }
  const length = known === undefined ? MOST_COPIES[kind] : Math.max(Number(known), kind === 'ALT' ? 1 : 0);
  return Array.from({ length }, (_, offset) => {
    const position = constant(BigInt(offset), span);
    // Only the index of a PAR counts as a constant in a subscript.
    const index: Expr =
      kind === 'PAR' ? plain('+', start, position, span) : { kind: '+', args: [start, position], type: INT, span };
    const live = known === undefined || known <= 0n ? compare(position, '<', count, span) : undefined;
    return {
      scope: scope.inner().declare(text, word(index, 'INT')),
      label: ` ${text}=${numberIn(index) ?? `+${offset}`}`,
      live,
    };
  });
}
