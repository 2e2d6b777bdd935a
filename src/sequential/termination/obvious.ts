// The bounds that a reader would see at once: how far a guard is from turning false, or the size of an argument.
import type { Loop, Procedure } from '../../core/core';
import { add, negate, plus, subtract } from '../../logic/arithmetic';
import { conjuncts } from '../../logic/boolean';
import { hasSize, size } from '../../logic/builtins';
import { length } from '../../logic/structures';
import { freeVariables, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Cut } from '../../semantics/predicates/cuts';
import type { Vocabulary } from '../../semantics/predicates/vocabulary';
import type { Ledger } from '../proving/ledger';

const MOST_GUESSES = 6;

/** What must fall for the literal to turn false, and is 0 or more while it holds. */
function slacksOf(literal: Term): Term[] {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  const [left, right] = atom.args;
  if (atom.op === 'is') return [size(left)];
  if (atom.op === 'le') return [atom === literal ? subtract(right, left) : plus(subtract(left, right), -1)];
  const isUnequal = atom.op === 'eq' && atom !== literal && isInteger(left.sort);
  return isUnequal ? [subtract(right, left), subtract(left, right)] : [];
}

function forLoop({ arms }: Loop, { changed }: Cut, vocabulary: Vocabulary): Term[] {
  const moving = changed.filter(({ type }) => type.kind !== 'array').map((variable) => vocabulary.symbol(variable));
  const literals = arms.flatMap(({ guard }) => conjuncts(vocabulary.meaning(guard).value));
  const slacks = [...new Set(literals.flatMap(slacksOf))].filter((slack) =>
    freeVariables(slack).some((symbol) => moving.includes(symbol)),
  );
  const ofCounters = slacks.filter((slack) => ![slack, ...slack.args].some(({ op }) => op === 'index'));
  return [...ofCounters, ...(ofCounters.length > 1 ? [add(...ofCounters)] : [])];
}

function forProcedure({ parameters }: Procedure, vocabulary: Vocabulary): Term[] {
  const symbols = parameters.map((parameter) => vocabulary.symbol(parameter));
  const numbers = symbols.filter(({ sort }) => isInteger(sort));
  return [
    ...symbols.filter(({ sort }) => hasSize(sort)).map(size),
    ...numbers.slice(1).map((number, at) => add(number, negate(numbers[at]))),
    ...numbers,
    ...symbols.filter(({ sort }) => sort.kind === 'array').map(length),
  ];
}

/** Tries them for each loop that has no bound, and each such procedure that recurs by itself. */
export function tryObviousBounds(ledger: Ledger, vocabulary: Vocabulary, work: number): void {
  const { outline } = ledger;
  const mutual = new Set(outline.descents.flatMap(({ from, to }) => (from === to ? [] : [from, to])));
  const cuts = [...new Set(outline.descents.map(({ from }) => from))].filter((cut) => !mutual.has(cut));
  const guesses = cuts.map((cut) =>
    ('kind' in cut.owner ? forLoop(cut.owner, cut, vocabulary) : forProcedure(cut.owner, vocabulary)).filter((guess) =>
      outline.fits(cut, guess),
    ),
  );
  for (let next = 0; next < MOST_GUESSES; next++) {
    const due = cuts.flatMap((cut, at) =>
      ledger.hasBound(cut) || !guesses[at][next] ? [] : [[cut, guesses[at][next]] as const],
    );
    ledger.tryBounds(new Map(due), work);
  }
}
