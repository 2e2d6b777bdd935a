import { lineText, positionAt, type Span } from './source';

export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly endLine?: number;
  /** The column just past the last character. */
  readonly endColumn?: number;
  /** The text of `line`, so that a report can quote it without the file. Left out when it is very long. */
  readonly sourceLine?: string;
  /** Stands beside the underline, such as a failing conjunct with its values filled in. */
  readonly label?: string;
  /** A likely fix. */
  readonly help?: string;
  /** Set where a batch passes over something. Under `--strict` that is an error. */
  readonly unchecked?: true;
}

export type Remarks = Pick<Diagnostic, 'label' | 'help'>;

const LONGEST_QUOTED_LINE = 4000;

export function diagnose(
  severity: Diagnostic['severity'],
  span: Span,
  message: string,
  remarks: Remarks = {},
): Diagnostic {
  const { line, column } = positionAt(span.source, span.start);
  const end = positionAt(span.source, span.end);
  const sourceLine = lineText(span.source, line);
  return {
    severity,
    message,
    file: span.source.name,
    line,
    column,
    endLine: end.line,
    endColumn: end.column,
    ...(sourceLine.length <= LONGEST_QUOTED_LINE && { sourceLine }),
    ...(remarks.label && { label: remarks.label }),
    ...(remarks.help && { help: remarks.help }),
  };
}

/** Bad input. It unwinds to the edge of the check, where it becomes the verdict `error`. */
export class InputError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function reject(span: Span, message: string, help?: string): never {
  throw new InputError(diagnose('error', span, message, { help }));
}

/** About a file as a whole, or, without `file`, about the usage. */
export function fileDiagnostic(
  severity: Diagnostic['severity'],
  file: string | undefined,
  message: string,
  help?: string,
): Diagnostic {
  return { severity, message, ...(file !== undefined && { file, line: 1, column: 1 }), ...(help && { help }) };
}

/** A warning that something goes unchecked. */
export function omission(file: string | undefined, message: string, help?: string): Diagnostic {
  return { ...fileDiagnostic('warning', file, message, help), unchecked: true };
}

/** For a fault that has no place within the file, or, without `file`, for bad usage. */
export function rejectFile(file: string | undefined, message: string, help?: string): never {
  throw new InputError(fileDiagnostic('error', file, message, help));
}
