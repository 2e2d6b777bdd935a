// What the checks have found in one file, in the protocol's terms.
import { basename, resolve } from 'node:path';
import * as lsp from 'vscode-languageserver';
import { lawLines } from '../check/split';
import { type Edit, type Placement, placeInferred } from '../editor/annotate';
import type { Pair } from '../editor/reading';
import { annotationOf, type LineMark, lineMarks, SIGNS } from '../report/marks';
import { runsOf, showCall, showState, stepText } from '../report/run-text';
import { headline } from '../report/text';
import { DEFAULT_OPTIONS } from '../result/options';
import type { Result } from '../result/result';
import type { Diagnostic } from '../source/diagnostic';
import { inputName } from '../source/read';
import { lineText, offsetAt } from '../source/source';
import type { Document } from './document';
import type { Entry, Job, Workspace } from './workspace';

const { DiagnosticSeverity: Severity } = lsp;
const MOST_STEPS = 100;
const PLACED = new WeakMap<Result, Placement>();

/** With its files by their names alone, since the whole paths would drown the sentence. */
function briefly(result: Result): string {
  const [implementation, name] = [basename(result.implementation), result.name.replace(/^.*\.laws: /is, '')];
  const specification = result.specification && basename(result.specification);
  return `${result.verdict}: ${headline({ ...result, name, implementation, specification })}`;
}

export class Findings {
  readonly jobs: readonly Job[];
  private readonly document: Document;
  private readonly documents = new Map<string, Document | undefined>();

  constructor(
    private readonly workspace: Workspace,
    private readonly entry: Entry,
  ) {
    this.document = entry.document;
    this.jobs = workspace.jobsReading(entry);
  }

  get isComplete(): boolean {
    return this.jobs.every(({ result }) => result);
  }

  /** Of the checks that have ended. */
  get results(): Result[] {
    return this.jobs.flatMap(({ result }) => result ?? []);
  }

  diagnostics(): lsp.Diagnostic[] {
    const parsed = this.jobs.length === 0 && this.document.kind ? this.document.parse() : [];
    const complaints = (this.entry.pairing?.complaints ?? []).map((complaint) => ({
      ...this.pointingAt(complaint, { line: 1 }),
      severity: Severity.Warning,
    }));
    const found = [
      ...(Array.isArray(parsed) ? parsed.map((each) => this.converted(each, Severity.Error)) : []),
      ...complaints,
      ...this.jobs.flatMap((job) => (job.result ? this.diagnosticsOf(job, job.result) : [])),
    ];
    return [...new Map(found.map((each) => [JSON.stringify([each.range, each.message]), each])).values()];
  }

  /** The verdict of each of the file's own checks, on the line that it is about. */
  verdicts(): { readonly line: number; readonly text: string }[] {
    return this.entry.jobs.map((job) => ({
      line: this.lineOf(job),
      text: job.result ? briefly(job.result) : 'checking…',
    }));
  }

  marks(): LineMark[] {
    const known = this.jobs.flatMap(({ result, interim }) => result ?? interim ?? []);
    const files = known.flatMap(({ obligations = [], diagnostics }) => [...obligations, ...diagnostics]);
    return [...new Set(files.map(({ file }) => file))].flatMap((file) =>
      this.isHere(file) ? lineMarks(known, file) : [],
    );
  }

  /** The files of its first check, or itself alone. */
  pair(): Pair | undefined {
    const {
      implementation = this.document.path,
      specification,
      options = DEFAULT_OPTIONS,
    } = this.jobs[0]?.request ?? {};
    const [first, second] = [implementation, specification].map((input) =>
      input === undefined ? undefined : this.workspace.documentAt(inputName(input))?.reading?.file,
    );
    return first && { first, second, options };
  }

  /** Editors ask at every move of the cursor, so the answer is kept with its result. */
  private placement(): Placement | undefined {
    const result = this.entry.jobs.map((job) => job.result).find((each) => each?.inferred?.length);
    const reading = result && this.document.parse();
    if (!result || !reading || Array.isArray(reading)) return undefined;
    const own = (result.inferred ?? []).filter(({ file }) => this.isHere(file));
    if (!PLACED.has(result)) PLACED.set(result, placeInferred(reading, own, this.pair()));
    return PLACED.get(result);
  }

  hints(): lsp.InlayHint[] {
    const { document } = this;
    const annotations = (this.placement()?.hints ?? []).map(({ inferred, offset }) => ({
      position: document.positionAt(offset),
      label: annotationOf(inferred),
      tooltip: 'This was inferred.',
      paddingLeft: /\S/.test(document.source.text[offset - 1] ?? ''),
      paddingRight: true,
    }));
    const statuses = this.marks().map(({ line, status, sentences }) => ({
      position: document.positionAt(offsetAt(document.source, { line, column: Infinity })),
      label: `${SIGNS[status]} ${status}`,
      tooltip: sentences.join('\n'),
      paddingLeft: true,
    }));
    return [...annotations, ...statuses];
  }

  /** One action for all that was inferred, since each part may need the others. */
  actions(): lsp.CodeAction[] {
    const placement = this.placement();
    if (!placement?.edits.length) return [];
    const edits = placement.edits.map((edit) => this.textEdit(edit));
    const title = `Write ${placement.writesAll ? '' : 'some of '}the inferred annotations into the file`;
    return [{ title, kind: lsp.CodeActionKind.QuickFix, edit: { changes: { [this.document.uri]: edits } } }];
  }

  private textEdit({ start, end, text }: Edit): lsp.TextEdit {
    const { document } = this;
    const range = { start: document.positionAt(start), end: document.positionAt(end) };
    return { range, newText: text.replaceAll('\n', document.lineEnd) };
  }

  private isHere(file: string | undefined): file is string {
    return file !== undefined && resolve(file) === this.document.path;
  }

  private lineOf({ request }: Job): number {
    const law = request.question?.law;
    return law ? (lawLines(this.document.source)[law.position] ?? 1) : 1;
  }

  private diagnosticsOf(job: Job, result: Result): lsp.Diagnostic[] {
    const { verdict, reason, diagnostics, counterexample } = result;
    const isOwn = this.isHere(result.implementation);
    const isUndecided = verdict === 'bounded' || verdict === 'unknown' || verdict === 'vacuous';
    // Where the program is at fault for a clause of another file, its last step stands in.
    const lastStep = counterexample?.steps.findLast(({ file }) => this.isHere(file));
    const standIn = { line: lastStep?.line ?? this.lineOf(job), column: lastStep?.column };
    const shown = diagnostics.flatMap((diagnostic) => {
      const isError = diagnostic.severity === 'error';
      const isRemark = diagnostic.severity === 'note' && !isUndecided;
      const severity = isError ? Severity.Error : isRemark ? Severity.Information : Severity.Warning;
      if (!this.isHere(diagnostic.file) && !(isOwn && isError)) return [];
      const made = this.isHere(diagnostic.file)
        ? this.converted(diagnostic, severity)
        : this.pointingAt(diagnostic, standIn);
      if (!isError || !counterexample) return made;
      const start = showState(counterexample.initial);
      const lines = [
        made.message,
        start && `from ${start}`,
        !isOwn && `in a run of ${basename(result.implementation)}`,
      ];
      const relatedInformation = [...(made.relatedInformation ?? []), ...this.stepsOf(result)];
      return { ...made, code: reason, message: lines.filter(Boolean).join('\n'), relatedInformation };
    });
    const isExplained = diagnostics.some(({ severity, file }) => severity === 'note' && this.isHere(file));
    if (!isOwn || !isUndecided || isExplained) return shown;
    const message = [briefly(result), diagnostics.find(({ severity }) => severity === 'note')?.message]
      .filter(Boolean)
      .join('\n');
    const elsewhere = diagnostics.filter(({ severity, file }) => severity === 'note' && file !== undefined);
    const relatedInformation = elsewhere.flatMap((note) => this.related(note, note.message));
    const range = this.restOfLine({ line: this.lineOf(job) });
    return [
      ...shown,
      { range, severity: Severity.Warning, source: 'refines', code: verdict, message, relatedInformation },
    ];
  }

  private converted(diagnostic: Diagnostic, severity: lsp.DiagnosticSeverity): lsp.Diagnostic {
    const { message, label, help } = diagnostic;
    const text = [label ? `${message}: ${label}` : message, help && `help: ${help}`].filter(Boolean).join('\n');
    return { range: this.document.rangeOf(diagnostic), severity, source: 'refines', message: text };
  }

  /** An error that lies in another file, shown at a place in this one. */
  private pointingAt(diagnostic: Diagnostic, place: { line: number; column?: number }): lsp.Diagnostic {
    const { file, line, message } = diagnostic;
    const text = file === undefined ? message : `${basename(file)}:${line}: ${message}`;
    const made = this.converted({ ...diagnostic, message: text }, Severity.Error);
    return { ...made, range: this.restOfLine(place), relatedInformation: this.related(diagnostic, message) };
  }

  private restOfLine({ line, column = 1 }: { line: number; column?: number }): lsp.Range {
    const endColumn = [...lineText(this.document.source, line).trimEnd()].length + 1;
    return this.document.rangeOf({ line, column, endLine: line, endColumn });
  }

  private related(place: Partial<Diagnostic>, message: string): lsp.DiagnosticRelatedInformation[] {
    const { file } = place;
    if (file === undefined) return [];
    if (!this.documents.has(file)) this.documents.set(file, this.workspace.documentAt(file));
    const document = this.documents.get(file);
    return document ? [{ location: { uri: document.uri, range: document.rangeOf(place) }, message }] : [];
  }

  /** A long run loses its middle. */
  private stepsOf({ counterexample, implementation }: Result): lsp.DiagnosticRelatedInformation[] {
    if (!counterexample) return [];
    const calls = (counterexample.calls ?? []).flatMap((row) =>
      this.related({ file: implementation }, `${showCall(row)}: ${row.state ? showState(row.state) : 'fails'}`),
    );
    const runs = runsOf(counterexample).flatMap(({ steps }) => [
      ...this.related(
        steps[0] ?? { file: implementation },
        `start: ${showState(counterexample.initial) || 'any state'}`,
      ),
      ...steps
        .filter((_, at) => at < MOST_STEPS / 2 || at >= steps.length - MOST_STEPS / 2)
        .flatMap((step) => this.related(step, `step ${step.number}: ${stepText(step)}`)),
    ]);
    return [...calls, ...runs];
  }
}
