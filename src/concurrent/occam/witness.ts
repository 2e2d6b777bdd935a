// The only way from a suspect path to `refuted`: the interpreter must take it, and see the fault for itself.
import type { Expr } from '../../core/core';
import { NO_TAG } from '../../core/occam/clauses';
import { isTag, showWord } from '../../core/occam/words';
import { sameValue, showValue, type Value } from '../../logic/values';
import type { Outcome } from '../../result/result';
import type { Counterexample } from '../../result/run';
import type { Reason } from '../../result/verdict';
import type { Evaluator, Valuation } from '../../semantics/interpreter/evaluator';
import { explainFailure } from '../../semantics/interpreter/explain';
import { Failure } from '../../semantics/interpreter/machine';
import type { End, Network, Wire } from '../../semantics/occam/network';
import type { Readiness, Simulation } from '../../semantics/occam/simulation';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import type { Suspect } from '../search/renaming';
import { statesAfter } from './expectations';
import type { Properties } from './properties';
import type { Comparison } from './refinement';
import { disagree, Replay } from './replay';
import type { Fault, Label, Setting } from './setting';

/** What IMPL is held against. For determinism, that is a second run of itself. */
export type Against =
  { readonly properties: Properties } | { readonly comparison: Comparison } | { readonly itself: true };

const MOST_LISTED = 4;
const LAPS_REPLAYED = 4;

function showOffer({ wire, source, value }: Readiness): string {
  const word =
    source.end?.direction === 'in'
      ? '?'
      : `! ${value === undefined ? 'ANY' : showWord((source.end as End).port, value)}`;
  return `\`${wire?.name} ${word}\``;
}

function listed(items: readonly string[], separator: string): string {
  const distinct = [...new Set(items)];
  return distinct.slice(0, MOST_LISTED).join(separator) + (distinct.length > MOST_LISTED ? `${separator}…` : '');
}

function isEnd(simulation: Simulation): boolean {
  return simulation.stable || simulation.failure !== undefined;
}

export class Witness {
  private readonly first: Replay;
  private readonly second: Replay;
  /** The number of steps that each run had taken when its loop began. */
  private loopFrom: readonly number[] = [];

  /** `picks` are the values for each step of the suspect's path. */
  constructor(
    private readonly setting: Setting,
    network: Network,
    private readonly against: Against,
    private readonly evaluator: Evaluator,
    private readonly suspect: Suspect<Label, Fault>,
    private readonly picks: readonly (readonly Value[])[],
  ) {
    [this.first, this.second] = [0, 1].map(() => new Replay(network, picks[0], evaluator, setting));
  }

  /** Undefined if the path turns out to show nothing. */
  confirm(): Outcome | undefined {
    const { first, second } = this;
    const { fault, path } = this.suspect;
    for (const [at, { label }] of path.steps.entries()) {
      if (at === path.repeatsFrom) this.loopFrom = [first.count, second.count];
      if (label.move && !first.follow(label.move, this.picks[at])) return this.error(first);
      const refused = fault === 'nondeterminism' && at === path.steps.length - 1;
      const event = label.move && first.trace.at(-1);
      if (label.second && !refused && !second.follow(label.second, event ? [event.value] : this.picks[at]))
        return this.error(second);
    }
    switch (fault) {
      case 'error':
        return this.error(first.runUntil(() => first.simulation.failure !== undefined) ? first : second);
      case 'endless':
        return this.endless();
      case 'always':
        return this.broken('trace', 'this fails after the trace', 'always');
      case 'trace':
        return this.unexpected();
      default:
        return 'itself' in this.against ? this.nondeterminism() : this.whenStable(fault);
    }
  }

  private refuted(
    reason: Reason,
    diagnostics: readonly Diagnostic[],
    extra: Partial<Counterexample> = {},
    run = this.first,
  ): Outcome {
    return { verdict: 'refuted', reason, counterexample: { ...run.counterexample, ...extra }, diagnostics };
  }

  private error(run: Replay): Outcome {
    run.runUntil(() => run.simulation.failure !== undefined);
    if ('comparison' in this.against) this.expected(run.trace.length);
    return this.refuted(
      this.setting.strict ? 'divergence' : 'undefined',
      [run.error ?? disagree('there is no run-time error')],
      {},
      run,
    );
  }

  /** Whether fresh runs take the stem, and then each move of the lap several times over, with no event and no error. */
  private keepsLapping(): boolean {
    const { steps, repeatsFrom = 0 } = this.suspect.path;
    const { network } = this.first.simulation;
    const runs = [0, 1].map(() => new Replay(network, this.picks[0], this.evaluator, this.setting));
    const takes = (from: number, to: number, follow: 'follow' | 'repeat'): boolean =>
      steps.slice(from, to).every(({ label: { move, second } }, offset) => {
        const picks = this.picks[from + offset];
        if (move && !runs[0][follow](move, picks)) return false;
        const event = move && runs[0].trace.at(-1);
        return !second || runs[1][follow](second, event ? [event.value] : picks);
      });
    if (!takes(0, repeatsFrom, 'follow')) return false;
    const events = runs[0].trace.length;
    for (let lap = 0; lap < LAPS_REPLAYED; lap++) if (!takes(repeatsFrom, steps.length, 'repeat')) return false;
    return runs[0].trace.length === events;
  }

  private endless(): Outcome | undefined {
    const { steps, repeatsFrom } = this.suspect.path;
    const loop = steps.slice(repeatsFrom).map(({ label }) => label);
    if (loop.some(({ catchesUp }) => catchesUp)) return undefined;
    if (!this.keepsLapping()) return undefined;
    if ('comparison' in this.against) this.expected(this.first.trace.length);
    const side = loop[0].move ? 0 : 1;
    const run = [this.first, this.second][side];
    const { network } = run.simulation;
    const moved = new Set(
      loop.flatMap((label) => [label.move ?? label.second].flatMap((move) => [move?.thread, move?.partner])),
    );
    const within = [...moved].filter((thread) => thread !== undefined);
    const place = run.simulation.placeOf(within[0]);
    const { span } = network.loopAround(place);
    const hidden = run.run.steps.flatMap(({ number, communication }) =>
      communication && number > this.loopFrom[side] ? [`\`${communication.channel}\``] : [],
    );
    const label =
      hidden.length > 0
        ? `hidden communications on ${listed(hidden, ' and ')} go on without end`
        : 'it never communicates again';
    const from = Math.max(1, Math.min(run.count, this.loopFrom[side] + 1));
    return this.refuted(
      'divergence',
      [diagnose('error', span, 'this loop can run for ever, with no visible event', { label })],
      { repeatsFrom: from },
      run,
    );
  }

  private whenStable(fault: Fault): Outcome {
    const { first } = this;
    const { simulation } = first;
    if (!first.runUntil(() => isEnd(simulation))) disagree('the state is not stable');
    if (simulation.failure) return this.error(first);
    if (fault === 'stable') return this.broken('refusal', 'this fails when nothing internal can happen', 'stable');
    if (fault === 'post' || fault === 'final') {
      if (!simulation.terminated) disagree('the run has not terminated');
      return fault === 'post'
        ? this.broken('postcondition', 'this part of the postcondition fails', 'post')
        : this.wrongEnd();
    }
    if (simulation.terminated || (fault === 'deadlock' && simulation.offers.length > 0)) disagree('the run can go on');
    return fault === 'deadlock' ? this.refuted('deadlock', first.waits('deadlock')) : this.refusal();
  }

  private broken(reason: Reason, message: string, kind: 'always' | 'stable' | 'post'): Outcome {
    const { first, evaluator } = this;
    const { demands, histories } = (this.against as { properties: Properties }).properties;
    const accepted = new Set(first.simulation.offers.map(({ wire }) => wire));
    const read: Valuation = (variable, moment) => {
      const own = demands.watched.find(({ history, refuses }) => variable === history || variable === refuses);
      if (!own)
        return moment === 'after' ? first.simulation.read(variable, moment) : (first.initial.get(variable) as Value);
      const passed = (wire: Wire): Value =>
        first.trace.flatMap((event) =>
          event.wire !== wire ? [] : own.tagsOnly && !isTag(event.port) ? [NO_TAG] : [event.value],
        );
      return histories.nested<Value>(
        own.channel,
        variable === own.history ? passed : (wire) => !accepted.has(wire),
        (items) => items,
      );
    };
    const claim: Expr = demands[kind].find((each) => !evaluator.holds(each, read)) ?? disagree('each clause holds');
    const waits = kind === 'stable' ? first.waits() : [];
    return this.refuted(reason, [
      explainFailure(new Failure(reason, claim.span, message, { broken: claim, read }), evaluator),
      ...waits,
    ]);
  }

  /** The states of SPEC after the first so many events. If one had failed, SPEC would allow anything. */
  private expected(events: number): Simulation[] {
    const { first, setting } = this;
    const { specification } = (this.against as { comparison: Comparison }).comparison;
    const states = statesAfter(
      specification,
      first.initial,
      first.trace.slice(0, events),
      this.evaluator,
      setting.words,
    );
    return setting.strict && states.some(({ failure }) => failure) ? disagree('the specification diverges') : states;
  }

  private expectation(
    states: readonly Simulation[],
    message: (what: string) => string,
    show: (state: Simulation) => string[],
    separator: string,
  ): Diagnostic[] {
    const offer = states.find(({ offers }) => offers.length > 0)?.offers[0];
    const { process } = (this.against as { comparison: Comparison }).comparison.specification;
    const options = states.flatMap((state) => (state.terminated ? ['termination'] : show(state)));
    return options.length === 0
      ? []
      : [diagnose('note', offer?.source.span ?? process.span, message(listed(options, separator)))];
  }

  private unexpected(): Outcome {
    const { first } = this;
    const { wire, port, value } = first.trace[first.trace.length - 1];
    const states = this.expected(first.trace.length - 1);
    if (
      states.some(({ offers }) => offers.some((offer) => offer.wire === wire && sameValue(offer.value ?? value, value)))
    )
      disagree('the specification has the trace');
    const { span, end } = first.lastEvent as Readiness['source'];
    const label = `it ${end?.direction}puts ${showWord(port, value)} on \`${wire.name}\``;
    const instead = this.expectation(
      states,
      (what) => `here the specification allows only ${what}`,
      ({ offers }) => offers.map(showOffer),
      ' or ',
    );
    return this.refuted('trace', [
      diagnose('error', span, 'the specification cannot do this event after this trace', { label }),
      ...instead,
    ]);
  }

  private hadToAccept(states: readonly Simulation[]): Diagnostic[] {
    const together = ({ offers }: Simulation): string[] =>
      offers.length === 0 ? [] : [listed(offers.map(showOffer), ' and ')];
    return this.expectation(
      states.filter(({ stable }) => stable),
      (what) => `here the specification has to accept ${what}`,
      together,
      ', or else ',
    );
  }

  private refusal(): Outcome {
    const { first } = this;
    const { offers } = first.simulation;
    const picked = [...this.picks[this.picks.length - 1]];
    const ours = offers.map((offer) => ({
      ...offer,
      value: offer.value ?? (offer.source.end?.direction === 'out' ? picked.shift() : undefined),
    }));
    const isAccepted = ({ wire, value }: Readiness): boolean =>
      ours.some((own) => own.wire === wire && (value === undefined || sameValue(own.value as Value, value)));
    const states = this.expected(first.trace.length);
    if (states.some((state) => state.stable && !state.terminated && state.offers.every(isAccepted)))
      disagree('the specification has the refusal');
    if (offers.length === 0) return this.refuted('deadlock', [...first.waits('deadlock'), ...this.hadToAccept(states)]);
    const label = `it accepts only ${listed(ours.map(showOffer), ' and ')}`;
    return this.refuted('refusal', [
      diagnose('error', offers[0].source.span, 'this refuses more than the specification can', { label }),
      ...this.hadToAccept(states),
    ]);
  }

  private wrongEnd(): Outcome {
    const { first } = this;
    const { finals, refusals, specification } = (this.against as { comparison: Comparison }).comparison;
    const states = this.expected(first.trace.length);
    const ends = states.filter(({ terminated }) => terminated);
    const differs = (end: Simulation, variable: (typeof finals)[number]): boolean =>
      !sameValue(end.read(variable, 'now'), first.simulation.read(variable, 'now'));
    if (ends.some((end) => !finals.some((variable) => differs(end, variable))))
      disagree('the specification has the result');
    const differing = finals.filter((variable) => ends.length === 0 || ends.some((end) => differs(end, variable)));
    const show = (end: Simulation): string =>
      differing.map((variable) => `${variable.name} = ${showValue(end.read(variable, 'now'))}`).join(', ');
    const { span } = specification.process;
    const due = ends.length === 0 ? this.hadToAccept(states) : [];
    if (due.length > 0)
      return this.refuted(refusals ? 'refusal' : 'postcondition', [
        diagnose('error', first.simulation.network.process.span, 'this terminates where the specification cannot'),
        ...due,
      ]);
    const label = `it cannot end${differing.length > 0 ? ` with ${show(first.simulation)}` : ' here'}${ends.length > 0 ? `; it can end with ${listed(ends.map(show), ', or with ')}` : ''}`;
    return this.refuted('postcondition', [
      diagnose('error', span, 'the specification has no run with this result', { label }),
    ]);
  }

  private nondeterminism(): Outcome {
    const { first, second } = this;
    const [one, other] = [first.simulation, second.simulation];
    const ends = this.suspect.fault === 'final';
    for (const run of ends ? [first, second] : [second]) {
      if (!run.runUntil(() => isEnd(run.simulation))) disagree('a state is not stable');
      if (run.simulation.failure) return this.error(run);
    }
    let [span, label] = [one.network.process.span, 'one run terminates, and the other does not'];
    if (!ends) {
      const { wire, port, value } = first.trace[first.trace.length - 1];
      const answer = other.offers.find((offer) => offer.wire === wire);
      if (
        answer &&
        (answer.source.end?.direction === 'in' || (answer.value !== undefined && sameValue(answer.value, value)))
      )
        disagree('both runs accept the event');
      span = (first.lastEvent as Readiness['source']).span;
      label = `one run passes ${showWord(port, value)} on \`${wire.name}\`, and the other ${answer ? `offers ${showOffer(answer)}` : 'refuses that'}`;
    } else if (!one.terminated) disagree('the run has not terminated');
    else if (other.terminated) {
      const variable =
        this.setting.alphabet.find((each) => !sameValue(one.read(each, 'now'), other.read(each, 'now'))) ??
        disagree('the runs end alike');
      label = `one run ends with ${variable.name} = ${showValue(one.read(variable, 'now'))}, and the other with ${showValue(other.read(variable, 'now'))}`;
    }
    const processes = one.network.threads
      .map(({ name }) => name)
      .filter((name) => first.processes.includes(name) || second.processes.includes(name));
    return this.refuted(
      'nondeterminism',
      [diagnose('error', span, 'after the same trace, two runs differ here', { label })],
      { other: second.run, processes },
    );
  }
}
