const { afterLemmas } = require('../../src/check/declarations');
const { checkRefinement } = require('../../src/check/refinement');
const { lowerAlone } = require('../../src/core/lowering/problem');
const { withinWork } = require('../../src/logic/work');
const { parseProgram } = require('../../src/syntax/gcl/parse');
const { newSession, provedAlone, taskFor } = require('../support/task');
const { check, gcl, library, verdictOf } = require('../support/library');

const ARRAY = 'var a, b : array of int\n';
const SETS = 'var s, t : set of int\n';

/** Each row is a program, a specification or nothing, the verdict, and options. */
function table(title, rows) {
  describe(title, () => {
    test.each(rows.map(([program, specification, verdict, options]) => [program, specification, verdict, options]))(
      '%j against %j',
      async (program, specification, verdict, options) => {
        const result = await check(program, specification, { timeout: 30, ...options });
        expect(verdictOf(result)).toMatch(verdict);
      },
    );
  });
}

table('results and return', [
  [
    'proc F(r0: int) returns (r: int) = r := r0; if r > 0 then r := F(r - 1); r := r + 2 end end y := F(2)',
    "post y' = 4",
    /^proved/,
  ],
  [
    'proc F(k: int) returns (p: int, q: int) = if k > 0 then q, p := F(k - 1) else p, q := 0, 1 end end x, y := F(3)',
    "post x' = 1 and y' = 0",
    /^proved/,
  ],
  ['proc F() returns (r: int) = local r; r := 5; return 1 end y := F()', "post y' = 1", /^proved/],
  ['proc F() returns (r: nat) = return -1 end y := F()', 'post true', /^refuted: undefined/],
  ['proc F() returns (r: int) = skip end y := F()', "post y' = 0", /^refuted: postcondition/],
  ['proc Set() = r := 3 end proc F() returns (r: int) = Set() end y := F()', "post y' = 3", /^proved/],
  ['x := 0; mu X :: x := x + 1; if x = 3 then return end; X; x := 0 end; x := 9', "post x' = 3", /^proved/],
  ['do true -> return [] false -> skip od; x := 1', "post x' = x", /^proved/],
  ['{ bound -5 } while true do return end', 'post true', /^proved/],
  ['{ bound -5 } while x > 0 do if x = 1 then return end; x := x - 1 end', 'post true', /^refuted: bound/],
  ['{ x > 0 } (return |~| x := x + 1); { x > 1 }', undefined, /^proved/],
  ['proc F() returns (r: array of int) = return [] end a := F()', `${ARRAY}post #a' = 0`, /^proved/],
  ['proc F() returns (r: int) = return 1 end F()', undefined, /^error: `F` has 1 result/],
  ['proc F() returns (r: int) = return 1 end x := F() + 1', undefined, /^error: `F` is a procedure/],
  [
    'proc F() returns (r: int) { post r > 0 } = return 1 end x := F()',
    undefined,
    /^error: the result `r` has no value before/,
  ],
  ['proc F() = return 1 end F()', undefined, /^error: this returns 1 value/],
  ['fork(return)', undefined, /^error: a forked process/],
  [
    'proc F(k: int) returns (r: int) = for i in 0..k do return i + 5 end; return 0 end fork(x := F(2)); y := F(0)',
    "post x' = 5 and y' = 0",
    /^proved/,
  ],
]);

table('for', [
  ['c := 0; for i in 0..n do c, n := c + 1, n + 1 end', "pre n >= 0 post c' = n", /^proved/],
  ['i := 7; for i in i..i + 2 do x := i end', "post i' = 7 and x' = 8", /^proved/],
  ['proc P() = for i in 0..i do c := c + 1; P() end end c, i := 0, 3; P()', "post c' = 7", /^proved/],
  ['{ inv i = 5 } for i in 5..2 do abort end', undefined, /^proved/],
  ['{ inv false } for i in 5..2 do skip end', undefined, /^refuted: invariant/],
  ['for i in 0..3 do i : [true, true] end', undefined, /^error: `i` is the counter/],
  ['s := 0; for i in 0..#a do s := s + a[i] end', `${ARRAY}post s' = (sum k : 0 <= k < #a : a[k])`, /^proved/],
]);

test.each([
  ['{ inv x = 0 } for i in 0..n do if i = 900000001 then x := 1; return end end', "pre x = 0 post x' = 0"],
  ['for j in 0..2 do for i in 0..n do if i = 900000001 then return end end end; x := 1', "post x' = 1"],
  ['{ inv x = 0 } while true do if y = 7 then return end; x := 1 end', 'pre x = 0 post true'],
])('with nothing to refute first, %j is not proved', (program, specification) => {
  expect(provedAlone(taskFor(program, specification), 600)).toBe(false);
});

table('arrays, sets and quantifiers', [
  ['s := s + {x}', "post x in s' and #s' >= #s and s' = s + {x}", /^proved/],
  ['t := t ++ [x]', "post x in t' and #t' > #t", /^proved/],
  ['n := #s + s[0]; s := {1}', undefined, /^error: expected array of int/],
  ['b := array(n, 1)', `${ARRAY}post true`, /^refuted: undefined/],
  ['b := array(10 ^ 12, 0)', `${ARRAY}post true`, /^error: .*more than 1000000 elements/],
  ['b := a ++ [x]', `${ARRAY}post b'[#a] = x and b'[..#a] = a and x in b'`, /^proved/],
  ['b := a ++ [x]', `${ARRAY}post x = 123456 => b' != a ++ [123456]`, /^refuted: postcondition/],
  ['var c : array of nat c := c ++ [x]', undefined, /^refuted: undefined/],
  ['s := (s + t) - (s * t)', `${SETS}post (forall v :: v in s' <=> not (v in s <=> v in t))`, /^proved/],
  ['s := s + t', `${SETS}post #s' = #s + #t - #(s * t) and s' = t + s and s <= s'`, /^proved/],
  ['s := s - {x}', `${SETS}post s' < s`, /^refuted: postcondition/],
  ["s : [true, s' = t + {1}]", `${SETS}post 1 in s'`, /^proved/],
  ['n := #{x, y, 1}', "post 1 <= n' <= 3 and (n' = 1 <=> x = y = 1)", /^proved/],
  ['var u : set of nat u := u + {x}', undefined, /^refuted: undefined/],
  ['type c = red | blue var u : set of c u := u + {red}; { red in u }', undefined, /^proved/],
  ["n := 0; while s != {} do x : [true, x' in s]; s, n := s - {x}, n + 1 end", `${SETS}post n' = #s`, /^proved/],
  ['m := (max i, j : 0 <= i < j < 3 : j - 2 * i)', "post m' = 2", /^proved/],
  ['m := (min i : 0 <= i < n and i % 2 = 1 : i)', "pre n > 0 post m' = 1", /^refuted: undefined/],
  ['m := (min i : 0 <= i < n and i % 2 = 1 : i)', "pre n > 1 post m' = 1", /^proved/],
  [
    'm := ⟨Σi : 0 ≤ i < 4 : i⟩ + ⟨Π i : 1 ≤ i ≤ 3 : i⟩ + (# i : 0 ≤ i < 5 : i > 2) + 1 ↓ 100',
    "post m' = 15",
    /^proved/,
  ],
  ['b := 1 not in [2] and 3 ∈ {3}', "var b : bool post b'", /^proved/],
  ['type t = u | w(f: int) b := x is f', undefined, /^error: `is` needs the name of a constructor/],
  [
    'b := a[1..] ++ array(2, #{1}); p := 1 in b',
    `${ARRAY}pre #a > 0 post p'`.replace('var', 'var p : bool var'),
    /^proved/,
    { codeOnly: true },
  ],
]);

table('named values and ghosts', [
  ['const M = N * 2 function f(k: int): int = k + M; y := f(x)', "const N = 4 post y' = x + 8", /^proved/],
  ['const N = 4 y := N', "const N = 4 post y' = N", /^proved/],
  ['const A = B, B = A y := A', undefined, /^error: the value of `\w` depends on itself/],
  ['const A = x + 1 y := A', undefined, /^error: a named value reads only constants/],
  ['const A : nat = -1 skip', undefined, /^error: -1 is not a value/],
  ['N := 1', 'const N = 4 post true', /^error: `N` is declared const/],
  ['var N : int skip', 'const N = 4 post true', /^error: `N` is given a value/],
  ['ghost var g : int g := 1 / x', 'changes', /^refuted: undefined/],
  ['ghost var g : int g := g + 1', 'changes', /^proved/],
  ["ghost var g : int x : [true, x' = g]", undefined, /^error: `g` is a ghost/],
  ['ghost var g : int for i in 0..g do skip end', undefined, /^error: `g` is a ghost/],
  ['proc P() = x := g end ghost local g; g := 1; P()', undefined, /^error: `g` is a ghost/],
  ['ghost var g : int g, x := 1, g', undefined, /^error: `g` is a ghost/],
  ['ghost var y : int y := 1', gcl('y := 2', 'spec.gcl'), /^error: `y` is a ghost here/],
]);

const FACT = 'function fact(k: int): int = if k <= 0 then 1 else k * fact(k - 1);\n';
const TWICE = 'function twice(k: int): int = if k <= 0 then 0 else twice(k - 1) + 2;\n';
/** It fails only for numbers of 16 digits, so only an unsound proof could settle it. */
const HARDLY_FALSE = 'lemma L(a: int, b: int, c: int) { post a * a * a + b * b * b + c * c * c != 33 }\n';

table('lemmas', [
  [
    'function all(a: array of int): int = if #a = 0 then 0 else a[0] + all(a[1..]); lemma L(a: array of int, b: array of int) { post all(a ++ b) = all(a) + all(b) }',
    undefined,
    /^proved/,
  ],
  [`${FACT}lemma L(k: int) { pre k > 0 } { post fact(k) >= k }`, undefined, /^proved/],
  [`${TWICE}lemma L(k: nat) { post twice(k) = 2 * k } y := twice(x)`, "pre x >= 0 post y' = 2 * x", /^proved/],
  ['lemma L(k: int) { pre k < k } { post false } skip', undefined, /^proved/],
  ['const n : nat lemma L() { post n > 0 } skip', 'const n : nat pre n > 0 post true', /^refuted: assertion/],
  ['lemma L(k: int) { post k = k } = abort end skip', undefined, /^refuted: abort/, { partial: true }],
  ["lemma L(k: int) { post k' = k } skip", undefined, /^error: .*no primes/],
  ['proc P() = skip end lemma L() { post true } = P() end skip', undefined, /^error: a lemma may call only lemmas/],
  ['lemma L(k: int) { post k > 0 } = k := 1 end skip', undefined, /^error: `k` is a parameter of a lemma/],
]);

test('beside an open lemma a check is never proved, but may be refuted', () => {
  const verdictOn = (program) => {
    const session = newSession();
    const lowered = lowerAlone(parseProgram({ name: 'p.gcl', text: HARDLY_FALSE + program }), session.options);
    return withinWork(1300, () => afterLemmas(lowered, session, checkRefinement))?.verdict;
  };
  expect([verdictOn('skip'), verdictOn('skip { x = 0 }')]).toEqual([undefined, 'refuted']);
});

test('no command rests on a false lemma', async () => {
  const program = gcl('lemma L(k: int) { post k != 77 } L(x); y := if x = 77 then 1 else 0');
  expect(verdictOf(await library.equiv(program, gcl('y := 0', 'other.gcl')))).toBe('refuted: assertion');
});

table('a word that is declared keeps its meaning', [
  ['await(x > 0)', "proc await(b: bool) = y := 1 end post y' = 1", /^proved/],
  ['if true then return(2) end; y := y + 1', "proc return(k: int) = y := k end post y' = 3", /^proved/],
  [
    'function invariant(k: int): bool = k > 0; x := 1; { invariant(x) } do x > 0 -> x := x - 1 od',
    undefined,
    /^proved/,
  ],
  ['invariant := 1; { invariant - 1 = 0 } skip', undefined, /^proved/],
  ['mu return :: if x > 0 then x := x - 1; return; y := y + 1 end end', "pre x = 2 post y' = y + 2", /^proved/],
  ['assert x = x in := 1; for, is := in, max', "post for' = 1 and is' = max", /^proved/],
  ['function max(a: int, b: int): int = 0; y := max(1, 2) + (max i : 0 <= i < 3 : i)', "post y' = 2", /^proved/],
]);

table('a later round of a mu means the nearest local', [
  [
    'proc Put() = t := 5 end t, n := 0, 1; mu X :: if n = 0 then Put() else n := 0; local t; t := 0; X end end',
    "post t' = 0",
    /^proved/,
  ],
  [
    'proc Put() = t := 5 end t, n := 0, 1; mu X :: if n = 0 then Put() else mu Y :: n := 0; local t; t := 0; X end end end',
    "post t' = 5",
    /^refuted/,
  ],
]);

table('a .pre file as the implementation', [
  [{ name: 'impl.pre', text: "const n : int changes n post n' >= n" }, 'post true', /^error: `n` is declared const/],
]);
