// Puts queries to Z3, reads its answers, and charges for the work.
import { FALSE, type Term } from '../logic/term';
import type { Value } from '../logic/values';
import { Budget, charge, priceOf } from '../logic/work';
import type { Deadline } from './deadline';
import { readValues, UnreadableModel } from './model';
import { type Configuration, encode, type Query, TACTICS } from './query';
import { parseSExpressions, type SExpression } from './s-expression';
import type { Batch, Z3 } from './z3';
import type { Z3Reply, Z3Request } from './z3-protocol';

export type Answer =
  /** `script` is the query in standard SMT-LIB, without `check-sat`. */
  | { readonly status: 'unsat'; readonly script: string; readonly core?: readonly Term[] }
  /** Unless it is `exact`, the model may give a function values that it does not have. */
  | { readonly status: 'sat'; readonly values: ReadonlyMap<Term, Value>; readonly exact: boolean }
  /** With `gaveUp`, more work would not help. */
  | { readonly status: 'unknown'; readonly why: string; readonly gaveUp?: true };

/** Z3's replies to scripts that stand alone, by their whole text. */
export interface ReplyStore {
  get(key: string): Reply | undefined;
  set(key: string, reply: Reply): void;
}

export interface Reply {
  readonly output: string;
  readonly resources?: number;
}

export interface SolverSettings {
  /** How many Z3s may work at once. No answer depends on it. */
  readonly solvers?: number;
  readonly store?: ReplyStore;
  log?(message: string, fields: object): void;
}

/** Z3 refused a script. It carries on after that with another formula, so no later answer can be believed. */
export class SolverFault extends Error {}

/**
 * Small queries share a context. Cores need one of their own, since they switch off Z3's non-linear tactics.
 * An `own` one serves one script, whose declarations would outlast it; a `bare` one also goes without `push`.
 */
type ContextKind = 'plain' | 'cores' | 'own' | 'bare';

class Undecided extends Error {}

const INTERRUPTED = /cancel|resource limit|timeout|memory|tactic failed/i;
/** Where Z3 may do much that it does not count, it is stopped once it is this far over its price in time. */
const TIMER = { times: 2, plusMilliseconds: 200 };

function searchFor(command: string, work: number, needsTimer: boolean): NonNullable<Z3Request['search']> {
  const allowed = Math.max(1, new Budget(work).left);
  const resources = Math.min(2 ** 31, Math.ceil(allowed / priceOf('resource')));
  const milliseconds = Math.min(2 ** 31, Math.ceil(TIMER.times * allowed + TIMER.plusMilliseconds));
  return { command, resources, ...(needsTimer && { milliseconds }) };
}

/** These hold for the whole of a Z3, so each query sets them all. */
function settingsOf({ seed = 0, tactic, fuel, eager }: Configuration): string {
  const settings = {
    random_seed: seed,
    mbqi: tactic !== 'matching',
    relevancy: eager ? 0 : 2,
    // Arrays are never compared whole, and our triggers do not wait for equalities between numbers.
    'array.extensional': fuel === undefined,
    'arith.eager_eq_axioms': fuel === undefined,
  };
  return `${Object.entries(settings)
    .map(([name, value]) => `(set-option :smt.${name} ${value})`)
    .join('')}\n`;
}

function opening(kind: ContextKind): string {
  return `(set-option :produce-unsat-cores ${kind === 'cores'})${kind === 'bare' ? '' : '(push)'}`;
}

/** Charges for a reply, and returns its text. */
function outputOf({ script, search }: Z3Request, reply: Z3Reply): string {
  const output = 'crash' in reply ? undefined : reply.output;
  const isCutShort = output === undefined || output === 'unknown';
  charge('query', search ? 1 : 0.25);
  charge('character', script.length);
  // Where a timer may have stopped it, the count would depend on the machine.
  const isTimed = isCutShort && (output === undefined || search?.milliseconds !== undefined);
  charge('resource', (isTimed ? search?.resources : (reply as Reply).resources) ?? 0);
  if ('crash' in reply) {
    const isMemory = /OOM|memory/i.test(reply.crash);
    throw new Undecided(
      isMemory ? 'the solver ran out of memory' : `the solver stopped: ${reply.crash.split('\n')[0]}`,
    );
  }
  const complaint = reply.output.match(/\(error .*/)?.[0];
  if (complaint === undefined) return reply.output;
  if (INTERRUPTED.test(complaint)) throw new Undecided('the solver ran out of work or memory');
  throw new SolverFault(`Z3 refused a query: ${complaint}`);
}

/** `incomplete` is a model that may not meet the quantifiers. Only `matching` is content with one. */
function statusOf(output: string, { tactic }: Configuration): 'sat' | 'unsat' | 'incomplete' {
  if (output === 'sat' || output === 'unsat' || (output === 'incomplete' && tactic === 'matching')) return output;
  if (output === 'incomplete') throw new Undecided('the solver could not decide a query', { cause: 'gave up' });
  throw new Undecided('the solver could not decide a query with the work that it was allowed');
}

function guarded<T>(attempt: () => T): T | (Answer & { status: 'unknown' }) {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Undecided)
      return { status: 'unknown', why: error.message, ...(error.cause === 'gave up' && { gaveUp: true }) };
    if (error instanceof UnreadableModel)
      return { status: 'unknown', why: 'the solver found only a start too large to run', gaveUp: true };
    throw error;
  }
}

const CONTRADICTION: Answer = { status: 'unsat', script: '(assert false)\n' };

/** Answers the queries of one check. Throws `OutOfTime` once its deadline has passed. */
export class Solver {
  /** Grows as the scheduler comes back to a strategy. */
  patience = 1;
  /** The kind of context that stands ready for another `pop` and `push`, and in which of Z3's threads. */
  private standing?: string;
  /** The context of the last search, which has its model. */
  private context: Z3Request['context'] = 'series';

  constructor(
    private readonly z3: Z3,
    readonly deadline: Deadline,
    private readonly settings: SolverSettings = {},
  ) {}

  /** The work for one of many small queries. */
  briefly(work: number): number {
    return work * this.patience;
  }

  /** Begins loading Z3, so that other work can overlap it. */
  start(): void {
    this.z3.start(true);
  }

  solve(query: Query): Answer {
    this.deadline.check();
    if (query.facts.includes(FALSE)) return CONTRADICTION;
    const { observe = [], tactic = 'incremental', assumptions = [] } = query;
    const [cost, started] = [new Budget(0), performance.now()];
    const { script, observed, exact, needsTimer } = encode(query);
    const places = observe.map((term, at) => ({ type: term.sort, parts: observed[at] }));
    const assumed = assumptions.map((each) => script.observe(each)[0]);
    const { text, lasting } = script.finish();
    const answer = guarded((): Answer => {
      const command = assumed.length > 0 ? `(check-sat-assuming (${assumed.join(' ')}))` : TACTICS[tactic];
      const search = searchFor(command, query.work, needsTimer);
      const kind = assumed.length > 0 ? 'cores' : 'plain';
      const status = statusOf(this.search(settingsOf(query) + text, search, kind, lasting), query);
      if (status === 'unsat') {
        const core = assumed.length > 0 ? this.ask('(get-unsat-core)').split(/[()\s]/) : [];
        return { status, script: text, core: assumptions.filter((_, at) => core.includes(assumed[at])) };
      }
      const values = readValues(places, script.signature, (expressions) => this.evaluate(expressions));
      return {
        status: 'sat',
        exact: exact && status === 'sat',
        values: new Map(observe.map((term, at) => [term, values[at]])),
      };
    });
    this.logQuery(query, text, answer, cost.used, performance.now() - started);
    return answer;
  }

  /**
   * Spreads queries over the solvers. Each has a new context, so its answer depends on its text alone, and can be kept.
   * No values are read. `meanwhile` is run only where it can have a core of its own, and it may be cut short.
   */
  solveAll(
    queries: readonly Query[],
    settle: (at: number, answer: Answer, work: number) => void,
    meanwhile?: Batch['meanwhile'],
  ): void {
    const { store, solvers = 1 } = this.settings;
    const asked: { readonly request: Z3Request; receive(reply: Z3Reply): void }[] = [];
    const known: (() => void)[] = [];
    for (const [at, query] of queries.entries()) {
      this.deadline.check();
      if (query.facts.includes(FALSE)) {
        settle(at, CONTRADICTION, 0);
        continue;
      }
      const { script, exact, needsTimer } = encode(query);
      const { text } = script.finish();
      const search = searchFor(TACTICS[query.tactic ?? 'incremental'], query.work, needsTimer);
      const request = {
        script: settingsOf(query) + opening('own') + text,
        context: 'alone',
        renew: true,
        search,
      } as const;
      const key = `${search.resources} ${search.command} ${request.script}`;
      const read = (reply: Z3Reply): void => {
        const cost = new Budget(0);
        const answer = guarded((): Answer => {
          const status = statusOf(outputOf(request, reply), query);
          if (status === 'unsat') return { status, script: text };
          return { status: 'sat', exact: exact && status === 'sat', values: new Map() };
        });
        this.logQuery(query, text, answer, cost.used, 'output' in reply ? reply.milliseconds : undefined);
        settle(at, answer, cost.used);
      };
      const kept = store?.get(key);
      if (kept) known.push(() => read(kept));
      else {
        const receive = (reply: Z3Reply): void => {
          read(reply);
          const isRepeatable = needsTimer ? /^(sat|unsat|incomplete)$/ : /^(sat|unsat|incomplete|unknown)$/;
          if ('output' in reply && isRepeatable.test(reply.output)) store?.set(key, reply);
        };
        asked.push({ request, receive });
      }
    }
    // Only now, so that no query is allowed less work for an answer that was kept.
    for (const read of known) read();
    if (asked.length === 0) return;
    this.z3.askAll(
      {
        requests: asked.map(({ request }) => request),
        solvers,
        settle: (at, reply) => asked[at].receive(reply),
        meanwhile: solvers > 1 ? meanwhile : undefined,
      },
      this.deadline,
    );
  }

  /**
   * Runs a script of the caller's own, for guesses that are checked by other means.
   * Returns what `then` prints if the script is satisfiable.
   */
  guess(script: string, then: string, work: number, ownContext = false): SExpression[] | 'unsat' | 'unknown' {
    this.deadline.check();
    try {
      const answer = guarded(() => {
        const search = searchFor('(check-sat)', work, ownContext);
        const output = this.search(settingsOf({}) + script, search, ownContext ? 'bare' : 'plain', ownContext);
        return statusOf(output, {}) === 'unsat' ? 'unsat' : parseSExpressions(this.ask(then));
      });
      return typeof answer === 'object' && 'why' in answer ? 'unknown' : answer;
    } catch (error) {
      if (!(error instanceof SolverFault)) throw error;
      this.settings.log?.('guess refused', { error: error.message });
      return 'unknown';
    }
  }

  private logQuery(query: Query, text: string, { status }: Answer, work: number, milliseconds?: number): void {
    const { facts: _facts, observe: _observe, assumptions: _assumptions, work: _work, ...configuration } = query;
    const ms = milliseconds && Math.round(milliseconds);
    this.settings.log?.('query', {
      ...configuration,
      bytes: text.length,
      status,
      work: Math.round(work),
      ms,
    });
  }

  private search(text: string, search: Z3Request['search'], kind: ContextKind, isAlone: boolean): string {
    const wanted = `${kind} ${this.z3.generation}`;
    const renew = isAlone || this.standing !== wanted;
    this.context = isAlone ? 'alone' : 'series';
    if (!isAlone) this.standing = wanted;
    return this.send({ script: (renew ? opening(kind) : '(pop)(push)') + text, context: this.context, renew, search });
  }

  private ask(script: string): string {
    return this.send({ script, context: this.context, renew: false });
  }

  private send(request: Z3Request): string {
    const { standing } = this;
    // After a complaint, nothing is known of the context.
    this.standing = undefined;
    const output = outputOf(request, this.z3.ask(request, this.deadline));
    this.standing = standing;
    return output;
  }

  private evaluate(expressions: readonly string[]): SExpression[] {
    const [entries] = parseSExpressions(this.ask(`(get-value (${expressions.join(' ')}))`));
    return (entries as SExpression[]).map((entry) => entry[1]);
  }
}
