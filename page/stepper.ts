// Steps through a run.
import { showJson, startOf } from '../src/report/run-text';
import type { Counterexample, JsonState, Run, Step } from '../src/result/run';
import { sequenceChart, stepList } from './chart';
import { button, element, list, makeCurrent } from './dom';

function variables(initial: JsonState, taken: readonly Step[]): HTMLElement[] {
  const state = new Map([initial, ...taken.map(({ changes }) => changes)].flatMap((each) => Object.entries(each)));
  const written = taken.at(-1)?.changes ?? {};
  return [...state].map(([name, value]) =>
    element('li', Object.hasOwn(written, name) ? 'written' : '', `${name} = ${showJson(value)}`),
  );
}

/** A run to step through, by the buttons, the arrow keys or a click on a step. `onStep` gets nothing at the start. */
export function stepper(
  counterexample: Counterexample,
  { steps, repeatsFrom }: Run,
  onStep: (step?: Step) => void,
): HTMLElement {
  const [initial, { processes }] = [startOf(counterexample), counterexample];
  const { table, rows } = processes ? sequenceChart(steps, processes) : stepList(steps);
  const pane = element('div', 'pane', table);
  const state = element('div', 'state');
  const position = element('output');
  let at = 0;
  const moves = [
    button('Start', () => go(0)),
    button('Back', () => go(at - 1)),
    button('Next', () => go(at + 1)),
    button('End', () => go(steps.length)),
  ];

  function go(to: number): void {
    at = Math.max(0, Math.min(steps.length, to));
    const step: Step | undefined = steps[at - 1];
    position.textContent = step ? `after step ${step.number} of ${steps.at(-1)?.number}` : 'at the start';
    state.replaceChildren(list('ul', '', variables(initial, steps.slice(0, at))));
    // A button that is truly disabled would lose the focus, and with it the arrow keys.
    for (const [index, move] of moves.entries()) move.ariaDisabled = String(at === (index < 2 ? 0 : steps.length));
    makeCurrent(pane, rows[at]);
    onStep(step);
  }

  for (const [index, row] of rows.entries()) {
    row.addEventListener('click', () => go(index));
    if (index > 1 && steps[index - 1].number > steps[index - 2].number + 1) row.classList.add('after-gap');
  }
  const ending = repeatsFrom !== undefined && element('p', '', `And so on for ever, as from step ${repeatsFrom}.`);
  const root = element('section', 'stepper', element('nav', '', ...moves, position), state, pane, ending);
  root.tabIndex = 0;
  root.addEventListener('keydown', (event) => {
    const stride = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!stride) return;
    event.preventDefault();
    go(at + stride);
  });
  go(0);
  return root;
}
