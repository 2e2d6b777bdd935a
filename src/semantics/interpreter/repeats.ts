import type { Procedure, Statement } from '../../core/core';
import { sameValue, type Value } from '../../logic/values';
import type { Control } from './machine';

export interface Mark {
  readonly below: Control | undefined;
  readonly state: readonly (Value | undefined)[];
  readonly step: number;
  readonly choices: number;
}

/** In frames. Without a limit, a deep recursion through one state would take quadratic time. */
const LONGEST_CYCLE = 200;

function restsOn(control: Control | undefined, below: Control | undefined): boolean {
  let frame = control;
  for (let depth = 0; frame && frame !== below && depth < LONGEST_CYCLE; depth++) frame = frame.next;
  return frame === below;
}

/**
 * Notices a loop or a procedure that is entered again in the same state before it has ended. Such a run can go on for ever.
 * It remembers the first visits and then each power of two, which finds every cycle in little memory.
 */
export class Repeats {
  private readonly visits = new Map<Statement | Procedure, { count: number; marks: Mark[] }>();

  constructor(private readonly firstVisitsKept: number) {}

  visit(
    place: Statement | Procedure,
    below: Control | undefined,
    state: Mark['state'],
    step: number,
    choices: number,
  ): Mark | undefined {
    let record = this.visits.get(place);
    if (!record || ('kind' in place && place.kind === 'do' && record.marks[0].below !== below)) {
      record = { count: 0, marks: [] };
      this.visits.set(place, record);
    }
    for (const mark of record.marks) {
      const same = mark.state.every(
        (value, slot) => value === state[slot] || (typeof value === 'object' && sameValue(value, state[slot] ?? false)),
      );
      if (same && restsOn(below, mark.below)) return mark;
    }
    const count = ++record.count;
    if (count <= this.firstVisitsKept || (count & (count - 1)) === 0)
      record.marks.push({ below, state: [...state], step, choices });
    return undefined;
  }
}
