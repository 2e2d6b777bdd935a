// What disturbs a process of a forking program, on the symbolic path: a variable that it shares with another.
import type { Variable } from '../../core/core';
import { forbidsCycles } from '../../core/demands';
import { StubbornSet } from '../search/stubborn';
import { type Frame, framesOf, type State } from './state';
import { type Move, STUCK, type Step, type Stepper } from './stepper';

const stubborn = new StubbornSet();

function cellOf({ point, cells }: Frame, variable: Variable): number | undefined {
  return cells[point.locals.indexOf(variable)];
}

/** As `needs` of `Dependencies`: the processes that, with their children, can still touch what this one's step does. */
function needs(stepper: Stepper, { processes }: State, at: number): boolean {
  const own = processes[at];
  const { point } = own;
  // These may never come to an end, or have no result, which would hide the failures of the others.
  if (point.kind === 'aborted' || (point.kind === 'run' && ['specification', 'atomic'].includes(point.statement.kind)))
    return false;
  const { mentioned, written } = stepper.points.stepAccess(point);
  if ([...written].some((variable) => stepper.watched.has(variable))) return false;
  const conflicts = (frame: Frame): boolean =>
    [...mentioned].some(
      (variable) =>
        frame.point.access[written.has(variable) ? 'mentioned' : 'written'].has(variable) &&
        cellOf(frame, variable) === cellOf(own, variable),
    );
  for (const [other, top] of processes.entries())
    if (other !== at && framesOf(top).some(conflicts)) stubborn.include(other);
  return true;
}

function startsChild({ point }: Frame): boolean {
  return point.kind === 'run' && point.statement.kind === 'fork';
}

/** The step, with the debt that its process has after it. */
function accounted(before: State, at: number, { moves, obligations }: Step, reduced: boolean): Step {
  const debts = before.debts ?? before.processes.map(() => false);
  const account = (move: Move): Move => {
    const heirs = move.state.processes.length - before.processes.length + 1;
    const owes = reduced ? debts[at] || move.turns : debts[at] && move.turns;
    const state = { ...move.state, debts: debts.toSpliced(at, 1, ...Array(heirs).fill(owes)) };
    return { ...move, state, turns: !reduced && (move.turns || debts[at]) };
  };
  return { moves: moves.map(account), obligations };
}

/**
 * The steps to try from a state, by the position of their process. A turn within a stubborn set is not counted, but
 * owed: it is paid with the next step of that process in a state that is not reduced, and before any further turn or
 * fork. So no cycle puts the other processes off for ever, and a bound on the turns leaves out no run that is within it.
 */
export function stepsToTry(stepper: Stepper, state: State): [at: number, step: Step][] {
  const { demands } = stepper;
  const { processes, debts } = state;
  const movers = stepper.movers(state);
  const steps: Step[] = [];
  const stepOf = (at: number): Step => {
    steps[at] ??= stepper.step(state, at);
    return steps[at];
  };
  // Fairness depends on the order of the steps, even of those that commute.
  if (demands.fair && forbidsCycles(demands)) return movers.map((at) => [at, stepper.step(state, at)]);
  const mustPay = (at: number): boolean =>
    debts?.[at] === true && (startsChild(processes[at]) || stepOf(at).moves.some(({ turns }) => turns));
  const dependencies = { needs: (at: number): boolean => needs(stepper, state, at) && !mustPay(at) };
  const { length } = movers;
  const reduced =
    length > 1 && !movers.includes(STUCK) && stubborn.choose(dependencies, processes.length, movers, length, length);
  return movers
    .filter((at) => !reduced || stubborn.has(at))
    .map((at) => [at, at === STUCK ? stepper.step(state, at) : accounted(state, at, stepOf(at), reduced)]);
}
