// Checks the work whenever it changes, and stops a check that an edit has made stale.
import { WARM_UP } from '../../src/batch/warm-up';
import { Checker } from '../../src/check/checker';
import type { Request } from '../../src/check/request';
import { splitRequest } from '../../src/check/split';
import { PROGRAM, SPECIFICATION, type Work } from '../../src/playground/site-data';
import type { CalculatorCommand } from '../../src/result/calculation';
import { completeOptions } from '../../src/result/options';
import type { Result } from '../../src/result/result';
import type { Unsaved } from '../../src/source/files';

/** A quicker check shows no progress, so that the page does not flicker. */
const MILLISECONDS_PER_REPORT = 500;
const SECONDS_TO_START = 120;

export interface Question {
  readonly work: Work;
  /** What the two texts may include. */
  readonly files: Unsaved;
  readonly calculation?: CalculatorCommand;
}

export interface Answers {
  /** While a check takes its time: the results so far, and what the last would be if it stopped now. */
  progress(results: readonly Result[], interim?: Result): void;
  results(results: readonly Result[]): void;
  calculation(result: Result): void;
}

export function fileNames({ programKind, specificationKind }: Work): [program: string, specification: string] {
  return [`${PROGRAM}.${programKind}`, `${SPECIFICATION}.${specificationKind}`];
}

function requestFor({ work, files }: Question): Request {
  const [program, specification] = fileNames(work);
  const isLaws = work.programKind === 'laws';
  const hasSpecification = !isLaws && work.specification.trim() !== '';
  return {
    command: isLaws ? 'laws' : hasSpecification || work.command !== 'equiv' ? work.command : 'check',
    implementation: { name: program, text: work.program },
    specification: hasSpecification ? { name: specification, text: work.specification } : undefined,
    options: completeOptions(work.options),
    unsaved: files,
  };
}

function calculationFor(request: Request, { work, calculation }: Question): Request[] {
  if (!calculation) return [];
  const isPost = request.specification !== undefined && work.specificationKind === 'pre';
  const specification = calculation === 'wp' && isPost ? request.specification : undefined;
  const post = calculation === 'wp' && !isPost ? 'true' : undefined;
  return [
    { ...request, command: calculation, specification, question: { symbols: 'unicode', post, showsSteps: true } },
  ];
}

export class Checking {
  private readonly checker = new Checker();
  private round = new AbortController();
  private latest: Promise<unknown> = Promise.resolve();

  constructor(private readonly answers: Answers) {
    this.checker.start();
  }

  ask(question: Question): void {
    const signal = this.stop();
    this.latest = this.latest
      .then(() => (signal.aborted ? undefined : this.answer(question, signal)))
      .catch(reportError);
  }

  /** Returns the signal of the next round. */
  stop(): AbortSignal {
    this.round.abort();
    this.round = new AbortController();
    return this.round.signal;
  }

  /** Starts Z3 after the round under way, so that its start counts against no check's limit. An edit ends the wait. */
  warmUp(): Promise<unknown> {
    const { signal } = this.round;
    const request = { ...WARM_UP, options: completeOptions({ timeout: SECONDS_TO_START }) };
    this.latest = this.latest.then(() => (signal.aborted ? undefined : this.checker.run(request, { signal })));
    return this.latest;
  }

  private async answer(question: Question, signal: AbortSignal): Promise<void> {
    const request = requestFor(question);
    const requests = question.work.program.trim() === '' ? [] : splitRequest(request);
    const results: Result[] = [];
    let latest: Result | undefined;
    const interim = (result: Result): void => {
      latest = result;
    };
    const timer = setInterval(() => signal.aborted || this.answers.progress(results, latest), MILLISECONDS_PER_REPORT);
    for (const each of requests) {
      if (!signal.aborted) results.push(await this.checker.run(each, { signal, interim }));
      latest = undefined;
    }
    clearInterval(timer);
    if (signal.aborted) return;
    this.answers.results(results);
    for (const each of requests.length > 0 ? calculationFor(request, question) : []) {
      const result = await this.checker.run(each, { signal });
      if (!signal.aborted) this.answers.calculation(result);
    }
  }
}
