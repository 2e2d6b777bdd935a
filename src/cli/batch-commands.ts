import type { CliCommand } from './command';

export const BATCH_COMMANDS: readonly CliCommand[] = [];
