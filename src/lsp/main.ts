// The entry of `refines lsp`. It is a bundle of its own, so that no other command pays for loading it.
import { createConnection } from 'vscode-languageserver/node';
import type { Runner } from '../check/checker';
import { serve } from './server';

/** The connection ends the process, when the client says so or goes away. */
export function serveOnStandardStreams(runner: Runner): void {
  serve(createConnection(process.stdin, process.stdout), runner);
}
