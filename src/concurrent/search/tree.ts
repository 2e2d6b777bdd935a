// The states that a search has reached, each with the step that led to it.
import { substitution } from '../../logic/substitute';
import type { Term } from '../../logic/term';
import { canonical } from './canonical';
import { joined, mapState } from './symbols';
import type { Path, State, Successor } from './system';

export interface Node<Label, Fault> {
  readonly parent?: Node<Label, Fault>;
  readonly step: Omit<Successor<Label, Fault>, 'effect'>;
  readonly origins?: ReadonlyMap<Term, Term>;
  readonly state: State;
  readonly fault?: Fault;
  /** The length of the trace. */
  readonly depth: number;
  /** The number of steps since the last visible one. */
  readonly lull: number;
  /** An earlier node with the same control and values. */
  twin?: Node<Label, Fault>;
  done?: true;
}

export interface Suspect<Label, Fault> {
  readonly fault: Fault;
  readonly depth: number;
  readonly path: Path<Label>;
}

const NO_STATE: State = { control: [], values: [], condition: [] };

export function nodeFor<Label, Fault>(
  parent: Node<Label, Fault> | undefined,
  { effect, label, pace, picks, condition }: Successor<Label, Fault>,
): Node<Label, Fault> {
  const { state, origins } =
    effect.kind === 'state'
      ? canonical({ control: effect.control, values: effect.values, condition })
      : { state: NO_STATE, origins: undefined };
  return {
    parent,
    step: { label, pace, picks, condition },
    origins,
    state,
    fault: effect.kind === 'fault' ? effect.fault : undefined,
    depth: (parent?.depth ?? 0) + (pace === 'visible' ? 1 : 0),
    lull: pace === 'visible' || !parent ? 0 : parent.lull + 1,
    twin: undefined,
  };
}

/** Undoes the renaming at each step. */
export function pathTo<Label, Fault>(last: Node<Label, Fault>): { path: Path<Label>; state: State } {
  const nodes: Node<Label, Fault>[] = [];
  for (let node: typeof last | undefined = last; node; node = node.parent) nodes.push(node);
  const facts = new Set<Term>();
  let resolve = (term: Term): Term => term;
  const steps = nodes.reverse().map(({ step, origins }) => {
    const picks = step.picks.map(resolve);
    for (const fact of step.condition) facts.add(resolve(fact));
    resolve = substitution(new Map([...(origins ?? [])].map(([symbol, origin]) => [symbol, resolve(origin)])));
    return { label: step.label, picks };
  });
  const condition = joined([...facts]);
  return { path: { steps, condition }, state: { ...mapState(last.state, resolve), condition } };
}
