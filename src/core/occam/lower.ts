// Lowers the process of one occam file.
import { InputError, rejectFile } from '../../source/diagnostic';
import { didYouMean } from '../../source/suggest';
import { Block } from './block';
import { Claims } from './claims';
import { Constructs } from './constructs';
import { declareAll, initialised } from './declarations';
import type { Library } from './includes';
import { outside } from './outside';
import type { Process, Use } from './process';
import { withLooseBytes } from './retyping';
import { Scope } from './scope';
import { resolveType } from './specifiers';
import type { Surroundings } from './surroundings';
import { withoutIdleReadings } from './timers';
import { guardUnset } from './unset';
import type { Words } from './words';

export interface OccamSide {
  readonly library: Library;
  /** From `--proc` or `--spec-proc`. */
  readonly proc?: string;
}

export interface Top {
  readonly name: string;
  readonly process: Process;
  /** What it uses of the state and of the environment's channels. */
  readonly uses: readonly Use[];
}

function lastProc({ main, source }: Library): string {
  const last = main.declarations.findLast(
    (each) => each.kind === 'proc' || (each.kind === 'unreadable' && each.what === 'proc'),
  );
  if (last?.kind === 'proc') return last.name.text;
  const broken = last ?? main.declarations.find(({ kind }) => kind === 'unreadable');
  if (broken?.kind === 'unreadable') throw new InputError(broken.why);
  return rejectFile(
    source.name,
    'the file has no process, and no PROC',
    'write `SKIP` for a process that does nothing',
  );
}

/** As it is written, with its names resolved. That is all that a survey needs. */
export function resolveProcess(
  { library, proc }: OccamSide,
  surroundings: Surroundings,
  words: Words,
): Omit<Top, 'uses'> {
  const { declarations, process, dialect = 1 } = library.main;
  const constructs = new Constructs(surroundings, words);
  const block = new Block(constructs);
  const main = proc === undefined ? process : undefined;
  constructs.open = main !== undefined;
  const scope = declareAll(block, declarations, Scope.within(undefined, { dialect }), main ? 'top' : 'library');
  if (main) return { name: 'main', process: block.around(constructs.process(main(), scope)) };

  const name = proc ?? lastProc(library);
  const callee = scope.use(name);
  if (callee?.kind !== 'proc') {
    const known = scope.names().filter((each) => scope.find(each)?.kind === 'proc');
    return rejectFile(
      library.source.name,
      `the file has no PROC \`${name}\``,
      didYouMean(name, known) ?? (known.length > 0 ? `it has ${known.slice(0, 12).join(', ')}` : undefined),
    );
  }
  const { formals, body } = callee.declaration;
  let inner = callee.scope.inner();
  for (const formal of formals) {
    const { name: own, mode, direction } = formal;
    const type = resolveType(block, formal.type, callee.scope);
    const given = { ...outside(constructs, own, type, mode !== 'reference'), direction };
    const meaning = mode === 'initial' ? initialised(block, own, given.type, given, own.span) : given;
    inner = inner.declare(own.text, meaning);
  }
  constructs.open = formals.length === 0 || process !== undefined;
  return { name, process: block.around(constructs.process(body(), inner)) };
}

export function lowerProcess(side: OccamSide, surroundings: Surroundings, words: Words): Top {
  const { name, process } = resolveProcess(side, surroundings, words);
  const { warnings, variables } = surroundings.declarations;
  const uses: Use[] = [];
  const settled = new Claims(words, warnings).settle(withLooseBytes(process, words), uses);
  return { name, process: guardUnset(withoutIdleReadings(settled), variables, words), uses };
}
