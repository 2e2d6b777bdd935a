import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

const HEADER_BYTES = 8;
const CUSTOM_SECTION = 0;

/** Where the custom sections at the end begin. They hold 5 MB of names that only a debugger reads. */
function endOfCode(file: number): number {
  const { size } = fstatSync(file);
  const head = new Uint8Array(6);
  let end = HEADER_BYTES;
  for (let at = HEADER_BYTES; at < size; ) {
    readSync(file, head, 0, head.length, at);
    // A section starts with its kind, and then its length in groups of seven bits.
    const digits = head.subarray(1, 2 + head.subarray(1).findIndex((byte) => byte < 128));
    at += 1 + digits.length + digits.reduceRight((length, byte) => length * 128 + (byte % 128), 0);
    if (head[0] !== CUSTOM_SECTION) end = at;
  }
  return end;
}

export function readZ3Binary(): ArrayBuffer {
  const file = openSync(require.resolve('z3-solver/build/z3-built.wasm'), 'r');
  try {
    const bytes = new Uint8Array(endOfCode(file));
    for (let done = 0, read = 1; read > 0 && done < bytes.length; done += read)
      read = readSync(file, bytes, done, bytes.length - done, done);
    return bytes.buffer;
  } finally {
    closeSync(file);
  }
}
