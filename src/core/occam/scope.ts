import type { Diagnostic } from '../../source/diagnostic';
import type { Dialect, Direction, ProcDeclaration } from '../../syntax/occam/tree';
import type { Expr, Variable } from '../core';
import type { Port, Shape } from './process';
import type { Outsider } from './surroundings';

/** What an element of the text denotes. `outsider` is set where its type is taken from its uses. */
export type Denotation = { readonly shape: Shape; readonly outsider?: Outsider } & (
  | { readonly kind: 'value'; readonly expr: Expr }
  | {
      readonly kind: 'place';
      readonly variable: Variable;
      readonly indices: readonly Expr[];
      readonly writable: boolean;
    }
  /** An `untyped` channel carries a truth value as a number. */
  | { readonly kind: 'port'; readonly port: Port; readonly direction?: Direction; readonly untyped?: boolean }
);

export type Binding =
  | Denotation
  | { readonly kind: 'proc'; readonly declaration: ProcDeclaration; readonly scope: Scope }
  | { readonly kind: 'broken'; readonly why: Diagnostic };

interface Traits {
  readonly dialect: Dialect;
  /** Why some `#INCLUDE` in scope could not be read. */
  readonly missing?: Diagnostic;
}

/** The names that are declared at one place in the text. Declaring gives a new scope, and leaves this one as it was. */
export class Scope {
  private constructor(
    readonly traits: Traits,
    private readonly outer: Scope | undefined,
    /** Shared by the scopes of one block. Each sees the bindings that are numbered below its `count`. */
    private readonly block: { size: number; readonly names: Map<string, { at: number; binding: Binding }[]> },
    private readonly count: number,
  ) {}

  static within(outer: Scope | undefined, traits: Traits): Scope {
    return new Scope(traits, outer, { size: 0, names: new Map() }, 0);
  }

  with(traits: Partial<Traits>): Scope {
    return new Scope({ ...this.traits, ...traits }, this.outer, this.block, this.count);
  }

  /** A new block, which keeps what it declares from piling up in this one. */
  inner(): Scope {
    return Scope.within(this, this.traits);
  }

  declare(name: string, binding: Binding): Scope {
    const { block, count } = this;
    if (block.size > count) return this.inner().declare(name, binding);
    block.names.set(name, [...(block.names.get(name) ?? []), { at: block.size++, binding }]);
    return new Scope(this.traits, this.outer, block, block.size);
  }

  find(name: string): Binding | undefined {
    return this.block.names.get(name)?.findLast(({ at }) => at < this.count)?.binding ?? this.outer?.find(name);
  }

  names(): string[] {
    return [...this.block.names.keys(), ...(this.outer?.names() ?? [])].filter((name) => this.find(name));
  }
}
