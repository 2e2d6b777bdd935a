// Puts an inferred proof in the user's syntax.
import type { Variable } from '../../core/core';
import { all } from '../../logic/boolean';
import { printTerm } from '../../logic/print';
import { length } from '../../logic/structures';
import { pairUp, rewriting, substitute, substitution } from '../../logic/substitute';
import { apply, baseName, type Definition, define, freeVariables, type Term, type Var } from '../../logic/term';
import { typeName } from '../../logic/types';
import type { Inferred } from '../../result/result';
import type { Cut } from '../../semantics/predicates/cuts';
import { appliedIn, closureOf } from '../../solver/axioms';
import { positionAt } from '../../source/source';
import type { Proof, ProofOutline } from '../proving/checker';

/** Writes terms, and makes up names for what the program has none for: values on entry, and the sizes of data values. */
class Writer {
  private readonly taken: ReadonlySet<string>;
  private readonly sizes = new Map<Definition, Definition>();

  constructor(private readonly outline: ProofOutline) {
    const { variables, functions } = outline.task.problem;
    this.taken = new Set([...variables.all, ...functions].map(({ name }) => name));
  }

  private unused(name: string): string {
    return this.taken.has(name) ? this.unused(`${name}0`) : name;
  }

  private readonly nameOf = (symbol: Var): string => {
    const { vocabulary } = this.outline.task;
    const tense = vocabulary.standsFor(symbol)?.tense;
    if (!tense) return baseName(symbol.name);
    return tense === 'entry' ? this.unused(vocabulary.nameOf(symbol)) : vocabulary.nameOf(symbol);
  };

  private named(size: Definition): Definition {
    const name = this.unused(`size_of_${typeName(size.parameters[0].sort).replaceAll(' ', '_')}`);
    const named = this.sizes.get(size) ?? define(name, 'declared', size.parameters, size.result);
    this.sizes.set(size, named);
    return named;
  }

  text(term: Term): string {
    const renamed = rewriting((part) =>
      part.op === 'apply' && part.definition.role === 'size' ? apply(this.named(part.definition), part.args) : part,
    );
    return printTerm(renamed(term), this.nameOf, this.outline.task.session.options);
  }

  /** Statements that save the values on entry which the terms speak of. */
  ghosts(terms: readonly Term[]): string {
    const saved = freeVariables(...terms).flatMap((symbol) => {
      const { variable, tense } = this.outline.task.vocabulary.standsFor(symbol) ?? {};
      const ghost = this.nameOf(symbol);
      return variable && tense === 'entry'
        ? [`ghost local ${ghost} : ${typeName(variable.type)}; ${ghost} := ${variable.name};`]
        : [];
    });
    return saved.join(' ');
  }

  declaration(size: Definition): string {
    const [parameter] = size.parameters;
    const header = `${this.named(size).name}(${this.nameOf(parameter)}: ${typeName(parameter.sort)}): int`;
    return `function ${header} = ${this.text(size.body as Term)};`;
  }
}

function sizesIn(terms: readonly Term[]): Definition[] {
  return [...closureOf(appliedIn(terms))].filter(({ role }) => role === 'size');
}

/** A `for` loop keeps its limit in a hidden variable. Where the program's own variables still give that value, they stand in. */
function withoutHidden(outline: ProofOutline, cut: Cut, term: Term): Term {
  const { vocabulary } = outline.task;
  if (!('kind' in cut.owner)) return term;
  const { instantiate } = cut.established[0];
  const replaced = outline.program.effects.replaced(cut.owner);
  const steady = cut.variables.flatMap((variable): Term[] => {
    const symbol = vocabulary.symbol(variable);
    if (variable.hidden || replaced.has(variable)) return [];
    return cut.changed.includes(variable) ? [length(symbol)] : [symbol];
  });
  const named = steady.filter((each) => instantiate(each).op !== 'int' && instantiate(each).op !== 'bool');
  const inOwnWords = substitution(pairUp(named.map(instantiate), named));
  const limits = cut.variables
    .filter((variable) => variable.hidden && !cut.changed.includes(variable))
    .map((variable) => vocabulary.symbol(variable))
    .map((symbol): [Term, Term] => [symbol, inOwnWords(instantiate(symbol))]);
  return substitute(term, new Map(limits.filter(([, value]) => outline.fits(cut, value))));
}

/** Why the terms cannot be written into the program, if they cannot. */
function remarksOn(outline: ProofOutline, { owner }: Cut, terms: readonly Term[]): string[] {
  const stride = 'kind' in owner ? outline.strideOf(owner) : 1;
  const variables = freeVariables(...terms).map(
    (each) => outline.task.vocabulary.standsFor(each)?.variable as Variable,
  );
  return [
    ...(stride > 1 ? [`over ${stride} turns at a time`] : []),
    ...(variables.some(({ hidden }) => hidden) ? ['names a value that the program keeps for itself'] : []),
    ...(sizesIn(terms).some(({ body }) => !body) ? ['an array is larger than each of its elements'] : []),
  ];
}

/** `isProduct` says that the outline is of IMPL and SPEC together. */
export function inferredIn({ outline, annotations }: Proof, isProduct = false): Inferred[] {
  const writer = new Writer(outline);
  const declared = new Set<Definition>();
  const entries = outline.program.cuts.flatMap((cut) => {
    const [facts, bound] = [annotations.facts, annotations.bounds].map((found) =>
      (found.get(cut) ?? []).map((term) => withoutHidden(outline, cut, term)),
    );
    const stated: [Inferred['kind'], readonly Term[]][] = [
      [cut.role, facts.length > 0 ? [all(facts)] : []],
      ['bound', bound],
    ];
    return stated
      .filter(([, terms]) => terms.length > 0)
      .map(([kind, terms], at): Inferred => {
        const { source, start } = cut.owner.span;
        const remarks = isProduct ? ['of both programs together'] : remarksOn(outline, cut, terms);
        const text = terms.map((term) => writer.text(term)).join(', ');
        const ghosts = at === 0 ? writer.ghosts([...facts, ...bound]) : '';
        const sizes = sizesIn(terms).filter((size) => size.body && !declared.has(size) && declared.add(size));
        return {
          kind,
          file: source.name,
          ...positionAt(source, start),
          text: remarks.length > 0 ? `${text} /* ${remarks.join('; ')} */` : text,
          ...(ghosts && { ghosts }),
          ...(sizes.length > 0 && { declarations: sizes.map((size) => writer.declaration(size)).join(' ') }),
        };
      });
  });
  return [...new Map(entries.map((each) => [JSON.stringify(each), each])).values()];
}
