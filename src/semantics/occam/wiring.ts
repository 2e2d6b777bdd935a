// What the text shows of who can talk to whom, and of whether internal activity must end.
import { cycles } from '../../core/components';
import { UseIndex } from '../../core/occam/claims';
import type { Channel } from '../../core/occam/process';
import { FALSE, TRUE } from '../../logic/term';
import { type Arm, type End, isVisible, type Network, type Node, type Wire } from './network';
import type { Rules } from './rules';

/** A place where a channel is used. Its path stops at the first subscript that is not a number. */
interface Site {
  readonly owner: Channel;
  readonly path: readonly bigint[];
  readonly node: Node;
  readonly end: End;
}

export class Wiring {
  private readonly sites = new Map<Arm, Site>();
  private readonly index = new UseIndex<Site>();
  private readonly byChannel = new Map<Channel, Site[]>();

  constructor(
    private readonly network: Network,
    private readonly rules: Rules,
  ) {
    for (const node of network.nodes) {
      for (const [at, arm] of (node.kind === 'wait' ? node.arms : []).entries()) {
        if (!arm.end) continue;
        const path: bigint[] = [];
        for (const subscript of rules.byNode[node.id].arms[at].transfer.results) {
          if (subscript.op !== 'int') break;
          path.push(subscript.value);
        }
        const site = { owner: arm.end.port.channel, path, node, end: arm.end };
        this.sites.set(arm, site);
        this.index.add(site);
        if (!this.byChannel.get(site.owner)?.push(site)) this.byChannel.set(site.owner, [site]);
      }
    }
  }

  /** The threads that may ever take the other end of the wire. */
  partnersOn(wire: Wire, direction: End['direction']): number[] {
    return [
      ...new Set(
        this.index.covering(wire).flatMap(({ end, node }) => (end.direction === direction ? [] : [node.thread])),
      ),
    ];
  }

  /** The sites that may meet this one in a hidden communication. */
  private partnersOf(site: Site): Site[] {
    const { owner, path, end } = site;
    const exact = path.length === end.port.indices.length;
    if (exact && isVisible(end, this.network.wires.at(owner, path))) return [];
    const candidates = exact ? this.index.covering(site) : (this.byChannel.get(owner) as Site[]);
    return candidates.filter(
      (other) => other.end.direction !== end.direction && other.node.thread !== site.node.thread,
    );
  }

  /**
   * Whether no run can have endless internal activity. Such a run keeps coming back to some nodes. They lie on cycles
   * that pass no visible event and go round some WHILE, and each communication among them has its partner among them.
   */
  get isFreeOfLivelock(): boolean {
    const partners = new Map([...this.sites].map(([arm, site]) => [arm, this.partnersOf(site)]));
    const joins = new Map<Node, Node>();
    for (const node of this.network.nodes)
      if (node.kind === 'join') for (const { end } of node.branches) joins.set(end, node);
    let suspects = new Set(this.network.nodes);
    const onward = (node: Node): readonly Node[] => {
      switch (node.kind) {
        case 'test': {
          const [condition] = this.rules.byNode[node.id].own.results;
          return [...(condition === FALSE ? [] : [node.yes]), ...(condition === TRUE ? [] : [node.no])];
        }
        case 'wait':
          return node.arms.flatMap((arm) =>
            partners.get(arm)?.some((site) => suspects.has(site.node)) === false ? [] : [arm.next],
          );
        case 'fork':
          return node.join.branches.map(({ start }) => start);
        case 'join':
          return node.branches.every(({ end }) => suspects.has(end)) ? [node.next] : [];
        default:
          return 'next' in node ? [node.next] : joins.has(node) ? [joins.get(node) as Node] : [];
      }
    };
    for (;;) {
      const looping = cycles(suspects, (node) => onward(node).filter((next) => suspects.has(next)));
      const kept = looping.filter((part) => part.some((node) => node.kind === 'test' && node.loop === 'while')).flat();
      if (kept.length === 0 || kept.length === suspects.size) return kept.length === 0;
      suspects = new Set(kept);
    }
  }
}
