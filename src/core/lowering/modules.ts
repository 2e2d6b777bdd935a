// Lowers one module, or two. They have separate variables and procedures, which only `coupling` relates.
import { typeName } from '../../logic/types';
import { reject, rejectFile } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import { declaredNames } from '../../syntax/gcl/late-words';
import type { GclFile, ModuleSyntax, ProcedureDeclaration, ProgramFile } from '../../syntax/gcl/tree';
import { design, reference, sequence } from '../build';
import type { Expr, Statement, Variable } from '../core';
import { argumentsFor, entryOf } from '../entry';
import type { Action, Module, Modules } from '../modules/module';
import { allExprs, ownExprs, reachableStatements } from '../walk';
import { requireCodeOnly } from './code-only';
import { type Lowered, Lowering, type LoweringOptions } from './problem';
import { readsFirst } from './simplify';
import { StatementLowering } from './statements';

type ModuleFile = ProgramFile & { readonly module: ModuleSyntax };

export interface LoweredModules extends Lowered {
  readonly modules: Modules;
}

export function isModule(file: GclFile | undefined): file is ModuleFile {
  return file?.language === 'gcl' && file.module !== undefined;
}

function rejectOld(claims: readonly Expr[]): void {
  const old = allExprs(claims).find((part) => part.kind === 'variable' && part.moment === 'start');
  const help =
    "in a `post`, `x` is the value at the call and `x'` that at the return; elsewhere keep it in a `ghost local`";
  if (old) reject(old.span, '`old` has no meaning in a module, whose calls have no common start', help);
}

function requireSequential(actions: readonly Action[]): void {
  const statements = actions.flatMap(({ statement }) => reachableStatements(statement));
  const process = statements.find(({ kind }) => kind === 'fork' || kind === 'atomic');
  if (process)
    reject(process.span, "a module's operations run one at a time, so they cannot start or wait for a process");
  rejectOld(statements.flatMap(ownExprs));
}

function signatureText(arguments_: readonly Variable[], results: readonly Variable[]): string {
  const types = (variables: readonly Variable[]): string =>
    `(${variables.map(({ type }) => typeName(type)).join(', ')})`;
  return results.length === 0 ? types(arguments_) : `${types(arguments_)} returns ${types(results)}`;
}

function counterpart(
  wanted: Action,
  file: ModuleFile,
  procedures: ReadonlyMap<string, ProcedureDeclaration>,
): ProcedureDeclaration {
  const { name, span } = wanted;
  const declaration = procedures.get(name);
  const there = `${span.source.name}:${positionAt(span.source, span.start).line}`;
  if (!declaration) {
    const help =
      didYouMean(name, procedures.keys())?.replace('did you mean', 'is it') ??
      'every procedure of the specification that is not `private` is an operation';
    reject(file.module.span, `this module lacks the operation \`${name}\` of ${there}`, help);
  }
  if (declaration.private)
    reject(declaration.name.span, `\`${name}\` is an operation at ${there}, so it cannot be private`);
  return declaration;
}

/** `wanted` are SPEC's operations, if this is IMPL. `shared` are the globals that belong to SPEC. */
function lowerModule(
  lowering: Lowering,
  given: ModuleFile,
  wanted?: readonly Action[],
  shared: readonly Variable[] = [],
): Module {
  const { declarations, expressions } = lowering;
  const { file } = lowering.open(given);
  const statements = new StatementLowering(declarations, expressions, new Set(declarations.constants));
  const start = statements.program(file.program);
  const own = file.declarations.filter((each) => each.kind === 'proc');
  const operations =
    wanted?.map((each) => counterpart(each, file, declarations.procedures)) ?? own.filter((each) => !each.private);
  const calls = operations.map((declaration, at): Action => {
    const procedure = statements.procedures.instance(declaration, new Map(), declaration.name);
    const { outputs } = statements.procedures.signatureOf(declaration);
    const model = wanted?.[at];
    const [mine, theirs] = [
      signatureText(procedure.parameters, outputs),
      model && signatureText(model.arguments, model.results),
    ];
    if (theirs && mine !== theirs)
      reject(procedure.span, `\`${procedure.name}\` takes ${mine} here, but ${theirs} in the specification`);
    const entry = entryOf(procedure, model?.arguments ?? argumentsFor(procedure, declarations.variables));
    return {
      name: procedure.name,
      arguments: entry.arguments,
      results: outputs,
      pre: entry.pre,
      statement: entry.call,
      span: procedure.span,
    };
  });
  statements.checkUncalled(own);
  const invariants = file.module.invariants.map((each) =>
    expressions.condition(each, { locals: new Map(), place: 'claim' }),
  );
  declarations.unifier.settle();
  const actions = [{ name: '', arguments: [], results: [], pre: [], statement: start, span: start.span }, ...calls];
  requireSequential(actions);
  rejectOld(invariants);
  lowering.warnOfUncalled(
    file,
    actions.map(({ statement }) => statement),
  );
  const variables = lowering.alphabet.filter((variable) => !shared.includes(variable));
  const isUnset = (variable: Variable): boolean => {
    const { span } = start;
    const read: Statement = { kind: 'assert', condition: reference(variable, span), span };
    return readsFirst(sequence([start, read], span), variable, true);
  };
  return { variables, unset: variables.filter(isUnset), actions, invariants };
}

/** A name that both modules have is IMPL's, and `spec_x` is SPEC's. */
function lowerCouplings(lowering: Lowering, { module }: ModuleFile, hidden: ReadonlyMap<string, Variable>): Expr[] {
  const { declarations, expressions } = lowering;
  const isTaken = (name: string): boolean => declarations.globals.has(name) || declarations.values.has(name);
  const names = [...hidden].flatMap(([name, variable]) =>
    [`spec_${name}`, name].map((each) => [each, variable] as const),
  );
  const locals = new Map([...names, ...hidden].filter(([name]) => !isTaken(name)));
  const known = new Set(lowering.alphabet);
  const couplings = module.couplings.map((each) => expressions.condition(each, { locals, place: 'claim' }));
  const stray = lowering.alphabet.find((variable) => !known.has(variable));
  if (stray) {
    const help = didYouMean(stray.name, [...locals.keys(), ...[...known].map(({ name }) => name)]);
    reject(declarations.firstMention(stray), `neither module has a variable \`${stray.name}\``, help);
  }
  rejectOld(couplings);
  // A state of both is shown by these names.
  for (const [name, variable] of hidden) if (isTaken(name)) Object.assign(variable, { name: `spec_${name}` });
  return couplings;
}

function finish(lowering: Lowering, modules: Modules): LoweredModules {
  lowering.declarations.unifier.settle();
  const { constants, implementation, specification } = modules;
  const { span } = implementation.actions[0];
  const alphabet = [...constants, ...implementation.variables, ...(specification?.variables ?? [])];
  return { ...lowering.finish({ kind: 'skip', span }, design([], [], span), alphabet), modules };
}

export function lowerModules(first: GclFile, second: GclFile | undefined, options: LoweringOptions): LoweredModules {
  for (const file of [first, second]) {
    if (file && !isModule(file))
      rejectFile(
        file.source.name,
        'this file is not a module, and the other one is',
        'a module starts with the word `module`, and is checked against another or alone',
      );
  }
  const [implementation, specification] = [first, second] as [ModuleFile, ModuleFile | undefined];
  const lowering = new Lowering(options);
  const { declarations } = lowering;
  const declare = (file: ModuleFile): void => {
    const opened = lowering.open(file);
    declarations.add(opened.declarations);
    lowering.define(file === specification ? opened.sources : []);
  };
  const requireCode = ({ actions }: Module): void => {
    const sources = specification && lowering.open(specification).sources;
    for (const { statement } of options.codeOnly ? actions : []) requireCodeOnly(statement, sources);
  };
  if (!specification) {
    declare(implementation);
    const alone = lowerModule(lowering, implementation);
    requireCode(alone);
    return finish(lowering, { constants: [], implementation: alone, couplings: [] });
  }
  declarations.withheld = new Set(declaredNames(implementation.declarations));
  declare(specification);
  const whole = lowerModule(lowering, specification);
  declarations.withheld = new Set();
  const hidden = declarations.hideModule();
  const constants = lowering.alphabet;
  const isOwn = (variable: Variable): boolean => !constants.includes(variable);
  const abstract = { ...whole, variables: whole.variables.filter(isOwn), unset: whole.unset.filter(isOwn) };
  lowering.includeAfresh();
  declarations.replaceFunctions(lowering.open(implementation).declarations);
  declare(implementation);
  const concrete = lowerModule(lowering, implementation, abstract.actions.slice(1), constants);
  requireCode(concrete);
  const couplings = lowerCouplings(lowering, lowering.open(implementation).file, hidden);
  return finish(lowering, { constants, implementation: concrete, specification: abstract, couplings });
}
