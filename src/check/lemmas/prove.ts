// Proves the lemmas of a check, each after those that it calls, and then lets the solver use them without a call.
import { components } from '../../core/components';
import type { Lemma, Predicate, Problem, Procedure } from '../../core/core';
import { contractProblem } from '../../core/entry';
import { rewrite } from '../../core/rewrite';
import { reachableProcedures } from '../../core/walk';
import { implies } from '../../logic/boolean';
import { forall } from '../../logic/quantifiers';
import { freeVariables, subterms } from '../../logic/term';
import type { ObligationReport, Outcome } from '../../result/result';
import { checkSequential } from '../../sequential/portfolio';
import { FIRST_TESTS, Tester } from '../../sequential/refuting/tester';
import type { Task } from '../../sequential/task';
import { type Strategy, schedule } from '../../solver/scheduler';
import { diagnose } from '../../source/diagnostic';
import { obligationAt, Part, runOf, Settled } from '../parts';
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

/** States the theorem wherever a query applies the last of the recursive functions that its conclusion speaks of. */
function publish({ parameters, constants, pre, post }: Theorem): void {
  const applications = subterms([post]).filter((term) => term.op === 'apply' && freeVariables(term).length > 0);
  const last = applications.findLast((term) => term.op === 'apply' && term.definition.role !== 'domain');
  if (last?.op !== 'apply') return;
  last.definition.lemmas = [
    ...(last.definition.lemmas ?? []),
    forall([...parameters, ...constants], implies(pre, post)),
  ];
}

function failure({ call, inSpecification }: Lemma, outcome: Outcome): Outcome {
  if (!inSpecification) return runOf(call.name, outcome);
  const values = Object.entries(outcome.counterexample?.initial ?? {}).map(
    ([name, value]) => `${name} = ${JSON.stringify(value)}`,
  );
  const message = `the specification's lemma \`${call.name}\` fails${values.length > 0 ? ` for ${values.join(', ')}` : ''}`;
  return { verdict: 'error', diagnostics: [diagnose('error', call.span, message), ...outcome.diagnostics] };
}

const WORK_FOR_BODY = 2500;
const WORK_FOR_HYPOTHESIS = 200;
const FIRST_HYPOTHESES = 3;
/** A lemma without a body goes to the other strategies only to be refuted. */
const WORK_FOR_FAULT = 300;

/** The work on one lemma. */
class Attempt {
  readonly rows: Strategy<Outcome>[];
  private readonly part: Part;
  private byInduction?: number;

  /** `onChange` is told of each result. */
  constructor(
    readonly lemma: Lemma,
    proof: Procedure,
    private readonly task: Task,
    onChange: () => void,
  ) {
    const problem = problemOf(proof, task);
    this.part = new Part({ ...task, problem }, checkSequential);
    const isOpen = (): boolean => !this.isProved;
    const run = (work: number): Outcome | undefined => {
      const outcome = this.part.attempt(work);
      onChange();
      return outcome.verdict === 'refuted' ? failure(lemma, outcome) : undefined;
    };
    const name = `lemma ${proof.name}`;
    const whole: Strategy<Outcome> = {
      name,
      work: lemma.body ? WORK_FOR_BODY : WORK_FOR_FAULT,
      applies: isOpen,
      again: () => !this.part.isFinal,
      run: ({ left }) => run(left),
    };
    const induction: Strategy<Outcome> = {
      name: `${name}, by induction`,
      work: WORK_FOR_HYPOTHESIS,
      turns: 4,
      applies: isOpen,
      again: isOpen,
      run: (budget, turn) => {
        if (turn === 0 && new Tester(problem).run(FIRST_TESTS)) return undefined;
        const script = proveByInduction(
          theoremOf(lemma, task.vocabulary),
          task.session.solver,
          FIRST_HYPOTHESES * 3 ** turn,
          budget.left,
        );
        if (script !== undefined) {
          task.session.certify(`the lemma ${proof.name} holds`, script);
          this.byInduction = Math.round(budget.used);
        }
        onChange();
        return undefined;
      },
    };
    this.rows = lemma.body ? [whole] : [induction, whole];
  }

  get isTrusted(): boolean {
    return this.lemma.inLibrary && this.task.session.options.certificate === undefined;
  }

  get isProved(): boolean {
    return this.isTrusted || this.byInduction !== undefined || this.part.outcome.verdict === 'proved';
  }

  get obligations(): readonly ObligationReport[] {
    const { call, body } = this.lemma;
    if (this.isTrusted) return [];
    const own = obligationAt(
      call.span,
      `the lemma \`${call.name}\` holds`,
      this.isProved ? 'proved' : 'open',
      this.byInduction,
    );
    return (body && this.part.outcome.obligations) || [own];
  }

  /** For one that is not proved. */
  get outcome(): Outcome {
    const { call, body } = this.lemma;
    const { verdict, diagnostics } = this.part.outcome;
    const help = body
      ? undefined
      : 'give it a body that proves it, with the cases and the calls of itself that it needs';
    const note = diagnose('note', call.span, `the lemma \`${call.name}\` is neither proved nor refuted`, { help });
    return {
      verdict: verdict === 'vacuous' ? verdict : 'unknown',
      diagnostics: body ? [note, ...diagnostics] : [note],
    };
  }
}

export class Lemmas {
  /** For a schedule. A result is the outcome of a false lemma. */
  readonly rows: readonly Strategy<Outcome>[];
  private readonly groups: readonly (readonly Attempt[])[];
  private readonly calls = new Map<Lemma, Lemma[]>();
  /** Those that are proved, as is all that their proofs rest on. */
  private readonly certain = new Set<Lemma>();

  constructor(
    lemmas: readonly Lemma[],
    private readonly task: Task,
  ) {
    for (const lemma of lemmas) {
      const spans = lemma.body ? reachableProcedures(lemma.body).map(({ span }) => span) : [];
      this.calls.set(
        lemma,
        lemmas.filter(({ call }) => spans.includes(call.span)),
      );
    }
    this.groups = components(lemmas, (lemma) => this.calls.get(lemma) ?? []).map((group) =>
      proofsOf(group).map((proof, at) => new Attempt(group[at], proof, task, () => this.update())),
    );
    this.rows = this.groups.flat().flatMap(({ rows }) => rows);
    this.update();
  }

  /** Only a certain lemma is used without a call, so no two proofs can rest on each other. */
  private update(): void {
    for (const group of this.groups) {
      const own = group.map(({ lemma }) => lemma);
      const rests = own.flatMap((lemma) => this.calls.get(lemma) ?? []);
      if (this.certain.has(own[0]) || !group.every(({ isProved }) => isProved)) continue;
      if (!rests.every((lemma) => own.includes(lemma) || this.certain.has(lemma))) continue;
      for (const lemma of own) {
        this.certain.add(lemma);
        publish(theoremOf(lemma, this.task.vocabulary));
      }
    }
    const { open } = this;
    if (open) this.task.session.interim(open);
  }

  get obligations(): ObligationReport[] {
    return this.groups.flat().flatMap(({ obligations }) => obligations);
  }

  /** What to answer while a lemma is not proved. */
  get open(): Outcome | undefined {
    const first = this.groups.flat().find(({ isProved }) => !isProved);
    return first && { ...first.outcome, obligations: this.obligations };
  }
}

/** For a check that has nothing to say unless all its lemmas are proved. It throws `Settled` otherwise. */
export function requireLemmas(all: readonly Lemma[], task: Task): Task {
  const lemmas = new Lemmas(all, task);
  const outcome = schedule(task.session, lemmas.rows) ?? lemmas.open;
  if (outcome) throw new Settled(outcome);
  return task;
}
