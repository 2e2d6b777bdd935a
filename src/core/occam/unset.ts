// Reading a local before it is assigned is an error. Where the text does not rule that out, a flag keeps track.
import { BOOL } from '../../logic/types';
import type { Value } from '../../logic/values';
import type { Span } from '../../source/source';
import { compare, reference } from '../build';
import type { Expr, Target, Variable, Variables } from '../core';
import { argsOf, mapExpr } from '../walk';
import { subscripted } from './denotations';
import {
  inSequence,
  type Local,
  mapOwn,
  mapParts,
  type Process,
  partsOf,
  processesIn,
  quietly,
  type Shape,
} from './process';
import { numberIn, placeIn, typeOf, type Words } from './words';

/** The places that are certainly set: `7` is the variable in slot 7, `7[2]` an element, and `7[#9]` the one that slot 9 picks. */
type Known = ReadonlySet<string>;

function filled(shape: Shape, value: Value, span: Span): Expr {
  const whole = shape.sizes.reduceRight<Value>((element, size) => Array(size).fill(element), value);
  return { kind: 'literal', value: whole, type: typeOf(shape), span };
}

/** Finds the locals that may be read before they are set. */
class Risks {
  readonly risky = new Set<Variable>();
  private readonly counters = new Set<Variable>();

  constructor(private readonly shapes: ReadonlyMap<Variable, Shape>) {}

  private keyOf({ variable, indices }: Pick<Target, 'variable' | 'indices'>): string | undefined {
    const [index] = indices;
    if (!index) return String(variable.slot);
    if (indices.length > 1) return undefined;
    if (index.kind === 'variable' && this.counters.has(index.variable))
      return `${variable.slot}[#${index.variable.slot}]`;
    return index.kind === 'literal' ? `${variable.slot}[${index.value}]` : undefined;
  }

  private read(expr: Expr, known: Known): void {
    const element = placeIn(expr);
    for (const part of element ? element.indices : argsOf(expr)) this.read(part, known);
    if (!element || !this.shapes.has(element.variable) || known.has(String(element.variable.slot))) return;
    if (known.has(this.keyOf(element) ?? '')) return;
    const size = this.shapes.get(element.variable)?.sizes[0] ?? 0;
    let set = 0;
    while (set < size && known.has(`${element.variable.slot}[${set}]`)) set++;
    if (set === 0 || set < size) this.risky.add(element.variable);
  }

  /** Adds to `known` what the process certainly sets if it ends. Returns false if it cannot end. */
  follow(process: Process, known: Set<string>): boolean {
    const set = (targets: readonly Target[], into: Set<string>): Set<string> => {
      for (const target of targets) if (this.shapes.has(target.variable)) into.add(this.keyOf(target) ?? '?');
      return into;
    };
    const either = (ways: readonly (readonly [Process, Set<string>])[]): boolean => {
      const [first, ...others] = ways.filter(([way, own]) => this.follow(way, own)).map(([, own]) => own);
      for (const key of first ?? []) if (others.every((other) => other.has(key))) known.add(key);
      return first !== undefined;
    };
    mapOwn(process, {
      expr: (expr) => {
        this.read(expr, known);
        return expr;
      },
    });
    switch (process.kind) {
      case 'assign':
        set(process.targets, known);
        return true;
      case 'pick':
        for (const { slot } of process.frame) known.add(String(slot));
        return true;
      case 'if':
        return either([process.yes, process.no].map((way) => [way, new Set(known)] as const));
      case 'alt':
        return either(
          process.guards.map(({ input, body }) => [body, set(input?.targets ?? [], new Set(known))] as const),
        );
      case 'while': {
        const inside = new Set(known);
        const { counter } = process;
        if (counter) this.counters.add(counter.index);
        this.follow(process.body, inside);
        if (!counter) return true;
        this.counters.delete(counter.index);
        const [start, count = 0n] = [numberIn(counter.start), numberIn(counter.count)];
        for (const key of count > 0n ? inside : []) {
          const [, slot] = key.match(`^(\\d+)\\[#${counter.index.slot}\\]$`) ?? [];
          if (!slot) known.add(key);
          else
            for (let at = 0n; start !== undefined && at < count && at < 1000n; at++)
              known.add(`${slot}[${start + at}]`);
        }
        return true;
      }
      case 'local': {
        const ends = this.follow(process.body, known);
        const slots = new Set(process.locals.map(({ variable }) => variable.slot));
        for (const key of known) if (slots.has(Number.parseInt(key, 10))) known.delete(key);
        return ends;
      }
      case 'par': {
        // No branch reads what another writes, so they may share one record.
        return partsOf(process)
          .map((branch) => this.follow(branch, known))
          .every(Boolean);
      }
      default:
        return (
          partsOf(process)
            .map((part) => this.follow(part, known))
            .every(Boolean) && process.kind !== 'stop'
        );
    }
  }
}

export function guardUnset(root: Process, variables: Variables, words: Words): Process {
  const locals = processesIn(root).flatMap((process) => (process.kind === 'local' ? process.locals : []));
  const risks = new Risks(new Map(locals.map(({ variable, shape }) => [variable, shape])));
  risks.follow(root, new Set());
  const flags = new Map<Variable, Local>();
  for (const { variable, shape } of locals.filter((local) => risks.risky.has(local.variable))) {
    const own: Shape = { ...shape, base: 'BOOL' };
    flags.set(variable, { variable: variables.create(`${variable.name} is set`, typeOf(own), 'local'), shape: own });
  }

  const allSet = ({ shape }: Local, depth: number, span: Span): Expr =>
    filled({ ...shape, sizes: shape.sizes.slice(depth) }, true, span);

  const expr = (whole: Expr): Expr =>
    mapExpr(whole, (part) => {
      const element = placeIn(part);
      const flag = element && flags.get(element.variable);
      if (!flag) return undefined;
      const { span } = part;
      const { variable, indices } = element;
      return words.sharing(
        [reference(variable, span), reference(flag.variable, span), ...indices.map(expr)],
        span,
        (array, marks, ...at) => {
          const [value, mark] = [array, marks].map((outer) =>
            at.reduce((inner, index) => subscripted(inner, index, span), outer),
          );
          const isSet = mark.type === BOOL ? mark : compare(mark, '=', allSet(flag, at.length, span), span);
          return words.provided(
            isSet,
            value,
            `${variable.name.includes(' ') ? variable.name : `\`${variable.name}\``} is read before it has been given a value`,
            span,
          );
        },
      );
    });

  const marking = (targets: readonly Target[]): [Target[], Expr[]] => {
    const flagged = targets.filter(({ variable }) => flags.has(variable));
    const values = flagged.map(({ variable, indices, span }) =>
      allSet(flags.get(variable) as Local, indices.length, span),
    );
    return [
      flagged.map((target, at) => ({
        ...target,
        variable: (flags.get(target.variable) as Local).variable,
        type: values[at].type,
      })),
      values,
    ];
  };

  function rewrite(given: Process): Process {
    const process = mapParts(flags.size === 0 ? given : mapOwn(given, { expr }), rewrite);
    const { span } = process;
    if (process.kind === 'assign') {
      const [targets, values] = marking(process.targets);
      return { ...process, targets: [...process.targets, ...targets], values: [...process.values, ...values] };
    }
    if (process.kind === 'alt') {
      const guards = process.guards.map((guard) => {
        const [targets, values] = marking(guard.input?.targets ?? []);
        const mark: Process = { kind: 'assign', targets, values, quiet: true, span };
        return targets.length === 0 ? guard : { ...guard, body: inSequence([mark, guard.body], span) };
      });
      return { ...process, guards };
    }
    if (process.kind !== 'local') return process;
    const own = process.locals.flatMap(({ variable }) => flags.get(variable) ?? []);
    const blank = [
      ...process.locals.filter(
        ({ variable, shape }) => flags.has(variable) || (shape.sizes.length > 0 && !shape.sizes.includes(undefined)),
      ),
      ...own,
    ];
    const first = blank.map(({ variable, shape }) =>
      quietly(variable, filled(shape, shape.base === 'BOOL' ? false : 0n, span), span),
    );
    return { ...process, locals: [...process.locals, ...own], body: inSequence([...first, process.body], span) };
  }
  return rewrite(root);
}
