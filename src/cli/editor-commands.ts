// The commands that check a program as it is typed.
import type * as lsp from '../lsp/main';
import { installedFile } from '../source/installation';
import type { CliCommand } from './command';
import { DEFAULT_PORT, valueFlag } from './flags';

export const EDITOR_COMMANDS: readonly CliCommand[] = [
  {
    name: 'lsp',
    about: 'Serve an editor, by the Language Server Protocol',
    operands: {},
    flags: {
      stdio: { type: 'boolean', group: 'Serving:', describe: 'Talk on stdin and stdout, which is the only way' },
      clientProcessId: valueFlag('Serving:', 'End when this process does'),
    },
    examples: [['--stdio', 'What an editor runs']],
    run(_, checker) {
      checker.start();
      (require(installedFile('dist', 'lsp.js')) as typeof lsp).serveOnStandardStreams(checker);
      return new Promise(() => {});
    },
  },
  {
    name: 'playground',
    about: 'Serve a page on which programs are checked in the browser, or write it as a static site',
    operands: { '[exercises]': 'A folder of your own exercises, in place of the corpus' },
    flags: {
      port: { ...valueFlag('Serving:', 'The port on 127.0.0.1; 0 is any', DEFAULT_PORT), conflicts: 'export' },
      export: valueFlag('Serving:', 'Write the site to this folder, and do not serve it'),
    },
    examples: [['--export site week3', 'A site for a class']],
    run: async (argv) => (await import('./playground')).runPlayground(argv),
  },
];
