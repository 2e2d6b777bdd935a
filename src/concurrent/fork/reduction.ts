// Partial-order reduction: where one process has a step that no other can notice or affect, only that step is tried.
import type { Variable } from '../../core/core';
import { type Frame, framesOf, type State } from './state';
import type { Step, Stepper } from './stepper';

function cellOf({ point, cells }: Frame, variable: Variable): number | undefined {
  return cells[point.locals.indexOf(variable)];
}

/** Whether the next step of one process commutes with all that the others, and their children, can still do. */
function isPrivate(stepper: Stepper, { processes }: State, at: number): boolean {
  const own = processes[at];
  const { point } = own;
  // A specification statement that nothing meets would hide the failures of the others.
  if (point.kind === 'aborted' || (point.kind === 'run' && point.statement.kind === 'specification')) return false;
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

/**
 * The steps to try from a state, by the position of their process. A step that `turns` never stands alone, so no
 * cycle puts a process off for ever, and a bound on the turns leaves out no run that is within it.
 */
export function stepsToTry(stepper: Stepper, state: State): [at: number, step: Step][] {
  const tried = new Map<number, Step>();
  for (const at of state.processes.keys()) {
    if (state.processes.length === 1 || !isPrivate(stepper, state, at)) continue;
    const step = stepper.step(state, at);
    if (!step.moves.some(({ turns }) => turns)) return [[at, step]];
    tried.set(at, step);
  }
  return state.processes.map((_, at) => [at, tried.get(at) ?? stepper.step(state, at)]);
}
