#!/usr/bin/env node
import { Checker } from '../check/checker';
import { resultOf } from '../check/request';
import { DEFAULT_OPTIONS } from '../result/options';
import { EXIT_CODES, EXIT_FAULT } from '../result/result';
import { InputError } from '../source/diagnostic';

const args = process.argv.slice(2);

/** Bad usage is a result like any other, so that a script that asked for JSON still gets it. */
async function reportBadUsage({ diagnostic }: InputError): Promise<number> {
  const { printResults } = await import('./output');
  if (/(^| )--format[ =]json( |$)/.test(args.join(' '))) {
    const request = { command: 'check', implementation: '', options: DEFAULT_OPTIONS } as const;
    printResults([resultOf(request, { verdict: 'error', diagnostics: [diagnostic] }, 0)], { format: 'json' });
  } else {
    const { diagnosticLines } = await import('../report/diagnostic-text');
    process.stderr.write(`error: ${diagnosticLines(diagnostic, (_, text) => text).join('\n')}\n`);
  }
  return EXIT_CODES.error;
}

async function main(): Promise<number> {
  const checker = new Checker();
  // The thread boots while the arguments are read.
  if (args.some((arg) => /\.(gcl|pre|oc[cm])$/i.test(arg))) checker.start();
  try {
    return await (await import('./commands')).runCommandLine(args, checker);
  } catch (error) {
    if (error instanceof InputError) return reportBadUsage(error);
    process.stderr.write(
      `a fault in refines itself: ${args.includes('--verbose') ? (error as Error).stack : (error as Error).message}\n`,
    );
    return EXIT_FAULT;
  }
}

// A reader that has gone away, as `head` does, changes nothing about the verdict.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

void main().then((code) => process.stdout.write('', () => process.exit(code)));
