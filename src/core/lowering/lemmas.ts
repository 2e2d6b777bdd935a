// Lowers lemmas. A call of one checks its `pre` and assumes its `post`; the lemma itself is proved apart, and first.
import { reject } from '../../source/diagnostic';
import type { Source } from '../../source/source';
import { logical } from '../build';
import type { Lemma, Procedure, Statement } from '../core';
import { rewrite } from '../rewrite';
import { reachableProcedures } from '../walk';
import type { Declarations } from './declarations';
import type { ExpressionLowering, Scope } from './expressions';
import { StatementLowering } from './statements';

/** The lemmas that have been declared and not yet lowered. `specification` has the files of SPEC, and `library` those of the library. */
export function lowerLemmas(
  declarations: Declarations,
  expressions: ExpressionLowering,
  specification: readonly Source[],
  library: readonly Source[],
): Lemma[] {
  // All contracts come first, since a proof may call any lemma.
  const stated = [...declarations.lemmas.values()]
    .filter(({ call }) => !call)
    .map((entry) => {
      const { name, ...declaration } = entry.declaration;
      if (declaration.post.length === 0)
        reject(name.span, `the lemma \`${name.text}\` claims nothing`, 'say what holds in `{ post … }`');
      const parameters = declarations.parameters(declaration.parameters, 'local');
      const scope: Scope = {
        locals: new Map(parameters.map((each) => [each.name, each])),
        place: 'claim',
        inLemma: true,
      };
      const [pre, post] = [declaration.pre, declaration.post].map((claims) =>
        claims.map((each) => expressions.condition(each, scope)),
      );
      const { span } = post[0];
      const body: Statement = {
        kind: 'assume',
        condition: post.length === 1 ? post[0] : logical('and', post, span),
        span,
      };
      const call: Procedure = { name: name.text, parameters, pre, post: [], body, span: name.span, isLemma: true };
      entry.call = call;
      const bound = expressions.bound(declaration.bound, scope);
      return {
        call,
        post,
        bound,
        written: declaration.body,
        inSpecification: specification.includes(name.span.source),
        inLibrary: library.includes(name.span.source),
      };
    });
  if (stated.length === 0) return [];
  const statements = new StatementLowering(declarations, expressions, declarations.constants);
  return stated.map(({ written, ...lemma }) => ({
    ...lemma,
    body: written && statements.proof(written, lemma.call.parameters),
  }));
}

/** The program with calls of lemmas that check their preconditions and tell nothing. It has the same runs. */
export function withoutLemmas(program: Statement): Statement {
  if (!reachableProcedures(program).some(({ isLemma }) => isLemma)) return program;
  return rewrite(program, (each) => (each.kind === 'assume' ? { kind: 'skip', span: each.span } : each));
}
