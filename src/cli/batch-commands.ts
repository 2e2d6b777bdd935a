// The commands that deal with many checks.
import type { Options as Flag } from 'yargs';
import type { CliCommand } from './command';
import { checkFlags, RERUN_FLAGS, valueFlag } from './flags';
import { OUTPUT_FLAGS } from './output';

const STRICT: Flag = { type: 'boolean', group: 'Running:', describe: 'Fail if anything goes unchecked' };

export const BATCH_COMMANDS: readonly CliCommand[] = [
  {
    name: 'batch',
    about: 'Check every program in folders or manifests',
    operands: { '<paths..>': 'Folders, manifests or programs' },
    flags: {
      ...checkFlags(),
      strict: STRICT,
      'changed-since': valueFlag('Running:', 'Only the checks that the changes since this git commit touch'),
      shard: valueFlag('Running:', 'Only part I of N, as in 2/4; `refines merge` joins the parts'),
      ...RERUN_FLAGS,
      ...OUTPUT_FLAGS,
    },
    examples: [
      ['week3 --report csv=marks.csv', 'Mark a class'],
      ['. --strict --changed-since origin/main', 'Check what a branch touches'],
    ],
    run: async (argv) => (await import('./batch')).runBatch(argv),
  },
  {
    name: 'merge',
    about: 'Join the JSON reports of shards, in any format',
    operands: { '<reports..>': 'What `--format json` wrote' },
    flags: { strict: STRICT, ...OUTPUT_FLAGS },
    examples: [['shard-*.json --output all.html', 'One page for a batch that was split']],
    run: async (argv) => (await import('./batch')).runMerge(argv),
  },
];
