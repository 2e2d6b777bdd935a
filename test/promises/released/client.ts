// A program written against the released library. It uses every export, and every field of every exported type.
import * as refines from 'refines';

type Verdict = 'proved' | 'refuted' | 'bounded' | 'unknown' | 'vacuous' | 'error';
type Maybe<T> = T | undefined;

const division: refines.Division[] = ['euclidean', 'floor', 'truncate'];
const models: refines.Model[] = ['traces', 'failures', 'failures-divergences'];
const required: refines.Options = {
  timeout: 60,
  partial: false,
  infer: true,
  codeOnly: false,
  division: division[0],
  model: models[2],
  acceptBounded: false,
};
export const optional: Partial<refines.Options> = {
  ...{ unroll: 1, depth: 1, observe: ['x'], wordBits: 8 },
  ...{ proc: 'p', specProc: 'q', include: ['.'], certificate: 'proof' },
};

function stepOf(step: refines.Step): [number, string, number, number, string, refines.JsonState, ...Maybe<string>[]] {
  const { number, file, line, column, statement, changes, process, communication: ends } = step;
  return [number, file, line, column, statement, changes, process, ends?.channel, ends?.from, ends?.to];
}

function runOf(run: refines.Run): [Maybe<refines.JsonState>, Maybe<number>, Maybe<readonly refines.JsonValue[]>, object] {
  return [run.final, run.repeatsFrom, run.choices, run.steps.map(stepOf)];
}

function eventOf({ channel, value }: refines.TraceEvent): [string, refines.JsonValue] {
  return [channel, value];
}

export function faultOf(found: refines.Counterexample): [refines.JsonState, Maybe<string>, Maybe<readonly string[]>, object] {
  const channels: Maybe<string[]> = found.trace?.map(({ channel }) => channel);
  return [found.initial, found.replay, found.processes, [runOf(found.other ?? found), found.trace?.map(eventOf), channels]];
}

export function remarkOf(remark: refines.Diagnostic): ['error' | 'warning' | 'note', string, Maybe<string>[], Maybe<number>[]] {
  const { severity, message, file, sourceLine, label, help, line, column, endLine, endColumn } = remark;
  return [severity, message, [file, sourceLine, label, help], [line, column, endLine, endColumn]];
}

export function hintOf({ kind, file, line, text }: refines.Inferred): [string, string, number, string] {
  return [kind, file, line, text];
}

export function factsOf(result: refines.Result): [string[], Maybe<string>[], Maybe<number>, number, Maybe<true>, object] {
  const { name, implementation, specification, method, boundUnit, bound, timeMs, fault } = result;
  const command: refines.Command = result.command;
  const reason: Maybe<refines.Reason> = result.reason;
  const found = result.counterexample && faultOf(result.counterexample);
  const parts = [found, result.inferred?.map(hintOf), result.diagnostics.map(remarkOf), result.includes?.length];
  return [[name, implementation, command], [specification, method, boundUnit, reason], bound, timeMs, fault, parts];
}

export function reportOf(results: refines.Result[], summary: Record<refines.Verdict, number>): refines.Report {
  return { schema: 1, results, summary };
}

export async function verdicts(): Promise<Verdict[]> {
  const stay: refines.Input = { name: 'stay.gcl', text: 'skip' };
  const results = [
    await refines.check('divide.gcl', 'divide.pre', required),
    await refines.check('wrong.gcl', 'divide.pre', { timeout: 60, unroll: undefined }),
    await refines.check(stay),
    await refines.check('absent.gcl'),
    await refines.equiv(stay, { name: 'same.gcl', text: 'x := x' }),
    await refines.feasible({ name: 'never.pre', text: "post x' < x'" }),
    await refines.determinate('race.gcl', undefined, { timeout: 60 }),
    ...(await refines.laws('some.laws', { timeout: 60 })),
  ];
  await refines.close();
  return [...results, await refines.check(stay)].map(({ verdict }) => verdict);
}
