// Lowers each construct of occam, writing out calls and the replicators of PAR and ALT.
import { INT } from '../../logic/types';
import { diagnose, InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { excerpt, positionAt, type Span } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import { compare, constant, logical, reference } from '../build';
import type { Expr, Variable } from '../core';
import { variablesIn } from '../walk';
import { Block, type Context } from './block';
import { claimOf } from './claims';
import { type Expressions, SCALAR, typed } from './expressions';
import type { Library } from './includes';
import {
  assignedIn,
  type Branch,
  type Guard,
  inSequence,
  type Port,
  type Process,
  quietly,
  type Use,
  whole,
} from './process';
import type { Denotation, Scope } from './scope';
import { numberIn, plain } from './words';

/** How many copies are followed when the count of a replicated PAR or ALT is not a constant. */
const MOST_COPIES = { PAR: 8, ALT: 16 } as const;
const CLAIMS = { INCHAN: 'in', OUTCHAN: 'out', OWNCHAN: 'own', VAR: 'write' } as const;

/** One copy of a replicator's body. It takes part only where `live` holds. */
interface Copy {
  readonly scope: Scope;
  readonly label: string;
  readonly live?: Expr;
}

function both(first: Expr | undefined, second: Expr | undefined): Expr | undefined {
  return first && second ? logical('and', [first, second], second.span) : (first ?? second);
}

function unscoped(process: Syntax.Process): Syntax.Process {
  return process.kind === 'scoped' ? unscoped(process.body) : process;
}

export class Constructs implements Context {
  private constructs = 0;
  private processes = 0;
  private caller = '';

  constructor(
    readonly expressions: Expressions,
    readonly library: Library,
  ) {}

  spend(span: Span): void {
    if (++this.constructs > LIMITS.constructs)
      reject(
        span,
        `with its calls and replicators written out, the process has more than the limit of ${LIMITS.constructs} constructs`,
      );
  }

  process(syntax: Syntax.Process, scope: Scope): Process {
    const { span } = syntax;
    const block = new Block(this);
    this.spend(span);
    switch (syntax.kind) {
      case 'SKIP':
        return { kind: 'skip', span };
      case 'STOP':
        return { kind: 'stop', span };
      case 'assign':
        return this.assignment(syntax, scope);
      case 'input':
      case 'output':
        return block.around(this.transfer(syntax, syntax.items, scope, block));
      case 'WHILE':
        return {
          kind: 'while',
          condition: this.expressions.condition(syntax.condition, scope),
          body: this.process(syntax.body, scope),
          span,
        };
      case 'SEQ':
        if (!syntax.replicator)
          return inSequence(
            syntax.parts.map((part) => this.process(part, scope)),
            span,
          );
        return this.counted(syntax.replicator, scope, (inner) => ({ body: this.process(syntax.parts[0], inner) }));
      case 'IF':
        return this.choice(syntax, scope, (body) => body)({ kind: 'stop', span });
      case 'ALT': {
        const limits: Process[] = [];
        const guards = this.guards(syntax, scope, block, limits);
        return block.around(inSequence([...limits, { kind: 'alt', guards, span }], span));
      }
      case 'PAR':
        return block.around(this.parallel(syntax, scope, block));
      case 'scoped':
        return block.around(this.process(syntax.body, block.declareAll(syntax.declarations, scope.inner(), 'inner')));
      case 'call':
        return block.around(this.call(syntax, scope, block));
    }
  }

  private assignment({ targets, values, span }: Syntax.Process & { kind: 'assign' }, scope: Scope): Process {
    const { expressions } = this;
    if (targets.length !== values.length)
      reject(span, `this assigns ${values.length} value(s) to ${targets.length} variable(s)`);
    const places = targets.map((target) => expressions.target(target, scope));
    const twice = places.find(
      ([{ variable, indices }], at) =>
        indices.length === 0 && places.findIndex(([other]) => other.variable === variable) < at,
    );
    if (twice) reject(twice[0].span, `\`${excerpt(twice[0].span)}\` is assigned twice here`);
    const stored = places.map(([target, { shape, outsider }], at) => {
      const value = expressions.value(values[at], scope, { channel: false, sizes: shape.sizes });
      if (!value.outsider) outsider?.usedAs.add(value.shape.base === 'BOOL' ? 'BOOL' : 'INT');
      const expr = expressions.conform(value, shape, scope, outsider !== undefined);
      if (shape.sizes.length === 0 || (shape.sizes[0] !== undefined && value.shape.sizes[0] !== undefined)) return expr;
      const old = expressions.value(targets[at], scope).expr;
      const lengths = [old, expr].map((array): Expr => ({ kind: 'length', args: [array], type: INT, span }));
      return expressions.words.provided(
        compare(lengths[0], '=', lengths[1], span),
        expr,
        'the two arrays differ in size',
        target.span,
      );
    });
    return { kind: 'assign', targets: places.map(([target]) => target), values: stored, span };
  }

  private port({ channel: syntax, kind }: Syntax.Transfer, scope: Scope): [Port, Denotation & { kind: 'port' }] {
    const { span } = syntax;
    const end = this.expressions.denote(syntax, scope, { channel: true, sizes: [] });
    if (end.kind !== 'port') return reject(span, `\`${excerpt(span)}\` is not a channel`);
    if (end.shape.sizes.length > 0)
      reject(span, `\`${excerpt(span)}\` is an array of channels, so it needs a subscript`);
    if (end.direction && `${end.direction}put` !== kind)
      reject(span, `\`${excerpt(span)}\` is the ${end.direction}put end of a channel, so it cannot ${kind}`);
    return [{ ...end.port, span }, end];
  }

  /** The guard for the first of `items`, whose body goes on to the others. */
  private receiving(
    syntax: Syntax.Transfer,
    [item, ...rest]: Syntax.Transfer['items'],
    scope: Scope,
    block: Block,
  ): Guard {
    const { expressions } = this;
    const { span } = syntax;
    const [port, { shape, outsider, untyped }] = this.port(syntax, scope);
    const body = this.transfer(syntax, rest, scope, block);
    if (!item) return { input: { port, targets: [] }, body, span };
    const [target, place] = expressions.target(item, scope, SCALAR);
    if (!place.outsider) outsider?.usedAs.add(place.shape.base);
    if (!outsider) place.outsider?.usedAs.add(shape.base === 'BOOL' ? 'BOOL' : 'INT');
    if (place.shape.sizes.length > 0)
      reject(item.span, `a channel carries one word at a time, but \`${excerpt(item.span)}\` is an array`);
    if (place.shape.base === shape.base || (place.shape.base === 'INT' && shape.base === 'BYTE'))
      return { input: { port, targets: [target] }, body, span };
    const word = block.local(`the input from ${port.channel.name}`, shape);
    const value = expressions.coerce(
      typed(reference(word, port.span), shape.base),
      place.shape.base,
      scope,
      untyped || place.outsider !== undefined,
    );
    const store: Process = { kind: 'assign', targets: [target], values: [value], span };
    return { input: { port, targets: [whole(word, span)] }, body: inSequence([store, body], span), span };
  }

  private transfer(syntax: Syntax.Transfer, items: Syntax.Transfer['items'], scope: Scope, block: Block): Process {
    const { span } = syntax;
    const parts = items.map((item): Process => {
      if (syntax.kind === 'input') return { kind: 'alt', guards: [this.receiving(syntax, [item], scope, block)], span };
      const [port, { shape, outsider, untyped }] = this.port(syntax, scope);
      const value = item && this.expressions.value(item, scope);
      if (!value) return { kind: 'send', port, span };
      outsider?.usedAs.add(value.shape.base === 'BOOL' && scope.traits.dialect === 2 ? 'BOOL' : 'INT');
      const freely = untyped && (value.shape.base === 'BOOL' || scope.traits.dialect === 2);
      return { kind: 'send', port, value: this.expressions.coerce(value, shape.base, scope, freely), span };
    });
    return inSequence(parts, span);
  }

  /** A loop over the replicator's values. It stops early where `goesOn` fails, and `after` sees the index that it stopped at. */
  private counted(
    { name, start: first, count: number, span }: Syntax.Replicator,
    scope: Scope,
    build: (inner: Scope) => { body: Process; goesOn?: Expr; after?: (inRange: Expr) => Process },
  ): Process {
    const { expressions } = this;
    const block = new Block(this);
    const [start, count] = [first, number].map((syntax) => expressions.integer(syntax, scope));
    const index = block.local(name.text, { base: 'INT', sizes: [] });
    const at = reference(index, name.span);
    const { body, goesOn, after } = build(scope.inner().declare(name.text, typed(at, 'INT')));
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
    const parts = [quietly(index, this.firstIndex(start, count, span), span), loop, ...(after ? [after(inRange)] : [])];
    return block.around(inSequence(parts, span));
  }

  /** The paper makes it an error if some value of the index is no word. */
  private firstIndex(start: Expr, count: Expr, span: Span): Expr {
    const { words } = this.expressions;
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

  /** Gives the process for a choice, once it is told what to do if no condition holds. `chosen` wraps each body. */
  private choice(
    syntax: Syntax.Choice,
    scope: Scope,
    chosen: (body: Process) => Process,
  ): (otherwise: Process) => Process {
    const { span } = syntax;
    const block = new Block(this);
    if (syntax.kind === 'choice') {
      const [condition, yes] = [
        this.expressions.condition(syntax.condition, scope),
        chosen(this.process(syntax.body, scope)),
      ];
      return (no) => ({ kind: 'if', condition, yes, no, span });
    }
    if (syntax.kind === 'scoped') {
      const inner = this.choice(syntax.body, block.declareAll(syntax.declarations, scope.inner(), 'inner'), chosen);
      return (otherwise) => block.around(inner(otherwise));
    }
    const { replicator, parts } = syntax;
    if (!replicator) {
      const choices = parts.map((part) => this.choice(part, scope, chosen));
      return (otherwise) => choices.reduceRight((rest, choose) => choose(rest), otherwise);
    }
    const [part] = parts;
    const skip: Process = { kind: 'skip', span };
    if (part.kind === 'choice')
      return (no) =>
        this.counted(replicator, scope, (inner) => ({
          body: skip,
          goesOn: logical('not', [this.expressions.condition(part.condition, inner)], part.span),
          after: (condition) => ({ kind: 'if', condition, yes: chosen(this.process(part.body, inner)), no, span }),
        }));
    const seeking = block.local('still seeking', { base: 'BOOL', sizes: [] });
    const found = (body: Process): Process =>
      inSequence([quietly(seeking, constant(false, span), span), chosen(body)], span);
    const condition = reference(seeking, span);
    const search = this.counted(replicator, scope, (inner) => ({
      body: this.choice(part, inner, found)(skip),
      goesOn: condition,
    }));
    return (yes) =>
      block.around(
        inSequence(
          [quietly(seeking, constant(true, span), span), search, { kind: 'if', condition, yes, no: skip, span }],
          span,
        ),
      );
  }

  /** `limits` gains a step that ends the search where a count turns out too large. */
  private copies(
    { kind, replicator, priority, span }: Syntax.Construct<'PAR' | 'ALT', unknown>,
    scope: Scope,
    block: Block,
    limits: Process[],
  ): Copy[] {
    const { expressions } = this;
    if (priority)
      expressions.surroundings.declarations.warnings.push(
        diagnose('warning', span, `\`PRI\` is read as if absent, so this is a plain ${kind}`),
      );
    if (!replicator) return [{ scope, label: '' }];
    const { text } = replicator.name;
    const count = block.frozen(`the count of ${text}`, expressions.integer(replicator.count, scope));
    const start = block.frozen(
      `the start of ${text}`,
      this.firstIndex(expressions.integer(replicator.start, scope), count, span),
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
      limits.push({ kind: 'if', condition, yes: { kind: 'beyond', why, span }, no: { kind: 'skip', span }, span });
    }
    const length = known === undefined ? MOST_COPIES[kind] : Math.max(Number(known), kind === 'ALT' ? 1 : 0);
    return Array.from({ length }, (_, offset) => {
      const position = constant(BigInt(offset), span);
      // Only the index of a PAR counts as a constant in a subscript.
      const index: Expr =
        kind === 'PAR' ? plain('+', start, position, span) : { kind: '+', args: [start, position], type: INT, span };
      const live = known === undefined || known <= 0n ? compare(position, '<', count, span) : undefined;
      return {
        scope: scope.inner().declare(text, typed(index, 'INT')),
        label: ` ${text}=${numberIn(index) ?? `+${offset}`}`,
        live,
      };
    });
  }

  private guards(syntax: Syntax.Alternative, scope: Scope, block: Block, limits: Process[], outer?: Expr): Guard[] {
    const { span } = syntax;
    this.spend(span);
    if (syntax.kind === 'scoped')
      return this.guards(
        syntax.body,
        block.declareAll(syntax.declarations, scope.inner(), 'inner'),
        block,
        limits,
        outer,
      );
    if (syntax.kind === 'ALT')
      return this.copies(syntax, scope, block, limits).flatMap((copy) =>
        syntax.parts.flatMap((part) => this.guards(part, copy.scope, block, limits, both(outer, copy.live))),
      );
    const condition = both(outer, syntax.condition && this.expressions.condition(syntax.condition, scope));
    const first = syntax.input && this.receiving(syntax.input, syntax.input.items, scope, block);
    const body = this.process(syntax.body, scope);
    return [{ condition, input: first?.input, body: first ? inSequence([first.body, body], span) : body, span }];
  }

  private parallel(syntax: Syntax.Construct<'PAR', Syntax.Branch>, scope: Scope, block: Block): Process {
    const { span } = syntax;
    const limits: Process[] = [];
    const outer = this.caller;
    const branches = this.copies(syntax, scope, block, limits).flatMap(({ scope: inner, label, live }) =>
      syntax.parts.map(({ claims, process }): Branch => {
        if (++this.processes > LIMITS.processes)
          reject(span, `the PARs have more than the limit of ${LIMITS.processes} processes in all`);
        const head = unscoped(process);
        const own =
          head.kind === 'call'
            ? excerpt(head.span, 24)
            : `${outer} line ${positionAt(head.span.source, head.span.start).line}`.trim();
        this.caller = head.kind === 'call' || label ? own + label : outer;
        const yes = this.process(process, inner);
        const body: Process = live ? { kind: 'if', condition: live, yes, no: { kind: 'skip', span }, span } : yes;
        return { name: own + label, body, claims: claims?.map((claim) => this.claim(claim, inner)) };
      }),
    );
    this.caller = outer;
    return inSequence([...limits, { kind: 'par', branches, hidden: [], span }], span);
  }

  private claim({ kind, element }: Syntax.Claim, scope: Scope): Use {
    const { span } = element;
    const claimed = this.expressions.denote(element, scope, { channel: kind !== 'VAR', sizes: [] });
    if (claimed.kind === 'place' && kind === 'VAR' && claimed.writable)
      return claimOf('write', claimed.variable, claimed.indices, span);
    if (claimed.kind === 'port' && kind !== 'VAR')
      return claimOf(CLAIMS[kind], claimed.port.channel, claimed.port.indices, span);
    return reject(
      span,
      `\`${kind}\` claims ${kind === 'VAR' ? 'a variable' : 'a channel'}, but \`${excerpt(span)}\` is not one`,
    );
  }

  private call({ name, args }: Syntax.Process & { kind: 'call' }, scope: Scope, block: Block): Process {
    const callee = scope.find(name.text) ?? this.expressions.rejectUnknown('PROC', name, scope);
    if (callee.kind === 'broken') throw new InputError(callee.why);
    if (callee.kind !== 'proc') return reject(name.span, `\`${name.text}\` is not a PROC`);
    const { formals } = callee.declaration;
    if (args.length !== formals.length)
      reject(
        name.span,
        `\`${name.text}\` takes ${formals.length} argument${formals.length === 1 ? '' : 's'}, but has ${args.length}`,
      );
    let inner = callee.scope.inner();
    const passed: { use: Use; byValue: boolean }[] = [];
    for (const [at, formal] of formals.entries()) {
      const meaning = block.bind(formal, block.expectation(formal, callee.scope), args[at], scope);
      inner = inner.declare(formal.name.text, meaning);
      if (meaning.kind !== 'place') continue;
      const use = claimOf('write', meaning.variable, meaning.indices, args[at].value.span);
      if (passed.some((earlier) => !(earlier.byValue && formal.byValue) && isPlainlySame(earlier.use, use)))
        reject(use.span, `\`${excerpt(use.span)}\` is passed twice by reference to \`${name.text}\``, 'pass a copy');
      passed.push({ use, byValue: formal.byValue });
    }
    return this.process(callee.declaration.body(), inner);
  }
}

/** Whether the text shows that two elements overlap. */
function isPlainlySame(a: Use, b: Use): boolean {
  if (a.owner !== b.owner || a.path.some((index, at) => (b.path[at] ?? index) !== index)) return false;
  const covers = (outer: Use, inner: Use): boolean => !outer.varies && outer.path.length <= inner.path.length;
  return covers(a, b) || covers(b, a) || excerpt(a.span).replaceAll(' ', '') === excerpt(b.span).replaceAll(' ', '');
}
