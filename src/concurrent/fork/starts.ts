// The starts of a compiled search. The initial values that the precondition leaves few choices for are tried one by one,
// and the others stay symbols.
import { all, conjuncts } from '../../logic/boolean';
import { arrayLiteral, equal } from '../../logic/structures';
import { substitution } from '../../logic/substitute';
import { FALSE, freeVariables, freshVariable, type Term, TRUE } from '../../logic/term';
import { elementType } from '../../logic/types';
import type { Choices } from '../compiled/model';
import { expanded } from '../search/expand';
import { fewValuesOf } from '../search/symbols';
import type { Space } from './space';

export interface Start {
  /** Puts in the values that were tried. */
  assign(term: Term): Term;
  /** What the other initial values meet. */
  readonly facts: Term;
  /** Says which start this is. */
  readonly choice: Term;
}

const MOST_STARTS = 4096;
const MOST_VALUES = 64n;
const LONGEST_LISTED = 256n;

export class Starts {
  /** Puts in a list of symbols for each array whose length is given. */
  readonly listing: (term: Term) => Term;
  /** The values to try, by symbol. */
  readonly tried = new Map<Term, readonly Term[]>();
  private readonly lists = new Map<Term, Term>();
  private readonly admits: Term;

  constructor({ simplify, admits, stepper }: Space) {
    const { alphabet, start } = stepper.setting;
    for (const { op, args } of conjuncts(simplify(admits))) {
      const [array] = op === 'eq' && args[0].op === 'length' ? args[0].args : [];
      if (array?.op !== 'var' || args[1].op !== 'int' || args[1].value > LONGEST_LISTED) continue;
      const items = Array.from({ length: Number(args[1].value) }, () =>
        freshVariable(array.name, elementType(array.sort)),
      );
      this.lists.set(array, arrayLiteral(array.sort, items));
    }
    this.listing = substitution(this.lists);
    this.admits = expanded(this.listing(simplify(admits)));
    const facts = conjuncts(this.admits);
    let count = 1;
    for (const symbol of freeVariables(...alphabet.map((variable) => this.listing(start(variable))))) {
      // A truth value that is left open is split only when it is tested, since it is often overwritten first.
      const isTruth = symbol.sort.kind === 'bool';
      const given = isTruth && [TRUE, FALSE].find((value) => facts.includes(equal(symbol, value)));
      const values = isTruth ? given && [given] : fewValuesOf(symbol, facts, MOST_VALUES);
      if (!values || count * values.length > MOST_STARTS) continue;
      count *= values.length;
      this.tried.set(symbol, values);
    }
  }

  /** Undefined if the values that it chooses do not meet the precondition. */
  choose(choices: Choices): Start | undefined {
    const values = new Map<Term, Term>();
    for (const [symbol, own] of this.tried) {
      if (own.length === 0) return undefined;
      values.set(symbol, own[choices.choose(own.length)]);
    }
    const assign = substitution(values);
    const facts = expanded(assign(this.admits));
    const choice = all([...this.lists, ...values].map(([symbol, value]) => equal(symbol, value)));
    return facts === FALSE ? undefined : { assign, facts, choice };
  }
}
