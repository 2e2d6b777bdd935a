// Where reports go: standard output, and the files of --output and --report.
import { appendFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Options as Flag } from 'yargs';
import { resultOf } from '../check/request';
import { diagnosticLines } from '../report/diagnostic-text';
import { FORMATS, type Format, render, type Settings } from '../report/formats';
import { inert, painter, wantsColour } from '../report/style';
import { EXPECT_PROOF, type GradedReport, grade, gradedReport } from '../result/graded';
import { DEFAULT_OPTIONS } from '../result/options';
import { EXIT_CODES } from '../result/result';
import { type Diagnostic, InputError, rejectFile } from '../source/diagnostic';
import { realPath } from '../source/files';
import { languageOf } from '../source/read';
import { causeOf, checkWritable, replacedBy, standardStreamAt, writeWhole } from '../source/write';
import { type Arguments, listOf, textOf, valueFlag } from './flags';
import type { Words } from './words';

export const OUTPUT_FLAGS: Record<string, Flag> = {
  format: valueFlag('Output:', 'The report', 'text', FORMATS),
  output: valueFlag('Output:', 'Write the report to this file in place of stdout'),
  report: valueFlag('Output:', 'Also write FORMAT=FILE; may be repeated'),
  explain: { type: 'boolean', describe: 'Show the invariants and bounds that were inferred', group: 'Output:' },
  verbose: { type: 'boolean', describe: 'Log each step of the work to stderr', group: 'Output:' },
};

const FORMATS_BY_EXTENSION = new Map<string, Format>([
  ['.json', 'json'],
  ['.xml', 'junit'],
  ['.sarif', 'sarif'],
  ['.csv', 'csv'],
  ['.html', 'html'],
]);

interface Destination {
  readonly format: Format;
  /** Without it, standard output. */
  readonly file?: string;
}

function formatOfFile(file: string): Format | undefined {
  return FORMATS_BY_EXTENSION.get(extname(file).toLowerCase());
}

function destination(format: Format, file: string | undefined): Destination {
  const isStdout = file === undefined || file === '-' || standardStreamAt(file) === process.stdout;
  return isStdout ? { format } : { format, file };
}

function furtherReport(text: string): Destination {
  const named = FORMATS.find((format) => text.startsWith(`${format}=`));
  const file = named ? text.slice(named.length + 1) : text;
  const format = named ?? (text.includes('=') ? undefined : formatOfFile(file));
  if (format && file) return destination(format, file);
  return rejectFile(
    undefined,
    '--report takes FORMAT=FILE, as in junit=results.xml',
    `the formats are ${FORMATS.join(', ')}`,
  );
}

function destinationsOf(argv: Arguments): Destination[] {
  if (listOf(argv, 'output').length > 1)
    rejectFile(undefined, '--output is given twice', 'write further files with --report FORMAT=FILE');
  const file = textOf(argv, 'output');
  const format = (textOf(argv, 'format') as Format | undefined) ?? formatOfFile(file ?? '') ?? 'text';
  return [destination(format, file), ...listOf(argv, 'report').map(furtherReport)];
}

function cannotWrite(file: string, cause: string): Diagnostic {
  return { severity: 'error', message: `cannot write ${file}: ${cause}` };
}

/** A message about the run itself, on stderr. */
export function complain(diagnostic: Diagnostic): void {
  const lines = diagnosticLines(diagnostic, painter(wantsColour(process.stderr))).join('\n');
  process.stderr.write(inert(`${diagnostic.severity === 'error' ? 'error: ' : ''}${lines}\n`));
}

/** Why a report cannot or must not be written there. A file that may be written joins those that are `taken`. */
function obstacleTo(file: string, taken: Set<string>): string | undefined {
  try {
    const target = replacedBy(file);
    const isSource = (path = ''): boolean => languageOf(path) !== undefined || /\.(laws|ya?ml)$/i.test(path);
    if (isSource(file) || isSource(target)) return 'it is named like an input';
    if (target && taken.has(target)) return 'this run already uses it';
    checkWritable(file);
    if (target) taken.add(target);
    return undefined;
  } catch (error) {
    return causeOf(error);
  }
}

/** As many of the reports as can be told from a command line that is bad. */
function intendedDestinations({ command, flags }: Words): Destination[] {
  const valuesOf = (flag: string): string[] =>
    flags.flatMap(({ spelling, value }) => (spelling === `--${flag}` && value ? value : []));
  const format = FORMATS.find((each) => each === valuesOf('format').at(-1));
  if (!('output' in command.flags)) return [{ format: format ?? 'text' }];
  const outputs = valuesOf('output').map((file) => destination(format ?? formatOfFile(file) ?? 'text', file));
  const reports = valuesOf('report').flatMap((text) => {
    const [, name, file = text] = text.match(/^(\w*)=(.+)$/s) ?? [];
    const intended = FORMATS.find((each) => each === name) ?? formatOfFile(file);
    return intended ? destination(intended, file) : [];
  });
  return [...(outputs.length > 0 ? outputs : [{ format: format ?? 'text' }]), ...reports];
}

export class Output {
  private constructor(
    private readonly destinations: readonly Destination[],
    private readonly settings: Omit<Settings, 'colour'>,
  ) {}

  /** Refuses a file that cannot or must not be written, so that no long run is lost at its end. */
  static of(argv: Arguments, inputs: readonly string[], batch = false): Output {
    const destinations = destinationsOf(argv);
    const taken = new Set(inputs.map(realPath));
    for (const { file } of destinations) {
      const obstacle = file && obstacleTo(file, taken);
      if (obstacle) throw new InputError(cannotWrite(file, obstacle));
    }
    return new Output(destinations, { explain: argv.explain === true, batch, subject: inputs[0] });
  }

  /** For bad usage: every report that was asked for and may be written. */
  static salvaged(words: Words): Output {
    const taken = new Set(words.operands.map(realPath));
    const destinations = intendedDestinations(words).filter(({ file }) => !file || !obstacleTo(file, taken));
    return new Output(destinations, { explain: false, batch: false, subject: words.operands[0] });
  }

  /** Whether a person who reads stdout sees the totals there. */
  get showsSummary(): boolean {
    return this.destinations.some(({ format, file }) => !file && (format === 'text' || format === 'github'));
  }

  /** Writes the report everywhere. Returns `exitCode`, unless a file could not be written. */
  async deliver(report: GradedReport, exitCode: number, destinations = this.destinations): Promise<number> {
    let code = exitCode;
    const attempt = (file: string, write: () => void): void => {
      try {
        write();
      } catch (error) {
        complain(cannotWrite(file, causeOf(error)));
        code = EXIT_CODES.error;
      }
    };
    for (const { format, file } of destinations) {
      const colour = !file && wantsColour(process.stdout);
      const text = await render(format, report, { ...this.settings, colour });
      if (file) attempt(file, () => writeWhole(file, text));
      else process.stdout.write(text);
    }
    const summaryFile = process.env.GITHUB_STEP_SUMMARY;
    if (summaryFile && destinations.some(({ format }) => format === 'github')) {
      const summary = (await import('../report/github')).jobSummary(report);
      attempt(summaryFile, () => appendFileSync(summaryFile, summary));
    }
    return code;
  }

  /** Bad usage is a result like any other, so that a script still gets its report, and never a stale one. */
  refuse(error: unknown): Promise<number> {
    if (!(error instanceof InputError)) throw error;
    complain(error.diagnostic);
    const request = { command: 'check', implementation: '', options: DEFAULT_OPTIONS } as const;
    const result = resultOf(request, { verdict: 'error', diagnostics: [error.diagnostic] }, 0);
    const unread = this.destinations.filter(({ format, file }) => file || format !== 'text');
    return this.deliver(gradedReport([grade(result, EXPECT_PROOF)]), EXIT_CODES.error, unread);
  }
}
