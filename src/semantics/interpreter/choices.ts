import { type Type, typeName } from '../../logic/types';
import { defaultValue, type Value } from '../../logic/values';

/** Resolves what a program leaves open. */
export interface Chooser {
  /** One of `enabled`, which are at least two positions among the arms or the sides of a choice. */
  branch(enabled: readonly number[]): number;
  value(type: Type): Value;
}

export type Choice = { readonly branch: number } | { readonly type: Type; readonly value: Value };

/** Follows a script. Where that ends or does not fit, it makes the first choice, so the result is always a real run. */
export function scripted(script: readonly Choice[]): Chooser {
  let next = 0;
  return {
    branch(enabled) {
      const choice = script[next++];
      return choice && 'branch' in choice && enabled.includes(choice.branch) ? choice.branch : enabled[0];
    },
    value(type) {
      const choice = script[next++];
      return choice && 'value' in choice && typeName(choice.type) === typeName(type)
        ? choice.value
        : defaultValue(type);
    },
  };
}

export function recording(chooser: Chooser, script: Choice[]): Chooser {
  return {
    branch(enabled) {
      const branch = chooser.branch(enabled);
      script.push({ branch });
      return branch;
    },
    value(type) {
      const value = chooser.value(type);
      script.push({ type, value });
      return value;
    },
  };
}

/** Makes every sequence of choices in turn, depth first. Run the program with it again until `advance` says false. */
export class EveryChoice implements Chooser {
  /** False once a choice has had more values than were tried. */
  complete = true;
  private readonly trail: { position: number; readonly count: number }[] = [];
  private next = 0;

  constructor(private readonly valuesOf: (type: Type) => [values: readonly Value[], all: boolean]) {}

  private pick<T>(options: readonly T[]): T {
    this.trail[this.next] ??= { position: 0, count: options.length };
    return options[this.trail[this.next++].position];
  }

  branch(enabled: readonly number[]): number {
    return this.pick(enabled);
  }

  value(type: Type): Value {
    const [values, all] = this.valuesOf(type);
    this.complete &&= all;
    return this.pick(values);
  }

  advance(): boolean {
    this.next = 0;
    for (let last = this.trail.at(-1); last; last = this.trail.at(-1)) {
      if (++last.position < last.count) return true;
      this.trail.pop();
    }
    return false;
  }
}
