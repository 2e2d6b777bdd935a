import type { Variable } from '../../core/core';
import { and, conjuncts } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { hanging, printTerm } from '../../logic/print';
import { spell, spellNames } from '../../logic/symbols';
import { FALSE, subterms, type Term, variable } from '../../logic/term';
import { BOOL, typeName } from '../../logic/types';
import type { DesignText, SymbolSet } from '../../result/calculation';
import type { Tense } from '../../semantics/predicates/vocabulary';
import type { Task } from '../../sequential/task';
import { reject } from '../../source/diagnostic';
import type { Declaration } from '../../syntax/gcl/tree';
import { Tidier } from './tidy';

const LONGEST_LINE = 100;

/** Hoare's `st ∧ pre ⇒ st' ∧ post`. */
export interface Design {
  readonly pre: Term;
  readonly post: Term;
}

/** What the declarations say of the values. */
export function typing({ problem, vocabulary }: Task, tense: Tense): Term[] {
  return problem.alphabet.flatMap((each) => conjuncts(wellTyped(vocabulary.symbol(each, tense), each.type)));
}

/** Writes the formulas of one program. */
export class Writer {
  readonly tidier: Tidier;

  /** `declared` is what the formulas may use. */
  constructor(
    readonly task: Task,
    readonly symbols: SymbolSet,
    private readonly declared: readonly Declaration[],
    readonly constants: ReadonlySet<Variable>,
  ) {
    this.tidier = new Tidier(task);
  }

  get declarations(): string[] {
    if (this.symbols === 'latex') return [];
    const written = new Map<string, string>();
    for (const each of this.declared) {
      if ('span' in each)
        written.set(
          `${each.kind} ${each.name.text}`,
          `${each.kind === 'value' ? 'const ' : ''}${each.span.source.text.slice(each.span.start, each.span.end)};`,
        );
    }
    const variables = this.task.problem.alphabet.flatMap((each) => {
      const word = this.constants.has(each) ? 'const' : each.ghost ? 'ghost var' : 'var';
      return word === 'var' && each.type.kind === 'int' ? [] : [`${word} ${each.name} : ${typeName(each.type)};`];
    });
    return [...written.values(), ...variables];
  }

  sign(symbol: string): string {
    return spell(symbol, this.symbols);
  }

  name(text: string): string {
    return spellNames(text, this.symbols);
  }

  private refuseDomains(term: Term): void {
    const { problem, vocabulary } = this.task;
    const applied = new Set(subterms([term]).flatMap((part) => (part.op === 'apply' ? [part.definition] : [])));
    for (const callee of problem.functions) {
      const domain = vocabulary.definitionsOf(callee)?.domain;
      if (!domain || !applied.has(domain)) continue;
      const message = `\`${callee.name}\` is recursive and may be undefined, and no formula of the language says where`;
      reject(callee.span, message, 'give it a value for all arguments');
    }
  }

  term(term: Term, wraps = false): string {
    const { session, vocabulary } = this.task;
    this.refuseDomains(term);
    return printTerm(term, vocabulary.nameOf, {
      wraps: wraps && this.symbols !== 'latex',
      symbols: this.symbols,
      division: session.options.division,
      agrees: this.tidier.agrees,
    });
  }

  design({ pre, post }: Design): DesignText {
    const beside = (status: string, term: Term): string =>
      term === FALSE
        ? `${this.name(status)} ${this.sign('and')} ${this.term(term)}`
        : this.term(and(variable(status, BOOL), term), true);
    const [premise, conclusion, arrow] = [beside('st', pre), beside("st'", post), this.sign('=>')];
    const line = `${premise} ${arrow} ${conclusion}`;
    const fits = this.symbols === 'latex' || (line.length <= LONGEST_LINE && !line.includes('\n'));
    const formula = fits ? line : `${premise} ${arrow}\n${hanging('  ', conclusion)}`;
    return { pre: this.term(pre), post: this.term(post), formula };
  }
}
