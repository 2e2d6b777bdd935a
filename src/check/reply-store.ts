// Keeps Z3's replies to single obligations, so that after an edit only those that changed are put to it again.
import { join } from 'node:path';
import type { Reply, ReplyStore } from '../solver/solver';
import { disk } from '../source/disk';
import { solverVersion } from '../source/versions';

const MOST_CHARACTERS = 8_000_000;

/** Lasts as long as its thread, and forgets what has gone unused for longest. */
export class RecentReplies implements ReplyStore {
  private readonly replies = new Map<string, Reply>();
  private characters = 0;

  get(key: string): Reply | undefined {
    const reply = this.replies.get(key);
    if (reply && this.replies.delete(key)) this.replies.set(key, reply);
    return reply;
  }

  set(key: string, { output, resources }: Reply): void {
    if (!this.replies.has(key)) this.characters += key.length;
    this.replies.set(key, { output, resources });
    for (const oldest of this.replies.keys()) {
      if (this.characters <= MOST_CHARACTERS) break;
      this.replies.delete(oldest);
      this.characters -= oldest.length;
    }
  }
}

/** Fowler, Noll and Vo's hash, twice. It only names a file: the whole query in there is what is compared. */
function nameFor(text: string): string {
  return [0x811c9dc5, 0x050c5d1f]
    .map((start) => {
      let hash = start;
      for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
      return (hash >>> 0).toString(16).padStart(8, '0');
    })
    .join('');
}

/** Adds a folder with one file for each reply. If that cannot be read or written, the solver is asked. */
export class SavedReplies implements ReplyStore {
  private readonly folder: string;
  private readonly heading = `Z3 ${solverVersion()}\n`;

  constructor(
    cache: string,
    private readonly recent: ReplyStore,
  ) {
    this.folder = join(cache, 'obligations');
  }

  get(key: string): Reply | undefined {
    return this.recent.get(key) ?? this.read(key);
  }

  private read(key: string): Reply | undefined {
    try {
      const text = new TextDecoder().decode(disk.read(join(this.folder, nameFor(key))));
      const known = this.heading + key;
      const [, output, resources] =
        (text.startsWith(known) && text.slice(known.length).match(/^([a-z]+) (\d+)\n$/)) || [];
      return output ? { output, resources: Number(resources) } : undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, reply: Reply): void {
    this.recent.set(key, reply);
    try {
      disk.makeFolder(this.folder);
      disk.write(join(this.folder, nameFor(key)), `${this.heading}${key}${reply.output} ${reply.resources}\n`);
    } catch {
      // The cache of whole results warns of a folder that cannot be written.
    }
  }
}
