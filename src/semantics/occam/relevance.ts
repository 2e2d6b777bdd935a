// Which values a check depends on, and at which nodes. A state holds no others, so that more states are equal.
import type { Variable } from '../../core/core';
import type { Channel } from '../../core/occam/process';
import type { Network, Node } from './network';
import type { Rule, Rules } from './rules';

export interface Observed {
  /** The variables whose final values count. */
  readonly finals: readonly Variable[];
  /** Whether the values on a channel count, where it is visible. */
  sees(channel: Channel): boolean;
}

type Owner = Variable | Channel;

/** The variables and channels whose values can reach a test, a subscript, an error or an observer. */
function relevantIn({ nodes }: Network, rules: Rules, { finals, sees }: Observed): Set<Owner> {
  const relevant = new Set<Owner>(finals);
  const sources = new Map<Owner, Owner[]>();
  const flows = (to: Owner, from: readonly Owner[]): void => {
    if (!sources.has(to)) sources.set(to, []);
    sources.get(to)?.push(...from);
  };
  const add = ({ needs, results, updates }: Rule, from: readonly Owner[] = []): void => {
    for (const variable of rules.variablesIn([needs, ...results])) relevant.add(variable);
    for (const [variable, value] of updates) flows(variable, [...from, ...rules.variablesIn([value])]);
  };
  for (const node of nodes) {
    const { own, arms } = rules.byNode[node.id];
    add(own);
    for (const [at, { guard, transfer, value }] of arms.entries()) {
      const channel = node.kind === 'wait' ? node.arms[at].end?.port.channel : undefined;
      add(guard);
      add(transfer, channel && [channel]);
      if (channel) flows(channel, rules.variablesIn([value]));
      if (channel && !channel.declared && sees(channel)) relevant.add(channel);
    }
  }
  for (const owner of relevant) for (const source of sources.get(owner) ?? []) relevant.add(source);
  return relevant;
}

export class Relevance {
  /** The variables that have a place in the store, in order. */
  readonly variables: readonly Variable[];
  readonly places: ReadonlyMap<Variable, number>;
  private readonly relevant: ReadonlySet<Owner>;
  /** By node: one bit for each place that may be read before it is written. */
  private readonly live: bigint[];
  private readonly listed = new Map<Node, number[]>();

  constructor(
    private readonly network: Network,
    private readonly rules: Rules,
    observed: Observed,
  ) {
    this.relevant = relevantIn(network, rules, observed);
    this.variables = [...this.relevant]
      .filter((owner): owner is Variable => 'slot' in owner)
      .sort((a, b) => a.slot - b.slot);
    this.places = new Map(this.variables.map((variable, at) => [variable, at]));
    this.live = network.nodes.map(() => 0n);
    this.live[0] = this.bits(observed.finals);
    if (this.variables.length > 0) this.findLive();
  }

  carries(channel: Channel): boolean {
    return this.relevant.has(channel);
  }

  liveAt(node: Node): readonly number[] {
    const places =
      this.listed.get(node) ??
      [...this.live[node.id].toString(2)].reverse().flatMap((bit, at) => (bit === '1' ? [at] : []));
    this.listed.set(node, places);
    return places;
  }

  private bits(variables: Iterable<Variable>): bigint {
    let bits = 0n;
    for (const variable of variables)
      if (this.places.has(variable)) bits |= 1n << BigInt(this.places.get(variable) as number);
    return bits;
  }

  private effectOf({ needs, results, updates }: Rule): { reads: bigint; writes: bigint } {
    const stored = [...updates].filter(([variable]) => this.places.has(variable)).map(([, value]) => value);
    return {
      reads: this.bits(this.rules.variablesIn([needs, ...results, ...stored])),
      writes: this.bits(updates.keys()),
    };
  }

  private findLive(): void {
    const { live, network, rules } = this;
    const written = network.threads.map(() => 0n);
    const ways = network.nodes.map((node) => {
      const { own, arms } = rules.byNode[node.id];
      const { reads, writes } = this.effectOf(own);
      const targets = node.kind === 'test' ? [node.yes, node.no] : 'next' in node ? [node.next] : [];
      const onward = (node.kind === 'wait' ? node.arms : []).map(({ next, end }, at) => {
        const { guard, transfer, value } = arms[at];
        const effect = this.effectOf(transfer);
        const sent = this.bits(rules.variablesIn(end && this.carries(end.port.channel) ? [value] : []));
        return { next, reads: this.effectOf(guard).reads | effect.reads | sent, writes: effect.writes };
      });
      const picked = node.kind === 'pick' ? this.bits(node.frame) : 0n;
      const all = [...onward, ...targets.map((next) => ({ next, reads, writes: writes | picked }))];
      for (let thread: number | undefined = node.thread; thread !== undefined; thread = network.threads[thread].parent)
        for (const way of all) written[thread] |= way.writes;
      return all;
    });
    for (let changed = true; changed; ) {
      changed = false;
      const grow = ({ id }: Node, bits: bigint): void => {
        changed ||= (live[id] | bits) !== live[id];
        live[id] |= bits;
      };
      for (const node of network.nodes) {
        if (node.kind === 'fork')
          for (const next of [node.join, ...node.join.branches.map(({ start }) => start)]) grow(node, live[next.id]);
        else if (node.kind === 'join') {
          // What a branch may write is that branch's to keep alive, so that an old value dies once it is overwritten.
          const after = live[node.next.id];
          for (const { end } of node.branches) grow(end, after & written[end.thread]);
          grow(
            node,
            node.branches.reduce((rest, { end }) => rest & ~written[end.thread], after),
          );
        } else for (const { next, reads, writes } of ways[node.id]) grow(node, reads | (live[next.id] & ~writes));
      }
    }
  }
}
