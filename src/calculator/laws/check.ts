// A law is proved with its unknowns uninterpreted, so for all that they may stand for. Instances can only refute it.
import type { Outcome } from '../../result/result';
import { decide, isImpossible } from '../../solver/decide';
import type { Session } from '../../solver/session';
import { diagnose } from '../../source/diagnostic';
import { InstanceSearch } from './instances';
import type { Implication, Law } from './law';
import { Meaning } from './meaning';

const MILLISECONDS_AT_FIRST = 400;
const FIRST_INSTANCES = 200;

/** `false` is a law that the solver finds false, though maybe only for unknowns that cannot be written down. */
function prove(law: Law, implication: Implication, session: Session, milliseconds: number): 'holds' | 'false' | 'open' {
  const facts = new Meaning(law).denial(implication);
  const answer = decide(session.solver, { facts, hope: 'unsat', milliseconds });
  if (answer.status === 'unsat') session.certify('the law holds whatever its unknowns are', answer.script);
  return answer.status === 'unsat' ? 'holds' : answer.status === 'sat' && answer.exact ? 'false' : 'open';
}

function holds(law: Law, session: Session): Outcome {
  const meaning = new Meaning(law);
  const assumed = law.assumptions.map((each) => meaning.everywhere(each));
  if (
    assumed.length > 0 &&
    isImpossible(session.solver, assumed, Math.min(MILLISECONDS_AT_FIRST, session.deadline.remaining / 2))
  )
    return { verdict: 'vacuous', diagnostics: [diagnose('error', law.span, 'what follows `whenever` can never hold')] };
  const method =
    law.unknowns.length === 0
      ? 'direct implication'
      : `direct implication, for all ${law.unknowns.map(({ name }) => name).join(', ')}`;
  return { verdict: 'proved', method, diagnostics: [] };
}

export function checkLaw(law: Law, session: Session): Outcome {
  const { deadline, solver } = session;
  solver.waitUntilLoaded();
  let open = law.implications.map((implication) => ({
    implication,
    search: new InstanceSearch(law, implication, session),
    status: 'open',
  }));
  for (const isLast of [false, true]) {
    for (const [at, goal] of open.entries()) {
      const share = (): number => deadline.remaining / (open.length - at) / (isLast ? 1.2 : 3);
      if (goal.status === 'open')
        goal.status = prove(
          law,
          goal.implication,
          session,
          isLast ? share() / 2 : Math.min(MILLISECONDS_AT_FIRST, share()),
        );
      const refuted =
        goal.status !== 'holds' && goal.search.find(isLast ? Number.POSITIVE_INFINITY : FIRST_INSTANCES, share());
      if (refuted) return refuted;
    }
    open = open.filter(({ status }) => status !== 'holds');
  }
  if (open.length === 0) return holds(law, session);
  const message = open.some(({ status }) => status === 'false')
    ? 'the solver suspects that this is false, but no small instance shows it'
    : 'the solver found no proof, and no small instance breaks this';
  return { verdict: 'unknown', diagnostics: [diagnose('note', law.span, message)] };
}
