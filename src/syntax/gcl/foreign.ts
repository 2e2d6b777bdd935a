// What people write who know Dafny, Pascal, C, Python or a textbook, and how it is written here.
import { joinSpans, positionAt, type Span } from '../../source/source';
import type { Token } from '../token-parser';

export interface Hint {
  readonly message: string;
  readonly help: string;
}

const NO_JUMP = "say in the loop's guard when to stop, or leave the procedure with `return`";

const STATEMENTS: ReadonlyMap<string, string> = new Map([
  ['break', NO_JUMP],
  ['exit', NO_JUMP],
  ['continue', "put the rest of the loop's body under an `if`"],
  ['pass', 'write `skip` to do nothing'],
  ['havoc', 'write `x := ?` for any value'],
  ['swap', 'write `x, y := y, x`'],
  ['inc', 'write `x := x + 1`'],
  ['dec', 'write `x := x - 1`'],
  ['goto', 'use a loop, or leave the procedure with `return`'],
  ...['print', 'printf', 'write', 'writeln'].map(
    (word) => [word, 'a program answers in the final values of its variables'] as const,
  ),
  ...['read', 'readln', 'input'].map(
    (word) => [word, "a program's input is the initial values of its variables"] as const,
  ),
]);

/** For a word that is a statement elsewhere, and no procedure here. */
export function foreignStatement(word: string): Hint | undefined {
  const help = STATEMENTS.get(word.toLowerCase());
  return help === undefined ? undefined : { message: `there is no \`${word}\` statement`, help };
}

/** The place where the parser has failed. */
export interface Failure {
  readonly tokens: readonly Token[];
  readonly at: number;
  readonly expected: readonly string[];
}

/**
 * `written` is matched against the tokens as they are spelt, with a space after each and `¶` before the first on a line.
 * A rule applies only if the parser has failed within the match, or just after it.
 */
interface Rule {
  readonly written: RegExp;
  /** One of these must be among what the parser expected. */
  readonly wants?: readonly string[];
  /** Whether the match starts with a word of the other language, and not with any name. */
  readonly isWordy: boolean;
  readonly message: string;
  readonly help: string;
}

const WORD = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
/** At the start of a statement or a declaration. */
const START = String.raw`(?<=^|¶ |; |-> |→ |\b(?:do|then|else) )`;

/** In `written`, `@` is any word and `^` the start of a statement. In the texts, `$1` is what the first group matched. */
function rule(written: string, message: string, help: string, ...wants: string[]): Rule {
  const pattern = `(?<=^| )${written.replace(/^\^/, START).replaceAll('@', WORD)} `;
  return {
    written: new RegExp(pattern, 'gu'),
    isWordy: !/^[\^(]*@/.test(written),
    message,
    help,
    wants: wants.length > 0 ? wants : undefined,
  };
}

const BLOCKS = 'write `while b do S end`, `if b then S else T end` and `proc P() = S end`';
const COUNTED = 'write `for $1 in lo..hi do S end`, which stops before `hi`';
const QUANTIFIED = 'write `$1 $2 :: P`, or with a range, `($1 $2 : RANGE : P)`';
const PROCEDURE = 'write `proc P(x: int) returns (r: int) = S end`';

const RULES: readonly Rule[] = [
  rule('^# [^¶]*?(?= ¶| $)', '`#` does not start a comment', 'write `// …`; `#a` is the length of an array'),
  rule('#', '`#` does not start a comment', 'write `// …`; `#a` is the length of an array', '<=>'),
  rule('^% [^¶]*?(?= ¶| $)', '`%` does not start a comment', 'write `// …`'),
  rule('\\( \\*(?: \\S+)*?', '`(* … *)` is not a comment', 'write `/* … */`', 'NUMBER', 'skip', ':', '::'),
  rule(
    '(@) \\. ([lL]ength|len|size|[cC]ount)',
    'there is no `.$2`',
    'the length of an array, or the size of a set, is `#$1`',
  ),
  rule('\\. ([lL]ength|len|size)', 'there is no `.$1`', 'the length of an array is `#a`'),
  rule(
    '(@) \\. (append|push|add)',
    'there is no `.$2`',
    'write `$1 := $1 ++ [x]` for an array, and `$1 := $1 + {x}` for a set',
  ),
  rule(
    '(forall|exists|∀|∃) (@(?: , @)*)(?: : @)? (\\.|•|·|@(?= )(?<=\\bin)|∈|\\|)',
    '`$3` cannot follow the variables of a quantifier',
    QUANTIFIED,
  ),
  rule(
    '(forall|exists|∀|∃) (@(?: , @)*) : (?:int|nat|bool) ,',
    'each variable of a quantifier has its type in brackets',
    'write `$1 ($2 : int), (j : int) :: P`',
  ),
  rule('(\\d+) \\. \\d+', 'numbers are integers, so they have no `.`', 'scale the values, or use `/` and `%`'),
  rule('(@) \\. (@) \\?', 'there is no `.$2?`', 'write `$1 is $2`'),
  rule('(end|od|fi) \\.', 'a program does not end in `.`', 'remove it'),
  rule('(@) \\. (@)', 'there is no `.$2`', 'a field is a function, as in `$2($1)`'),
  rule('\\| (@) \\|', '`|$1|` is not a length', 'write `#$1`, or `abs($1)` for a number', 'NUMBER'),
  rule('^[fF][oO][rR] (@) (?::=|=|from)', 'there is no `for … to`', COUNTED),
  rule('^for \\([^¶]*? ;', 'there is no `for (…; …; …)`', 'write `for i in lo..hi do S end`, which stops before `hi`'),
  rule('^for (@) in range \\([^¶]*?\\)(?: :)?', 'there is no `range(…)`', COUNTED),
  rule(
    '^for (?:each )?(@) in @ (?:do|:|\\{)',
    '`for` runs over a range of integers',
    'write `for i in 0..#a do S end`, and use `a[i]`',
  ),
  rule('^for (@) in \\[[^¶]*?\\.\\.', 'the range of a `for` has no brackets', COUNTED),
  rule('^for (@) in [^¶]*? (to|downto)', 'there is no `$2`', COUNTED),
  rule(
    'array \\[[^¶]*?',
    'the type of an array has no range of indices',
    'write `array of int`; indices start at 0, and `pre #a = N` fixes the length',
  ),
  rule('(array|seq|set) <', 'the type of the elements follows `of`', 'write `array of int` or `set of int`'),
  rule(': (int|nat|bool) (?:\\[\\]|\\[ \\S+(?: \\])?)', 'an array type is not written `$1[]`', 'write `array of $1`'),
  rule('new @(?: \\[[^¶]*?\\])?', 'there is no `new`', 'write `array(n, e)` for `n` elements, each `e`'),
  rule(
    '\\[ [^¶[\\]]*? \\.\\. [^¶[\\]]*? \\)',
    'a range does not end in `)`',
    'write `a[i..j]` for a slice, and `lo <= k < hi` for a range; both stop before the end',
  ),
  rule('(?:in|∈) (?:\\[ )?[^¶[\\]:]*? \\.\\.', 'a range is not a value', 'write `lo <= k < hi`', '<=>'),
  rule('(@) \\[ (?:[^¶[\\]:]*? )?:', 'a slice is not written with `:`', 'write `$1[i..j]`', '..'),
  rule('(@) \\[ [^¶[\\](),]*? ,', 'an array has one index', 'write `$1[i][j]` for an array of arrays', '..'),
  rule('(@|\\]) (\\+|-|\\*|/|%) =', 'there is no `$2=`', 'write `x := x $2 e`', ':='),
  rule('(@|\\]) \\+\\+', '`++` joins arrays, and does not add 1', 'write `x := x + 1`', ':='),
  rule('^(@) - -', 'there is no `--`', 'write `$1 := $1 - 1`', ':='),
  rule('(@|\\]) (?:< -|←)', 'an assignment is not written with an arrow', 'write `x := e`', ':='),
  rule('\\* \\*', 'there is no `**`', 'a power is written `x ^ n`'),
  rule('/ =', 'there is no `/=`', 'write `!=`', 'NUMBER'),
  rule('= <', 'there is no `=<`', 'write `<=`', 'NUMBER'),
  rule('== =', 'there is no `===`', 'write `=`', 'NUMBER'),
  rule(':= \\*', '`*` is not a value', 'write `x := ?` for any value', 'NUMBER'),
  rule('(@) : \\|', 'there is no `:|`', "write `$1 : [true, Q]`, with `$1'` in Q for the new value"),
  rule('\\?', 'there is no `b ? e : f`', 'write `if b then e else f`', '<=>'),
  rule(
    '(elif|elsif|elseif)(?: \\S+){0,2}',
    'there is no `$1`',
    'write `else if b then S end`, with an `end` for each `if`, or `if b -> S [] c -> T fi`',
  ),
  rule('(endif|endwhile|endfor|done|wend)', 'there is no `$1`', 'write `end`'),
  rule('end (if|while|for)(?: ;| \\.|(?= ¶| $))', 'there is no `end $1`', 'write `end` alone'),
  rule(
    'else',
    '`else` cannot stand in a guarded `if`',
    'give the last arm a guard, as in `[] not b -> T`, or write `if b then S else T end`',
    'fi',
  ),
  rule('(?:\\[\\]|□) (else|otherwise)', '`$1` is not a guard', 'write the condition out, as in `[] not b -> T`'),
  rule('(?:\\||\\|\\|) (?:[^¶;|]*? )?(?:->|→)', '`|` does not separate guards', 'write `[]` between the arms'),
  rule('\\|', '`|` does not separate guards', 'write `[]` between the arms', '[]'),
  rule(
    'fi',
    '`if … then` ends in `end`, not `fi`',
    'write `if b then S else T end`, or `if b -> S [] c -> T fi`',
    'else',
  ),
  rule('^(repeat|until|loop)(?: ¶)?(?: \\S+)?', 'there is no `$1`', 'write `while b do S end`'),
  rule(
    '^(switch|match|case)(?: \\S+){1,3}',
    'there is no `$1`',
    'write `if b -> S [] c -> T fi`, and `t is node` to test for a constructor',
  ),
  rule('(begin|BEGIN)(?: ¶)?(?: \\S+)?', 'there is no `$1`', BLOCKS),
  rule('\\| \\[', 'there is no block `|[ … ]|`', 'put the declarations first, and write `local x;` within a program'),
  rule('^(method|procedure|def|void|func|fun|fn) @(?: \\()?', 'there is no `$1`', PROCEDURE),
  rule('^(int|bool) @ \\(', 'a procedure does not start with its type', PROCEDURE),
  rule('^predicate @', 'there is no `predicate`', 'write `function p(x: int): bool = P;`'),
  rule(
    '^(datatype|enum|struct|record|class) @',
    'there is no `$1`',
    'write `type tree = nil | node(lt: tree, rt: tree)`',
  ),
  rule('^(import|use|uses) \\S+', 'there is no `$1`', 'write `include "file.pre"`'),
  rule('^include @', 'the name of an included file stands in quotes', 'write `include "file.pre"`'),
  rule('^module @', 'a module has no name', 'write `module` alone; its file names it'),
  rule(
    '^coupling \\S+',
    '`coupling` belongs among the declarations of a module',
    'start the file with the word `module`',
  ),
  rule('^(?:program|Program|PROGRAM) @', 'a program has no heading', 'remove it'),
  rule(
    '^(int|bool|nat|let) (@)',
    'a declaration does not start with `$1`',
    'write `var $2 : int` first in the file, `local $2;` in a program, or just assign it',
  ),
  rule('^var (@)(?: : @)? :?=', 'a declaration gives no value', 'write `local $1; $1 := e`, or just assign it'),
  rule('^local (@)(?: : @)? :?=', 'a `local` gives no value', 'write `local $1; $1 := e`'),
  rule('^const (@)(?: : @)? :=', 'a named value is not assigned', 'write `const $1 = e`'),
  rule(
    '(invariant|decreases|inv|bound)(?: \\S+)?',
    '`$1` does not follow the guard',
    'write `{ $1 … }` before the loop',
    'do',
  ),
  rule('^(invariant|decreases|inv|bound) \\S+', '`$1` stands in braces', 'write `{ $1 … }` before the loop'),
  rule(
    '\\{ (inv|invariant|bound|bnd|pre|post|variant) :',
    'no `:` follows `$1`',
    'write `{ inv P }`, `{ bound e }` or `{ P, bnd: e }`',
  ),
  rule('\\{ (bnd|variant) \\S+', 'there is no `{ $1 e }`', 'write `{ bound e }`'),
  rule(
    '(modifies|reads)(?: \\S+)?',
    'there is no `$1`',
    'what a procedure may change is read off its body; a specification says `changes x`',
  ),
  rule(
    'function @ \\([^{}=]*?\\) : [^{}=]*? \\{(?: ¶)?(?: \\S+)?',
    "a function's body does not stand in braces",
    'write `function f(x: int): int = e;`',
  ),
  rule('(?:proc|lemma) @ \\([^{}=]*?\\) :', 'the results of a procedure follow `returns`', PROCEDURE),
  rule('\\{(?: ¶)?(?: \\S+)?', 'braces hold a claim, not a block of statements', BLOCKS, 'then', 'do', 'pre'),
  rule('\\{(?: ¶)? @(?: \\[[^¶]*?\\]| , @)* :=', 'braces hold a claim, not a block of statements', BLOCKS),
  rule(':', 'a block does not start with `:`', BLOCKS, 'then', 'do'),
];

const REACH = 24;

/** The first rule that describes the text at the failure. */
export function foreignSpelling({ tokens, at, expected }: Failure): (Hint & { readonly span: Span }) | undefined {
  const from = Math.max(0, at - REACH);
  const near = tokens.slice(from, at + REACH);
  const lineOf = ({ span }: Token): number => positionAt(span.source, span.start).line;
  let text = from > 0 ? '… ' : '';
  const offsets = near.map((token, place) => {
    if (from + place > 0 && lineOf(token) !== lineOf(tokens[from + place - 1])) text += '¶ ';
    const offset = text.length;
    text += `${token.kind === 'STRING' ? '""' : token.text} `;
    return offset;
  });
  const isVariable = ({ text: word }: Token): boolean =>
    tokens.some((token, place) => token.kind === 'NAME' && token.text === word && tokens[place + 1]?.kind === ':=');
  for (const { written, wants, isWordy, message, help } of RULES) {
    if (wants && !wants.some((kind) => expected.includes(kind))) continue;
    for (const match of text.matchAll(written)) {
      const first = offsets.indexOf(match.index);
      const last = offsets.findLastIndex((offset) => offset < match.index + match[0].length);
      // A rule for one mark, which is common in good text too, needs the failure at that very mark.
      const reach = first === last && wants ? 0 : 1;
      if (first < 0 || at - from < first || at - from > last + reach) continue;
      if (isWordy && isVariable(near[first])) continue;
      const filled = (words: string): string =>
        words.replace(/\$(\d)/g, (_, group) => (match[group] ?? '').replaceAll(' ,', ','));
      return { span: joinSpans(near[first].span, near[last].span), message: filled(message), help: filled(help) };
    }
  }
  return undefined;
}
