import type { CliCommand } from './command';

export const CALCULATOR_COMMANDS: readonly CliCommand[] = [];
