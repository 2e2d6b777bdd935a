// The commands that check a program as it is typed.
import type * as lsp from '../lsp/main';
import { installedFile } from '../source/installation';
import type { CliCommand } from './command';
import { valueFlag } from './flags';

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
];
