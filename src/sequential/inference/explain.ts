// Cuts an inferred proof down to what it needs, and puts that in the user's syntax.
import { all } from '../../logic/boolean';
import { printTerm } from '../../logic/print';
import { freeVariables, subterms, type Term } from '../../logic/term';
import type { Budget } from '../../logic/work';
import type { Inferred } from '../../result/result';
import type { Cut } from '../../semantics/predicates/cuts';
import { positionAt } from '../../source/source';
import type { Proof } from '../proving/checker';

const CHECK_WORK = 120;

/** Drops facts, the longest first, for as long as the plain checker still accepts the proof. */
export function trimmed(proof: Proof, budget: Budget): Proof {
  const { outline, annotations } = proof;
  // Facts that the rest can do without may still be what makes a specification statement feasible.
  if (outline.feasibility.length > 0) return proof;
  const { vocabulary } = outline.task;
  const cost = (fact: Term): number =>
    subterms([fact]).length +
    4 * freeVariables(fact).filter((symbol) => vocabulary.standsFor(symbol)?.tense === 'entry').length +
    (fact.op === 'eq' ? -3 : 0);
  let best = proof;
  let kept = [...annotations.facts]
    .flatMap(([cut, facts]) => facts.map((fact) => ({ cut, fact })))
    .sort((a, b) => cost(a.fact) - cost(b.fact));
  for (let chunk = kept.length; chunk >= 1; chunk = chunk === 1 ? 0 : Math.ceil(chunk / 3)) {
    for (let end = kept.length; end > 0 && !budget.isSpent; end -= chunk) {
      const fewer = kept.toSpliced(Math.max(0, end - chunk), Math.min(chunk, end));
      const facts = new Map(
        [...annotations.facts.keys()].map((cut) => [
          cut,
          fewer.filter((each) => each.cut === cut).map(({ fact }) => fact),
        ]),
      );
      const result = outline.check({ ...annotations, facts }, { work: CHECK_WORK, hope: 'unsat', hasty: true });
      if (result.status === 'holds')
        [kept, best] = [fewer, { outline, annotations: { ...annotations, facts }, certificates: result.certificates }];
    }
  }
  return best;
}

export function inferredIn({ outline, annotations }: Proof): Inferred[] {
  const { vocabulary } = outline.task;
  const entry = ({ owner }: Cut, kind: Inferred['kind'], terms: readonly Term[]): Inferred => {
    const { source, start } = owner.span;
    const onEntry = freeVariables(...terms).filter((symbol) => vocabulary.standsFor(symbol)?.tense === 'entry');
    const stride = 'kind' in owner ? outline.strideOf(owner) : 1;
    const remarks = [
      ...onEntry.map(
        (symbol) => `${vocabulary.nameOf(symbol)} is ${vocabulary.standsFor(symbol)?.variable.name} on entry`,
      ),
      ...(stride > 1 ? [`over ${stride} turns at a time`] : []),
    ];
    const text = terms.map((term) => printTerm(term, vocabulary.nameOf, outline.task.session.options)).join(', ');
    return {
      kind,
      file: source.name,
      ...positionAt(source, start),
      text: remarks.length > 0 ? `${text} /* ${remarks.join('; ')} */` : text,
    };
  };
  const entries = outline.program.cuts.flatMap((cut) => {
    const [facts, bound] = [annotations.facts.get(cut) ?? [], annotations.bounds.get(cut) ?? []];
    return [
      ...(facts.length > 0 ? [entry(cut, cut.role, [all(facts)])] : []),
      ...(bound.length > 0 ? [entry(cut, 'bound', bound)] : []),
    ];
  });
  return [...new Map(entries.map((each) => [JSON.stringify(each), each])).values()];
}
