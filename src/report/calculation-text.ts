// What the calculator prints. A formula comes with its declarations and with remarks as comments, so that it is a file.
import type { Calculation, SymbolSet } from '../result/calculation';
import { chartLines } from './chart-text';
import { runLines, showJson } from './run-text';
import { type Paint, plural, printable } from './style';

type Of<Kind extends Calculation['kind']> = Calculation & { readonly kind: Kind };

const STEPS_AT_EACH_END = 96;

function accuracyRemarks(calculation: Of<'predicate' | 'wp'>): string[] {
  const { accuracy, unrolled } = calculation;
  if (unrolled === undefined) return [];
  const extent = `${plural(unrolled, 'turn')} of each loop or recursion`;
  if (accuracy === 'exact') return [`exact: nothing changes beyond ${extent}`];
  const direction =
    calculation.kind === 'predicate'
      ? 'the program implies this, and equals it where the precondition holds'
      : accuracy === 'stronger'
        ? 'this is sufficient, but may not be necessary'
        : 'this is necessary, but may not be sufficient';
  return [`an approximation, from at most ${extent}; --unroll N goes further`, `${accuracy}: ${direction}`];
}

function limitRemark({ limit, witness, members }: Of<'chain'>): string {
  if (limit === 'reached') return `the limit is reached: S${witness} is the program`;
  const last = `S${members.length - 1}`;
  return limit === 'unknown'
    ? `the solver cannot tell whether ${last} is the limit`
    : `the limit is not reached: S${witness} is stronger than ${last}`;
}

function chainLines(chain: Of<'chain'>, remark: (text: string) => string): string[] {
  const members = chain.members.flatMap(({ formula, descends }, at) => {
    const standing = descends ? `implies S${at - 1}, as Z3 confirms` : `Z3 cannot confirm that it implies S${at - 1}`;
    return [remark(`S${at}: at most ${plural(at, 'turn')}${at === 0 ? '' : `; ${standing}`}`), formula, ''];
  });
  return [...members, remark(limitRemark(chain))];
}

function normalFormLines({ steps = [], formula }: Of<'normal-form'>, remark: (text: string) => string): string[] {
  const rewrites = steps.flatMap(({ law, before, after }, at) => [
    `${at + 1}. ${law}`,
    `    ${before}`,
    `  = ${after}`,
  ]);
  return [...rewrites.map(remark), formula];
}

function runsLines({ initial, runs, complete }: Of<'run'>, paint: Paint): string[] {
  if (complete === undefined) {
    const [run] = runs;
    const table = run.processes
      ? chartLines({ ...run, initial }, run, paint)
      : runLines(initial, run, paint, run.ending === 'unfinished' ? undefined : STEPS_AT_EACH_END);
    const choices = run.choices ? [`choices: ${printable(run.choices.map(showJson).join(', '))}`] : [];
    return [...table, '', ...choices, printable(run.summary)];
  }
  const listed = runs.map(
    ({ summary, choices }) =>
      printable(summary) +
      (choices ? paint('faint', `  (choices: ${printable(choices.map(showJson).join(', '))})`) : ''),
  );
  const count = plural(runs.length, 'outcome');
  return [...listed, '', complete ? `${count}, and there is no other` : `${count} so far; there may be more`];
}

export function calculationText(calculation: Calculation, symbols: SymbolSet, paint: Paint): string {
  if (calculation.kind === 'run') return `${runsLines(calculation, paint).join('\n')}\n`;
  if (!('declarations' in calculation)) return '';
  const remark = (text: string): string => `${symbols === 'latex' ? '%' : '//'} ${text}`;
  const body =
    calculation.kind === 'chain'
      ? chainLines(calculation, remark)
      : calculation.kind === 'normal-form'
        ? normalFormLines(calculation, remark)
        : [...accuracyRemarks(calculation).map(remark), calculation.formula];
  const lines = [...calculation.declarations, ...body].flatMap((text) => text.split('\n'));
  return `${lines.map(printable).join('\n')}\n`;
}
