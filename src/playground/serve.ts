// Serves a playground to this machine alone.
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { extname } from 'node:path';
import type { Site } from './site';

export const LOOPBACK = '127.0.0.1';

/** Z3 needs shared memory, which a browser gives only to a page that these isolate. */
const ISOLATING = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.txt': 'text/plain; charset=utf-8',
};

/** No request reaches the disk. Rejects if the port cannot be had; port 0 is any that is free. */
export async function serveSite(site: Site, port: number): Promise<Server> {
  const server = createServer(({ method, url = '' }, response) => {
    const name = url.replace(/^\/|\?.*/g, '') || 'index.html';
    const bytes = site.get(name);
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else if (!bytes) response.writeHead(404).end();
    else {
      const type = TYPES[extname(name)] ?? 'application/octet-stream';
      response.writeHead(200, { ...ISOLATING, 'Content-Type': type, 'Content-Length': bytes.length }).end(bytes);
    }
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return server;
}
