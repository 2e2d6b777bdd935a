// Lowers the files of one check to a problem.
import type { Options } from '../../result/options';
import { type Diagnostic, diagnose, reject, rejectFile } from '../../source/diagnostic';
import type { Source, Span } from '../../source/source';
import { closest, didYouMean } from '../../source/suggest';
import { declaredNames, LATE_WORDS } from '../../syntax/gcl/late-words';
import { parseProgram } from '../../syntax/gcl/parse';
import type { Command, Declaration, GclFile } from '../../syntax/gcl/tree';
import { design } from '../build';
import type { Expr, Lemma, Predicate, Problem, Specification, Statement, Variable } from '../core';
import { mapExpr, reachableProcedures } from '../walk';
import { requireCodeOnly } from './code-only';
import { Declarations } from './declarations';
import { ExpressionLowering } from './expressions';
import { Includes } from './includes';
import { lowerLemmas, withoutLemmas } from './lemmas';
import { asSpecification, asStatement, type Clauses, lowerClauses } from './predicates';
import { StatementLowering } from './statements';

export type LoweringOptions = Pick<Options, 'division' | 'partial' | 'observe' | 'codeOnly' | 'include'>;

export interface Lowered {
  readonly problem: Problem;
  /** The problem's calls take these for granted, so each must be proved before anything else is. */
  readonly lemmas: readonly Lemma[];
  readonly warnings: readonly Diagnostic[];
}

/** A file whose names are resolved. What a `.pre` file means also depends on its side, and on the whole alphabet. */
export type Side = ({ readonly program: Statement } | { readonly clauses: Clauses }) & {
  readonly constants: ReadonlySet<Variable>;
};

/** A file with what it includes. */
export interface Opened<File extends GclFile = GclFile> {
  readonly file: File;
  readonly declarations: readonly Declaration[];
  readonly sources: readonly Source[];
}

/** For a file that must be a program or a specification. */
function requireBody(file: GclFile): void {
  if (file.language === 'gcl' && file.module) {
    const help = 'check it with `refines MODULE`, or against another module';
    reject(file.module.span, 'a module is not a program, and this check needs one', help);
  }
  if (!file.isBare) return;
  if (file.language === 'gcl')
    rejectFile(file.source.name, 'the file has no program', 'write `skip` for a program that does nothing');
  rejectFile(file.source.name, 'the file has no specification', 'write `post true` to ask only that the program ends');
}

/** Lowers the files of one check, in the order in which they may claim names. */
export class Lowering {
  readonly declarations = new Declarations();
  readonly expressions: ExpressionLowering;
  readonly lemmas: Lemma[] = [];
  private includes: Includes;
  private readonly opened = new Map<GclFile, Opened>();
  /** The functions whose bodies have been lowered. */
  private functionCount = 0;

  constructor(private readonly options: LoweringOptions) {
    this.expressions = new ExpressionLowering(this.declarations, options.division);
    this.includes = new Includes(options.include);
  }

  /** Reads the includes. A word that they or another file declare is then a name in this file too. */
  open<File extends GclFile>(given: File, others: readonly Declaration[] = []): Opened<File> {
    let opened = this.opened.get(given);
    if (!opened) {
      const included = this.includes.of(given);
      const earlier = [
        ...others,
        ...[...included, ...this.opened.values()].flatMap(({ declarations }) => declarations),
      ];
      const taken = declaredNames(earlier).filter((name) => LATE_WORDS.has(name));
      const file = taken.length > 0 && given.language === 'gcl' ? parseProgram(given.source, taken) : given;
      const files = [...included, file];
      opened = {
        file,
        declarations: files.flatMap((each) => each.declarations),
        sources: files.map(({ source }) => source),
      };
      this.opened.set(given, opened);
    }
    return opened as Opened<File>;
  }

  /** For a second module, which has its own copy of the variables and procedures that both include. */
  includeAfresh(): void {
    this.includes = new Includes(this.options.include);
  }

  /** Lowers the named values, functions and lemmas that have been declared since the last call. */
  define(specification: readonly Source[] = []): void {
    this.expressions.functionBodies(this.functionCount);
    this.functionCount = this.declarations.functions.size;
    this.lemmas.push(...lowerLemmas(this.declarations, this.expressions, specification, this.includes.library));
  }

  declare(given: GclFile, role?: 'specification'): void {
    const { file, declarations, sources } = this.open(given);
    requireBody(file);
    this.declarations.add(declarations);
    this.define(role && sources);
  }

  /** The body of a file that has been declared. `constants` are the variables that it may not assign. */
  side(
    given: GclFile,
    constants: ReadonlySet<Variable> = new Set(this.declarations.constants),
    role?: 'specification',
  ): Side {
    const file = this.opened.get(given)?.file ?? given;
    const statements = new StatementLowering(this.declarations, this.expressions, constants, !role);
    const body =
      file.language === 'gcl'
        ? { program: statements.program(file.program) }
        : { clauses: lowerClauses(file.clauses, this.declarations, this.expressions) };
    statements.checkUncalled(file.declarations.filter((each) => each.kind === 'proc'));
    return { ...body, constants };
  }

  /** A contract is checked at its calls, so that of a procedure which none of the programs calls is not. */
  warnOfUncalled({ declarations }: GclFile, programs: readonly Statement[]): void {
    const called = new Set(programs.flatMap(reachableProcedures).map(({ name }) => name));
    for (const each of declarations) {
      if (each.kind !== 'proc' || called.has(each.name.text) || !(each.pre.length + each.post.length > 0 || each.bound))
        continue;
      const message = `\`${each.name.text}\` is never called, so its contract is not checked`;
      const help = 'call it, or check it in a file of declarations alone';
      this.declarations.warnings.push(diagnose('warning', each.name.span, message, { help }));
    }
  }

  get alphabet(): Variable[] {
    return [...this.declarations.globals.values()];
  }

  /** Call these two once all types are settled. */
  asProgram(side: Side): Statement {
    const assignable = this.alphabet.filter((variable) => !side.constants.has(variable));
    return 'program' in side ? side.program : asStatement(side.clauses, assignable, this.declarations);
  }

  asSpecification(side: Side): Specification {
    const { observe } = this.options;
    if ('clauses' in side) return asSpecification(side.clauses, this.alphabet, this.declarations);
    const { globals } = this.declarations;
    const observed = observe?.map(
      (name) =>
        globals.get(name) ??
        rejectFile(
          undefined,
          `--observe names \`${name}\`, which neither file mentions`,
          didYouMean(name, globals.keys()),
        ),
    );
    const unseen = observed?.find(({ ghost }) => ghost);
    if (unseen) rejectFile(undefined, `--observe names \`${unseen.name}\`, which is a ghost`);
    const program = this.lemmas.length > 0 ? withoutLemmas(side.program) : side.program;
    return { kind: 'program', program, observed: observed ?? this.alphabet.filter(({ ghost }) => !ghost) };
  }

  finish(program: Statement, specification: Specification, alphabet: readonly Variable[] = this.alphabet): Lowered {
    const { variables, functions, warnings } = this.declarations;
    const problem = {
      variables,
      alphabet,
      functions: [...functions.keys()],
      program,
      specification,
      partial: this.options.partial,
    };
    return { problem, lemmas: this.lemmas, warnings: [...warnings, ...this.likelySlips()] };
  }

  /** No variable need be declared, so a misspelt one is a new one. */
  private likelySlips(): Diagnostic[] {
    const { mentions, globals } = this.declarations;
    if (globals.size > 200) return [];
    const visible = [...mentions].filter(([variable]) => globals.get(variable.name) === variable);
    return visible.flatMap(([{ name }, spans], at) => {
      const others = visible
        .filter(([, elsewhere], place) => elsewhere.length > 1 || place < at)
        .map(([other]) => other.name);
      const numbered = (other: string): boolean => other.replace(/\d/g, '') === name.replace(/\d/g, '');
      const meant =
        spans.length === 1 &&
        name.length > 3 &&
        closest(
          name,
          others.filter((other) => !numbered(other)),
        );
      return meant
        ? [diagnose('warning', spans[0], `\`${name}\` is mentioned only here`, { help: `did you mean \`${meant}\`?` })]
        : [];
    });
  }

  /** Between two literal predicates, `st` is one more variable and refinement is plain implication. */
  private betweenLiterals(
    implementation: Required<Predicate>['literal'],
    specification: Required<Predicate>['literal'],
    constants: Side['constants'],
  ): Lowered {
    const { st } = specification;
    const formula = mapExpr(implementation.formula, (part) =>
      part.kind === 'variable' && part.variable === implementation.st ? { ...part, variable: st } : undefined,
    );
    const alphabet = [st, ...this.alphabet];
    const frame = alphabet.filter((variable) => !constants.has(variable));
    const { span } = specification.formula;
    return this.finish(
      { kind: 'specification', frame, pre: [], post: [formula], span: formula.span },
      design([], [specification.formula], span),
      alphabet,
    );
  }

  refinement(implementation: Side, specification: Side): Lowered {
    this.declarations.unifier.settle();
    const [first, second] = [implementation, specification].map((side) =>
      'clauses' in side ? side.clauses.predicate.literal : undefined,
    );
    if (first && second) return this.betweenLiterals(first, second, implementation.constants);
    return this.finish(this.asProgram(implementation), this.asSpecification(specification));
  }
}

export function lowerRefinement(implementation: GclFile, specification: GclFile, options: LoweringOptions): Lowered {
  const lowering = new Lowering(options);
  const { declarations } = lowering;
  declarations.withheld = new Set(declaredNames(implementation.declarations));
  lowering.declare(specification, 'specification');
  const specificationSide = lowering.side(specification, undefined, 'specification');
  declarations.unifier.settle();
  declarations.withheld = new Set();
  lowering.declare(implementation);
  const side = lowering.side(implementation);
  if ('program' in side) lowering.warnOfUncalled(implementation, [side.program]);
  const lowered = lowering.refinement(side, specificationSide);
  if (options.codeOnly) requireCodeOnly(lowered.problem.program, lowering.open(specification).sources);
  return lowered;
}

/** One direction of `equiv`, where neither file has the first say on names and types. */
export function lowerAsEquals(implementation: GclFile, specification: GclFile, options: LoweringOptions): Lowered {
  const lowering = new Lowering(options);
  const { declarations } = lowering;
  const files = [lowering.open(specification, implementation.declarations), lowering.open(implementation)];
  for (const { file } of files) requireBody(file);
  // Types first, then functions, then variables, so that each file can use the other's.
  for (const kinds of [['type'], ['function', 'proc', 'lemma', 'value'], ['var', 'const']]) {
    for (const file of files) declarations.add(file.declarations.filter(({ kind }) => kinds.includes(kind)));
  }
  lowering.define();
  const own = files[0].declarations.filter((each) => 'type' in each);
  const ownConstants = own.filter(({ kind }) => kind === 'const').map(({ name }) => declarations.global(name));
  const specificationSide = lowering.side(specification, new Set(ownConstants), 'specification');
  for (const ghost of lowering.alphabet.filter(
    (each) => each.ghost && !own.some(({ name }) => name.text === each.name),
  )) {
    if (declarations.isMentionedIn(ghost, specification.source))
      reject(
        declarations.firstMention(ghost),
        `\`${ghost.name}\` is a ghost here, but not in ${specification.source.name}`,
        'choose another name',
      );
  }
  return lowering.refinement(lowering.side(implementation), specificationSide);
}

/** The `{ P }` that a program's text starts with. */
function leadingClaim(command: Command): Span | undefined {
  if (command.kind === 'claim') return command.span;
  const first = 'parts' in command ? command.parts[0] : command.kind === 'if' ? command.arms[0].body : undefined;
  return first?.span.start === command.span.start ? leadingClaim(first) : undefined;
}

function assertionAt(statement: Statement, span: Span): Expr | undefined {
  if (statement.kind === 'assert') return statement.span === span ? statement.condition : undefined;
  if (statement.kind === 'local' && statement.variable.hidden) return assertionAt(statement.body, span);
  const first =
    'parts' in statement ? statement.parts[0] : statement.kind === 'if' ? statement.arms[0].body : undefined;
  return first && assertionAt(first, span);
}

/** A program by itself must meet its own annotations and end. */
export function lowerAlone(file: GclFile, options: LoweringOptions): Lowered {
  if (file.language === 'pre') {
    requireBody(file);
    reject(
      file.clauses[0].span,
      'a specification by itself has nothing to check',
      'name a program before it, or use `refines feasible`',
    );
  }
  const lowering = new Lowering(options);
  lowering.declare(file);
  const side = lowering.side(file);
  lowering.declarations.unifier.settle();
  const program = lowering.asProgram(side);
  if (options.codeOnly) requireCodeOnly(program);
  lowering.warnOfUncalled(file, [program]);
  const leading = leadingClaim(lowering.open(file).file.program);
  const pre = leading && assertionAt(program, leading);
  return lowering.finish(program, design(pre ? [pre] : [], [], program.span));
}
