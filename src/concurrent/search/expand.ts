// Writes out the quantifiers, sums and recursions whose ranges are known.
import { all, any, conjuncts, disjuncts, not } from '../../logic/boolean';
import { bind, instantiate, pairUp, rebuild, substitute } from '../../logic/substitute';
import { int, type Term } from '../../logic/term';

const MOST_EXPANSIONS = 3000;

/** The numbers between which `symbol` lies if all the facts hold. */
export function limitsOf(symbol: Term, facts: readonly Term[]): [low?: bigint, high?: bigint] {
  let [low, high]: (bigint | undefined)[] = [];
  for (const fact of facts) {
    const atom = fact.op === 'not' ? fact.args[0] : fact;
    const [left, limit] = atom.args;
    if (left !== symbol || limit?.op !== 'int') continue;
    if (fact.op === 'eq') [low, high] = [limit.value, limit.value];
    else if (fact.op === 'le') high = limit.value;
    else if (atom.op === 'le') low = limit.value + 1n;
  }
  return [low, high];
}

function isListed(term: Term): boolean {
  return term.op === 'int' || term.op === 'bool' || term.op === 'array';
}

/** An equal term, with quantifiers, sums and recursions written out where their ranges are numbers. */
export function expanded(root: Term): Term {
  const done = new Map<Term, Term>();
  let fuel = MOST_EXPANSIONS;

  function quantifier(term: Term & { op: 'forall' | 'exists' }): Term | undefined {
    const [body] = term.args;
    const facts = term.op === 'forall' ? disjuncts(body).map(not) : conjuncts(body);
    for (const symbol of term.variables) {
      const [low, high] = limitsOf(symbol, facts);
      if (low === undefined || high === undefined || high - low >= fuel) continue;
      const cases: Term[] = [];
      for (let value = low; value <= high; value++, fuel--)
        cases.push(visit(bind(term.op, term.variables, substitute(body, pairUp([symbol], [int(value)])))));
      return term.op === 'forall' ? all(cases) : any(cases);
    }
    return undefined;
  }

  function replace(term: Term): Term {
    const written = term.op === 'forall' || term.op === 'exists' ? quantifier(term) : undefined;
    if (written) return written;
    const simpler = rebuild(term, term.args.map(visit));
    if (simpler.op !== 'apply' || !simpler.definition.body) return simpler;
    const { definition, args } = simpler;
    const deciding = definition.summand ? args.slice(0, 2) : args;
    return deciding.every(isListed) && fuel-- > 0
      ? visit(instantiate(definition, definition.body as Term, args))
      : simpler;
  }

  function visit(term: Term): Term {
    const result = term.args.length === 0 ? term : (done.get(term) ?? replace(term));
    done.set(term, result);
    return result;
  }
  return visit(root);
}
