import type { ActionDict, Grammar, Matcher, MatchResult, Node } from 'ohm-js';
import * as ohm from 'ohm-js';
import { reject } from '../source/diagnostic';
import { LIMITS } from '../source/limits';
import { joinSpans, type Span } from '../source/source';

/** What importing an `.ohm` file gives. */
export interface CompiledGrammar {
  readonly recipe: string;
  readonly terminals: readonly string[];
  readonly firstCode: number;
}

export interface Token {
  /** A terminal of the grammar. */
  readonly kind: string;
  readonly text: string;
  readonly span: Span;
}

/** Explains why the token at index `at` cannot be read; past the last token, the input ended too soon. */
export type Complain = (tokens: readonly Token[], at: number, expected: readonly string[]) => never;

// ohm has these two, but its type declarations leave them out.
const { makeRecipe } = ohm as unknown as { makeRecipe(recipe: string): Grammar };
interface Failures {
  getRightmostFailures(): { readonly type: string; readonly text: string }[];
}

/** A shorter text is soon matched afresh, and the work on a longer one is too large to keep. */
const REMATCHED = { least: 1000, most: 40_000 };

export function rejectNesting(span: Span): never {
  return reject(span, `this is nested more deeply than the limit of ${LIMITS.nesting} levels`);
}

/** Runs an ohm grammar on tokens, one character for each, which is many times quicker and smaller than on text. */
export class TokenParser {
  private readonly grammar: Grammar;
  private readonly codes: ReadonlyMap<string, string>;
  private readonly build: (match: MatchResult) => unknown;
  private tokens: readonly Token[] = [];
  private depth = 0;
  /** It has ohm's work on the last long text. */
  private matcher?: Matcher;

  /** `actions` build the tree; they reach their children through `node.tree()`. */
  constructor(
    private readonly compiled: CompiledGrammar,
    actions: (parser: TokenParser) => ActionDict<unknown>,
    private readonly complain: Complain,
  ) {
    this.grammar = makeRecipe(compiled.recipe);
    this.codes = new Map(compiled.terminals.map((kind, at) => [kind, String.fromCharCode(compiled.firstCode + at)]));
    const semantics = this.grammar.createSemantics().addOperation('tree', {
      _iter: (...children) => children.map((child) => child.tree()),
      _terminal: () => undefined,
      ...actions(this),
    });
    this.build = (match) => semantics(match).tree();
  }

  /** After an edit, only what lies between the first and the last change is matched again. */
  private match(text: string, rule: string): MatchResult {
    if (text.length < REMATCHED.least || text.length > REMATCHED.most) return this.grammar.match(text, rule);
    const matcher = this.matcher ?? this.grammar.matcher();
    const before = matcher.getInput();
    const most = Math.min(before.length, text.length);
    let [head, tail] = [0, 0];
    while (head < most && before[head] === text[head]) head++;
    while (head + tail < most && before.at(-1 - tail) === text.at(-1 - tail)) tail++;
    // A match that is cut short may leave its work half done.
    this.matcher = undefined;
    matcher.replaceInputRange(head, before.length - tail, text.slice(head, text.length - tail));
    const match = matcher.match(rule);
    this.matcher = matcher;
    // What is kept does not say how far a failure got.
    return match.failed() && before !== '' ? this.grammar.match(text, rule) : match;
  }

  /** `tokens` is not empty. */
  parse<Tree>(tokens: readonly Token[], rule: string): Tree {
    [this.tokens, this.depth] = [tokens, 0];
    try {
      const match = this.match(tokens.map(({ kind }) => this.codes.get(kind) ?? '\0').join(''), rule);
      if (!match.failed()) return this.build(match) as Tree;
      const expected = (match as unknown as Failures)
        .getRightmostFailures()
        .filter(({ type }) => type === 'string')
        .map(({ text }) => this.compiled.terminals[text.charCodeAt(0) - this.compiled.firstCode]);
      return this.complain(tokens, match.getRightmostFailurePosition(), expected);
    } catch (error) {
      if (error instanceof RangeError) rejectNesting(tokens[0].span);
      throw error;
    } finally {
      this.tokens = [];
    }
  }

  /** The first token of a node. */
  token(node: Node): Token {
    return this.tokens[node.source.startIdx];
  }

  tokensOf(node: Node): readonly Token[] {
    return this.tokens.slice(node.source.startIdx, node.source.endIdx);
  }

  span(node: Node): Span {
    return joinSpans(this.token(node).span, this.tokens[node.source.endIdx - 1].span);
  }

  /** Builds a node that counts as one level of nesting. */
  nested<Tree>(node: Node, build: () => Tree): Tree {
    if (++this.depth > LIMITS.nesting + 2) rejectNesting(this.token(node).span);
    const tree = build();
    this.depth--;
    return tree;
  }
}
