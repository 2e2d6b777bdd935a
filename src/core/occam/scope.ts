// The names that are declared at a place in the text.
import { type Diagnostic, InputError, reject } from '../../source/diagnostic';
import { didYouMean } from '../../source/suggest';
import type { DeclarationOf, Dialect, FunctionDeclaration, Name, ProcDeclaration } from '../../syntax/occam/tree';
import { unsupported } from '../../syntax/occam/unsupported';
import type { Denotation } from './denotations';
import type { Protocol, Type } from './types';

export type Binding =
  | Denotation
  | { readonly kind: 'proc'; readonly declaration: ProcDeclaration; readonly scope: Scope }
  | { readonly kind: 'function'; readonly declaration: FunctionDeclaration; readonly scope: Scope }
  /** A library's value that takes steps to work out, which it does wherever it is used. */
  | { readonly kind: 'deferred'; readonly declaration: DeclarationOf<'abbreviation'>; readonly scope: Scope }
  | { readonly kind: 'type'; readonly named: Type }
  | { readonly kind: 'protocol'; readonly protocol?: Protocol }
  | { readonly kind: 'broken'; readonly why: Diagnostic };

/** The name under which a tag is bound to its protocol, apart from all other names. */
export function tagName(tag: string): string {
  return `the tag ${tag}`;
}

/** The functions on real numbers that a compiler predefines. */
const REAL_FUNCTIONS =
  /^D?(ABS|SQRT|SCALEB|COPYSIGN|LOGB|MULBY2|DIVBY2|FPINT|MINUSX|NEXTAFTER|ISNAN|NOTFINITE|ORDERED|FLOATING\.UNPACK|ARGUMENT\.REDUCE|IEEECOMPARE|A?(SIN|COS|TAN)|ATAN2|EXP|ALOG|POWER)$|^(REAL|IEEE)(32|64)/;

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

  /** As `find`, but using a declaration that could not be read is an error. */
  use(name: string): Exclude<Binding, { kind: 'broken' }> | undefined {
    const binding = this.find(name);
    if (binding?.kind === 'broken') throw new InputError(binding.why);
    return binding;
  }

  names(): string[] {
    const own = [...this.block.names.keys()].filter((name) => !/[ "]/.test(name) && this.find(name));
    return [...own, ...(this.outer?.names() ?? [])];
  }

  rejectUnknown(what: string, { text, span }: Name): never {
    const { missing } = this.traits;
    if (REAL_FUNCTIONS.test(text) || /^real(32|64)$/.test(text)) throw unsupported(span, 'a real number');
    if (!missing) return reject(span, `there is no ${what} \`${text}\``, didYouMean(text, this.names()));
    return reject(
      span,
      `there is no ${what} \`${text}\`, and ${missing.message} (${missing.file}:${missing.line})`,
      missing.help,
    );
  }
}
