// From bytes and text as people save them to a clean source.
import { type Diagnostic, diagnose, rejectFile } from './diagnostic';
import { LIMITS } from './limits';
import type { Source } from './source';

/** Windows-1252 differs from Latin-1 only from 0x80 to 0x9f. Some releases of Node 20 decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no mark, mostly-ASCII text gives itself away by a zero in every other byte.
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (const [at, byte] of sample.entries()) if (byte === 0) zeros[at % 2]++;
  if (zeros[1] > sample.length / 5 && zeros[0] * 8 < zeros[1]) return 'utf-16le';
  if (zeros[0] > sample.length / 5 && zeros[1] * 8 < zeros[0]) return 'utf-16be';
  return undefined;
}

/** Over bytes as characters: one character of UTF-8 beyond ASCII, or else a stray byte, which is captured. */
const BEYOND_ASCII =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|([\x80-\xff])/g;
/** How UTF-8 starts its mark, its symbols and its Latin, Greek and Cyrillic letters. Windows-1252 seldom looks so. */
const TELLS_UTF8 = /^[\xc2-\xc5\xce-\xd1\xe2\xef]/;

/** No Western word has four such letters in a row, while most Cyrillic and East Asian ones do. A rule of dots is neither. */
const OTHER_CODE_PAGE = /(?!(.)\1)[\xa1-\xff]{4}/;

function fromWindows1252(byte: string): string {
  return WINDOWS_1252[byte.charCodeAt(0) - 0x80] ?? byte;
}

/** For bytes that are not all UTF-8. If they are not all Windows-1252 either, `clean` is the text before the first doubt. */
function decodeLegacy(bytes: Uint8Array): { text: string; clean?: string } {
  const raw = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  const utf8 = new TextDecoder();
  let [lead, isTelling] = [0, false];
  let firstStray: number | undefined;
  const mixed = raw.replace(BEYOND_ASCII, (match, stray: string | undefined, at: number) => {
    lead += stray ? -1 : 1;
    if (stray) firstStray ??= at;
    else isTelling ||= TELLS_UTF8.test(match);
    return stray ? fromWindows1252(stray) : utf8.decode(bytes.subarray(at, at + match.length));
  });
  if (isTelling || lead > 0) return { text: mixed, clean: utf8.decode(bytes.subarray(0, firstStray)) };
  const text = raw.replace(/[\x80-\x9f]/g, fromWindows1252);
  const foreign = raw.search(OTHER_CODE_PAGE);
  return foreign < 0 ? { text } : { text, clean: text.slice(0, foreign) };
}

function decodeBytes(bytes: Uint8Array): { text: string; clean?: string } {
  const order = utf16Order(bytes);
  if (order) return { text: new TextDecoder(order).decode(bytes) };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    return decodeLegacy(bytes);
  }
}

export function checkSize(name: string, bytes: number): void {
  if (bytes > LIMITS.fileBytes) rejectFile(name, `the file is larger than the limit of ${LIMITS.fileBytes >> 20} MB`);
}

/** With one spelling for each line end, space and accent, and without the characters that cannot be seen. */
export function plainText(text: string): string {
  return text
    .replace(/[\ufeff\u200b\u2060\u00ad]/g, '')
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
    .replace(/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
    .normalize('NFC');
}

/** Makes text as people save it the same as a clean file. */
export function sourceFromText(name: string, text: string): Source {
  checkSize(name, text.length);
  if (text.includes('\0')) rejectFile(name, 'this is a binary file, not text', 'save it as plain text');
  const clean = plainText(text);
  // Old DOS editors end a file with Ctrl-Z.
  return { name, text: clean.endsWith('\x1a') ? clean.slice(0, -1) : clean };
}

export function sourceFromBytes(name: string, bytes: Uint8Array): Source {
  const { text, clean } = decodeBytes(bytes);
  return { ...sourceFromText(name, text), ...(clean !== undefined && { strayAt: plainText(clean).length }) };
}

export function encodingWarnings(source: Source): Diagnostic[] {
  const { strayAt: start } = source;
  if (start === undefined) return [];
  const message = "the file's encoding is mixed or unknown, and this character was read as Windows-1252";
  return [diagnose('warning', { source, start, end: start + 1 }, message, { help: 'save the whole file as UTF-8' })];
}
