const { lowerAlone } = require('../../src/core/lowering/problem');
const { InputError } = require('../../src/source/diagnostic');
const { parseProgram } = require('../../src/syntax/gcl/parse');

function errorsIn(text) {
  try {
    lowerAlone(parseProgram({ name: 'p.gcl', text }), { division: 'euclidean' });
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics ?? [error.diagnostic];
    throw error;
  }
  return [];
}

const said = (text) => errorsIn(text).map(({ message, help }) => `${message} / ${help}`)[0];

test.each([
  ['do k < a.length -> skip od', /`\.length`.*`#a`/],
  ['n := a.Length', /`\.Length`.*`#a`/],
  ['n := m[i].length', /`\.length`.*`#a`/],
  ['n := |a|', /`\|a\|`.*`#a`/],
  ['n := len(a)', /`len`.*`#a`/],
  ['a.append(x)', /`\.append`.*a \+\+ \[x\]/],
  ['x := t.left', /`\.left`.*`left\(t\)`/],
  ['b := t.node?', /`t is node`/],
  ['{ forall i. a[i] > 0 } skip', /`\.`.*`forall i :: P`/],
  ['{ ∀ i, j • i < j } skip', /`•`.*`∀ i, j :: P`/],
  ['{ forall i | 0 <= i :: a[i] > 0 } skip', /`\|`.*RANGE/],
  ['{ forall i in 0..n : a[i] > 0 } skip', /`in`.*RANGE/],
  ['{ forall i : int, j : int :: i < j } skip', /in brackets/],
  ['{ k in 0..n } skip', /lo <= k < hi/],
  ['if x > 0 -> y := 1 else y := 0 fi', /`else`.*guarded `if`.*\[\] not b/],
  ['if x > 0 -> y := 1 [] else -> y := 0 fi', /`else` is not a guard/],
  ['if x > 0 -> y := 1 | x <= 0 -> y := 0 fi', /`\|`.*`\[\]`/],
  ['if x > 0 -> skip\n| x <= 0 -> skip fi', /`\|`.*`\[\]`/],
  ['do x > 0 -> x := x - 1\n | y > 0 -> y := y - 1 od', /`\|`.*`\[\]`/],
  ['if x > 0 then y := 1 fi', /ends in `end`/],
  ['if x > 0 then y := 1 elif x < 0 then y := 2 end', /`elif`.*else if/],
  ['if x > 0 then y := 1 endif', /`endif`.*`end`/],
  ['while x > 0 do x := x - 1 done', /`done`.*`end`/],
  ['if x > 0 then y := 1 end if', /`end if`/],
  ['k += 1', /`\+=`.*x := x \+ e/],
  ['a[i] *= 2', /`\*=`/],
  ['k++', /`\+\+`.*x := x \+ 1/],
  ['k--;', /`--`.*k := k - 1/],
  ['x <- 1', /arrow.*:=/],
  ['x := y ** 2', /`\*\*`.*\^/],
  ['x := b ? 1 : 0', /`b \? e : f`.*if b then/],
  ['x := *', /x := \?/],
  ['x :| x > 0', /`:\|`.*x : \[true, Q\]/],
  ['b := x /= y', /`\/=`.*`!=`/],
  ['do x > 0 -> x := x - 1; break od', /`break`.*guard/],
  ['do x > 0 -> if x = 1 then continue end od', /`continue`/],
  ['print x', /`print`/],
  ['havoc x', /`havoc`.*x := \?/],
  ['# count down\nx := 1', /`#` does not start a comment.*\/\//],
  ['x := 1; # it\'s "done"!', /`#` does not start a comment/],
  ['x := 1  # set x\ny := 2', /`#` does not start a comment/],
  ['(* Pascal *) x := 1', /`\(\* … \*\)`/],
  ['for k := 1 to 9 do s := s + k end', /for … to.*for k in lo\.\.hi/],
  ['for (i = 0; i < n; i++) { s = s + i; }', /for \(…; …; …\).*lo\.\.hi/],
  ['for i in range(n):\n  s := s + i', /`range\(…\)`.*for i in lo\.\.hi/],
  ['for x in a do s := s + x end', /0\.\.#a/],
  ['var t : array [0..N) of int skip', /range.*`array of int`/],
  ['var t : array[1..9] of integer skip', /range.*`array of int`/],
  ['var t : seq<int> skip', /`array of int`/],
  ['var t : int[] skip', /`array of int`/],
  ['var t : integer skip', /`integer`.*`int`/],
  ['a := new int[n]', /`new`.*array\(n, e\)/],
  ['b := a[i:j]', /a\[i\.\.j\]/],
  ['x := m[i, j]', /m\[i\]\[j\]/],
  ['b := [1] + [2]', /`a \+\+ b`/],
  ['while (x > 0) { x := x - 1; }', /braces.*while b do S end/],
  ['if x > 0 {\n  y := 1\n}', /braces/],
  ['while x > 0 do { x := x - 1 } end', /braces/],
  ['proc P(k: int) { y := k }\nP(1)', /braces/],
  ['while x > 0:\n  x := x - 1', /`:`.*while b do S end/],
  ['while x > 0 do begin x := x - 1 end', /`begin`/],
  ['repeat x := x - 1 until x = 0', /`repeat`.*while/],
  ['while i < n\n  invariant i <= n\n{ i := i + 1; }', /`invariant`.*before the loop/],
  ['method M(x: int) returns (y: int) { y := x; }', /`method`.*proc/],
  ['def f(x):\n  return x', /`def`.*proc/],
  ['function f(x: int): int { x + 1 }\nskip', /braces.*= e/],
  ['predicate p(x: int) { x > 0 }', /`predicate`/],
  ['datatype t = a | b', /`datatype`.*`type/],
  ['int x = 0;', /`int`.*var x : int/],
  ['var x := 0;', /local x; x := e/],
  ['local x := 0; skip', /local x; x := e/],
  ['|[ var x : int; x := 1 ]|', /\|\[ … \]\|/],
  ['{ inv: x > 0 } do x > 1 -> skip od', /\{ inv P \}/],
  ['import sorted\nskip', /`import`.*include/],
  ['x := 1 end.', /`\.`|closes nothing/],
])('%j is named, with our spelling', (text, pattern) => expect(said(text)).toMatch(pattern));

test.each([
  'k ?= 1',
  'x := 1 2',
  'foo bar baz',
  'x := y +',
  'a[1 := 2',
  'if x > 0 -> fi',
  'x := for y',
  'x := (a | b',
  'done := 1; x := done 3 4',
  'x := #',
  'x := 1 @ 2',
])('%j gets no hint that is beside the point', (text) => {
  expect(said(text)).not.toMatch(/`ever`|did you mean|there is no|comment|guards|`lt\(t\)`/);
});

test.each([
  ['x = 1;\ny := 2;\nz += 3;\nw := a.length', [1, 3, 4]],
  ['x := 1\ny := 2 +;\nif y > 0 then z = 1 end', [1, 2, 3]],
  ['do x > > 0 ->\n  x := x - 1;\n  y++\nod', [1, 3]],
  ['# one\nx := 1;\n# two\ny := 2', [1, 3]],
  ['while (x > 0) {\n  x := x - 1;\n}\ny := 2', [1]],
  ['for k := 1 to 9 do\n  s := s + k\nend;\ny := 2', [1]],
  ['if x > 0 -> y := 1\nelse y := 0\nfi', [2]],
  ['if x > 0:\n  y := 1\nelse:\n  y := 2', [1]],
  ['proc P(k int) =\n  y := k\nend\nP(1)', [1]],
])('%j has errors on the lines %j, and no echoes', (text, lines) => {
  expect(errorsIn(text).map(({ line }) => line)).toEqual(lines);
});
