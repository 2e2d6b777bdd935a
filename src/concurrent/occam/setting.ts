// What the checks of a process have in common.
import type { Expr, Variable } from '../../core/core';
import type { Port, Shape } from '../../core/occam/process';
import { typeOf, type Words } from '../../core/occam/words';
import { within } from '../../logic/arithmetic';
import { all, not } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { exists } from '../../logic/quantifiers';
import { arrayLiteral } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { int, subterms, type Term, TRUE } from '../../logic/term';
import { elementType, isInteger, type Type } from '../../logic/types';
import { charge } from '../../logic/work';
import { type Arrival, type Configuration, Machine, type Oracle } from '../../semantics/occam/machine';
import type { Move, Network } from '../../semantics/occam/network';
import type { Observed } from '../../semantics/occam/relevance';
import { Rules } from '../../semantics/occam/rules';
import { Wiring } from '../../semantics/occam/wiring';
import type { Vocabulary } from '../../semantics/predicates/vocabulary';
import type { Span } from '../../source/source';
import { type Branch, eachBranch, type Fork } from '../search/branching';
import { expanded } from '../search/expand';
import type { Reasoner } from '../search/reasoner';
import { anyValue, leavesOf, symbolsOf } from '../search/symbols';
import type { Effect, Pace, State, Successor } from '../search/system';
import { type Reach, Reduction } from './reduction';

export type Fault =
  'error' | 'endless' | 'deadlock' | 'always' | 'stable' | 'post' | 'trace' | 'refusal' | 'final' | 'nondeterminism';

/** What IMPL does in a step. For determinism there is a second run of it. */
export interface Label {
  readonly move?: Move;
  readonly second?: Move;
  /** The step is there to take SPEC round its loops. */
  readonly catchesUp?: true;
}

export type Next = Successor<Label, Fault>;

export interface Setting extends Shortcuts {
  readonly vocabulary: Vocabulary;
  readonly reasoner: Reasoner;
  readonly words: Words;
  readonly alphabet: readonly Variable[];
  readonly shapes: ReadonlyMap<Variable, Shape>;
  /** What every start meets. */
  readonly given: readonly Expr[];
  /** Whether endless internal activity counts. */
  readonly strict: boolean;
}

/** Only a test turns these off. */
export interface Shortcuts {
  readonly reduces: boolean;
  readonly compiles: boolean;
}

const LONGEST_LISTED = 2000;
/** What a symbolic move costs, apart from its terms and the size of its state, in steps of the interpreter. */
const STEPS_PER_MOVE = 25;
const MOST_CURVES = 2;
const MOST_CURVED = 10;

/** A process, with what the text shows of it. */
export class Player {
  readonly machine: Machine;
  readonly wiring: Wiring;
  readonly reduction: Reduction;
  /** How far a reduction may go, if every cycle has a state in which all moves are taken. */
  readonly reachWithProviso: Reach;
  /** The pace of an internal move. */
  readonly pace: Pace;
  private readonly tests: readonly Term[];
  /** The parts of what it computes that are not linear, each in one variable. */
  private readonly curves: readonly Term[];

  /** `endsOnly` says that the check looks only at the states in which nothing can happen. */
  constructor(
    readonly network: Network,
    { vocabulary, strict, reduces }: Setting,
    observed: Observed,
    endsOnly = false,
  ) {
    const rules = new Rules(network.nodes, vocabulary);
    const wiring = new Wiring(network, rules);
    const settles = wiring.isFreeOfLivelock;
    const safe = !rules.mayFail && network.nodes.every(({ kind }) => kind !== 'beyond');
    const reach: Reach = endsOnly && safe && (settles || !strict) ? 'all' : settles || strict ? 'internal' : 'none';
    this.reachWithProviso = endsOnly && (settles || !strict) ? 'all' : 'internal';
    this.wiring = wiring;
    this.machine = new Machine(network, rules, observed);
    this.reduction = new Reduction(this.machine, wiring, reduces ? reach : 'none');
    this.pace = strict && !settles ? 'silent' : 'idle';
    const computed = rules.byNode.flatMap(({ own, arms }) => [
      ...own.updates.values(),
      ...arms.flatMap(({ value }) => value ?? []),
    ]);
    this.curves = subterms(computed)
      .filter(
        (term) =>
          ['product', 'div', 'mod'].includes(term.op) &&
          symbolsOf(term).length === 1 &&
          isInteger(symbolsOf(term)[0].sort),
      )
      .slice(0, MOST_CURVES);
    this.tests = subterms(
      rules.byNode.flatMap(({ own, arms }) =>
        [own, ...arms.map(({ guard }) => guard)].flatMap(({ needs, results }) => [needs, ...results]),
      ),
    );
  }

  get constants(): bigint[] {
    return this.tests.flatMap((term) => (term.op === 'int' ? [term.value] : []));
  }

  /** A value may have been passed on since it was computed, so each computation is tried on each value. */
  quantities(values: State['values']): Term[] {
    const symbols = values.flatMap(leavesOf).filter(({ op, sort }) => op === 'var' && isInteger(sort));
    return this.curves.flatMap((curve) =>
      symbols.slice(0, MOST_CURVED).map((symbol) => substitute(curve, pairUp(symbolsOf(curve), [symbol]))),
    );
  }

  /** Of the places in the store. */
  names(prefix = ''): string[] {
    return this.machine.relevance.variables.map(({ name }) => prefix + name);
  }

  /** Where the first thread stands that is not just waiting for its branches. */
  whereabouts(control: readonly number[]): Span {
    const nodes = control.map((id) => this.machine.stances[id].node);
    return (nodes.find((node) => node && node.kind !== 'join' && node.kind !== 'end') ?? this.network.process).span;
  }

  /** The comparisons of the text that ranges cannot express, and their negations, where their variables are live. */
  claims(configuration: Configuration): Term[] {
    const { machine } = this;
    const isLive = (variable: Variable): boolean =>
      configuration.store[machine.relevance.places.get(variable) as number] !== undefined;
    return this.tests
      .filter(({ op, args, loose }) => (op === 'le' || op === 'eq') && args[0].op !== 'var' && loose.length === 0)
      .filter((test) => machine.rules.variablesIn([test]).every(isLive))
      .slice(0, 8)
      .flatMap((test) => [test, not(test)].map((claim) => machine.evaluate(claim, configuration)));
  }
}

/** Makes the symbols of a run with `make`, and narrows `branch` to what they may be. */
export class Picker implements Oracle {
  readonly picks: Term[] = [];

  constructor(
    private readonly words: Words,
    readonly branch: Branch,
    readonly make: (type: Type) => Term = anyValue,
  ) {}

  decide(test: Term): boolean {
    return this.branch.decide(test);
  }

  word(port: Port): Term {
    const symbol = this.make(typeOf({ base: port.channel.base, sizes: [] }));
    const range = this.words.rangeAt(port);
    if (range) this.branch.assume(within(int(range[0]), symbol, int(range[1] + 1n)));
    this.picks.push(symbol);
    return symbol;
  }

  values(frame: readonly Variable[], post: (values: readonly Term[]) => Term): readonly Term[] | undefined {
    const fits = (values: readonly Term[]): Term =>
      all([...values.map((value, at) => wellTyped(value, frame[at].type)), post(values)]);
    const some = frame.map(({ type }) => anyValue(type));
    if (post(some) !== TRUE && !this.decide(exists(some, fits(some)))) return undefined;
    const symbols = frame.map(({ type }) => this.make(type));
    this.branch.assume(fits(symbols));
    this.picks.push(...symbols);
    return symbols;
  }
}

/** Runs `step` on each branch, and gathers what it gives. */
export function successorsOf(
  { reasoner, words }: Setting,
  condition: readonly Term[],
  label: Label,
  pace: Pace,
  step: (picker: Picker) => Effect<Fault> | undefined,
): Next[] {
  const found: Next[] = [];
  eachBranch(reasoner, condition, (fork: Fork) => {
    const picker = new Picker(words, fork);
    const effect = step(picker);
    charge(
      'step',
      STEPS_PER_MOVE + (effect?.kind === 'state' ? (effect.control.length + effect.values.length) / 4 : 0),
    );
    if (effect) found.push({ label, pace, picks: picker.picks, condition: fork.condition, effect });
  });
  return found;
}

export function fault(kind: Fault): Effect<Fault> {
  return { kind: 'fault', fault: kind };
}

/** The cutoff for a move of IMPL that cannot be followed. Otherwise it is what `next` makes of the arrival. */
export function following(
  arrival: Arrival | undefined,
  next: (arrival: Arrival) => Effect<Fault> | undefined,
): Effect<Fault> | undefined {
  if (!arrival) return { kind: 'cutoff', why: 'the implementation may reach a specification that no result can meet' };
  return arrival.beyond === undefined ? next(arrival) : { kind: 'cutoff', why: arrival.beyond };
}

function startValue(type: Type, [size, ...sizes]: Shape['sizes'], picker: Picker): Term {
  if (size === undefined || size > LONGEST_LISTED) return picker.make(type);
  return arrayLiteral(
    type,
    Array.from({ length: size }, () => startValue(elementType(type), sizes, picker)),
  );
}

/** Symbols for the alphabet, which become the first step's picks. Undefined if no start meets what is given. */
export function pickStart(
  { alphabet, shapes, vocabulary, given, reasoner }: Setting,
  picker: Picker,
): Map<Variable, Term> | undefined {
  const initial = new Map(
    alphabet.map((variable) => [variable, startValue(variable.type, shapes.get(variable)?.sizes ?? [], picker)]),
  );
  const typed = [...initial].map(([{ type }, value]) => wellTyped(value, type));
  const facts = expanded(
    all([...typed, vocabulary.instantiation((variable) => initial.get(variable) as Term)(vocabulary.holds(...given))]),
  );
  if (!reasoner.allows([], facts)) return undefined;
  picker.branch.assume(facts);
  picker.picks.push(...initial.values());
  return initial;
}
