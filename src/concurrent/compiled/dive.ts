// One long run of a compiled model, for a fault that lies too deep for the search. It moves whatever has stood still
// longest, as when all processes take their first resource before any takes more.
import { charge } from '../../logic/work';
import { Choices, MOST_SLOTS, type Model, Moves, NO_SUCCESSOR, Violation } from './model';

const MOST_MOVES = 1000;
/** Of the ways in which one move can go. */
const MOST_OUTCOMES = 4;
/** In slots, what it costs to try a move, apart from its vector. */
const OVERHEAD = 60;

/** The steps of a run that may break the specification, if it comes upon one. */
export function dive<Step>(model: Model<Step>, goesOn: () => boolean): Step[] | undefined {
  const [state, next, best, changedAt] = [0, 1, 2, 3].map(() => new Int32Array(MOST_SLOTS));
  const [moves, choices, log] = [new Moves(), new Choices(), [] as Step[]];
  model.log = log;
  try {
    for (let time = 1; time <= MOST_MOVES && goesOn(); time++) {
      const { length } = log;
      let chosen: { readonly latest: number; readonly steps: Step[] } | undefined;
      moves.count = 0;
      model.list(state, moves);
      for (let move = 0; move < moves.count; move++) {
        choices.reset();
        for (let left = MOST_OUTCOMES; left > 0; left = choices.advance() ? left - 1 : 0) {
          next.set(state.subarray(0, model.width));
          const leadsOn = model.take(next, moves.processes[move], moves.actions[move], choices) !== NO_SUCCESSOR;
          const steps = log.splice(length);
          let latest = -1;
          for (let slot = 0; slot < model.width; slot++)
            if (next[slot] !== state[slot]) latest = Math.max(latest, changedAt[slot]);
          charge('slot', model.width + steps.length + OVERHEAD);
          if (!leadsOn || latest < 0 || (chosen && chosen.latest <= latest)) continue;
          chosen = { latest, steps };
          best.set(next.subarray(0, model.width));
        }
      }
      if (!chosen) return undefined;
      for (const step of chosen.steps) log.push(step);
      for (let slot = 0; slot < model.width; slot++) if (best[slot] !== state[slot]) changedAt[slot] = time;
      state.set(best.subarray(0, model.width));
    }
    return undefined;
  } catch (error) {
    if (error instanceof Violation) return log;
    throw error;
  } finally {
    model.log = undefined;
  }
}
