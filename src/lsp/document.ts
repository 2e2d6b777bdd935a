// One version of a file, with the means to go between the protocol's positions and the checker's.
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Position, Range } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Alignment, type Place } from '../editor/alignment';
import { type Reading, read } from '../editor/reading';
import { type FileKind, kindOf } from '../editor/words';
import { type Diagnostic, InputError } from '../source/diagnostic';
import { installedFile } from '../source/installation';
import { readSource } from '../source/read';
import type { Source } from '../source/source';
import type { GclFile } from '../syntax/gcl/tree';

const EXTENSIONS: Readonly<Record<string, string>> = { gcl: 'gcl', pre: 'pre', occam: 'occ', laws: 'laws' };

const SMALL_FILE = 20_000;

/** A text with no file gets a path in a folder that does not exist, so it has no neighbours. */
function pathOf({ uri, languageId }: TextDocument): string {
  if (uri.startsWith('file:')) return fileURLToPath(uri);
  const name = uri.replace(/[^\w.-]+/g, '-');
  return installedFile('unsaved', kindOf(name) ? name : `${name}.${EXTENSIONS[languageId.replace('refines-', '')]}`);
}

export class Document {
  readonly path: string;
  readonly kind?: FileKind;
  private readonly text: TextDocument;
  private readonly alignment: Alignment;
  private parsed?: Reading | Diagnostic[];
  /** The last version that could be parsed, if this one cannot. */
  private sound?: Document;

  /** The library changes `given` in place, so it is copied. */
  constructor(given: TextDocument, earlier?: Document) {
    this.text = TextDocument.create(given.uri, given.languageId, given.version, given.getText());
    this.path = pathOf(given);
    this.kind = kindOf(this.path);
    this.alignment = new Alignment(this.path, given.getText());
    this.sound = earlier?.parsed && !Array.isArray(earlier.parsed) ? earlier : earlier?.sound;
  }

  /** Nothing if the file cannot be read. */
  static fromDisk(path: string): Document | undefined {
    try {
      return new Document(TextDocument.create(pathToFileURL(path).href, '', 0, readSource(path).text));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  get uri(): string {
    return this.text.uri;
  }

  get version(): number {
    return this.text.version;
  }

  get raw(): string {
    return this.text.getText();
  }

  get source(): Source {
    return this.alignment.source;
  }

  get lineEnd(): string {
    return this.raw.match(/\r\n?|\n/)?.[0] ?? '\n';
  }

  /** Its reading, or its syntax errors. */
  parse(): Reading | Diagnostic[] {
    this.parsed ??= read(this.source);
    if (!Array.isArray(this.parsed)) this.sound = undefined;
    return this.parsed;
  }

  /** Its tree, unless it is broken, or so large that parsing it at each edit would hold up the server. */
  get smallFile(): GclFile | undefined {
    const parsed = this.raw.length <= SMALL_FILE ? this.parse() : [];
    return Array.isArray(parsed) ? undefined : parsed.file;
  }

  /** While the text is broken, it is that of the last sound version. `inReading` and `spanInReading` allow for that. */
  get reading(): Reading | undefined {
    const parsed = this.parse();
    return Array.isArray(parsed) ? this.sound?.reading : parsed;
  }

  offsetAt(position: Position): number {
    return this.alignment.toClean(this.text.offsetAt(position));
  }

  positionAt(offset: number): Position {
    return this.text.positionAt(this.alignment.toRaw(offset));
  }

  rangeOf(place: Place): Range {
    const [start, end] = this.alignment.rangeOf(place).map((offset) => this.text.positionAt(offset));
    return { start, end };
  }

  /** From an offset in this text to one in that of `reading`. */
  inReading(offset: number): number {
    return shifted(offset, this.source.text, this.reading?.definitions.source.text);
  }

  spanInReading({ start, end }: { readonly start: number; readonly end: number }): Range {
    const then = this.reading?.definitions.source.text ?? '';
    const [from, to] = [start, end].map((offset) => this.positionAt(shifted(offset, then, this.source.text)));
    return { start: from, end: to };
  }
}

/** Takes two texts to differ in one stretch. An offset within that goes to its start. */
function shifted(offset: number, from: string, to = from): number {
  if (from === to) return offset;
  let [head, tail] = [0, 0];
  const shorter = Math.min(from.length, to.length);
  while (head < Math.min(shorter, offset) && from[head] === to[head]) head++;
  if (head === offset) return offset;
  while (tail < shorter - head && from[from.length - 1 - tail] === to[to.length - 1 - tail]) tail++;
  return offset >= from.length - tail ? offset + to.length - from.length : head;
}
