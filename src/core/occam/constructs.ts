// Lowers a process: one case for each construct.
import { InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { excerpt, positionAt, type Span } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import type { Expr } from '../core';
import { Block, type Context } from './block';
import { procedureCall, valuesOf } from './calls';
import { claimOf } from './claims';
import { condition as conditionOf, conform } from './conversions';
import { assign, type Pair, requireWritable } from './copying';
import { declareAll } from './declarations';
import { baseOf, targetOf } from './denotations';
import { denote } from './expressions';
import { communication, inputGuards } from './messages';
import { type Branch, type Guard, inSequence, type Process, type Use } from './process';
import { copies, counted } from './replicators';
import type { Scope } from './scope';
import { conditional, selection } from './selections';
import type { Surroundings } from './surroundings';
import { ANY_CHANNEL, OPEN } from './types';
import { both, type Words } from './words';

const CLAIMS = { INCHAN: 'in', OUTCHAN: 'out', OWNCHAN: 'own', VAR: 'write' } as const;

function unscoped(process: Syntax.Process): Syntax.Process {
  return process.kind === 'scoped' ? unscoped(process.body) : process;
}

function assignment(block: Block, { targets, values, span }: Syntax.ProcessOf<'assign'>, scope: Scope): Process {
  const places = targets.map((target) => block.denote(target, scope));
  const plain = places.map((place, at) => {
    requireWritable(place, targets[at].span);
    const target = targetOf(place, targets[at].span);
    return target?.indices.length === 0 ? target : undefined;
  });
  const twice = plain.find(
    (target, at) => target && plain.findIndex((other) => other?.variable === target.variable) < at,
  );
  if (twice) reject(twice.span, `\`${excerpt(twice.span)}\` is assigned twice here`);
  const given = valuesOf(
    block,
    values,
    scope,
    places.map(({ type }) => type),
  );
  if (targets.length !== given.length)
    reject(span, `this assigns ${given.length} value(s) to ${targets.length} variable(s)`);
  const pairs = places.map((place, at): Pair => {
    const { outsider, type } = place;
    if (!given[at].outsider) outsider?.usedAs.add(baseOf(given[at]) === 'BOOL' ? 'BOOL' : 'INT');
    const value = conform(block, given[at], type, scope, (values[at] ?? values[0]).span, outsider && 'free');
    return [place, value, targets[at].span];
  });
  assign(block, pairs, span);
  return block.closed(span);
}

export class Constructs implements Context {
  open = true;
  readonly denote = denote;
  private constructs = 0;
  private processes = 0;
  private caller = '';

  constructor(
    readonly surroundings: Surroundings,
    readonly words: Words,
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
        return assignment(block, syntax, scope);
      case 'input':
      case 'output':
      case 'caseInput':
      case 'delay':
        return communication(block, syntax, scope);
      case 'WHILE': {
        const condition = conditionOf(block, syntax.condition, scope);
        // The steps that the condition needs are taken before each test.
        const body = inSequence([this.process(syntax.body, scope), ...block.steps], span);
        return block.around({ kind: 'while', condition, body, span });
      }
      case 'SEQ':
        if (!syntax.replicator)
          return inSequence(
            syntax.parts.map((part) => this.process(part, scope)),
            span,
          );
        return counted(this, syntax.replicator, scope, (inner) => ({ body: this.process(syntax.parts[0], inner) }));
      case 'IF':
        return conditional(this, syntax, scope);
      case 'CASE':
        return block.around(selection(block, syntax, scope));
      case 'ALT':
        return block.around({ kind: 'alt', guards: this.guards(syntax, scope, block), span });
      case 'PAR':
        return block.around(this.parallel(syntax, scope, block));
      case 'scoped':
        return block.around(this.process(syntax.body, declareAll(block, syntax.declarations, scope.inner(), 'inner')));
      case 'call':
        return block.around(procedureCall(block, syntax, scope));
      case 'unsupported':
        throw new InputError(syntax.why);
    }
  }

  /** `live` says whether this copy of a replicator's body takes part. What it needs is worked out only then. */
  private guards(syntax: Syntax.Alternative, scope: Scope, block: Block, live?: Expr): Guard[] {
    const { span } = syntax;
    const own = block.inner();
    this.spend(span);
    if (syntax.kind === 'scoped') {
      const inner = declareAll(own, syntax.declarations, scope.inner(), 'inner');
      block.adopt(own, live);
      return this.guards(syntax.body, inner, block, live);
    }
    if (syntax.kind === 'ALT') {
      const all = copies(this, syntax, scope, own);
      block.adopt(own, live);
      return all.flatMap((copy) =>
        syntax.parts.flatMap((part) => this.guards(part, copy.scope, block, both(live, copy.live))),
      );
    }
    const condition = both(live, syntax.condition && conditionOf(own, syntax.condition, scope));
    block.adopt(own, live);
    const guarded = (): Process => this.process(syntax.body, scope);
    return syntax.input
      ? inputGuards(block, syntax.input, scope, { condition, span }, guarded)
      : [{ condition, body: guarded(), span }];
  }

  private parallel(syntax: Syntax.Construct<'PAR', Syntax.Branch>, scope: Scope, block: Block): Process {
    const { span } = syntax;
    const outer = this.caller;
    const branches = copies(this, syntax, scope, block).flatMap(({ scope: inner, label, live }) =>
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
    return { kind: 'par', branches, hidden: [], span };
  }

  private claim({ kind, element }: Syntax.Claim, scope: Scope): Use {
    const { span } = element;
    const claimed = new Block(this).denote(element, scope, { outside: kind === 'VAR' ? OPEN : ANY_CHANNEL });
    const target = claimed.writable && targetOf(claimed, span);
    if (target && kind === 'VAR') return claimOf('write', target.variable, target.indices, span);
    const port =
      claimed.kind === 'array'
        ? claimed.port
        : claimed.kind === 'channel' && claimed.ends.length === 1 && claimed.ends[0].port;
    if (port && kind !== 'VAR') return claimOf(CLAIMS[kind], port.channel, port.indices, span);
    return reject(
      span,
      `\`${kind}\` claims ${kind === 'VAR' ? 'a variable' : 'a channel'}, but \`${excerpt(span)}\` is not one`,
    );
  }
}
