// One result as text for a terminal.
import type { ObligationReport, Result } from '../result/result';
import type { Counterexample } from '../result/run';
import type { Verdict } from '../result/verdict';
import { chartLines } from './chart-text';
import { diagnosticLines } from './diagnostic-text';
import { annotationOf } from './marks';
import { callLines, captionOf, runLines, runsOf, startOf } from './run-text';
import { type Colour, type Paint, painter, plural, printable } from './style';

export interface TextSettings {
  readonly colour: boolean;
  /** Also list the invariants and bounds that were inferred. */
  readonly explain: boolean;
}

export const VERDICT_COLOURS: Readonly<Record<Verdict, Colour>> = {
  proved: 'green',
  refuted: 'red',
  error: 'red',
  bounded: 'yellow',
  unknown: 'yellow',
  vacuous: 'yellow',
};

/** The claim of a check, and its denial. */
function claims({ command, name, implementation: first, specification: second }: Result): [string, string] {
  switch (command) {
    case 'equiv':
      return [`${first} is equivalent to ${second}`, `${first} is not equivalent to ${second}`];
    case 'feasible':
      return [`${first} is feasible`, `${first} is not feasible`];
    case 'determinate': {
      const respect = second ? ` with respect to ${second}` : '';
      return [`${first} is determinate${respect}`, `${first} is not determinate${respect}`];
    }
    case 'laws':
      return [`${name} holds`, `${name} does not hold`];
    default:
      return second
        ? [`${first} refines ${second}`, `${first} does not refine ${second}`]
        : [`${first} is correct`, `${first} is not correct`];
  }
}

/** One sentence for the result, without its verdict. */
export function headline(result: Result): string {
  const [claim, denial] = claims(result);
  switch (result.verdict) {
    case 'proved':
      return claim;
    case 'refuted':
      return denial;
    case 'bounded':
      return `no counterexample up to ${result.bound} ${result.boundUnit ?? 'steps'}, and no proof that ${claim}`;
    case 'unknown':
      return `could not decide whether ${claim}`;
    case 'vacuous':
      return `${claim}, but for an empty reason`;
    case 'error':
      return result.implementation === '' ? 'nothing was checked' : `cannot check ${result.implementation}`;
  }
}

function proofLines({ method, inferred = [] }: Result, explain: boolean): string[] {
  if (!method) return [];
  const hint = inferred.length > 0 && !explain ? ' (--explain shows them)' : '';
  const found = explain ? inferred.map((each) => `${each.file}:${each.line}  ${annotationOf(each)}`) : [];
  const declared = explain
    ? inferred.flatMap(({ file, declarations }) => (declarations ? `${file}:1  ${declarations}` : []))
    : [];
  return [`by ${method}${hint}`, ...declared, ...found].map(printable);
}

export function obligationCount(obligations: readonly ObligationReport[]): string {
  const proved = obligations.filter(({ status }) => status === 'proved').length;
  return `${proved} of ${plural(obligations.length, 'obligation')} proved`;
}

function obligationLines({ obligations = [] }: Result, explain: boolean): string[] {
  if (obligations.some(({ status }) => status !== 'proved')) return [obligationCount(obligations)];
  return explain && obligations.length > 1 ? [`all ${obligations.length} obligations proved`] : [];
}

function runSections(counterexample: Counterexample, paint: Paint): string[][] {
  const { calls, processes, steps } = counterexample;
  const caption = captionOf(counterexample);
  const runs = (calls && steps.length === 0 ? [] : runsOf(counterexample)).map((run) => [
    ...(caption ? [printable(caption)] : []),
    ...(processes ? chartLines(counterexample, run, paint) : runLines(startOf(counterexample), run, paint)),
  ]);
  return [calls ? callLines(calls, paint) : [], ...runs];
}

function sections(result: Result, explain: boolean, paint: Paint): string[][] {
  const { counterexample, diagnostics } = result;
  const [errors, others] = [true, false].map((wanted) =>
    diagnostics.filter(({ severity }) => (severity === 'error') === wanted).map((each) => diagnosticLines(each, paint)),
  );
  return [
    [...proofLines(result, explain), ...obligationLines(result, explain)],
    ...errors,
    ...(counterexample ? runSections(counterexample, paint) : []),
    ...others,
    counterexample?.replay ? [`to repeat it: ${printable(counterexample.replay)}`] : [],
  ].filter((lines) => lines.length > 0);
}

export function resultText(result: Result, { colour, explain }: TextSettings): string {
  const paint = painter(colour);
  const body = sections(result, explain, paint).map((lines) => `\n${lines.map((line) => `  ${line}`).join('\n')}\n`);
  return `${paint('bold', paint(VERDICT_COLOURS[result.verdict], result.verdict))}  ${printable(headline(result))}\n${body.join('')}`;
}
