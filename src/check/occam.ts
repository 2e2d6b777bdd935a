import type { Shortcuts } from '../concurrent/occam/setting';
import { Library } from '../core/occam/includes';
import { type File, isOccam, lowerOccam, type OccamProblem } from '../core/occam/problem';
import { not } from '../logic/boolean';
import type { Options } from '../result/options';
import type { Command, Outcome } from '../result/result';
import { type Network, Wires } from '../semantics/occam/network';
import { goalsOf } from '../sequential/goal';
import type { Task } from '../sequential/task';
import { isImpossible } from '../solver/decide';
import type { Session } from '../solver/session';
import { InputError, reject, rejectFile } from '../source/diagnostic';
import { bothWays, type Direction } from './equivalence';
import { type InputFile, parseGcl } from './files';
import { Failures, networkOf } from './occam-failures';
import { checkSequentially, type Forbidden } from './occam-sequential';
import { blamingTimers, withNamedTags } from './occam-wording';
import { prepare } from './refinement';

const WORK_FOR_A_TYPE = 2500;

function open(file: InputFile, proc: string | undefined, flag: string, options: Options): File {
  if (file.language === 'occam') return { library: new Library(file.source, options), proc };
  return proc === undefined
    ? parseGcl(file)
    : rejectFile(undefined, `${flag} names a PROC, but ${file.source.name} is not occam`);
}

function openBoth(
  implementation: InputFile,
  specification: InputFile | undefined,
  options: Options,
): [File, File | undefined] {
  return [
    open(implementation, options.proc, '--proc', options),
    specification && open(specification, options.specProc, '--spec-proc', options),
  ];
}

function forbiddenBy({ specification: { core, behaviour } }: OccamProblem, { model, partial }: Options): Forbidden {
  const endless = behaviour?.divergenceFree !== undefined || (model === 'failures-divergences' && !partial);
  if (core.kind === 'program') return { endless, deadlock: model !== 'traces' && !partial };
  const asksElse =
    behaviour &&
    (behaviour.always.length + behaviour.stable.length > 0 || behaviour.divergenceFree || behaviour.deterministic);
  return {
    endless,
    deadlock: behaviour?.deadlockFree !== undefined || (!partial && (behaviour?.post !== undefined || !asksElse)),
  };
}

/** Otherwise a process could be proved for arrays of one size, against a specification of all. */
function requireGranted({ presumed }: OccamProblem, task: Task): void {
  const { vocabulary, session } = task;
  const atStart = vocabulary.instantiation((variable) => vocabulary.symbol(variable, 'start'));
  for (const { claims, span, text } of presumed) {
    const outside = [goalsOf(task, 1).proof.admits, not(atStart(vocabulary.holds(...claims)))];
    if (isImpossible(session.solver, outside, WORK_FOR_A_TYPE)) continue;
    reject(
      span,
      `${text} here, which is narrower than the specification allows`,
      'widen the parameter, or state its limits in `pre`',
    );
  }
}

function checkLowered(lowered: OccamProblem, session: Session, determinate: boolean, shortcuts: Shortcuts): Outcome {
  const { lowering, specification } = lowered;
  const task = prepare(
    lowering.finish(
      {
        kind: 'skip',
        span: lowered.span,
      },
      specification.core,
    ),
    session,
  );
  if (!determinate) requireGranted(lowered, task);
  const forbidden = forbiddenBy(lowered, session.options);
  const outcome =
    checkSequentially(lowered, task, forbidden, determinate) ??
    new Failures(lowered, task, forbidden, shortcuts).check(determinate);
  return withNamedTags(blamingTimers(outcome, lowered));
}

/** Any command in which one of the files is occam. */
export function checkOccam(
  command: Command,
  implementation: InputFile,
  specification: InputFile | undefined,
  session: Session,
  shortcuts: Shortcuts = { reduces: true, compiles: true },
): Outcome {
  const { options } = session;
  const files = openBoth(implementation, specification, options);
  const [first, second] = files;
  const withIncludes = (outcome: Outcome): Outcome => {
    const includes = [...new Set(files.filter(isOccam).flatMap(({ library }) => [...library.read]))];
    return includes.length === 0 ? outcome : { ...outcome, includes };
  };
  const own: Session = { ...session, interim: (outcome) => session.interim(withIncludes(outcome)) };

  function decide(): Outcome {
    if (command === 'equiv' && specification && second) {
      const direction = (from: File, to: File, names: readonly InputFile[]): Direction => {
        const lowered = lowerOccam(from, to, options, true);
        return {
          implementation: names[0].source.name,
          specification: names[1].source.name,
          check: (share) => checkLowered(lowered, share, false, shortcuts),
        };
      };
      return bothWays(
        [
          direction(first, second, [implementation, specification]),
          direction(second, first, [specification, implementation]),
        ],
        own,
      );
    }
    const lowered = lowerOccam(first, second, options);
    if (command === 'feasible')
      return { verdict: 'proved', method: 'the axioms of the model: every process has a behaviour', diagnostics: [] };
    if (command !== 'check' && command !== 'determinate')
      rejectFile(implementation.source.name, `\`${command}\` does not read occam`);
    return checkLowered(lowered, own, command === 'determinate', shortcuts);
  }

  try {
    return withIncludes(decide());
  } catch (error) {
    // What is wrong may lie in an included file, so whoever watches or caches the check needs their names.
    if (error instanceof InputError) return withIncludes({ verdict: 'error', diagnostics: [error.diagnostic] });
    throw error;
  }
}

/** IMPL as it is in a check against `specification`, ready to be run. */
export function loadProcess(
  file: InputFile,
  options: Options,
  specification?: InputFile,
): OccamProblem & { readonly network: Network } {
  const [first, second] = openBoth(file, specification, options);
  const lowered = lowerOccam(first, second, options, true);
  return { ...lowered, network: networkOf(lowered.implementation, lowered, new Wires(), true) };
}
