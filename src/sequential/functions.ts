// A solver trusts a recursive equation to end, and one that does not can make everything provable.
import { cycles } from '../core/components';
import type { Expr, PureFunction } from '../core/core';
import { calledFunctions } from '../core/effects';
import { argsOf } from '../core/walk';
import { add, ge, gt, lt, plus, subtract } from '../logic/arithmetic';
import { and, any, implies, not } from '../logic/boolean';
import { hasSize, size } from '../logic/builtins';
import { onSets } from '../logic/sets';
import { absolute, length } from '../logic/structures';
import { pairUp, substitute } from '../logic/substitute';
import { apply, freeVariables, freshVariable, int, subterms, type Term, TRUE } from '../logic/term';
import { isInteger } from '../logic/types';
import type { RecursiveFunction, Vocabulary } from '../semantics/predicates/vocabulary';
import { isImpossible } from '../solver/decide';
import type { Session } from '../solver/session';
import { reject } from '../source/diagnostic';
import type { Span } from '../source/source';
import { asSum } from './folding';

interface Call {
  readonly caller: PureFunction;
  readonly callee: PureFunction;
  readonly when: Term;
  readonly args: readonly Term[];
  readonly span: Span;
}

/** One part of a bound, over each function's parameters. */
type Measure = (callee: PureFunction) => Term | undefined;

const WRITTEN_WORK = 2000;
const GUESS_WORK = 300;

class Admission {
  constructor(
    private readonly group: readonly PureFunction[],
    private readonly vocabulary: Vocabulary,
    private readonly session: Session,
  ) {}

  private value(expr: Expr): Term {
    return this.vocabulary.meaning(expr).value;
  }

  private definitions(callee: PureFunction): RecursiveFunction {
    return this.vocabulary.definitionsOf(callee) as RecursiveFunction;
  }

  /** The condition under which the operand at `at` is needed, once the one before it has been. */
  private needs(expr: Expr, at: number): Term {
    const args = argsOf(expr);
    if (at === 0) return TRUE;
    if (expr.kind === 'and' || expr.kind === '=>' || 'binders' in expr) return this.value(args[at - 1]);
    return expr.kind === 'or' ? not(this.value(args[at - 1])) : TRUE;
  }

  private callsIn(caller: PureFunction, expr: Expr, when: Term): Call[] {
    let reached = when;
    const inner = argsOf(expr).flatMap((arg, at) => {
      reached = and(reached, this.needs(expr, at));
      const branch =
        expr.kind === 'if' && at > 0 ? [this.value(expr.args[0]), not(this.value(expr.args[0]))][at - 1] : TRUE;
      return this.callsIn(caller, arg, and(reached, branch));
    });
    if (expr.kind !== 'call' || !this.group.includes(expr.callee)) return inner;
    const terms = [when, ...expr.args.map((arg) => this.value(arg))];
    const quantified = [...new Set(terms.flatMap(({ loose }) => loose))];
    const anyValue = pairUp(
      quantified,
      quantified.map(({ name, sort }) => freshVariable(name, sort)),
    );
    const [condition, ...args] = terms.map((term) => substitute(term, anyValue));
    // A call with arguments of the wrong type is undefined, and goes no deeper.
    const fit = this.atCall(expr.callee, args, this.vocabulary.parametersFit(expr.callee));
    return [...inner, { caller, callee: expr.callee, when: and(condition, fit), args, span: expr.span }];
  }

  private atCall(callee: PureFunction, args: readonly Term[], term: Term): Term {
    return substitute(term, pairUp(this.definitions(callee).value.parameters, args));
  }

  private guesses(calls: readonly Call[]): Measure[] {
    const sizes = (callee: PureFunction): Term[] =>
      this.definitions(callee).value.parameters.flatMap((each) => [
        ...(isInteger(each.sort) ? [each] : hasSize(each.sort) ? [size(each)] : []),
        ...(each.sort.kind === 'array' ? [length(each)] : each.sort.kind === 'set' ? [onSets('size', each)] : []),
      ]);
    const places = [...sizes(this.group[0]).keys()];
    const combined =
      (combine: (a: Term, b: Term) => Term, i: number, j: number): Measure =>
      (callee) => {
        const { [i]: a, [j]: b } = sizes(callee);
        return a && b && combine(a, b);
      };
    const own = this.definitions(this.group[0]).value.parameters;
    const slack = subterms(this.group.length === 1 ? calls.map(({ when }) => when) : [])
      .filter(
        (atom) => (atom.op === 'le' || atom.op === 'eq') && isInteger(atom.args[0].sort) && atom.loose.length === 0,
      )
      .filter((atom) => freeVariables(atom).every((each) => own.includes(each)))
      .flatMap(({ args: [left, right] }) => [subtract(left, right), subtract(right, left)]);
    return [
      ...places.map(
        (i): Measure =>
          (callee) =>
            sizes(callee)[i],
      ),
      ...slack.map(
        (term): Measure =>
          () =>
            term,
      ),
      (callee) => add(...sizes(callee)),
      ...places.map((i) => combined(absolute, i, i)),
      ...places.flatMap((i) =>
        places.filter((j) => j !== i).map((j) => combined((a, b) => plus(subtract(a, b), 1), i, j)),
      ),
    ];
  }

  /** The calls at which the measure is not known to fall, or undefined if it may rise at one. */
  private remainingUnder(measure: Measure, calls: readonly Call[], work: number): Call[] | undefined {
    const steps = calls.map((call) => ({ call, before: measure(call.caller), target: measure(call.callee) }));
    const own = this.group.map((each) => this.definitions(each).value);
    const never = (...facts: Term[]): boolean => isImpossible(this.session.solver, facts, work);
    const remaining: Call[] = [];
    for (const { call, before, target } of steps) {
      // A bound that applies the function itself would lean on what is to be shown.
      if (
        !before ||
        !target ||
        subterms([before, target]).some((part) => part.op === 'apply' && own.includes(part.definition))
      )
        return undefined;
      const after = this.atCall(call.callee, call.args, target);
      const given = and(this.vocabulary.parametersFit(call.caller), call.when);
      if (never(given, not(and(lt(after, before), ge(before, int(0)))))) continue;
      if (!never(given, gt(after, before))) return undefined;
      remaining.push(call);
    }
    return remaining;
  }

  /** Builds a lexicographic bound part by part, until the calls that remain cannot form a cycle. */
  requireEnd(): void {
    const onCycles = (calls: readonly Call[]): Call[] => {
      const groups = cycles(this.group, (caller) =>
        calls.filter((call) => call.caller === caller).map(({ callee }) => callee),
      );
      return calls.filter(({ caller, callee }) =>
        groups.some((group) => group.includes(caller) && group.includes(callee)),
      );
    };
    let calls = this.group.flatMap((caller) => this.callsIn(caller, caller.body, TRUE));
    const written = (this.group[0].bound?.parts ?? []).map(
      (_, at): Measure =>
        ({ bound }) =>
          bound?.parts[at] && this.value(bound.parts[at]),
    );
    const measures = [...written, ...this.guesses(calls)];
    for (let at = 0; calls.length > 0; at++) {
      if (at === measures.length) {
        // A query that was cut short shows nothing.
        this.session.deadline.check();
        const [{ caller, span }] = calls;
        const help = caller.bound
          ? 'its bound must fall at each call, from 0 or more'
          : 'give it a bound that falls at each call: `{ bound n }` before the `=`';
        reject(span, `the recursion of the function \`${caller.name}\` cannot be shown to end`, help);
      }
      const remaining = this.remainingUnder(
        measures[at],
        calls,
        at < written.length ? this.session.solver.briefly(WRITTEN_WORK) : this.session.solver.briefly(GUESS_WORK),
      );
      if (remaining && remaining.length < calls.length) [calls, at] = [onCycles(remaining), -1];
    }
  }

  /** By induction: the equations are not admitted yet, so the fact is assumed only of the calls in the bodies. */
  learnLowerBound(): void {
    const integers = this.group.filter(({ result }) => isInteger(result));
    for (const least of [int(1), int(0)]) {
      const failures = integers.map((callee) => {
        const { value } = this.definitions(callee);
        const fit = this.vocabulary.parametersFit(callee);
        value.facts = [implies(fit, ge(apply(value, value.parameters), least))];
        return and(fit, lt(this.vocabulary.bodyOf(callee).value, least));
      });
      const query = { facts: [any(failures)], tactic: 'matching', fuel: 1, work: GUESS_WORK } as const;
      if (this.session.solver.solve(query).status === 'unsat') return;
    }
    for (const callee of integers) this.definitions(callee).value.facts = [];
  }

  isTotal(): boolean {
    const domains = this.group.map((callee) => this.definitions(callee).domain);
    const hypothesis = {
      get: (term: Term) => (term.op === 'apply' && domains.includes(term.definition) ? TRUE : undefined),
      values: () => [],
    };
    const failures = this.group.map((callee) =>
      and(this.vocabulary.parametersFit(callee), not(substitute(this.vocabulary.bodyOf(callee).defined, hypothesis))),
    );
    return isImpossible(this.session.solver, [any(failures)], this.session.solver.briefly(GUESS_WORK));
  }
}

/** Gives each recursive function its equation, once it is shown to end. Rejects the input otherwise. */
export function admitFunctions(functions: readonly PureFunction[], vocabulary: Vocabulary, session: Session): void {
  for (const group of cycles(functions, calledFunctions)) {
    const admission = new Admission(group, vocabulary, session);
    admission.requireEnd();
    admission.learnLowerBound();
    vocabulary.admit(group, admission.isTotal());
    const { value } = vocabulary.definitionsOf(group[0]) as RecursiveFunction;
    if (group.length === 1)
      value.asSum = asSum(value, vocabulary.bodyOf(group[0]).value, vocabulary.parametersFit(group[0]));
  }
}
