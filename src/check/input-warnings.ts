// Warnings about the files of a check as wholes, whatever the command makes of them.
import { encodingWarnings } from '../source/decode';
import { type Diagnostic, InputError, omission } from '../source/diagnostic';
import { type Input, readSource } from '../source/read';
import { openInput, parseGcl } from './files';
import type { Request } from './request';

const CLAIMS = new Set(['assert', 'claim', 'specification', 'bound', 'lemma', 'inv']);

/** Whether a syntax tree, or any part of one, states something that a check could find false. */
function claimsAnything(node: unknown): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const { kind, invariants, pre, post, span, ...parts } = node as Record<string, unknown>;
  // A function's bound says nothing of the program.
  if (kind === 'function') return false;
  const hasClauses = [invariants, pre, post].some((clauses) => Array.isArray(clauses) && clauses.length > 0);
  return hasClauses || CLAIMS.has(kind as string) || Object.values(parts).some(claimsAnything);
}

function unannotatedWarnings(input: Input): Diagnostic[] {
  const file = openInput(input);
  const isOccam = file.language === 'occam';
  if (file.language === 'pre' || (!isOccam && claimsAnything(parseGcl(file)))) return [];
  const shown = isOccam ? 'it cannot deadlock or diverge' : 'it ends without failing';
  const message = `this program has no specification and no annotation, so a proof shows only that ${shown}`;
  const least = isOccam ? 'deadlock-free' : 'post true';
  return [omission(file.source.name, message, `give it a .pre file; \`${least}\` asks no more than this`)];
}

/** The check itself reports a file that cannot be read. */
function unlessBad(warnings: () => Diagnostic[]): Diagnostic[] {
  try {
    return warnings();
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return [];
    throw error;
  }
}

export function warningsOnEncodings(inputs: readonly Input[]): Diagnostic[] {
  return inputs.flatMap((input) => unlessBad(() => encodingWarnings(readSource(input))));
}

export function warningsOnRequest({ command, implementation, specification, inBatch }: Request): Diagnostic[] {
  const isAlone = inBatch && command === 'check' && specification === undefined;
  return [
    ...warningsOnEncodings([implementation, specification].filter((input) => typeof input === 'string')),
    ...(isAlone ? unlessBad(() => unannotatedWarnings(implementation)) : []),
  ];
}
