// Partial-order reduction: where one process has a step that no other can notice or affect, only that step is tried.
import type { Variable } from '../../core/core';
import { forbidsCycles } from '../../core/demands';
import { type Frame, framesOf, type State } from './state';
import { type Move, STUCK, type Step, type Stepper } from './stepper';

function cellOf({ point, cells }: Frame, variable: Variable): number | undefined {
  return cells[point.locals.indexOf(variable)];
}

/** Whether the next step of one process commutes with all that the others, and their children, can still do. */
function isPrivate(stepper: Stepper, { processes }: State, at: number): boolean {
  const own = processes[at];
  const { point } = own;
  // A specification statement that nothing meets would hide the failures of the others.
  if (point.kind === 'aborted' || (point.kind === 'run' && point.statement.kind === 'specification')) return false;
  if (point.kind === 'run' && point.statement.kind === 'atomic') return false;
  const { mentioned, written } = stepper.points.stepAccess(point);
  return [...mentioned].every((variable) => {
    const writes = written.has(variable);
    if (writes && stepper.watched.has(variable)) return false;
    const conflicts = (frame: Frame): boolean =>
      frame.point.access[writes ? 'mentioned' : 'written'].has(variable) &&
      cellOf(frame, variable) === cellOf(own, variable);
    return processes.every((other, place) => place === at || !framesOf(other).some(conflicts));
  });
}

function startsChild({ point }: Frame): boolean {
  return point.kind === 'run' && point.statement.kind === 'fork';
}

/** The step, with the debt that its process has after it. */
function accounted(before: State, at: number, { moves, obligations }: Step, alone: boolean): Step {
  const debts = before.debts ?? before.processes.map(() => false);
  const account = (move: Move): Move => {
    const heirs = move.state.processes.length - before.processes.length + 1;
    const owes = alone ? debts[at] || move.turns : debts[at] && move.turns;
    const state = { ...move.state, debts: debts.toSpliced(at, 1, ...Array(heirs).fill(owes)) };
    return { ...move, state, turns: !alone && (move.turns || debts[at]) };
  };
  return { moves: moves.map(account), obligations };
}

/**
 * The steps to try from a state, by the position of their process. A turn that stands alone is not counted, but
 * owed: it is paid with the next step of that process that does not stand alone, and before any further turn or fork.
 * So no cycle puts the other processes off for ever, and a bound on the turns leaves out no run that is within it.
 */
export function stepsToTry(stepper: Stepper, state: State): [at: number, step: Step][] {
  const { demands } = stepper;
  const movers = stepper.movers(state);
  // Fairness depends on the order of the steps, even of those that commute.
  if (demands.fair && forbidsCycles(demands)) return movers.map((at) => [at, stepper.step(state, at)]);
  const tried = new Map<number, Step>();
  for (const at of movers) {
    if (movers.length === 1 || at === STUCK || !isPrivate(stepper, state, at)) continue;
    const step = stepper.step(state, at);
    const grows = (move: Move): boolean => move.turns || startsChild(state.processes[at]);
    if (!state.debts?.[at] || !step.moves.some(grows)) return [[at, accounted(state, at, step, true)]];
    tried.set(at, step);
  }
  return movers.map((at) => {
    const step = tried.get(at) ?? stepper.step(state, at);
    return [at, at === STUCK ? step : accounted(state, at, step, false)];
  });
}
