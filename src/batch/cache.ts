// Keeps results, so that an unchanged check is not run again.
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Listener, Runner } from '../check/checker';
import type { Request } from '../check/request';
import type { Result } from '../result/result';
import { installedFile } from '../source/installation';
import { productVersion, solverVersion } from '../source/versions';
import { causeOf, writeWhole } from '../source/write';
import { digest, fingerprint } from './inputs';
import { libraryFiles } from './listing';

/** Results by the fingerprint of their request. A `Map` is one. */
export interface Store {
  get(key: string): Result | undefined;
  set(key: string, result: Result): void;
}

/** One file for each result, whose first line is a checksum. Any number of runs may share the folder. */
export class DiskCache implements Store {
  /** The checker's code and library are part of it, since builds from between two releases share a version. */
  private readonly engine = digest(
    productVersion(),
    solverVersion(),
    readFileSync(installedFile('dist', 'check-thread.bundle.js')),
    ...libraryFiles().map((path) => readFileSync(path)),
  );
  private hasWarned = false;

  constructor(
    private readonly folder: string,
    private readonly warn: (message: string) => void,
  ) {}

  get(key: string): Result | undefined {
    try {
      const [checksum, text] = readFileSync(this.pathOf(key), 'utf8').split('\n');
      return checksum === digest(this.engine, key, text) ? { ...JSON.parse(text), cached: true } : undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, result: Result): void {
    // Any other verdict might be bettered by a quieter machine.
    if (result.verdict !== 'proved' && result.verdict !== 'refuted') return;
    const [path, text] = [this.pathOf(key), JSON.stringify(result)];
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeWhole(path, `${digest(this.engine, key, text)}\n${text}\n`);
    } catch (error) {
      if (!this.hasWarned) this.warn(`cannot write to the cache ${this.folder}: ${causeOf(error)}`);
      this.hasWarned = true;
    }
  }

  private pathOf(key: string): string {
    const name = digest(this.engine, key);
    return join(this.folder, name.slice(0, 2), name.slice(2));
  }
}

/** A runner that answers from the store where it can, and fills the store where it cannot. */
export class Remembering implements Runner {
  private closings = 0;

  constructor(
    private readonly runner: Runner,
    private readonly store: Store,
  ) {}

  async run(request: Request, listener?: Listener): Promise<Result> {
    const { key, paths } = fingerprint(request);
    // A certificate is written only by a check that runs.
    const known = request.options.certificate === undefined && this.store.get(key);
    if (known) return known;
    const closings = this.closings;
    const result = await this.runner.run(request, listener);
    const covered = (result.includes ?? []).every((read) => paths.some((path) => resolve(path) === resolve(read)));
    // The check may have been cut short, or have read a file that was saved meanwhile.
    if (covered && closings === this.closings && fingerprint(request).key === key) this.store.set(key, result);
    return result;
  }

  close(): Promise<void> {
    this.closings++;
    return this.runner.close();
  }
}
