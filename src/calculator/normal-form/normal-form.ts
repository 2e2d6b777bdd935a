// `normal-form`: the algebraic meaning of Hoare's §5.
import type { Variable } from '../../core/core';
import { all, not } from '../../logic/boolean';
import { hanging } from '../../logic/print';
import { equal } from '../../logic/structures';
import { FALSE, type Term, TRUE } from '../../logic/term';
import type { Calculation, Rewrite } from '../../result/calculation';
import { reject } from '../../source/diagnostic';
import { excerpt } from '../../source/source';
import { LARGEST_FORMULA, writtenSize } from '../formulas/tidy';
import { typing, type Writer } from '../formulas/writer';
import type { Algebra, Assignment, Form } from './form';
import { type Application, Reduction } from './reduction';

const MOST_COMPARED = 24;
const MOST_STEPS = 2000;
const LONGEST_LINE = 100;

function termsOf({ aborts, assignments }: Form): Term[] {
  return [aborts, ...assignments.flatMap((each) => [...each.values()])];
}

/** Writes a form as a program: `b ∨ P` is `abort <| b |> P`. LaTeX keeps the paper's spelling. */
class FormWriter {
  private readonly vector: readonly Variable[];

  constructor(
    private readonly writer: Writer,
    private readonly algebra: Algebra,
  ) {
    this.vector = writer.task.problem.alphabet.filter((variable) => !writer.constants.has(variable));
  }

  assignment(assignment: Assignment): string {
    const { writer } = this;
    const variables = [...new Set([...this.vector, ...assignment.keys()])];
    if (variables.length === 0) return writer.sign('skip');
    const values = variables.map((variable) => writer.term(this.algebra.valueIn(assignment, variable)));
    return `${variables.map(({ name }) => writer.name(name)).join(', ')} := ${values.join(', ')}`;
  }

  form({ aborts, assignments }: Form, wraps = false): string {
    const { writer } = this;
    if (aborts === TRUE) return writer.sign('abort');
    const texts = assignments.map((each) => this.assignment(each));
    const either = `${writer.sign('|~|')} `;
    if (writer.symbols === 'latex')
      return [...(aborts === FALSE ? [] : [writer.term(aborts)]), ...texts]
        .map((text) => `(${text})`)
        .join(` ${either}`);
    const line = texts.join(` ${either}`);
    const head = aborts === FALSE ? '' : `abort ${writer.sign('<|')} ${writer.term(aborts)} ${writer.sign('|>')}`;
    const breaks = wraps && head.length + line.length > LONGEST_LINE;
    const lines = texts.map((text, at) => (at === 0 ? ' '.repeat(either.length) : either) + text).join('\n');
    const choices = breaks && texts.length > 1 ? lines : line;
    if (!head) return choices;
    return `${head}${breaks ? '\n' : ' '}${hanging(breaks ? '  ' : '', texts.length > 1 ? `${hanging('(', choices)})` : choices)}`;
  }

  rewrite({ law, redex, result }: Application): Rewrite {
    const { writer } = this;
    const after = this.form(result);
    if (redex.kind === 'statement') {
      const text = excerpt(redex.span, LONGEST_LINE);
      return { law, before: writer.symbols === 'latex' ? typewritten(text) : text, after };
    }
    const operator =
      redex.kind === 'conditional'
        ? ` ${writer.sign('<|')} ${writer.term(redex.condition)} ${writer.sign('|>')} `
        : redex.kind === ';'
          ? '; '
          : ` ${writer.sign(redex.kind)} `;
    return { law, before: `(${this.form(redex.left)})${operator}(${this.form(redex.right)})`, after };
  }
}

function typewritten(text: string): string {
  return `\\texttt{${text.replace(/[\\{}$&#^_~%]/g, (special) => `\\symbol{${special.charCodeAt(0)}}`)}}`;
}

/** At the outermost level `old(x)` is `x`, and nothing that is assigned where the program aborts matters. */
function tidied(writer: Writer, algebra: Algebra, form: Form): Form {
  const { task, tidier } = writer;
  const atStart = task.vocabulary.instantiation((variable) => task.vocabulary.symbol(variable));
  const typed = typing(task, 'now');
  const aborts = tidier.tidy(atStart(form.aborts), typed);
  const given = [...typed, not(aborts)];
  const done = new Map<Term, Term>();
  const tidy = (value: Term): Term => done.set(value, done.get(value) ?? tidier.tidy(value, given)).get(value) as Term;
  const agree = (f: Assignment, g: Assignment): boolean =>
    tidier.follows(
      all([...f.keys(), ...g.keys()].map((each) => equal(algebra.valueIn(f, each), algebra.valueIn(g, each)))),
      given,
    );
  const distinct = form.assignments.filter(
    (f, at, every) => every.length > MOST_COMPARED || !every.slice(0, at).some((g) => agree(f, g)),
  );
  return algebra.form(
    aborts,
    distinct.map((each) => new Map([...each].map(([variable, value]) => [variable, tidy(value)]))),
  );
}

export function calculateNormalForm(writer: Writer, showsSteps: boolean): Calculation {
  const { program } = writer.task.problem;
  const applications: Application[] = [];
  const reduction = new Reduction(writer.task, (application) => {
    if (showsSteps && applications.push(application) > MOST_STEPS)
      reject(
        program.span,
        `the reduction takes more than the limit of ${MOST_STEPS} steps to show`,
        'leave out --steps',
      );
  });
  const reduced = reduction.reduce(program);
  if (
    [reduced, ...applications.map(({ result }) => result)].some((each) => writtenSize(termsOf(each)) > LARGEST_FORMULA)
  )
    reject(program.span, `the normal form has more than the limit of ${LARGEST_FORMULA} symbols`);
  const forms = new FormWriter(writer, reduction.algebra);
  const steps = applications.map((application) => forms.rewrite(application));
  const form = tidied(writer, reduction.algebra, reduced);
  const simplification = { law: 'simplification', before: forms.form(reduced), after: forms.form(form) };
  if (simplification.before !== simplification.after) steps.push(simplification);
  return {
    kind: 'normal-form',
    declarations: writer.declarations,
    aborts: writer.term(form.aborts),
    assignments: form.assignments.map((each) => forms.assignment(each)),
    formula: forms.form(form, true),
    ...(showsSteps && { steps }),
  };
}
