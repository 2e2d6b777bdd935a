import type { CliCommand } from './command';
import { checkFlags, RERUN_FLAGS, valueFlag } from './flags';
import { OUTPUT_FLAGS } from './output';

export const BATCH_COMMANDS: readonly CliCommand[] = [
  {
    usage: 'batch <paths..>',
    about: 'Check every program in folders or manifests',
    configure: (parser) =>
      parser
        .positional('paths', { type: 'string', describe: 'Folders, manifests or programs', default: undefined })
        .options({
          ...checkFlags(),
          jobs: { ...valueFlag('Running:', 'How many checks run at once', 'the cores'), alias: 'j' },
          'changed-since': valueFlag('Running:', 'Only the checks that the changes since this git commit touch'),
          shard: valueFlag('Running:', 'Only part I of N, as in 2/4; `refines merge` joins the parts'),
          ...RERUN_FLAGS,
          ...OUTPUT_FLAGS,
        })
        .example('$0 batch week3 --report csv=marks.csv', 'Mark a class')
        .example('$0 batch . --changed-since origin/main', 'Check what a branch touches'),
    run: async (argv) => (await import('./batch')).runBatch(argv),
  },
  {
    usage: 'merge <reports..>',
    about: 'Join the JSON reports of shards, in any format',
    configure: (parser) =>
      parser
        .positional('reports', { type: 'string', describe: 'What `--format json` wrote', default: undefined })
        .options(OUTPUT_FLAGS)
        .example('$0 merge shard-*.json --output all.html', 'One page for a batch that was split'),
    run: async (argv) => (await import('./batch')).runMerge(argv),
  },
];
