// A file's text in the HTML report.
import { lineMarks, SIGNS } from '../src/report/marks';
import type { Result } from '../src/result/result';
import type { Diagnostic } from '../src/source/diagnostic';
import { element, list, makeCurrent } from './dom';

/** A line, with the part that a diagnostic points at marked. */
function lineContent(text: string, number: number, diagnostics: readonly Diagnostic[]): HTMLElement {
  const found = diagnostics.find(({ line = 0, endLine = line }) => line <= number && number <= endLine);
  if (!found) return element('code', '', text);
  const characters = [...text];
  const from = found.line === number ? (found.column ?? 1) - 1 : 0;
  const to = found.endLine === number && found.endColumn ? found.endColumn - 1 : characters.length;
  const part = (start: number, end?: number): string => characters.slice(start, end).join('');
  return element('code', '', part(0, from), element('mark', found.severity, part(from, to)), part(to));
}

/** One file, with numbered lines. */
export class SourceView {
  readonly root: HTMLElement;
  private readonly pane: HTMLElement;

  constructor(
    readonly file: string,
    text: string,
    result: Result,
  ) {
    const own = result.diagnostics.filter((diagnostic) => diagnostic.file === file);
    const lines = text.replace(/\n$/, '').split('\n');
    const items = lines.map((line, at) => element('li', '', lineContent(line, at + 1, own)));
    for (const { line, status, sentences } of lineMarks([result], file)) {
      const sign = Object.assign(element('span', `status ${status}`), { title: sentences.join('\n') });
      sign.dataset.sign = SIGNS[status];
      items[line - 1]?.append(sign);
    }
    this.pane = list('ol', 'pane source', items);
    this.root = element('figure', '', element('figcaption', '', file), this.pane);
  }

  /** Shows where the run is, which may be in another file. */
  pointAt(place?: { readonly file?: string; readonly line?: number }): void {
    const line = place?.file === this.file ? this.pane.children[(place.line ?? 1) - 1] : undefined;
    makeCurrent(this.pane, line as HTMLElement | undefined);
  }
}
