// A state of a forking program, with symbolic data.
import type { Variable } from '../../core/core';
import type { Term } from '../../logic/term';
import type { Point } from './points';

/** One entry of a process's stack. */
export interface Frame {
  readonly point: Point;
  /** Where each of the point's locals is stored. Processes share a local by holding the same cell. */
  readonly cells: readonly number[];
  /** Earlier values that a later check needs: a bound, or what a postcondition means by unprimed names. */
  readonly held: readonly Term[];
  readonly next?: Frame;
}

/** The processes in the interpreter's order, and the values as terms. */
export interface State {
  readonly processes: readonly Frame[];
  /** The alphabet comes first, and then the cells of locals. */
  readonly store: readonly Term[];
  /** For each `ever` clause, whether the run is waiting for it. */
  readonly waiting: readonly boolean[];
  /** For each process, whether the reduction has let it take a turn that is not yet counted. */
  readonly debts?: readonly boolean[];
}

export function framesOf(top: Frame | undefined): Frame[] {
  const frames: Frame[] = [];
  for (let frame = top; frame; frame = frame.next) frames.push(frame);
  return frames;
}

export function isInAtomic(top: Frame | undefined): boolean {
  return framesOf(top).some(({ point }) => point.kind === 'release');
}

/** A state taken apart into its control, and the values that can still be read. */
export interface Layout {
  /** States with one shape differ only in their values. */
  readonly shape: string;
  readonly values: readonly Term[];
  /** Whose value each is. Held values come last, and have no entry. */
  readonly owners: readonly Variable[];
  /** The state with other values. */
  with(values: readonly Term[]): State;
}

export function layoutOf({ processes, store, waiting, debts }: State, alphabet: readonly Variable[]): Layout {
  const places = new Map<number, number>();
  const owners = [...alphabet];
  const values = store.slice(0, alphabet.length);
  const held: Term[] = [];
  const stacks = processes.map(framesOf);
  let shape = waiting.map(Number).join('');
  for (const [position, stack] of stacks.entries()) {
    shape += debts?.[position] ? '!' : '|';
    for (const frame of stack) {
      shape += ` ${frame.point.id}`;
      held.push(...frame.held);
      for (const [at, cell] of frame.cells.entries()) {
        if (!places.has(cell)) {
          places.set(cell, values.push(store[cell]) - 1);
          owners.push(frame.point.locals[at]);
        }
        shape += `,${places.get(cell)}`;
      }
    }
  }
  const withValues = (others: readonly Term[]): State => {
    let end = others.length;
    const rebuild = (next: Frame | undefined, frame: Frame): Frame => {
      end -= frame.held.length;
      const cells = frame.cells.map((cell) => places.get(cell) as number);
      return { point: frame.point, cells, held: others.slice(end, end + frame.held.length), next };
    };
    const rebuilt = stacks.toReversed().map((stack) => stack.reduceRight(rebuild, undefined) as Frame);
    return { processes: rebuilt.reverse(), store: others.slice(0, owners.length), waiting, debts };
  };
  return { shape, values: [...values, ...held], owners, with: withValues };
}
