// Runs a step of the symbolic path once, along given decisions, and turns its next question into a test on tokens.
// This is where data independence is checked: a question or a value of any other form makes the model unfit.
import { le, linear, within } from '../../logic/arithmetic';
import { and, conjuncts, not } from '../../logic/boolean';
import { rangeOf } from '../../logic/range';
import { arrayLiteral } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { bool, int, subterms, type Term, TRUE, variable } from '../../logic/term';
import { isInteger, type Type } from '../../logic/types';
import type { Branch, Stake } from '../search/branching';
import { expanded } from '../search/expand';
import type { Reasoner } from '../search/reasoner';
import { symbolsOf } from '../search/symbols';
import type { Data, Test } from './data';
import { Unfit } from './model';

/** Thrown at the first decision beyond those that are given. */
export class Question {
  constructor(readonly test: Test) {}
}

/** Thrown where the decisions contradict an assumption. */
export class Blocked {}

export interface Input {
  readonly slot: number;
  readonly zone: number;
}

/** An input that is computed with is tried with each value, if tests have shown it to be below this and not negative. So is a remainder. */
const SMALL = 32n;
const EITHER: Test = (_, choices) => choices.choose(2) === 0;

export class Tracer implements Branch {
  /** The inputs that have come into use since the last decision. */
  inputs: Input[] = [];
  private made = 0;
  private next = 0;
  /** The inputs that nothing has used yet, with what is assumed of each. */
  private readonly unused = new Map<Term, Term>();
  private readonly coins = new Set<Term>();
  private readonly decided = new Map<Term | string, boolean>();

  constructor(
    private readonly data: Data,
    private readonly reasoner: Reasoner,
    private readonly trail: readonly boolean[],
  ) {}

  /** A symbol for any value of the type. Only numbers and truth values can be put to use. */
  readonly fresh = (type: Type): Term => {
    const position = this.made++;
    const symbol = isInteger(type) ? this.data.symbol('input', position) : variable(`input!${position}`, type);
    if (isInteger(type)) this.unused.set(symbol, TRUE);
    if (type.kind === 'bool') this.coins.add(symbol);
    return symbol;
  };

  private isToken(term: Term): boolean {
    return this.data.slotOf(term) !== undefined;
  }

  private use(symbols: readonly Term[]): void {
    for (const symbol of symbols) {
      const assumed = this.unused.get(symbol);
      if (assumed)
        this.inputs.push({ slot: this.data.slotOf(symbol) as number, zone: this.data.zoneOf(symbol, assumed) });
      this.unused.delete(symbol);
    }
  }

  private ask(key: Term | string, symbols: readonly Term[], test: () => Test): boolean {
    const known = this.decided.get(key);
    if (known !== undefined) return known;
    this.use(symbols);
    if (this.next === this.trail.length) throw new Question(test());
    this.inputs = [];
    this.decided.set(key, this.trail[this.next]);
    return this.trail[this.next++];
  }

  assume(fact: Term): void {
    for (const part of conjuncts(expanded(fact))) {
      const symbols = symbolsOf(part);
      const assumed = symbols.length === 1 && this.unused.get(symbols[0]);
      if (assumed) this.unused.set(symbols[0], and(assumed, part));
      // To leave an assumption out can only add runs.
      else if (symbols.every((symbol) => this.isToken(symbol) || this.coins.has(symbol)) && !this.decide(part))
        throw new Blocked();
    }
  }

  decide(given: Term, stake?: Stake): boolean {
    if (given.op === 'bool') return given.value;
    const test = expanded(given);
    return stake === 'claim' ? conjuncts(test).every((part) => this.holds(part, stake)) : this.holds(test, stake);
  }

  private holds(test: Term, stake?: Stake): boolean {
    if (test.op === 'bool') return test.value;
    if (test.op === 'not')
      return !this.holds(test.args[0], stake === 'claim' && test.args[0].op !== 'perm' ? stake : undefined);
    const symbols = symbolsOf(test);
    if (symbols.length === 0) return this.closed(test);
    if (symbols.length === 1 && this.isToken(symbols[0]))
      return this.ask(test, symbols, () => this.data.testOf(symbols[0], test));
    if (this.coins.has(test)) return this.ask(test, [], () => EITHER);
    // A claim is one comparison. A match stays one within `and` and `or`.
    const inner = stake === 'match' ? stake : undefined;
    if (test.op === 'and') return test.args.every((arg) => this.holds(arg, inner));
    if (test.op === 'or') return test.args.some((arg) => this.holds(arg, inner));
    if (test.op === 'eq' && test.args[0].sort.kind === 'bool')
      return this.holds(test.args[0]) === this.holds(test.args[1]);
    return this.compared(test, stake) ?? this.holds(this.simpler(test), stake);
  }

  private closed(test: Term): boolean {
    const { reasoner } = this;
    return reasoner.allows([], test) && (reasoner.implies([], test) || this.ask(test, [], () => EITHER));
  }

  /** Undefined unless the test compares tokens as they are. */
  private compared(test: Term, stake?: Stake): boolean | undefined {
    const { data } = this;
    if (test.op === 'perm') {
      const [a, b] = test.args;
      const isPlain = ({ op, args }: Term): boolean => op === 'array' && args.every((item) => this.isToken(item));
      if (stake !== 'claim' || !isPlain(a) || !isPlain(b)) return undefined;
      return this.ask(test, symbolsOf(test), () => data.permutationOf(a.args, b.args));
    }
    if ((test.op !== 'le' && test.op !== 'eq') || test.args[1].op !== 'int') return undefined;
    const [{ monomials }, limit] = [linear(test.args[0]), test.args[1].value];
    const [a, b] = [1n, -1n].map((sign) => [...monomials].find(([, coefficient]) => coefficient === sign)?.[0]);
    if (monomials.size !== 2 || !a || !b || !this.isToken(a) || !this.isToken(b)) return undefined;
    const claimed = stake === 'claim';
    const less = (x: Term, y: Term): boolean =>
      !this.decided.get(`${y.id} < ${x.id} ${claimed}`) &&
      this.ask(`${x.id} < ${y.id} ${claimed}`, [x, y], () => data.lessOf(x, y, claimed));
    if (test.op === 'le') return limit === 0n ? !less(b, a) : limit === -1n ? less(a, b) : undefined;
    if (limit !== 0n) return undefined;
    return stake === 'match'
      ? this.ask(`${test.id} matches`, [a, b], () => data.matchOf(a, b))
      : !less(a, b) && !less(b, a);
  }

  private valueWithin(term: Term, low: bigint, high: bigint): Term {
    if (low === high) return int(low);
    const middle = (low + high) >> 1n;
    return this.holds(le(term, int(middle)))
      ? this.valueWithin(term, low, middle)
      : this.valueWithin(term, middle + 1n, high);
  }

  /** An equal term with one part decided: a truth value, a remainder or the like, or else a small input. */
  private simpler(term: Term): Term {
    const put = (part: Term, value: Term): Term => expanded(substitute(term, pairUp([part], [value])));
    const open = subterms([term]).filter((part) => part.loose.length === 0 && symbolsOf(part).length > 0);
    const coin = open.find((part) => this.coins.has(part));
    if (coin) return put(coin, bool(this.holds(coin)));
    for (const part of open.toReversed()) {
      if (part.op === 'ite') return put(part, part.args[this.holds(part.args[0]) ? 1 : 2]);
      const range = part.op === 'mod' && symbolsOf(part).length === 1 ? rangeOf(part) : undefined;
      if (range && range.high - range.low < SMALL && this.isToken(symbolsOf(part)[0]))
        return put(part, this.valueWithin(part, range.low, range.high));
    }
    const [symbol] = symbolsOf(term);
    // The large values are tried first, since one is enough to give up.
    if (
      !this.isToken(symbol) ||
      this.ask(`${symbol.id} is large`, [symbol], () => this.data.testOf(symbol, this.isLarge(symbol)))
    )
      throw new Unfit('an input is computed with');
    return put(symbol, this.valueWithin(symbol, 0n, SMALL - 1n));
  }

  private isLarge(symbol: Term): Term {
    return not(within(int(0), symbol, int(SMALL)));
  }

  /** An equal value whose leaves are constants, and what `keep` makes of tokens. */
  plain(value: Term, keep: (token: Term) => Term): Term {
    if (symbolsOf(value).length === 0) return value;
    if (value.op === 'array')
      return arrayLiteral(
        value.sort,
        value.args.map((item) => this.plain(item, keep)),
      );
    if (value.sort.kind === 'bool') return bool(this.holds(value));
    if (!this.isToken(value)) return this.plain(this.simpler(value), keep);
    this.use([value]);
    return keep(value);
  }
}
