// Lowers a file that has declarations and nothing else.
import type { GclFile } from '../../syntax/gcl/tree';
import { design } from '../build';
import type { Problem } from '../core';
import { contractProblem } from '../entry';
import { requireCodeOnly } from './code-only';
import { type Lowered, Lowering, type LoweringOptions } from './problem';
import { requireIndivisible, StatementLowering } from './statements';

export interface LoweredDeclarations extends Lowered {
  /** For each procedure of the file, whether it meets its contract. */
  readonly procedures: readonly { readonly name: string; readonly problem: Problem }[];
}

/** Whether the file has no program or specification, but something else to check. */
export function isDeclarationsAlone({ isBare, declarations, language }: GclFile): boolean {
  return (
    isBare &&
    declarations.some(({ kind }) => kind === 'proc' || kind === 'lemma' || (kind === 'function' && language === 'gcl'))
  );
}

export function lowerDeclarations(given: GclFile, options: LoweringOptions): LoweredDeclarations {
  const lowering = new Lowering(options);
  const { declarations, expressions } = lowering;
  const { file, declarations: all } = lowering.open(given);
  declarations.add(all);
  lowering.define();
  const { procedures } = new StatementLowering(declarations, expressions, declarations.constants);
  const own = file.declarations
    .filter((each) => each.kind === 'proc')
    .map((each) => ({ procedure: procedures.instance(each, new Map(), each.name), ...procedures.signatureOf(each) }));
  declarations.unifier.settle();
  const span = { source: file.source, start: 0, end: 0 };
  const lowered = lowering.finish({ kind: 'skip', span }, design([], [], span));
  const problems = own.map(({ procedure, outputs }) => {
    requireIndivisible(procedure.body);
    if (options.codeOnly) requireCodeOnly(procedure.body);
    return { name: procedure.name, problem: contractProblem(lowered.problem, procedure, outputs) };
  });
  return { ...lowered, procedures: problems };
}
