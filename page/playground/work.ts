// What a user has typed and chosen, and how it is kept in the browser and carried by a link.
import type { Work } from '../../src/playground/site-data';
import { completeOptions, type Options } from '../../src/result/options';
import { LIMITS } from '../../src/source/limits';

export const PROGRAM_KINDS = ['gcl', 'occ', 'laws'] as const;
export const SPECIFICATION_KINDS = ['pre', 'gcl', 'occ'] as const;
export const COMMANDS = ['check', 'equiv', 'determinate'] as const;

/** Nothing about a link or the storage can be trusted, so only known fields of the right types are kept. */
function workFrom(json: string | null): Work | undefined {
  try {
    const { exercise, program, programKind, specification, specificationKind, command, options } = JSON.parse(
      json ?? '',
    );
    const { include, certificate, ...harmless } = options as Partial<Options>;
    completeOptions(harmless);
    const fits =
      [exercise, program, specification].every((text) => typeof text === 'string') &&
      PROGRAM_KINDS.includes(programKind) &&
      SPECIFICATION_KINDS.includes(specificationKind) &&
      COMMANDS.includes(command);
    const work = { exercise, program, programKind, specification, specificationKind, command, options: harmless };
    return fits ? work : undefined;
  } catch {
    return undefined;
  }
}

/** Several sites may share a host. */
function keyOf(slot: string): string {
  return `refines ${location.pathname.replace(/index\.html$/, '')} ${slot}`;
}

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(keyOf(key));
  } catch {
    return null;
  }
}

/** Returns false if the storage is full or turned off. */
export function remember(key: string, text: string): boolean {
  try {
    localStorage.setItem(keyOf(key), text);
    return true;
  } catch {
    return false;
  }
}

export function savedWork(slot: string): Work | undefined {
  return workFrom(recall(`work ${slot}`));
}

export function saveWork(slot: string, work: Work): boolean {
  return remember(`work ${slot}`, JSON.stringify(work));
}

/** The work as JSON, deflated, in base64url. */
export async function fragmentFor(work: Work): Promise<string> {
  const packed = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Nothing for a fragment that is damaged, or that unpacks to more than a file may hold. */
export async function workInFragment(fragment: string): Promise<Work | undefined> {
  let size = 0;
  const limiter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > LIMITS.fileBytes) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(fragment.replaceAll('-', '+').replaceAll('_', '/')), (c) => c.charCodeAt(0));
    const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(limiter);
    return workFrom(await new Response(json).text());
  } catch {
    return undefined;
  }
}
