import type { Options } from '../../result/options';
import { type Diagnostic, diagnose, reject, rejectFile } from '../../source/diagnostic';
import type { Source, Span } from '../../source/source';
import { closest, didYouMean } from '../../source/suggest';
import type { Command, GclFile } from '../../syntax/gcl/tree';
import { design } from '../build';
import type { Expr, Predicate, Problem, Specification, Statement, Variable } from '../core';
import { mapExpr } from '../walk';
import { requireCodeOnly } from './code-only';
import { Declarations } from './declarations';
import { ExpressionLowering } from './expressions';
import { asSpecification, asStatement, type Clauses, lowerClauses } from './predicates';
import { StatementLowering } from './statements';

export type LoweringOptions = Pick<Options, 'division' | 'partial' | 'observe' | 'codeOnly'>;

export interface Lowered {
  readonly problem: Problem;
  readonly warnings: readonly Diagnostic[];
}

/** A file whose names are resolved. What a `.pre` file means also depends on its side, and on the whole alphabet. */
export type Side = ({ readonly program: Statement } | { readonly clauses: Clauses }) & {
  readonly constants: ReadonlySet<Variable>;
};

/** Lowers the files of one check, in the order in which they may claim names. */
export class Lowering {
  readonly declarations = new Declarations();
  readonly expressions: ExpressionLowering;

  constructor(private readonly options: LoweringOptions) {
    this.expressions = new ExpressionLowering(this.declarations, options.division);
  }

  declare({ declarations }: GclFile): void {
    const known = this.declarations.functions.size;
    this.declarations.add(declarations);
    this.expressions.functionBodies(known);
  }

  /** The body of a file that has been declared. `constants` are the variables that it may not assign. */
  side(file: GclFile, constants: ReadonlySet<Variable> = new Set(this.declarations.constants)): Side {
    const statements = new StatementLowering(this.declarations, this.expressions, constants);
    const body =
      file.language === 'gcl'
        ? { program: statements.program(file.program) }
        : { clauses: lowerClauses(file.clauses, this.declarations, this.expressions) };
    statements.checkUncalled(file.declarations.filter((each) => each.kind === 'proc'));
    return { ...body, constants };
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
    return { kind: 'program', program: side.program, observed: observed ?? this.alphabet };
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
    return { problem, warnings: [...warnings, ...this.likelySlips()] };
  }

  /** No variable need be declared, so a misspelt one is a new one. */
  private likelySlips(): Diagnostic[] {
    const { mentions, globals } = this.declarations;
    if (globals.size > 200) return [];
    return [...mentions].flatMap(([{ name }, spans], at) => {
      const others = [...mentions]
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

function sourceOf(file: GclFile): Source {
  return (file.language === 'gcl' ? file.program : file.clauses[0]).span.source;
}

export function lowerRefinement(implementation: GclFile, specification: GclFile, options: LoweringOptions): Lowered {
  const lowering = new Lowering(options);
  const { declarations } = lowering;
  declarations.withheld = new Set(
    implementation.declarations
      .flatMap((each) => [
        each.name,
        ...(each.kind === 'type' ? each.variants.flatMap((v) => [v.name, ...v.fields.map((f) => f.name)]) : []),
      ])
      .map(({ text }) => text),
  );
  lowering.declare(specification);
  const specificationSide = lowering.side(specification);
  declarations.unifier.settle();
  declarations.withheld = new Set();
  lowering.declare(implementation);
  const lowered = lowering.refinement(lowering.side(implementation), specificationSide);
  if (options.codeOnly) requireCodeOnly(lowered.problem.program, sourceOf(specification));
  return lowered;
}

/** One direction of `equiv`, where neither file has the first say on names and types. */
export function lowerAsEquals(implementation: GclFile, specification: GclFile, options: LoweringOptions): Lowered {
  const lowering = new Lowering(options);
  const { declarations } = lowering;
  // Types first, then functions, then variables, so that each file can use the other's.
  for (const kinds of [['type'], ['function', 'proc'], ['var', 'const']]) {
    for (const file of [specification, implementation])
      declarations.add(file.declarations.filter(({ kind }) => kinds.includes(kind)));
  }
  lowering.expressions.functionBodies(0);
  const ownConstants = specification.declarations
    .filter(({ kind }) => kind === 'const')
    .map(({ name }) => declarations.global(name));
  const specificationSide = lowering.side(specification, new Set(ownConstants));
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
  const first =
    'parts' in statement ? statement.parts[0] : statement.kind === 'if' ? statement.arms[0].body : undefined;
  return first && assertionAt(first, span);
}

/** A program by itself must meet its own annotations and end. */
export function lowerAlone(file: GclFile, options: LoweringOptions): Lowered {
  if (file.language === 'pre') {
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
  if (options.codeOnly) requireCodeOnly(program, undefined);
  const leading = leadingClaim(file.program);
  const pre = leading && assertionAt(program, leading);
  return lowering.finish(program, design(pre ? [pre] : [], [], program.span));
}
