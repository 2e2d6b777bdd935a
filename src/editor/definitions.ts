// The names that a file defines, with their scopes. The walk goes by the fields of a node and not by its kind, so one
// serves every language, and it needs no case for a construct that defines nothing.
import { InputError } from '../source/diagnostic';
import type { Source, Span } from '../source/source';
import type { Name } from '../syntax/gcl/tree';

/** A node of any syntax tree. */
export type Syntax = Readonly<Record<string, unknown>>;

interface Scope {
  start: number;
  end: number;
}

export interface Definition {
  readonly name: Name;
  /** That of its node, or for one that has none, the field that holds it, such as `parameters`. */
  readonly kind: string;
  readonly node: Syntax;
  /** Missing if that is the whole file. */
  readonly scope?: Scope;
  /** From its name to the end of its body. */
  readonly extent: Scope;
  readonly children: Definition[];
}

/** Fields whose names hold within the node that has them. */
const BINDING = ['declarations', 'parameters', 'results', 'formals', 'binders', 'replicator', 'counter'];
/** Fields whose names hold wherever the node's own does. */
const SHARING = ['variants', 'fields'];
const SELF_BINDING = ['local', 'mu'];

function isName(node: unknown): node is Name {
  return typeof (node as Name | undefined)?.text === 'string' && (node as Name).span !== undefined;
}

/** The nodes in a field. occam reads a body only when it is asked for, and one bad body hides no other. */
function nodesIn(field: unknown): Syntax[] {
  if (Array.isArray(field)) return field.flatMap(nodesIn);
  if (typeof field !== 'function') return typeof field === 'object' && field !== null ? [field as Syntax] : [];
  try {
    return nodesIn(field());
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The name that a node gives, if it stands in a field that defines. */
function nameGivenBy(node: Syntax, field: string): Name | undefined {
  // A case input also has variants, and the results of occam are expressions and types.
  if (node.kind === 'variant' || (field === 'results' && (node.kind || !node.type))) return undefined;
  return [node.name, (node.declared as Syntax | undefined)?.name, node.tag, node].find(isName);
}

export class Definitions {
  /** Those that no other holds. */
  readonly outline: Definition[] = [];
  readonly all: Definition[] = [];
  /** Where each name first stands. */
  readonly mentions = new Map<string, Name>();
  /** Every node that has a kind. */
  readonly nodes: Syntax[] = [];

  constructor(
    readonly source: Source,
    tree: object,
  ) {
    this.visit(tree as Syntax, this.outline, undefined, true);
  }

  /** The innermost that holds at an offset, and of those the last before it. */
  visibleAt(text: string, offset: number): Definition | undefined {
    const rank = ({ scope, name }: Definition): number =>
      (scope?.start ?? -1) * 2 ** 24 + (name.span.start <= offset ? name.span.start + 1 : 0);
    const holds = ({ scope }: Definition): boolean => !scope || (scope.start <= offset && offset <= scope.end);
    const fitting = this.all.filter((each) => each.name.text === text && holds(each));
    return fitting.sort((a, b) => rank(b) - rank(a))[0];
  }

  /** Returns where the node ends. `outer` is the scope of the node's own name. */
  private visit(node: Syntax, siblings: Definition[], outer?: Scope, isFile = false): number {
    const span = node.span as Span | undefined;
    if (span && span.source !== this.source) return 0;
    if (isName(node) && node.span.start < (this.mentions.get(node.text)?.span.start ?? Infinity))
      this.mentions.set(node.text, node);
    if (node.kind) this.nodes.push(node);
    const starts = [span, (node.name as Name | undefined)?.span].flatMap((each) => each?.start ?? []);
    const scope = { start: starts.length > 0 ? Math.min(...starts) : (outer?.start ?? 0), end: span?.end ?? 0 };
    if (SELF_BINDING.includes(node.kind as string))
      this.define(node.name as Name, node.kind as string, node, scope, siblings);
    for (const [field, value] of Object.entries(node)) {
      if (field === 'span' || field === 'source') continue;
      const defines = BINDING.includes(field) || SHARING.includes(field);
      const holder = SHARING.includes(field) ? outer : isFile ? undefined : scope;
      for (const part of nodesIn(field === 'results' ? ((value as Syntax | undefined)?.names ?? value) : value)) {
        const name = defines ? nameGivenBy(part, field) : undefined;
        const made =
          name?.span.source === this.source && this.define(name, String(part.kind ?? field), part, holder, siblings);
        const end = this.visit(part, made ? made.children : siblings, defines ? holder : scope);
        if (made) made.extent.end = Math.max(made.extent.end, end);
        scope.end = Math.max(scope.end, end);
      }
    }
    return scope.end;
  }

  private define(name: Name, kind: string, node: Syntax, scope: Scope | undefined, siblings: Definition[]): Definition {
    if (scope) scope.start = Math.min(scope.start, name.span.start);
    const extent = { start: name.span.start, end: name.span.end };
    const definition = { name, kind, node, scope, extent, children: [] };
    this.all.push(definition);
    siblings.push(definition);
    return definition;
  }
}
