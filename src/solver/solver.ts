import { FALSE, type Term } from '../logic/term';
import type { Value } from '../logic/values';
import type { Deadline } from './deadline';
import { readValues, UnreadableModel } from './model';
import { type Query, scriptFor, TACTICS } from './query';
import { parseSExpressions, type SExpression } from './s-expression';
import type { Z3 } from './z3';
import type { Z3Request } from './z3-protocol';

export type Answer =
  /** `script` is the query in standard SMT-LIB, without `check-sat`. */
  | { readonly status: 'unsat'; readonly script: string; readonly core?: readonly Term[] }
  /** Unless it is `exact`, the model may give a function values that it does not have. */
  | { readonly status: 'sat'; readonly values: ReadonlyMap<Term, Value>; readonly exact: boolean }
  | { readonly status: 'unknown'; readonly why: string };

/** Z3 refused a script. It carries on after that with another formula, so no later answer can be believed. */
export class SolverFault extends Error {}

/**
 * Queries share a context where they can. Cores need one of their own, since they switch off Z3's non-linear tactics.
 * An `own` one serves one script, whose declarations would outlast it; a `bare` one also goes without `push`.
 */
type ContextKind = 'plain' | 'cores' | 'own' | 'bare';

class Undecided extends Error {}

const INTERRUPTED = /cancel|resource limit|timeout|memory|tactic failed/i;

/** Answers the queries of one check, under its deadline. Throws `OutOfTime` once that has passed. */
export class Solver {
  /** The kind of context that stands ready for another `pop` and `push`, and in which of Z3's threads. */
  private standing?: string;

  constructor(
    private readonly z3: Z3,
    readonly deadline: Deadline,
    private readonly log: (message: string, fields: object) => void = () => {},
  ) {}

  /** The time for one of many small queries: `milliseconds` at the default limit, and more under a longer one. */
  briefly(milliseconds: number): number {
    return milliseconds * Math.min(10, Math.max(1, this.deadline.allowed / 10_000));
  }

  /** Begins loading Z3, so that other work can overlap it. */
  start(): void {
    this.z3.start(true);
  }

  get loaded(): boolean {
    return this.z3.loaded;
  }

  /** Call this before measuring out time, so that the loading is not charged to a strategy. */
  waitUntilLoaded(): void {
    this.z3.waitUntilLoaded(this.deadline);
  }

  solve(query: Query): Answer {
    this.deadline.check();
    if (query.facts.includes(FALSE)) return { status: 'unsat', script: '(assert false)\n' };
    const { observe = [], tactic = 'incremental', seed = 0, unfoldings, assumptions = [] } = query;
    const { script, observed, exact } = scriptFor(query);
    const places = observe.map((term, at) => ({ type: term.sort, parts: observed[at] }));
    const assumed = assumptions.map((each) => script.observe(each)[0]);
    const { text, lasting } = script.finish();
    const start = performance.now();
    const answer = this.guarded((): Answer => {
      const settings = `(set-option :smt.random_seed ${seed})(set-option :smt.mbqi ${tactic !== 'matching'})\n`;
      const command = assumed.length > 0 ? `(check-sat-assuming (${assumed.join(' ')}))` : TACTICS[tactic];
      const status = this.search(
        settings + text,
        command,
        query.milliseconds,
        lasting ? 'own' : assumed.length > 0 ? 'cores' : 'plain',
      );
      if (status === 'unsat') {
        const core =
          assumed.length > 0 ? this.send({ script: '(get-unsat-core)', context: 'keep' }).split(/[()\s]/) : [];
        return { status, script: text, core: assumptions.filter((_, at) => core.includes(assumed[at])) };
      }
      if (status === 'incomplete' && tactic !== 'matching')
        throw new Undecided('the solver could not decide a query with quantifiers');
      const values = readValues(places, script.signature, (expressions) => this.evaluate(expressions));
      return {
        status: 'sat',
        exact: exact && status === 'sat',
        values: new Map(observe.map((term, at) => [term, values[at]])),
      };
    });
    this.log('query', {
      tactic,
      unfoldings,
      bytes: text.length,
      status: answer.status,
      ms: Math.round(performance.now() - start),
    });
    return answer;
  }

  /**
   * Runs a script of the caller's own, for guesses that are checked by other means.
   * Returns what `then` prints if the script is satisfiable.
   */
  guess(script: string, then: string, milliseconds: number, ownContext = false): SExpression[] | 'unsat' | 'unknown' {
    this.deadline.check();
    try {
      const answer = this.guarded(() => {
        if (this.search(script, '(check-sat)', milliseconds, ownContext ? 'bare' : 'plain') === 'unsat') return 'unsat';
        return parseSExpressions(this.send({ script: then, context: 'keep' }));
      });
      return typeof answer === 'object' && 'why' in answer ? 'unknown' : answer;
    } catch (error) {
      if (!(error instanceof SolverFault)) throw error;
      this.log('guess refused', { error: error.message });
      return 'unknown';
    }
  }

  private guarded<T>(work: () => T): T | (Answer & { status: 'unknown' }) {
    try {
      return work();
    } catch (error) {
      if (error instanceof Undecided) return { status: 'unknown', why: error.message };
      if (error instanceof UnreadableModel)
        return { status: 'unknown', why: 'the solver found only a start too large to run' };
      throw error;
    }
  }

  private search(
    text: string,
    command: string,
    milliseconds: number,
    kind: ContextKind,
  ): 'sat' | 'unsat' | 'incomplete' {
    this.waitUntilLoaded();
    const wanted = `${kind} ${this.z3.generation}`;
    const reuse = this.standing === wanted;
    this.standing = kind === 'plain' || kind === 'cores' ? wanted : undefined;
    const opening = reuse ? '(pop)' : `(set-option :produce-unsat-cores ${command.includes('assuming')})`;
    const output = this.send({
      script: `${opening}${kind === 'bare' ? '' : '(push)'}${text}`,
      context: reuse ? 'keep' : 'new',
      search: { command, milliseconds: Math.max(1, Math.min(milliseconds, this.deadline.remaining)) },
    }).trim();
    if (output === 'sat' || output === 'unsat' || output === 'incomplete') return output;
    throw new Undecided('the solver could not decide a query in the time that it had');
  }

  private send(request: Z3Request): string {
    const reply = this.z3.ask(request, this.deadline);
    if ('crash' in reply)
      throw new Undecided(
        /OOM|memory/i.test(reply.crash)
          ? 'the solver ran out of memory'
          : `the solver stopped: ${reply.crash.split('\n')[0]}`,
      );
    const complaint = reply.output.match(/\(error .*/)?.[0];
    if (complaint === undefined) return reply.output;
    this.standing = undefined;
    if (INTERRUPTED.test(complaint)) throw new Undecided('the solver ran out of time or memory');
    throw new SolverFault(`Z3 refused a query: ${complaint}`);
  }

  private evaluate(expressions: readonly string[]): SExpression[] {
    const [entries] = parseSExpressions(
      this.send({ script: `(get-value (${expressions.join(' ')}))`, context: 'keep' }),
    );
    return (entries as SExpression[]).map((entry) => entry[1]);
  }
}
