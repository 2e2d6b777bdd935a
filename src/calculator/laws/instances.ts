// Seeks a small instance that breaks a law.
import { assignment, sequence } from '../../core/build';
import type { Statement } from '../../core/core';
import { within } from '../../logic/arithmetic';
import { all, not } from '../../logic/boolean';
import { Random } from '../../logic/random';
import { FALSE, int, type Term } from '../../logic/term';
import { jsonValue, showValue, type Value } from '../../logic/values';
import { Budget, withinWork } from '../../logic/work';
import type { Outcome } from '../../result/result';
import type { JsonState } from '../../result/run';
import { earliestCombinations } from '../../semantics/interpreter/small-values';
import { checkSequential } from '../../sequential/portfolio';
import { decide } from '../../solver/decide';
import type { Session } from '../../solver/session';
import { diagnose } from '../../source/diagnostic';
import { excerpt, joinSpans, positionAt } from '../../source/source';
import { type Candidate, candidatesFor } from './candidates';
import type { Claim, Implication, Law, Part } from './law';
import { functionsOf, type Instance, Meaning } from './meaning';

const WORK_FOR_AN_INSTANCE = 300;
const WORK_FOR_A_RUN = 1500;
const SIMPLEST_INSTANCES = 60;

/** One candidate for each unknown. */
type Picks = readonly Candidate[];

/** The values of `st` and the alphabet, before and after. */
type Observed = readonly [before: readonly Value[], after: readonly Value[]];

/** Undefined where the part is not a program. */
function asStatement(part: Part, instance: Instance, law: Law): Statement | undefined {
  if (part.kind === 'code' || part.kind === 'formula') return part.kind === 'code' ? part.statement : undefined;
  const { span } = part;
  const inner =
    part.kind === 'unknown'
      ? [instance.get(part.unknown) as Part]
      : part.kind === 'if'
        ? [...part.arms.map(({ body }) => body), ...(part.otherwise ? [part.otherwise] : [])]
        : part.parts;
  const parts = inner.flatMap((each) => asStatement(each, instance, law) ?? []);
  if (parts.length < inner.length) return undefined;
  if (part.kind === 'if')
    return {
      kind: 'if',
      arms: part.arms.map(({ guard }, at) => ({ guard, body: parts[at] })),
      otherwise: parts[part.arms.length],
      span,
    };
  if (part.kind !== 'unknown') return { kind: part.kind, parts, span };
  const entry = part.args.length === 0 ? [] : [assignment(law.alphabet.slice(0, part.args.length), part.args, span)];
  return sequence([...entry, ...parts], span);
}

export class InstanceSearch {
  private readonly lists: readonly (readonly Candidate[])[];
  private readonly simplest: Picks[];
  private readonly random = new Random(1);
  private readonly tried = new Set<string>();
  private readonly count: number;

  constructor(
    private readonly law: Law,
    private readonly implication: Implication,
    private readonly session: Session,
  ) {
    this.lists = law.unknowns.map((unknown) => candidatesFor(law, unknown));
    this.simplest = earliestCombinations(this.lists, SIMPLEST_INSTANCES).reverse();
    this.count = this.lists.reduce((product, { length }) => product * length, 1);
  }

  get isExhausted(): boolean {
    return this.tried.size >= this.count;
  }

  /** The simplest instances come first, and then others at random. It goes on from where it last stopped. */
  find(most: number, work: number): Outcome | undefined {
    const budget = new Budget(work);
    for (const until = Math.min(this.count, this.tried.size + most); this.tried.size < until && !budget.isSpent; ) {
      const picks = this.simplest.pop() ?? this.lists.map((list) => this.random.pick(list));
      const key = picks.map(({ text }) => text).join('\n');
      if (this.tried.has(key)) continue;
      this.tried.add(key);
      const observed = this.breach(picks);
      if (observed) return this.refutation(...this.simplified(picks, observed));
    }
    return undefined;
  }

  private instanceOf(picks: Picks): Instance {
    return new Map(this.law.unknowns.map((unknown, at) => [unknown, picks[at].part()]));
  }

  /** An observation that breaks the conclusion, where the premises hold. */
  private breach(picks: Picks, largest?: number): Observed | undefined {
    const meaning = new Meaning(this.law, this.instanceOf(picks));
    const [before, after] = [meaning.observation(), meaning.observation()];
    const broken = not(meaning.holds(this.implication.conclusion, before, after));
    if (broken === FALSE) return undefined;
    const observe = [...before, ...after];
    const small =
      largest === undefined
        ? []
        : observe
            .filter(({ sort }) => sort.kind === 'int')
            .map((each) => within(int(-largest), each, int(largest + 1)));
    const facts: Term[] = [all(this.implication.premises.map((each) => meaning.everywhere(each))), broken, ...small];
    const work = this.law.unknowns.length === 0 ? this.session.solver.briefly(WORK_FOR_A_RUN) : WORK_FOR_AN_INSTANCE;
    const answer = decide(this.session.solver, { facts, observe, hope: 'sat', work });
    if (answer.status !== 'sat' || !answer.exact) return undefined;
    const valuesOf = (symbols: readonly Term[]): Value[] => symbols.map((each) => answer.values.get(each) as Value);
    return [valuesOf(before), valuesOf(after)];
  }

  private simplified(start: Picks, first: Observed): [Picks, Observed] {
    const budget = new Budget(WORK_FOR_A_RUN);
    let [picks, observed] = [start, first];
    for (const [at, list] of this.lists.entries()) {
      for (const candidate of list.slice(0, list.indexOf(picks[at]))) {
        const found = !budget.isSpent && this.breach(picks.with(at, candidate));
        if (!found) continue;
        [picks, observed] = [picks.with(at, candidate), found];
        break;
      }
    }
    return [picks, this.breach(picks, 0) ?? this.breach(picks, 1) ?? this.breach(picks, 3) ?? observed];
  }

  /** Where both sides are programs, the interpreter must show the fault as it would for any two. */
  private replayed(claim: Claim, instance: Instance): Outcome | undefined {
    if (claim.kind !== 'refines') return undefined;
    const { law } = this;
    const [program, reference] = [claim.left, claim.right].map(({ part }) => asStatement(part, instance, law));
    if (!program || !reference) return undefined;
    const { alphabet, declarations } = law;
    const specification = { kind: 'program', program: reference, observed: alphabet } as const;
    const problem = {
      variables: declarations.variables,
      alphabet,
      functions: functionsOf(law),
      program,
      specification,
      partial: false,
    };
    const session = { ...this.session, interim: () => {}, warn: () => {} };
    const task = { problem, session, vocabulary: new Meaning(law, instance).vocabulary };
    const outcome = withinWork(WORK_FOR_A_RUN, () => checkSequential(task));
    if (outcome?.verdict === 'proved') throw new Error('the checker of programs rejects an instance of a law');
    return outcome?.verdict === 'refuted' ? outcome : undefined;
  }

  private refutation(picks: Picks, observed: Observed): Outcome {
    const { law } = this;
    const { conclusion } = this.implication;
    const unknowns = Object.fromEntries(law.unknowns.map(({ name }, at) => [name, picks[at].text]));
    const where = Object.entries(unknowns).map(
      ([name, text]) => `${name} = ${/^\w+$/.test(text) ? text : `(${text})`}`,
    );
    const variables = [law.st, ...law.alphabet];
    const shown = (values: readonly Value[], prime: string): string[] =>
      values.map((value, at) => `${variables[at].name}${prime} = ${showValue(value)}`);
    const stateOf = (values: readonly Value[]): JsonState =>
      Object.fromEntries(values.map((value, at) => [variables[at].name, jsonValue(value)]));
    const run = this.replayed(conclusion, this.instanceOf(picks));
    const [span, message, label] =
      conclusion.kind === 'everywhere'
        ? [
            conclusion.condition.span,
            'this does not hold everywhere',
            `it fails where ${shown(observed[0], '').slice(1).join(', ')}`,
          ]
        : [
            joinSpans(
              ...([conclusion.left.span, conclusion.right.span].sort((a, b) => a.start - b.start) as [
                typeof law.span,
                typeof law.span,
              ]),
            ),
            `\`${excerpt(conclusion.left.span, 40)}\` does not refine \`${excerpt(conclusion.right.span, 40)}\``,
            run
              ? 'the first has this run, which the second does not allow'
              : `only the first allows ${[...shown(observed[0], ''), ...shown(observed[1], "'")].join(', ')}`,
          ];
    const place = { file: span.source.name, ...positionAt(span.source, span.start) };
    const counterexample = run?.counterexample ?? {
      initial: stateOf(observed[0]),
      final: stateOf(observed[1]),
      steps: [],
    };
    return {
      verdict: 'refuted',
      reason: run?.reason ?? 'postcondition',
      // The steps of an unknown are in no file.
      counterexample: {
        ...counterexample,
        steps: counterexample.steps.map((step) =>
          step.file === place.file ? step : { ...step, ...place, statement: `${step.file}: ${step.statement}` },
        ),
      },
      calculation: { kind: 'instance', unknowns },
      diagnostics: [
        diagnose('error', span, where.length === 0 ? message : `${message}, where ${where.join(', ')}`, { label }),
      ],
    };
  }
}
