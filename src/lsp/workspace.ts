// Keeps the results of the open files up to date. A result is known by the fingerprint of its request, so an edit costs
// only the checks that it touches, and a check whose fingerprint nobody wants any more is stopped.
import { resolve } from 'node:path';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { fingerprint } from '../batch/inputs';
import { isManifestName } from '../batch/search';
import { WARM_UP } from '../batch/warm-up';
import { Watcher } from '../batch/watcher';
import type { Runner } from '../check/checker';
import type { Request } from '../check/request';
import { splitRequest } from '../check/split';
import { DEFAULT_OPTIONS } from '../result/options';
import type { Result } from '../result/result';
import { type Unsaved, useUnsaved } from '../source/files';
import { Document } from './document';
import { type Pairing, pairingOf } from './pairing';

/** A check as quick as this reports no progress, so that the lines do not flicker. */
const QUICK_MILLISECONDS = 300;

export interface Job {
  readonly request: Request;
  readonly key: string;
  /** The files that it may read. */
  readonly paths: readonly string[];
  result?: Result;
  /** What would be said if the time ran out now. */
  interim?: Result;
}

export interface Entry {
  document: Document;
  pairing?: Pairing;
  /** The checks that are run for its sake. */
  jobs: readonly Job[];
}

/** Declarations alone are there to be included, so they answer to no specification, and may leave nothing to prove. */
function ownRequests({ smallFile: file }: Document, { requests }: Pairing): readonly Request[] {
  if (file?.language !== 'gcl' || !file.isBare || file.module) return requests;
  const hasClaims = file.declarations.some(({ kind }) => kind === 'proc' || kind === 'lemma');
  return hasClaims ? requests.slice(0, 1).map((request) => ({ ...request, specification: undefined })) : [];
}

/** A specification that no open program uses is asked whether it is feasible, if it speaks of final states alone. */
function requestsForUnused(document: Document): Request[] {
  const parsed = document.parse();
  const file = Array.isArray(parsed) ? undefined : parsed.file;
  const isPlain =
    file?.language === 'pre' &&
    !file.isBare &&
    file.clauses.every(({ kind }) => /^(bare|pre|post|changes)$/.test(kind));
  return isPlain ? [{ command: 'feasible', implementation: document.path, options: DEFAULT_OPTIONS }] : [];
}

export class Workspace {
  /** By URI, with the one that was edited last at the end. */
  readonly entries = new Map<string, Entry>();
  private readonly watcher = new Watcher();
  private jobs = new Map<string, Job>();
  private running?: { readonly job?: Job; readonly abort: AbortController };
  private unsaved: Unsaved = {};
  private isDue = false;
  private isWarm = false;
  private isClosed = false;

  /** `changed` is called whenever there may be something new to show. */
  constructor(
    private readonly runner: Runner,
    private readonly changed: () => void,
    private readonly failed: (error: unknown) => void,
  ) {
    this.followDisk().catch(failed);
  }

  update(text: TextDocument): void {
    const earlier = this.entries.get(text.uri);
    const document = new Document(text, earlier?.document);
    this.entries.delete(text.uri);
    this.entries.set(text.uri, { jobs: [], pairing: earlier?.pairing, document });
    this.schedule(!earlier || isManifestName(text.uri.replace(/.*\//, '')));
  }

  remove(uri: string): void {
    this.entries.delete(uri);
    this.schedule(true);
  }

  /** A burst of edits is planned for once. With `pairsMayDiffer`, each file's specification is looked for afresh. */
  schedule(pairsMayDiffer: boolean): void {
    if (pairsMayDiffer) for (const entry of this.entries.values()) entry.pairing = undefined;
    if (!this.isDue) setImmediate(() => this.settle());
    this.isDue = true;
  }

  /** Does any planning that is due, so that the entries fit the latest edits. */
  settle(): void {
    if (!this.isDue || this.isClosed) return;
    this.isDue = false;
    try {
      this.plan();
      this.next();
      this.changed();
    } catch (error) {
      this.failed(error);
    }
  }

  /** The open version of a file, or else the one on the disk. */
  documentAt(path: string): Document | undefined {
    const open = [...this.entries.values()].find(({ document }) => document.path === resolve(path));
    return open?.document ?? Document.fromDisk(resolve(path));
  }

  /** The checks that read a file, its own first. */
  jobsReading({ document, jobs }: Entry): Job[] {
    return [...new Set([...jobs, ...[...this.jobs.values()].filter(({ paths }) => paths.includes(document.path))])];
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.watcher.stir();
    return this.runner.close();
  }

  private plan(): void {
    const entries = [...this.entries.values()].reverse();
    this.unsaved = Object.fromEntries(entries.map(({ document }) => [document.path, document.raw]));
    useUnsaved(this.unsaved);
    const [earlier, jobs] = [this.jobs, new Map<string, Job>()];
    const jobFor = (request: Request): Job => {
      const { key, paths } = fingerprint(request);
      const job = jobs.get(key) ?? earlier.get(key) ?? { request, key, paths: paths.map((path) => resolve(path)) };
      jobs.set(key, job);
      return job;
    };
    const served = entries.filter(({ document }) => document.kind);
    for (const entry of served) {
      entry.pairing ??= pairingOf(entry.document.path);
      entry.jobs = ownRequests(entry.document, entry.pairing).flatMap(splitRequest).map(jobFor);
    }
    this.jobs = jobs;
    for (const entry of served)
      if (this.jobsReading(entry).length === 0) entry.jobs = requestsForUnused(entry.document).map(jobFor);
  }

  /** The checks of the file that was edited last come first, and do not wait for those of another. */
  private next(): void {
    const waiting = [...this.entries.values()].reverse().flatMap((entry) => this.jobsReading(entry));
    const job = waiting.find(({ result }) => !result);
    if (this.running) {
      if (this.running.job !== job) this.running.abort.abort();
    } else if (job || (!this.isWarm && this.jobs.size > 0)) this.run(job).catch(this.failed);
  }

  /** With no job it loads Z3, which the first checks may not have needed. */
  private async run(job?: Job): Promise<void> {
    const abort = new AbortController();
    this.running = { job, abort };
    this.isWarm ||= !job;
    const interim = (result: Result): void => {
      if (job) job.interim = result;
      if (result.timeMs > QUICK_MILLISECONDS) this.changed();
    };
    const request = job ? { ...job.request, unsaved: this.unsaved } : WARM_UP;
    const result = await this.runner.run(request, { signal: abort.signal, interim });
    this.running = undefined;
    if (this.isClosed) return;
    // A file on the disk may have been saved while the check read it.
    if (job && !abort.signal.aborted && fingerprint(job.request).key === job.key) job.result = result;
    this.isDue = true;
    this.settle();
  }

  /** Not every client reports changes to files that are not open. */
  private async followDisk(): Promise<void> {
    for (let [milliseconds, followed] = [0, '']; !this.isClosed; ) {
      const paths = [...this.entries.values()].flatMap(({ pairing, jobs }) => [
        ...(pairing?.definedBy ?? []),
        ...jobs.flatMap((job) => job.paths),
      ]);
      if (paths.toSorted().join() !== followed) this.watcher.follow(paths);
      followed = paths.toSorted().join();
      await this.watcher.next(milliseconds);
      const started = performance.now();
      this.schedule(true);
      this.settle();
      milliseconds = performance.now() - started;
    }
  }
}
