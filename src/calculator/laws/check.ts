// A law is proved with its unknowns uninterpreted, so for all that they may stand for. Instances can only refute it.
import type { Outcome } from '../../result/result';
import { decide, isImpossible } from '../../solver/decide';
import { GROWTH, type Strategy, schedule } from '../../solver/scheduler';
import type { Session } from '../../solver/session';
import { diagnose } from '../../source/diagnostic';
import { InstanceSearch } from './instances';
import type { Implication, Law } from './law';
import { Meaning } from './meaning';

const WORK_AT_FIRST = 400;
const FIRST_INSTANCES = 200;
const WORK_FOR_INSTANCES = 1500;

/** `false` is a law that the solver finds false, though maybe only for unknowns that cannot be written down. */
function prove(law: Law, implication: Implication, session: Session, work: number): 'holds' | 'false' | 'open' {
  const facts = new Meaning(law).denial(implication);
  const answer = decide(session.solver, { facts, hope: 'unsat', work });
  if (answer.status === 'unsat') session.certify('the law holds whatever its unknowns are', answer.script);
  return answer.status === 'unsat' ? 'holds' : answer.status === 'sat' && answer.exact ? 'false' : 'open';
}

function holds(law: Law, session: Session): Outcome {
  const meaning = new Meaning(law);
  const assumed = law.assumptions.map((each) => meaning.everywhere(each));
  if (assumed.length > 0 && isImpossible(session.solver, assumed, WORK_AT_FIRST))
    return { verdict: 'vacuous', diagnostics: [diagnose('error', law.span, 'what follows `whenever` can never hold')] };
  const method =
    law.unknowns.length === 0
      ? 'direct implication'
      : `direct implication, for all ${law.unknowns.map(({ name }) => name).join(', ')}`;
  return { verdict: 'proved', method, diagnostics: [] };
}

export function checkLaw(law: Law, session: Session): Outcome {
  const open = law.implications.map((implication) => ({
    implication,
    search: new InstanceSearch(law, implication, session),
    status: 'open',
  }));
  const table: Strategy<Outcome>[] = open.flatMap((goal): Strategy<Outcome>[] => [
    {
      name: 'proof of a law',
      work: WORK_AT_FIRST,
      applies: () => goal.status === 'open',
      run({ left }) {
        goal.status = prove(law, goal.implication, session, left);
        return undefined;
      },
    },
    {
      name: 'instances of a law',
      work: WORK_FOR_INSTANCES,
      applies: () => goal.status !== 'holds',
      again: () => !goal.search.isExhausted,
      run: ({ left }, turn) => goal.search.find(FIRST_INSTANCES * GROWTH ** turn, left),
    },
  ]);
  const undecided = (): Outcome => {
    const message = open.some(({ status }) => status === 'false')
      ? 'the solver suspects that this is false, but no small instance shows it'
      : 'the solver found no proof, and no small instance breaks this';
    return { verdict: 'unknown', diagnostics: [diagnose('note', law.span, message)] };
  };
  session.interim(undecided());
  const refuted = schedule(session, table);
  return refuted ?? (open.every(({ status }) => status === 'holds') ? holds(law, session) : undecided());
}
