// Runs `refines playground`.
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LOOPBACK, serveSite } from '../playground/serve';
import { buildSite, exportSite, type Site } from '../playground/site';
import { plural } from '../report/style';
import { rejectFile } from '../source/diagnostic';
import { type Arguments, DEFAULT_PORT, textOf, wholeNumber } from './flags';
import { complain } from './output';

const GZIP_LEVELS = { export: 6, serve: 0 };

/** A browser keeps work by port, so the usual one is tried first. */
async function listen(site: Site, port: number | undefined): Promise<Server> {
  try {
    return await serveSite(site, port ?? DEFAULT_PORT);
  } catch (error) {
    if (port === undefined) return listen(site, 0);
    const { code } = error as NodeJS.ErrnoException;
    return rejectFile(undefined, `cannot serve on port ${port} (${code === 'EADDRINUSE' ? 'it is in use' : code})`);
  }
}

export async function runPlayground(argv: Arguments): Promise<number> {
  const [target, port] = [textOf(argv, 'export'), wholeNumber(argv, 'port', 0, 65_535)];
  const level = GZIP_LEVELS[target ? 'export' : 'serve'];
  const { site, titles, warnings } = buildSite(argv.exercises as string | undefined, level);
  for (const warning of warnings) complain(warning);
  const what = `playground with ${plural(titles.length, 'exercise')}`;
  if (target) {
    exportSite(site, target);
    process.stdout.write(`Wrote a ${what} to ${target}. Put that folder on any host that has HTTPS.\n`);
    return 0;
  }
  const address = (await listen(site, port)).address() as AddressInfo;
  process.stdout.write(`Serving a ${what} at http://${LOOPBACK}:${address.port}/\n`);
  process.stderr.write('Ctrl-C ends it.\n');
  return new Promise(() => {});
}
