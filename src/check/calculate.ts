// From a request to the calculator's formulas.
import { calculateChain } from '../calculator/chain';
import { calculatePredicate, calculateWp } from '../calculator/denotation';
import { Writer } from '../calculator/formulas/writer';
import { lowerAsProgram } from '../calculator/lowering';
import { calculateNormalForm } from '../calculator/normal-form/normal-form';
import { reachableStatements } from '../core/walk';
import type { Calculation } from '../result/calculation';
import type { Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { sourceFromText } from '../source/decode';
import { reject, rejectFile } from '../source/diagnostic';
import { inputName } from '../source/read';
import { parseExpression } from '../syntax/gcl/parse';
import type { Expression, SpecificationFile } from '../syntax/gcl/tree';
import { openInput, parseGcl } from './files';
import { prepare } from './refinement';
import type { Request } from './request';

const CALCULATIONS = {
  predicate: calculatePredicate,
  wp: calculateWp,
  chain: calculateChain,
  'normal-form': calculateNormalForm,
} satisfies Record<string, (writer: Writer, showsSteps: boolean) => Calculation>;

export type FormulaCommand = keyof typeof CALCULATIONS;

export function isFormulaCommand(command: string): command is FormulaCommand {
  return Object.hasOwn(CALCULATIONS, command);
}

function postconditionOf({ specification, question }: Request): Expression | SpecificationFile | undefined {
  if (question?.post !== undefined) return parseExpression(sourceFromText('postcondition', question.post));
  if (specification === undefined) return undefined;
  const file = parseGcl(openInput(specification));
  return file.language === 'pre'
    ? file
    : rejectFile(inputName(specification), 'a postcondition is an expression or a .pre file, not a program');
}

/** The verdict only says that there is a calculation. */
export function calculate(command: FormulaCommand, request: Request, session: Session): Outcome {
  const { question, options } = request;
  const input = openInput(request.implementation);
  if (input.language === 'occam') {
    const message = `\`${command}\` speaks of initial and final states, and an occam process also communicates`;
    rejectFile(input.source.name, message, '`refines run` executes it');
  }
  const file = parseGcl(input);
  const post = postconditionOf(request);
  const lowered = lowerAsProgram(file, options, post);
  const fork = reachableStatements(lowered.problem.program).find(({ kind }) => kind === 'fork' || kind === 'atomic');
  if (fork) {
    const message = `\`${command}\` has no form for \`${fork.kind === 'atomic' && fork.guard ? 'await' : fork.kind}\`: interleaving depends on more than initial and final states`;
    reject(fork.span, message, '`refines run --all` lists its outcomes');
  }
  const writer = new Writer(
    prepare(lowered, session),
    question?.symbols ?? 'ascii',
    lowered.declared,
    lowered.constants,
  );
  return {
    verdict: 'proved',
    calculation: CALCULATIONS[command](writer, question?.showsSteps === true),
    diagnostics: [],
  };
}
