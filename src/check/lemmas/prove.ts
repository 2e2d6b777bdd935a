// Proves the lemmas of a check, each after those that it calls, and then lets the solver use them without a call.
import { components } from '../../core/components';
import type { Lemma, Predicate, Problem, Procedure } from '../../core/core';
import { contractProblem } from '../../core/entry';
import { rewrite } from '../../core/rewrite';
import { reachableProcedures } from '../../core/walk';
import { implies } from '../../logic/boolean';
import { forall } from '../../logic/quantifiers';
import { freeVariables, subterms } from '../../logic/term';
import type { Outcome } from '../../result/result';
import { checkSequential } from '../../sequential/portfolio';
import { FIRST_TESTS, Tester } from '../../sequential/refuting/tester';
import type { Task } from '../../sequential/task';
import { diagnose } from '../../source/diagnostic';
import { checkPart, runOf, Settled } from '../parts';
import { proveByInduction, type Theorem, theoremOf } from './induction';

/** Each lemma of a group as a procedure whose body is its proof. Within the group a call is a recursion, which must end. */
function proofsOf(group: readonly Lemma[]): Procedure[] {
  const proofs = group.map(({ call: { name, parameters, pre, span }, post, bound }): Procedure => {
    return { name, parameters, pre, post, bound, body: { kind: 'skip', span }, span };
  });
  for (const [at, { body }] of group.entries()) {
    if (!body) continue;
    proofs[at].body = rewrite(body, (statement) => {
      const procedure = statement.kind === 'call' && proofs.find(({ span }) => span === statement.procedure.span);
      return procedure && statement.kind === 'call' ? { ...statement, procedure } : statement;
    });
  }
  return proofs;
}

/** A lemma whose precondition nothing meets is true, and `--partial` forgives a proof nothing. */
function problemOf(proof: Procedure, { problem }: Task): Problem {
  const own = contractProblem(problem, proof);
  return { ...own, partial: false, specification: { ...(own.specification as Predicate), preIsWritten: false } };
}

function prove(lemma: Lemma, proof: Procedure, task: Task, share: number): Outcome {
  const problem = problemOf(proof, task);
  if (!lemma.body && !new Tester(problem).run(FIRST_TESTS)) {
    const script = proveByInduction(theoremOf(lemma, task.vocabulary), task, 0.8 * share);
    if (script !== undefined) {
      task.session.certify(`the lemma ${proof.name} holds`, script);
      return { verdict: 'proved', diagnostics: [] };
    }
  }
  return checkPart(task, problem, lemma.body ? share : share / 2, checkSequential);
}

/** States the theorem wherever a query applies the last of the recursive functions that its conclusion speaks of. */
function publish({ parameters, constants, pre, post }: Theorem): void {
  const applications = subterms([post]).filter((term) => term.op === 'apply' && freeVariables(term).length > 0);
  const last = applications.findLast((term) => term.op === 'apply' && term.definition.role !== 'domain');
  if (last?.op !== 'apply') return;
  last.definition.facts = [...last.definition.facts, forall([...parameters, ...constants], implies(pre, post))];
}

function failure({ call, inSpecification }: Lemma, outcome: Outcome): Outcome {
  if (!inSpecification) return runOf(call.name, outcome);
  const values = Object.entries(outcome.counterexample?.initial ?? {}).map(
    ([name, value]) => `${name} = ${JSON.stringify(value)}`,
  );
  const message = `the specification's lemma \`${call.name}\` fails${values.length > 0 ? ` for ${values.join(', ')}` : ''}`;
  return { verdict: 'error', diagnostics: [diagnose('error', call.span, message), ...outcome.diagnostics] };
}

function unproved({ call, body }: Lemma, { verdict, diagnostics }: Outcome): Outcome {
  const help = body ? undefined : 'give it a body that proves it, with the cases and the calls of itself that it needs';
  const note = diagnose('note', call.span, `the lemma \`${call.name}\` is neither proved nor refuted`, { help });
  return {
    verdict: verdict === 'vacuous' ? verdict : 'unknown',
    diagnostics: verdict === 'vacuous' || body ? [note, ...diagnostics] : [note],
  };
}

/**
 * Throws `Settled` for a false lemma. Returns an outcome if one is left open, and no check may then be `proved`.
 * `share` is the fraction of the time that one lemma may take.
 */
export function proveLemmas(lemmas: readonly Lemma[], task: Task, share = 0.5): Outcome | undefined {
  const called = ({ body }: Lemma): Lemma[] => {
    const spans = body ? reachableProcedures(body).map(({ span }) => span) : [];
    return lemmas.filter(({ call }) => spans.includes(call.span));
  };
  let open: Outcome | undefined;
  for (const group of components(lemmas, called)) {
    const proofs = proofsOf(group);
    for (const [at, lemma] of group.entries()) {
      if (lemma.inLibrary && task.session.options.certificate === undefined) continue;
      const outcome = prove(lemma, proofs[at], task, open ? share / 4 : share);
      if (outcome.verdict === 'refuted') throw new Settled(failure(lemma, outcome));
      if (outcome.verdict !== 'proved') open ??= unproved(lemma, outcome);
    }
    // A proof may rest on any lemma before it, so after an open one none is certain.
    if (!open) for (const lemma of group) publish(theoremOf(lemma, task.vocabulary));
  }
  return open;
}

/** For a check that has nothing to say while a lemma is open. */
export function requireLemmas(lemmas: readonly Lemma[], task: Task): Task {
  const open = proveLemmas(lemmas, task);
  if (open) throw new Settled(open);
  return task;
}
