import { type FSWatcher, watch } from 'node:fs';
import { dirname } from 'node:path';

/** An editor may save in several steps. */
const SETTLE_MILLISECONDS = 15;
/** For what no event announces: a new folder, or a file on a network or in a container's mount. */
const POLL_MILLISECONDS = 1000;

/** Tells when files may have changed. It watches their folders, since many editors save by replacing the file. */
export class Watcher {
  private watchers: FSWatcher[] = [];
  private stirred = false;
  private wake?: () => void;

  follow(files: readonly string[]): void {
    const earlier = this.watchers;
    this.watchers = [...new Set(files.map(dirname))].flatMap((folder) => {
      try {
        return watch(folder, { persistent: false }, () => this.stir()).on('error', () => this.stir());
      } catch {
        // The folder is missing, or the system has no watches left. Polling covers both.
        return [];
      }
    });
    for (const watcher of earlier) watcher.close();
  }

  /** Resolves when it is worth looking again. Polling takes a small share of the time, however long a look takes. */
  async next(lookMilliseconds: number): Promise<void> {
    if (!this.stirred) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, Math.max(POLL_MILLISECONDS, 10 * lookMilliseconds));
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MILLISECONDS));
    this.stirred = false;
  }

  /** Ends the wait. */
  stir(): void {
    this.stirred = true;
    this.wake?.();
  }
}
