// The sides of a law as predicates over v, v', st and st', by the definitions of Hoare's §3 and §4.
import { reference } from '../../core/build';
import type { Expr, PureFunction, Statement, Variable } from '../../core/core';
import { all, and, any, implies, not, or } from '../../logic/boolean';
import { exists, forall } from '../../logic/quantifiers';
import { equal } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { apply, type Definition, define, FALSE, freshVariable, type Term, TRUE, type Var } from '../../logic/term';
import { BOOL, type Type } from '../../logic/types';
import { ChainMember } from '../../semantics/predicates/chain';
import { Vocabulary } from '../../semantics/predicates/vocabulary';
import type { Claim, Implication, Law, Part, Unknown } from './law';

/** `st` and then the alphabet. */
export type Observation<T extends Term = Term> = readonly T[];

/** What each unknown stands for. That of a condition or an expression is over the parameters of its function. */
export type Instance = ReadonlyMap<Unknown, Part>;

const MOST_INSTANCES = 4;

export function functionsOf({ unknowns }: Law): PureFunction[] {
  return unknowns.flatMap(({ callee }) => callee ?? []);
}

/** A function that only calls itself has no equation, and so stands for every total function. */
function generalVocabulary(functions: readonly PureFunction[]): Vocabulary {
  for (const callee of functions) {
    const args = callee.parameters.map((parameter) => reference(parameter, callee.span));
    callee.body = { kind: 'call', callee, args, type: callee.result, span: callee.span };
  }
  const vocabulary = new Vocabulary(functions);
  vocabulary.admit(functions, true);
  for (const callee of functions) (vocabulary.definitionsOf(callee)?.value as Definition).body = undefined;
  return vocabulary;
}

function vocabularyFor(law: Law, instance: Instance): Vocabulary {
  for (const [{ callee }, part] of instance) if (callee && part.kind === 'formula') callee.body = part.expr;
  return new Vocabulary(functionsOf(law));
}

/** The unknowns' functions are shared, so only the latest `Meaning` of a law may be used. */
export class Meaning {
  readonly vocabulary: Vocabulary;
  private readonly variables: readonly Variable[];
  private readonly definitions = new Map<string, Definition>();
  /** While this is set, the observations between composed parts are left free, and listed here. */
  private middles?: Observation[];

  /** Without an instance, the unknowns are uninterpreted. */
  constructor(
    private readonly law: Law,
    private readonly instance?: Instance,
  ) {
    this.vocabulary = instance ? vocabularyFor(law, instance) : generalVocabulary(functionsOf(law));
    this.variables = [law.st, ...law.alphabet];
  }

  observation(): Observation<Var> {
    return this.variables.map(({ name, type }) => freshVariable(name, type));
  }

  private at(before: Observation, after: Observation = before): (term: Term) => Term {
    return this.vocabulary.instantiation(
      (variable, tense) => (tense === 'after' ? after : before)[this.variables.indexOf(variable)],
    );
  }

  private evaluate(exprs: readonly Expr[], before: Observation): { values: Term[]; defined: Term } {
    const meanings = exprs.map((expr) => this.vocabulary.meaning(expr));
    const here = this.at(before);
    return {
      values: meanings.map(({ value }) => here(value)),
      defined: all(meanings.map(({ defined }) => here(defined))),
    };
  }

  private uninterpreted(name: string, role: string, args: readonly Term[], result: Type): Term {
    const key = `${name} ${role}`;
    const parameters = (): Var[] => args.map(({ sort }) => freshVariable('p', sort));
    if (!this.definitions.has(key))
      this.definitions.set(key, define(`${name}_${role}`, 'declared', parameters(), result));
    return apply(this.definitions.get(key) as Definition, args);
  }

  /** A predicate is any relation. A program is any design that has a result, `next`, from each start. */
  private arbitrary({ name, sort }: Unknown, before: Observation, after: Observation): Term {
    if (sort === 'predicate') return this.uninterpreted(name, 'holds', [...before, ...after], BOOL);
    const [[started, ...start], [stopped, ...final]] = [before, after];
    const pre = sort === 'terminating' ? TRUE : this.uninterpreted(name, 'pre', start, BOOL);
    const isNext = all(
      final.map((value, at) => equal(value, this.uninterpreted(name, `next${at}`, start, value.sort))),
    );
    const post = or(isNext, this.uninterpreted(name, 'post', [...start, ...final], BOOL));
    return implies(and(started, pre), and(stopped, post));
  }

  private code(statement: Statement, before: Observation, [stopped, ...final]: Observation): Term {
    const { alphabet } = this.law;
    const start = (variable: Variable): Term => before[this.variables.indexOf(variable)];
    const setting = {
      vocabulary: this.vocabulary,
      program: statement,
      alphabet,
      partial: false,
      checksAnnotations: false,
      start,
    };
    const member = new ChainMember(setting, 0);
    const { state, reach } = member.encode();
    const ends = and(stopped, reach, ...alphabet.map((each, at) => equal(final[at], state.get(each) as Term)));
    return implies(before[0], exists(member.unknowns, or(member.fails, ends)));
  }

  /** P; Q says that some observation lies between them. */
  private composition(parts: readonly Part[], before: Observation, after: Observation): Term {
    if (parts.length === 1) return this.relation(parts[0], before, after);
    const middle = this.observation();
    const both = and(this.relation(parts[0], before, middle), this.composition(parts.slice(1), middle, after));
    if (this.middles) {
      this.middles.push(middle);
      return both;
    }
    const [status, ...values] = middle;
    return any([FALSE, TRUE].map((value) => exists(values, substitute(both, pairUp([status], [value])))));
  }

  private relation(part: Part, before: Observation, after: Observation): Term {
    switch (part.kind) {
      case 'code':
        return this.code(part.statement, before, after);
      case 'formula':
        return this.at(before, after)(this.vocabulary.holds(part.expr));
      case 'unknown': {
        const { values, defined } = this.evaluate(part.args, before);
        const start = before.toSpliced(1, values.length, ...values);
        const known = this.instance?.get(part.unknown);
        return implies(
          defined,
          known ? this.relation(known, start, after) : this.arbitrary(part.unknown, start, after),
        );
      }
      case 'sequence':
        return this.composition(part.parts, before, after);
      case 'choice':
        return any(part.parts.map((each) => this.relation(each, before, after)));
      case 'if': {
        const { values: guards, defined } = this.evaluate(
          part.arms.map(({ guard }) => guard),
          before,
        );
        const taken = part.arms.map(({ body }, at) => and(guards[at], this.relation(body, before, after)));
        const otherwise = part.otherwise ? this.relation(part.otherwise, before, after) : TRUE;
        return implies(defined, or(...taken, and(not(any(guards)), otherwise)));
      }
    }
  }

  /** That the claim holds of these two observations. */
  holds(claim: Claim, before: Observation, after: Observation): Term {
    if (claim.kind === 'everywhere') return this.at(before)(this.vocabulary.holds(claim.condition));
    return implies(this.relation(claim.left.part, before, after), this.relation(claim.right.part, before, after));
  }

  /** Only for a part that is taken to hold, where a free name is as good as "there is". */
  private witnessed(part: Part, before: Observation, after: Observation, middles: Observation[]): Term {
    this.middles = middles;
    const term = this.relation(part, before, after);
    this.middles = undefined;
    return term;
  }

  /**
   * Facts that contradict each other if the implication holds. The solver is slow to see where a premise is needed, so
   * each is also stated for the observations that the premises themselves bring up.
   */
  denial({ premises, conclusion }: Implication): Term[] {
    const [before, after] = [this.observation(), this.observation()];
    const facts = [...premises.map((each) => this.everywhere(each)), not(this.holds(conclusion, before, after))];
    const starts: Observation[] = [before];
    for (let at = 0; at < Math.min(starts.length, MOST_INSTANCES); at++) {
      for (const premise of premises) {
        if (premise.kind !== 'refines') continue;
        const given = this.relation(premise.left.part, starts[at], after);
        facts.push(implies(given, this.witnessed(premise.right.part, starts[at], after, starts)));
      }
    }
    return facts;
  }

  /** Hoare's square brackets. */
  everywhere(claim: Claim): Term {
    const [[, ...start], [, ...final]] = [this.observation(), this.observation()];
    const statuses = [FALSE, TRUE].flatMap((started) => [FALSE, TRUE].map((stopped) => [started, stopped]));
    const cases = statuses.map(([started, stopped]) => this.holds(claim, [started, ...start], [stopped, ...final]));
    return all([...new Set(cases)].map((each) => forall([...start, ...final], each)));
  }
}
