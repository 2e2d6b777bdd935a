// A term has a value everywhere, but its text may not. These say where the text has one.
import { reference } from '../../core/build';
import type { PureFunction } from '../../core/core';
import { ge, within } from '../../logic/arithmetic';
import { all, and, implies, not } from '../../logic/boolean';
import { assignable } from '../../logic/builtins';
import { inhabited } from '../../logic/folds';
import { forall } from '../../logic/quantifiers';
import { equal, is, ite, length } from '../../logic/structures';
import { instantiate, pairUp, substitute } from '../../logic/substitute';
import { type Definition, freshVariable, int, type Term, TRUE } from '../../logic/term';
import { INT } from '../../logic/types';
import type { Task } from '../../sequential/task';

export class Definedness {
  private readonly domains = new Map<Definition, Term>();

  constructor({ problem, vocabulary }: Task) {
    const domainOf = (callee: PureFunction): Term => {
      const args = callee.parameters.map((parameter) => reference(parameter, callee.span));
      return vocabulary.meaning({ kind: 'call', callee, args, type: callee.result, span: callee.span }).defined;
    };
    for (const callee of problem.functions) {
      const definitions = vocabulary.definitionsOf(callee);
      if (definitions) this.domains.set(definitions.value, domainOf(callee));
    }
  }

  /** What the outermost operator needs of its arguments. */
  needs(term: Term): Term {
    const [first, second] = term.args;
    switch (term.op) {
      case 'div':
      case 'mod':
        return not(equal(second, int(0)));
      case 'index':
      case 'store':
        return within(int(0), second, length(first));
      case 'field':
        return is(term.tag, first);
      case 'construct':
        return all(term.args.map((arg, at) => assignable(arg, term.tag.fields[at].type)));
      case 'apply':
        return this.applicable(term.definition, term.args);
      default:
        return TRUE;
    }
  }

  private applicable(definition: Definition, args: readonly Term[]): Term {
    const { role, summand } = definition;
    if (role === 'power') return ge(args[1], int(0));
    if (role === 'repeat') return ge(args[0], int(0));
    if (role === 'slice') return and(ge(args[1], int(0)), ge(args[2], args[1]), ge(length(args[0]), args[2]));
    const operand = definition.operand ?? (summand && { ...summand, filter: TRUE });
    if (!operand) return instantiate(definition, this.domains.get(definition) ?? TRUE, args);
    const position = freshVariable('k', INT, true);
    const atPosition = (term: Term): Term =>
      instantiate(definition, substitute(term, pairUp([operand.index], [position])), args);
    const each = atPosition(and(this.of(operand.filter), implies(operand.filter, this.of(operand.value))));
    const isExtreme = role === 'max' || role === 'min';
    return and(
      forall([position], implies(within(args[0], position, args[1]), each)),
      isExtreme ? inhabited(position, args[0], args[1], atPosition(operand.filter)) : TRUE,
    );
  }

  /** For evaluation from left to right. */
  private of(term: Term): Term {
    const parts = term.args.map((arg) => this.of(arg));
    if (term.op === 'ite') return and(parts[0], ite(term.args[0], parts[1], parts[2]));
    if (term.op === 'forall' || term.op === 'exists') return forall(term.variables, parts[0]);
    if (term.op !== 'and' && term.op !== 'or') return and(...parts, this.needs(term));
    const goesOn = (at: number): Term => (term.op === 'and' ? term.args[at] : not(term.args[at]));
    return parts.reduceRight((rest, part, at) => and(part, implies(goesOn(at), rest)), TRUE);
  }
}
