import { InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { excerpt, positionAt, type Span } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import { constant, logical, reference } from '../build';
import type { Expr } from '../core';
import { Block, type Context } from './block';
import { claimOf } from './claims';
import type { Expressions } from './expressions';
import type { Library } from './includes';
import { assignment, receiving, transfer } from './primitives';
import { type Branch, type Guard, inSequence, type Process, quietly, type Use } from './process';
import { both, copies, counted } from './replicators';
import type { Scope } from './scope';

const CLAIMS = { INCHAN: 'in', OUTCHAN: 'out', OWNCHAN: 'own', VAR: 'write' } as const;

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
        return assignment(this, syntax, scope);
      case 'input':
      case 'output':
        return block.around(transfer(this, syntax, syntax.items, scope, block));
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
        return counted(this, syntax.replicator, scope, (inner) => ({ body: this.process(syntax.parts[0], inner) }));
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
        counted(this, replicator, scope, (inner) => ({
          body: skip,
          goesOn: logical('not', [this.expressions.condition(part.condition, inner)], part.span),
          after: (condition) => ({ kind: 'if', condition, yes: chosen(this.process(part.body, inner)), no, span }),
        }));
    const seeking = block.local('still seeking', { base: 'BOOL', sizes: [] });
    const found = (body: Process): Process =>
      inSequence([quietly(seeking, constant(false, span), span), chosen(body)], span);
    const condition = reference(seeking, span);
    const search = counted(this, replicator, scope, (inner) => ({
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
      return copies(this, syntax, scope, block, limits).flatMap((copy) =>
        syntax.parts.flatMap((part) => this.guards(part, copy.scope, block, limits, both(outer, copy.live))),
      );
    const condition = both(outer, syntax.condition && this.expressions.condition(syntax.condition, scope));
    const first = syntax.input && receiving(this, syntax.input, syntax.input.items, scope, block);
    const body = this.process(syntax.body, scope);
    return [{ condition, input: first?.input, body: first ? inSequence([first.body, body], span) : body, span }];
  }

  private parallel(syntax: Syntax.Construct<'PAR', Syntax.Branch>, scope: Scope, block: Block): Process {
    const { span } = syntax;
    const limits: Process[] = [];
    const outer = this.caller;
    const branches = copies(this, syntax, scope, block, limits).flatMap(({ scope: inner, label, live }) =>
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
