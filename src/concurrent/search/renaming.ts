// A step of a system with its target in canonical form, and the way back from such steps to one path.
import { substitution } from '../../logic/substitute';
import type { Term } from '../../logic/term';
import { canonical } from './canonical';
import { joined, mapState } from './symbols';
import type { Path, State, Successor } from './system';

export interface Renamed<Label> extends Omit<Successor<Label, unknown>, 'effect'> {
  /** What each symbol of the target stands for. */
  readonly origins?: ReadonlyMap<Term, Term>;
}

export interface Suspect<Label, Fault> {
  readonly fault: Fault;
  /** The length of the trace. */
  readonly depth: number;
  readonly path: Path<Label>;
}

export const NO_STATE: State = { control: [], values: [], condition: [] };

export function renamed<Label>({
  effect,
  label,
  pace,
  picks,
  condition,
}: Successor<Label, unknown>): [Renamed<Label>, State] {
  const { state, origins } =
    effect.kind === 'state'
      ? canonical({ control: effect.control, values: effect.values, condition })
      : { state: NO_STATE, origins: undefined };
  return [{ label, pace, picks, condition, origins }, state];
}

/** Undoes the renaming at each step. `last` is the state that they lead to. */
export function pathOf<Label>(taken: readonly Renamed<Label>[], last = NO_STATE): { path: Path<Label>; state: State } {
  const facts = new Set<Term>();
  let resolve = (term: Term): Term => term;
  const steps = taken.map((step) => {
    const picks = step.picks.map(resolve);
    for (const fact of step.condition) facts.add(resolve(fact));
    resolve = substitution(new Map([...(step.origins ?? [])].map(([symbol, origin]) => [symbol, resolve(origin)])));
    return { label: step.label, picks };
  });
  const condition = joined([...facts]);
  return { path: { steps, condition }, state: { ...mapState(last, resolve), condition } };
}
