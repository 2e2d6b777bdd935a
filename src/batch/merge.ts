// Joins stored reports into one.
import { readFileSync } from 'node:fs';
import { type Graded, type GradedReport, gradedReport, judged, type Shard } from '../result/graded';
import { type Diagnostic, omission, rejectFile } from '../source/diagnostic';
import { REPORT } from './report-schema';
import { interleave } from './shard';

interface Part extends GradedReport {
  readonly file: string;
}

const HOW_TO_WRITE = 'merge reads what `refines batch --format json` writes';
const MOST_LISTED = 10;

function readPart(file: string): Part {
  let content: unknown;
  try {
    const bytes = readFileSync(file);
    // PowerShell's `>` writes UTF-16.
    content = JSON.parse(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code) rejectFile(file, code === 'ENOENT' ? 'no such file' : `cannot read the file (${code})`);
    rejectFile(file, 'this is not JSON, or it was cut short', HOW_TO_WRITE);
  }
  const [issue] = REPORT.safeParse(content).error?.issues ?? [];
  if (issue) rejectFile(file, `this is not a report: \`${issue.path.join('.')}\` is missing or wrong`, HOW_TO_WRITE);
  return { ...(content as GradedReport), file };
}

function joinShards(parts: readonly Part[], { count }: Shard, others: readonly Part[]): Graded[] {
  const byIndex = new Map<number | undefined, Part>();
  for (const part of parts) {
    const earlier = byIndex.get(part.shard?.index);
    if (earlier) rejectFile(part.file, `shard ${part.shard?.index}/${count} is given twice, also in ${earlier.file}`);
    byIndex.set(part.shard?.index, part);
  }
  const indices = Array.from({ length: count }, (_, at) => at + 1);
  const missing = indices.filter((index) => !byIndex.has(index)).map((index) => `${index}/${count}`);
  if (missing.length > 0) {
    const listed = missing.slice(0, MOST_LISTED).join(', ') + (missing.length > MOST_LISTED ? ' and more' : '');
    const stranger = others.find(({ shard }) => shard);
    rejectFile(
      undefined,
      missing.length === 1 ? `shard ${listed} is missing` : `shards ${listed} are missing`,
      stranger && `${stranger.file} is from another batch than ${parts[0].file}, or from another split of it`,
    );
  }
  const [first, ...rest] = parts.filter(({ shard }) => shard?.contents);
  const stale = rest.find(({ shard }) => shard?.contents !== first.shard?.contents);
  if (stale) {
    const message = `this shard was made from other files or options than ${first.file}`;
    rejectFile(stale.file, message, 'one is left from an earlier run; run all the shards again');
  }
  return interleave(indices.map((index) => (byIndex.get(index) as Part).results));
}

function versionWarnings(fellows: readonly Part[]): Diagnostic[] {
  const older = fellows.filter(({ shard }) => !shard?.contents);
  const message = 'an earlier version wrote this shard, so it may be from other files than the rest';
  return older.length < fellows.length ? older.map(({ file }) => omission(file, message)) : [];
}

/** Shards come back in the order of their whole batch, which must be complete. Other reports follow one another. */
export function mergeReports(files: readonly string[], strict = false): GradedReport {
  const parts = files.map(readPart);
  const batchOf = ({ shard }: Part): string | undefined => shard && `${shard.count} ${shard.batch}`;
  const wholes = parts.flatMap((part): Part[] => {
    if (!part.shard) return [part];
    const fellows = parts.filter((other) => batchOf(other) === batchOf(part));
    const others = parts.filter((other) => batchOf(other) !== batchOf(part));
    if (part !== fellows[0]) return [];
    const warnings = [...fellows.flatMap((each) => each.warnings ?? []), ...versionWarnings(fellows)];
    return [{ ...part, results: joinShards(fellows, part.shard, others), warnings }];
  });
  return gradedReport(
    wholes.flatMap(({ results }) => results),
    parts.reduce((sum, { unfinished = 0 }) => sum + unfinished, 0),
    {
      warnings: wholes.flatMap(({ warnings = [] }) => warnings.map((warning) => judged(warning, strict))),
      missing: wholes.flatMap(({ missing = [] }) => missing),
    },
  );
}
