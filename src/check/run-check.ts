import { forgetTerms } from '../logic/term';
import { BeyondReach } from '../logic/values';
import type { Outcome } from '../result/result';
import type { Certificate } from '../sequential/discharge';
import { Deadline, OutOfTime } from '../solver/deadline';
import type { Session } from '../solver/session';
import { Solver } from '../solver/solver';
import { SolverUnavailable, type Z3 } from '../solver/z3';
import { InputError } from '../source/diagnostic';
import { writeCertificates } from './certificate';
import { runCommand } from './commands';
import { withReplay } from './replay';
import { RecentReplies, SavedReplies } from './reply-store';
import { type Notice, type Order, outOfTime, unknownBecause } from './request';

const recent = new RecentReplies();

/** Runs one check to its end, in the calling thread. Whatever goes wrong, the last notice is `done`. */
export function runCheck(
  { request, endsAt, logs, solvers, cache, cancelled }: Order,
  z3: Z3,
  tell: (notice: Notice) => void,
): void {
  forgetTerms();
  const { options } = request;
  const deadline = new Deadline(endsAt - Date.now(), cancelled);
  const certificates: Certificate[] = [];
  let interim: Outcome | undefined;
  const log: Session['log'] = (message, fields) => logs && tell({ kind: 'log', message, fields });
  const session: Session = {
    options,
    deadline,
    solver: new Solver(z3, deadline, {
      log,
      solvers,
      store: cache === undefined ? recent : new SavedReplies(cache, recent),
    }),
    log,
    interim(outcome) {
      interim = outcome;
      tell({ kind: 'interim', outcome: withReplay(request, outcome) });
    },
    warn: (diagnostic) => tell({ kind: 'warning', diagnostic }),
    progress: (text) => tell({ kind: 'progress', text }),
    certify: (title, script) => certificates.push({ title, script }),
  };

  /** An interim `unknown` blames the time limit, in the one note that has no place. */
  function stoppedBy(why: string): Outcome {
    if (interim && interim.verdict !== 'unknown') return interim;
    const own = unknownBecause(why);
    const placed = interim?.diagnostics.filter(({ line }) => line !== undefined) ?? [];
    return { ...interim, ...own, diagnostics: [...own.diagnostics, ...placed] };
  }

  function outcomeAfter(error: unknown): Outcome {
    if (error instanceof InputError) return { verdict: 'error', diagnostics: [error.diagnostic] };
    if (error instanceof OutOfTime) return interim ?? outOfTime(request);
    if (error instanceof BeyondReach || error instanceof SolverUnavailable) return stoppedBy(error.message);
    if (error instanceof RangeError)
      return stoppedBy(`the check is too large for the memory that it may use (${error.message})`);
    throw error;
  }

  function decide(): Outcome {
    try {
      const outcome = runCommand(request, session);
      if (outcome.verdict === 'proved' && options.certificate !== undefined)
        writeCertificates(options.certificate, certificates);
      return outcome;
    } catch (error) {
      return outcomeAfter(error);
    }
  }

  try {
    tell({ kind: 'done', outcome: withReplay(request, decide()) });
  } catch (error) {
    log('fault', { stack: (error as Error).stack });
    const message = `a fault in refines itself: ${String((error as Error).message).split('\n')[0]}`;
    tell({
      kind: 'done',
      fault: true,
      outcome: {
        verdict: 'unknown',
        diagnostics: [
          { severity: 'error', message, help: 'please report it, with the files and the output of --verbose' },
        ],
      },
    });
  }
}
