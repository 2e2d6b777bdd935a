// Splits a batch among machines.
import { basename } from 'node:path';
import type { Shard } from '../result/graded';
import { rejectFile } from '../source/diagnostic';
import { inputName } from '../source/read';
import type { Check } from './check';
import { digest, inputsOf, textOf } from './inputs';

export type Share = Pick<Shard, 'index' | 'count'>;

export function parseShare(text: string): Share {
  const [index, count] = text
    .match(/^(\d{1,6})\/(\d{1,6})$/)
    ?.slice(1)
    .map(Number) ?? [0, 0];
  if (index < 1 || index > count) rejectFile(undefined, '--shard takes I/N with I from 1 to N, as in 2/4');
  return { index, count };
}

/** All that decides whether a check passes, without what may differ between machines: paths, line ends and the limit. */
function contentsOf({ request, expectation, strict = false }: Check): string {
  const { timeout, include, certificate, ...options } = request.options;
  const texts = [...inputsOf(request)].flatMap(([path, bytes]) => (bytes ? (textOf(path, bytes) ?? bytes) : []));
  const terms = [Object.entries(options).sort(), expectation.expect, expectation.maxPoints, strict, request.question];
  return digest(JSON.stringify(terms), ...texts);
}

/** Checks are dealt out like cards, so that hard neighbours land on different machines. */
export function shardOf(checks: readonly Check[], { index, count }: Share): { checks: Check[]; shard: Shard } {
  // Machines may keep the files in different folders.
  const names = checks.map(({ request, expectation }) =>
    [request.command, expectation.submission, basename(inputName(request.implementation))].join(),
  );
  return {
    checks: checks.filter((_, at) => at % count === index - 1),
    shard: {
      index,
      count,
      batch: digest(names.join('\n').normalize('NFC')).slice(0, 16),
      contents: digest(checks.map(contentsOf).join()).slice(0, 32),
    },
  };
}

/** Undoes the dealing. */
export function interleave<T>(shards: readonly (readonly T[])[]): T[] {
  const rounds = shards.reduce((most, { length }) => Math.max(most, length), 0);
  return Array.from({ length: rounds }, (_, at) => shards.flatMap((shard) => shard.slice(at, at + 1))).flat();
}
