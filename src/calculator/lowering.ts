// The calculator's commands read one file, where a check reads two.
import { design } from '../core/build';
import type { Predicate, Variable } from '../core/core';
import { withoutLemmas } from '../core/lowering/lemmas';
import { asSpecification, lowerClauses } from '../core/lowering/predicates';
import { type Lowered, Lowering, type LoweringOptions } from '../core/lowering/problem';
import { mapExpr } from '../core/walk';
import { reject } from '../source/diagnostic';
import {
  type Declaration,
  type Expression,
  type GclFile,
  type SpecificationFile,
  subexpressions,
} from '../syntax/gcl/tree';

export interface LoweredFile extends Lowered {
  readonly constants: ReadonlySet<Variable>;
}

/** The file is the problem's specification, and the program is `skip`. */
export function lowerAsSpecification(file: GclFile, options: LoweringOptions): LoweredFile {
  const lowering = new Lowering({ ...options, partial: false, observe: undefined });
  lowering.declare(file);
  const side = lowering.side(file);
  lowering.declarations.unifier.settle();
  const { span } = 'program' in side ? side.program : side.clauses.predicate;
  return { ...lowering.finish({ kind: 'skip', span }, lowering.asSpecification(side)), constants: side.constants };
}

function hasPrime(expression: Expression): boolean {
  return expression.kind === 'name' ? expression.primed : subexpressions(expression).some(hasPrime);
}

/** Without a prime it speaks of the final state, as Dijkstra's postconditions do. */
function lowerPostcondition(post: Expression, { expressions }: Lowering): () => Predicate {
  const primed = hasPrime(post);
  const condition = expressions.condition(post, { locals: new Map(), place: primed ? 'post' : 'claim' });
  const atEnd = (): typeof condition =>
    mapExpr(condition, (part) =>
      part.kind === 'variable' && part.moment === 'now' && part.variable.scope !== 'bound'
        ? { ...part, moment: 'after' }
        : undefined,
    );
  return () => design([], [primed ? condition : atEnd()], post.span);
}

function lowerPostFile(file: SpecificationFile, lowering: Lowering): () => Predicate {
  const { declarations, expressions } = lowering;
  const clauses = lowerClauses(file.clauses, declarations, expressions);
  const [temporal] = clauses.predicate.temporal;
  if (temporal) reject(temporal.span, 'a temporal clause speaks of whole runs, so it is not a postcondition');
  return () => asSpecification(clauses, lowering.alphabet, declarations);
}

/**
 * The file is the problem's program, and `post`, if there is one, its specification. Lemmas are left out, since
 * nothing here rests on them. `declared` has the declarations of both files, and of those that they include.
 */
export function lowerAsProgram(
  file: GclFile,
  options: LoweringOptions,
  post?: Expression | SpecificationFile,
): LoweredFile & { readonly declared: readonly Declaration[] } {
  const lowering = new Lowering(options);
  if (post && 'clauses' in post) lowering.declare(post);
  lowering.declare(file);
  const side = lowering.side(file);
  // Expressions may be copied only once their types are settled.
  const settled = post && ('clauses' in post ? lowerPostFile(post, lowering) : lowerPostcondition(post, lowering));
  lowering.declarations.unifier.settle();
  const program = withoutLemmas(lowering.asProgram(side));
  return {
    ...lowering.finish(program, settled?.() ?? design([], [], program.span)),
    lemmas: [],
    constants: side.constants,
    declared: [...(post && 'clauses' in post ? [post] : []), file].flatMap((each) => lowering.open(each).declarations),
  };
}
