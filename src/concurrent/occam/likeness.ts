// Where SPEC hides its choices, the set of its states can grow with each event. One like IMPL's is often all it takes.
import type { Configuration } from '../../semantics/occam/machine';
import { leavesOf } from '../search/symbols';
import type { Member } from './possibilities';

function pointOf({ control, pending }: Member): string {
  return `${control} ${pending}`;
}

/** At each of SPEC's control points, the member that shares the most with IMPL. The names are those of the stores. */
export function likest(
  members: readonly Member[],
  names: readonly string[],
  { store }: Configuration,
  ownNames: readonly string[],
): Member[] {
  const held = new Set(store.flatMap(leavesOf));
  const likeness = (member: Member): number =>
    member.store.flatMap(leavesOf).filter((leaf) => held.has(leaf)).length +
    member.store.filter(
      (value, at) => value && store.some((own, place) => own === value && ownNames[place] === names[at]),
    ).length;
  const best = new Map<string, Member>();
  for (const member of members.toSorted((a, b) => likeness(a) - likeness(b))) best.set(pointOf(member), member);
  return members.filter((member) => best.get(pointOf(member)) === member);
}
