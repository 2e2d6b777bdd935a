import { rejectFile } from './diagnostic';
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

function decodeBytes(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const latin1 = Buffer.from(bytes).toString('latin1');
    return latin1.replace(/^\xef\xbb\xbf/, '').replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
  }
}

export function checkSize(name: string, bytes: number): void {
  if (bytes > LIMITS.fileBytes) rejectFile(name, `the file is larger than the limit of ${LIMITS.fileBytes >> 20} MB`);
}

/** Makes text as people save it the same as a clean file. */
export function sourceFromText(name: string, text: string): Source {
  checkSize(name, text.length);
  if (text.includes('\0')) rejectFile(name, 'this is a binary file, not text', 'save it as plain text');
  const clean = text
    .replace(/[\ufeff\u200b\u2060\u00ad]/g, '')
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
    .replace(/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
    .normalize('NFC');
  // Old DOS editors end a file with Ctrl-Z.
  return { name, text: clean.endsWith('\x1a') ? clean.slice(0, -1) : clean };
}

export function sourceFromBytes(name: string, bytes: Uint8Array): Source {
  return sourceFromText(name, decodeBytes(bytes));
}
