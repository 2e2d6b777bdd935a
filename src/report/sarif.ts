// SARIF 2.1.0, for code scanning.
import { pathToFileURL } from 'node:url';
import type { Graded, GradedReport } from '../result/graded';
import type { JsonState, Run } from '../result/run';
import type { Reason, Verdict } from '../result/verdict';
import type { Diagnostic } from '../source/diagnostic';
import { productVersion } from '../source/versions';
import { jsonText } from './escape';
import { pathWithin, repositoryRoot } from './repository';
import { runsOf, showState, stepText } from './run-text';
import { printable } from './style';
import { distinctWarnings, placeOf, sentenceOf } from './wording';

type Rule = Reason | Verdict | 'warning';

const FOLLOW_RUN = 'Follow the counterexample from its start to the step that goes wrong.';

/** For each rule: what it means, and what to do about it. */
const RULES: Readonly<Record<Rule, readonly [meaning: string, help?: string]>> = {
  postcondition: ['A run ends in a state that the specification does not allow'],
  termination: ['A run never ends'],
  abort: ['A run aborts'],
  undefined: ['A run meets an undefined expression'],
  assertion: ['A run breaks an assertion or a contract'],
  invariant: ['A run breaks a written invariant'],
  bound: ['A run breaks a written bound'],
  temporal: ['A run breaks a temporal clause'],
  trace: ['The process has a trace that the specification does not allow'],
  refusal: ['The process refuses what the specification must accept'],
  deadlock: ['The process can deadlock'],
  divergence: ['The process can diverge'],
  nondeterminism: ['Two runs from one start disagree'],
  infeasible: ['An allowed start has no allowed result', 'Strengthen the precondition, or weaken the postcondition.'],
  refuted: ['The claim has a counterexample'],
  proved: ['The claim was proved, against expectation', 'Correct the expectation, or strengthen the specification.'],
  bounded: ['There is no short counterexample, and no proof', 'Write invariants and bounds, or allow more time.'],
  unknown: ['The claim could not be decided', 'Allow more time, or make the problem smaller.'],
  vacuous: ['The claim holds for an empty reason', 'Look for a contradiction in the specification.'],
  error: ['The input cannot be checked', 'Correct the file at the place shown.'],
  warning: ['The text may not mean what was intended', 'Read the message, and make the intent explicit.'],
};

function ruleFor(id: Rule): object {
  const [meaning, help = FOLLOW_RUN] = RULES[id];
  return {
    id,
    shortDescription: { text: meaning },
    fullDescription: { text: `${meaning}. ${help}` },
    help: { text: help },
  };
}

/** Even in plain text, SARIF reads `[text](target)` as a link. */
function message(text: string): { text: string } {
  return { text: printable(text).replaceAll('](', '] (') };
}

function locationOf(place: Partial<Diagnostic> & { readonly file: string }, root: string): object {
  const { file, line = 1, column = 1, endLine = line, endColumn = column + 1 } = place;
  const path = pathWithin(root, file)?.replace(/^$/, '.');
  const uri = path?.split('/').map(encodeURIComponent).join('/') ?? pathToFileURL(file).href;
  const region = { startLine: line, startColumn: column, endLine, endColumn };
  return { physicalLocation: { artifactLocation: { uri }, region } };
}

/** One result without a location makes GitHub refuse the whole file. */
function locationsOf({ file, ...place }: Partial<Diagnostic>, root: string, fallback: string): object[] {
  return [locationOf({ file: file || fallback, ...place }, root)];
}

/** The start, each step, and the place where the run is seen to fail. */
function codeFlow(result: Graded, initial: JsonState, { steps }: Run, root: string): object {
  const { file = result.implementation, ...failure } = placeOf(result);
  const stops = [
    { place: steps[0] ?? { file: result.implementation }, text: `start: ${showState(initial) || 'any state'}` },
    ...steps.map((step) => ({ place: step, text: stepText(step) })),
    {
      place: { file, ...failure },
      text: [failure.message ?? result.verdict, failure.label].filter(Boolean).join(': '),
    },
  ];
  const locations = stops.map(({ place, text }) => ({
    location: { ...locationOf(place, root), message: message(text) },
  }));
  return { threadFlows: [{ locations }] };
}

function findingFor(result: Graded, root: string, fallback: string): { ruleId: Rule } & Record<string, unknown> {
  const { counterexample, reason, verdict } = result;
  return {
    ruleId: reason ?? verdict,
    level: 'error',
    message: message(sentenceOf(result)),
    locations: locationsOf(placeOf(result), root, fallback),
    ...(counterexample && {
      codeFlows: runsOf(counterexample).map((run) => codeFlow(result, counterexample.initial, run, root)),
    }),
  };
}

/** A finding for each result that was not as expected, and for each warning. */
export function sarif(report: GradedReport, subject = ''): string {
  const { results, unfinished } = report;
  const root = repositoryRoot();
  const fallback = subject && pathWithin(root, subject) ? subject : root;
  const findings = [
    ...results.filter(({ passed }) => !passed).map((result) => findingFor(result, root, fallback)),
    ...distinctWarnings(report).map((warning) => ({
      ruleId: 'warning' as const,
      level: warning.severity,
      message: message(warning.message),
      locations: locationsOf(warning, root, fallback),
    })),
  ];
  const rules = [...new Set(findings.map(({ ruleId }) => ruleId))].map(ruleFor);
  const run = {
    tool: { driver: { name: 'refines', version: productVersion(), rules } },
    invocations: [{ executionSuccessful: !unfinished }],
    columnKind: 'unicodeCodePoints',
    results: findings,
  };
  return jsonText({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
}
