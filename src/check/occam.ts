import { Library } from '../core/occam/includes';
import { type File, isOccam, lowerOccam, type OccamProblem } from '../core/occam/problem';
import type { Options } from '../result/options';
import type { Command, Outcome } from '../result/result';
import { type Network, Wires } from '../semantics/occam/network';
import type { Session } from '../solver/session';
import { InputError, rejectFile } from '../source/diagnostic';
import { bothWays, type Direction } from './equivalence';
import { type InputFile, parseGcl } from './files';
import { Failures, networkOf } from './occam-failures';
import { checkSequentially, type Forbidden } from './occam-sequential';
import { prepare } from './refinement';

function open(file: InputFile, proc: string | undefined, flag: string, { include }: Options): File {
  if (file.language === 'occam') return { library: new Library(file.source, include), proc };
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

function checkLowered(lowered: OccamProblem, session: Session, determinate: boolean, reduces: boolean): Outcome {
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
  const forbidden = forbiddenBy(lowered, session.options);
  return (
    checkSequentially(lowered, task, forbidden, determinate) ??
    new Failures(lowered, task, forbidden, reduces).check(determinate)
  );
}

/** Any command in which one of the files is occam. */
export function checkOccam(
  command: Command,
  implementation: InputFile,
  specification: InputFile | undefined,
  session: Session,
  reduces = true,
): Outcome {
  const { options } = session;
  const files = openBoth(implementation, specification, options);
  const [first, second] = files;
  const withIncludes = (outcome: Outcome): Outcome => {
    const includes = [...new Set(files.filter(isOccam).flatMap(({ library }) => [...library.read.keys()]))];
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
          check: (share) => checkLowered(lowered, share, false, reduces),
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
    return checkLowered(lowered, own, command === 'determinate', reduces);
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
