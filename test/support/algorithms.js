// Annotated algorithms, one for each part of the encoding. `fault` is an edit that makes one wrong.
module.exports = [
  {
    name: 'sift down: quotients under quantifiers',
    program: `
i, done := 0, false;
{ inv 0 <= i < n and perm(a, old(a)) and (forall k : 0 < k < n and ((k - 1) / 2 != i or done) : a[(k - 1) / 2] >= a[k]) and (i > 0 => (forall k : 0 < k < n and (k - 1) / 2 = i : a[(i - 1) / 2] >= a[k])) } { bound n - i, if done then 0 else 1 }
do not done and 2 * i + 1 < n ->
  c := 2 * i + 1;
  if c + 1 < n and a[c + 1] > a[c] then c := c + 1 end;
  if a[i] >= a[c] then done := true else a[i], a[c] := a[c], a[i]; i := c end
od`,
    specification: `
var a : array of int
const n : int
pre 1 <= n <= #a and (forall k : 2 < k < n : a[(k - 1) / 2] >= a[k])
post perm(a', a) and (forall k : 0 < k < n : a'[(k - 1) / 2] >= a'[k])`,
    fault: ['a[c + 1] > a[c]', 'a[c + 1] > a[c] + 1'],
  },
  {
    name: 'merge: counts under a quantifier',
    program: `
i, j, k := 0, 0, 0;
{ inv 0 <= i <= #a and 0 <= j <= #b and k = i + j and (forall x, y : 0 <= x < y < k : c[x] <= c[y]) }
{ inv (forall x : 0 <= x < k : (i < #a => c[x] <= a[i]) and (j < #b => c[x] <= b[j])) }
{ inv (forall v :: (count x : 0 <= x < k : c[x] = v) = (count x : 0 <= x < i : a[x] = v) + (count x : 0 <= x < j : b[x] = v)) }
do k < #c ->
  if j = #b or i < #a and a[i] <= b[j] then c[k] := a[i]; i := i + 1 else c[k] := b[j]; j := j + 1 end;
  k := k + 1
od`,
    specification: `
const a, b : array of int
var c : array of int
pre #c = #a + #b and (forall x, y : 0 <= x < y < #a : a[x] <= a[y]) and (forall x, y : 0 <= x < y < #b : b[x] <= b[y])
post (forall x, y : 0 <= x < y < #c' : c'[x] <= c'[y])
post (forall v :: (count x : 0 <= x < #c' : c'[x] = v) = (count x : 0 <= x < #a : a[x] = v) + (count x : 0 <= x < #b : b[x] = v))`,
    fault: ['c[k] := b[j];', 'c[k] := b[j] + (if k = 1000 then 1 else 0);'],
  },
  {
    name: 'the Dutch flag: `perm` as bags',
    program: `
r, w, b := 0, 0, #a;
{ inv 0 <= r <= w <= b <= #a and perm(a, old(a)) and (forall k : 0 <= k < r : a[k] = red) and (forall k : r <= k < w : a[k] = white) and (forall k : b <= k < #a : a[k] = blue) }
do w < b -> if a[w] = red -> a[r], a[w] := a[w], a[r]; r, w := r + 1, w + 1 [] a[w] = white -> w := w + 1 [] a[w] = blue -> b := b - 1; a[w], a[b] := a[b], a[w] fi od`,
    specification: `
type colour = red | white | blue
function below(c: colour, d: colour): bool = c = red or c = d or d = blue;
var a : array of colour
post perm(a', a) and (forall i, j : 0 <= i < j < #a' : below(a'[i], a'[j]))`,
    fault: ['a[w], a[b] := a[b], a[w]', 'a[w], a[b] := a[w], a[w]'],
  },
  {
    name: 'knapsack row: a recursive function under a quantifier',
    program: `
i := 0;
{ inv 0 <= i <= #w and (forall c : 0 <= c < #t : t[c] = K(w, v, i, c)) }
do i < #w ->
  j := #t - 1;
  { inv -1 <= j < #t and (forall c : j < c < #t : t[c] = K(w, v, i + 1, c)) and (forall c : 0 <= c <= j : t[c] = K(w, v, i, c)) }
  do j >= 0 -> if w[i] <= j then t[j] := max(t[j], t[j - w[i]] + v[i]) end; j := j - 1 od;
  i := i + 1
od`,
    specification: `
const w, v : array of int
var t : array of int
function K(w: array of int, v: array of int, i: int, c: int): int = if i <= 0 or i > #w or i > #v then 0 else if w[i - 1] <= c then max(K(w, v, i - 1, c), K(w, v, i - 1, c - w[i - 1]) + v[i - 1]) else K(w, v, i - 1, c);
pre #w = #v and (forall k : 0 <= k < #w : w[k] > 0) and (forall c : 0 <= c < #t : t[c] = 0)
post (forall c : 0 <= c < #t : t'[c] = K(w, v, #w, c))`,
    fault: ['w[i] <= j then', 'w[i] < j then'],
  },
  {
    name: 'prefix sums: sums that split',
    program: `
i := 1;
{ inv 1 <= i <= #a and (forall k : 0 <= k < i : a[k] = (sum x : 0 <= x <= k : old(a)[x])) and (forall k : i <= k < #a : a[k] = old(a)[k]) }
do i < #a -> a[i] := a[i] + a[i - 1]; i := i + 1 od`,
    specification: `
var a : array of int
pre #a > 0
post (forall k : 0 <= k < #a : a'[k] = (sum x : 0 <= x <= k : a[x]))
post (forall l, h : 0 <= l <= h < #a : a'[h] - a'[l] = (sum x : l < x <= h : a[x]))`,
    fault: ['a[i] + a[i - 1]', 'a[i] + a[0]'],
  },
  {
    name: 'histogram: a sum over an updated array',
    program: `
i := 0;
{ inv 0 <= i <= #a and (forall v : 0 <= v < #h : h[v] = (count k : 0 <= k < i : a[k] = v)) and (sum v : 0 <= v < #h : h[v]) = i }
do i < #a -> h[a[i]] := h[a[i]] + 1; i := i + 1 od`,
    specification: `
const a : array of int
var h : array of int
pre (forall k : 0 <= k < #a : 0 <= a[k] < #h) and (forall v : 0 <= v < #h : h[v] = 0)
post (forall v : 0 <= v < #h : h'[v] = (count k : 0 <= k < #a : a[k] = v)) and (sum v : 0 <= v < #h : h'[v]) = #a`,
    fault: ['h[a[i]] + 1', '1'],
  },
  {
    name: 'string match: a function as a trigger',
    program: `
i, found := 0, false;
{ inv 0 <= i and (forall s : 0 <= s < i : not matches(t, p, s, #p)) and (found => matches(t, p, i, #p)) } { bound #t - i, if found then 0 else 1 }
do not found and i + #p <= #t ->
  j := 0;
  { inv 0 <= j <= #p and matches(t, p, i, j) }
  do j < #p and t[i + j] = p[j] -> j := j + 1 od;
  if j = #p then found := true else i := i + 1 end
od`,
    specification: `
const t, p : array of int
function matches(t: array of int, p: array of int, s: int, n: int): bool = 0 <= s and s + n <= #t and n <= #p and (forall k : 0 <= k < n : t[s + k] = p[k]);
post found' <=> (exists s :: matches(t, p, s, #p))`,
    fault: ['if j = #p then', 'if j + 1 >= #p then'],
  },
  {
    name: 'deletion from a search tree: functions that quantify over each other',
    program: `
proc Pop(t: tree) { pre t != leaf and bst(t) } { post bst(r') and has(t, m') and (forall k : has(t, k) : m' <= k) and (forall k :: has(r', k) <=> has(t, k) and k != m') } =
  if lt(t) = leaf then m, r := key(t), rt(t) else Pop(lt(t)); r := node(r, key(t), rt(t)) end
end
proc Del(t: tree) { pre bst(t) } { post bst(r') and (forall k :: has(r', k) <=> has(t, k) and k != x) } =
  if t = leaf then r := leaf else
  if x < key(t) -> Del(lt(t)); r := node(r, key(t), rt(t))
  [] x > key(t) -> Del(rt(t)); r := node(lt(t), key(t), r)
  [] x = key(t) -> if rt(t) = leaf then r := lt(t) else Pop(rt(t)); r := node(lt(t), m, r) end fi end
end
Del(T)`,
    specification: `
type tree = leaf | node(lt: tree, key: int, rt: tree)
function has(t: tree, k: int): bool = t != leaf and (k = key(t) or has(lt(t), k) or has(rt(t), k));
function bst(t: tree): bool = t = leaf or bst(lt(t)) and bst(rt(t)) and (forall k : has(lt(t), k) : k < key(t)) and (forall k : has(rt(t), k) : k > key(t));
const T : tree
const x : int
var r : tree
pre bst(T)
post bst(r') and (forall k :: has(r', k) <=> has(T, k) and k != x)`,
    fault: ['r := node(lt(t), m, r)', 'r := node(lt(t), key(t), r)'],
  },
  {
    name: 'lower bound: the rest of a count',
    program: `
lo, hi := 0, #a;
{ inv 0 <= lo <= hi <= #a and (forall k : 0 <= k < lo : a[k] < x) and (forall k : hi <= k < #a : a[k] >= x) }
do lo < hi -> m := lo + (hi - lo) / 2; if a[m] < x then lo := m + 1 else hi := m end od`,
    specification: `
const a : array of int
const x : int
pre (forall i, j : 0 <= i < j < #a : a[i] <= a[j])
post (count k : 0 <= k < lo' : a[k] < x) = lo' and (count k : 0 <= k < #a : a[k] < x) = lo'`,
    fault: ['a[m] < x then', 'a[m] <= x then'],
  },
  {
    name: 'list reversal: a shifted index',
    program: `
function len(l: list): nat = if l = nil then 0 else 1 + len(tail(l));
function nth(l: list, k: int): int = if l = nil then 0 else if k = 0 then head(l) else nth(tail(l), k - 1);
l, r := L, nil;
{ inv len(l) + len(r) = len(L) and (forall k : 0 <= k < len(r) : nth(r, k) = nth(L, len(r) - 1 - k)) and (forall k : 0 <= k < len(l) : nth(l, k) = nth(L, len(r) + k)) }
do l != nil -> l, r := tail(l), cons(head(l), r) od;
{ (forall k : 0 <= k < len(L) : nth(r, k) = nth(L, len(L) - 1 - k)) }`,
    specification: `
type list = nil | cons(head: int, tail: list)
const L : list
var l, r : list
post true`,
    fault: ['cons(head(l), r)', 'cons(head(L), r)'],
  },
  {
    name: 'transpose: nested arrays',
    program: `
i := 0;
{ inv 0 <= i <= #m and (forall x : 0 <= x < #m : #m[x] = #m) and (forall x, y : 0 <= x < #m and 0 <= y < #m : m[x][y] = (if x < i and y < i then old(m)[y][x] else old(m)[x][y])) }
do i < #m ->
  j := 0;
  { inv 0 <= j <= i and (forall x : 0 <= x < #m : #m[x] = #m) and (forall x, y : 0 <= x < #m and 0 <= y < #m : m[x][y] = (if x < i and y < i or x = i and y < j or y = i and x < j then old(m)[y][x] else old(m)[x][y])) }
  do j < i -> t := m[i][j]; m[i][j] := m[j][i]; m[j][i] := t; j := j + 1 od;
  i := i + 1
od`,
    specification: `
var m : array of array of int
pre (forall x : 0 <= x < #m : #m[x] = #m)
post (forall x, y : 0 <= x < #m and 0 <= y < #m : m'[x][y] = m[y][x])`,
    fault: ['m[j][i] := t', 'm[j][i] := m[i][j]'],
  },
  {
    name: 'cubes: polynomials',
    program: `
i, c, k, m := 0, 0, 1, 6;
{ inv 0 <= i <= #a and c = i * i * i and k = 3 * i * i + 3 * i + 1 and m = 6 * i + 6 and (forall j : 0 <= j < i : a[j] = j * j * j) }
do i < #a -> a[i] := c; c, k, m, i := c + k, k + m, m + 6, i + 1 od`,
    specification: `
var a : array of int
post (forall j : 0 <= j < #a : a'[j] = j * j * j)`,
    fault: ['m + 6, i', 'm + 5, i'],
  },
];
