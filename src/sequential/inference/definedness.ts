// A written annotation must be defined as well as true. This says what an inferred one would claim once it is written.
import { ge, within } from '../../logic/arithmetic';
import { all, and, implies, not } from '../../logic/boolean';
import { forall } from '../../logic/quantifiers';
import { equal, is, length } from '../../logic/structures';
import { instantiate, pairUp, substitute } from '../../logic/substitute';
import { type Application, freshVariable, int, subterms, type Term, TRUE } from '../../logic/term';
import { INT } from '../../logic/types';
import type { Task } from '../task';

function ofApplication(task: Task, { definition, args }: Application): Term {
  if (definition.role === 'power') return ge(args[1], int(0));
  if (definition.summand) {
    const k = freshVariable('k', INT, true);
    const { index, value } = definition.summand;
    const summand = substitute(value, pairUp([index, ...definition.parameters], [k, ...args]));
    return forall([k], implies(within(args[0], k, args[1]), definedness(task, summand)));
  }
  const { problem, vocabulary } = task;
  const callee = problem.functions.find((each) => vocabulary.definitionsOf(each)?.value === definition);
  if (!callee) return TRUE;
  return instantiate(definition, and(vocabulary.parametersFit(callee), definition.definedWhere ?? TRUE), args);
}

/** Where the term is defined, when it is read from left to right as it is printed. */
function definedness(task: Task, whole: Term): Term {
  const done = new Map<Term, Term>();
  for (const term of subterms([whole])) {
    const parts = term.args.map((arg) => done.get(arg) as Term);
    done.set(term, fromParts(task, term, parts));
  }
  return done.get(whole) as Term;
}

function fromParts(task: Task, term: Term, parts: readonly Term[]): Term {
  const [first, second] = term.args;
  switch (term.op) {
    case 'and':
    case 'or':
      return parts.reduceRight((rest, own, at) =>
        and(own, implies(term.op === 'and' ? term.args[at] : not(term.args[at]), rest)),
      );
    case 'ite':
      return and(parts[0], implies(first, parts[1]), implies(not(first), parts[2]));
    case 'forall':
    case 'exists':
      return forall(term.variables, parts[0]);
    case 'index':
    case 'store':
      return and(...parts, within(int(0), second, length(first)));
    case 'div':
    case 'mod':
      return and(...parts, not(equal(second, int(0))));
    case 'field':
      return and(...parts, is(term.tag, first));
    case 'apply':
      return and(...parts, ofApplication(task, term));
    default:
      return all(parts);
  }
}

export function asWritten(task: Task, fact: Term): Term {
  return and(definedness(task, fact), fact);
}
