const { check, verdictOf } = require('../support/library');

const LIST = 'type list = nil | cons(head: int, tail: list)\n';
const LENGTH = `${LIST}function length(l: list): int = if l = nil then 0 else 1 + length(tail(l));\nconst L : list\n`;

test.each([
  [
    'a parameter is a copy',
    'proc P(a: array of int) = a[0] := 1 end P(b)',
    "var b : array of int pre #b > 0 post b' = b",
    'proved',
  ],
  [
    'arguments are all evaluated first',
    'proc P(a: int, b: int) = if a < b then P(b, a) else r := a - b end end P(1, 3)',
    "post r' = 2",
    'proved',
  ],
  [
    'each call has its own locals',
    'proc P(k: int) = local t; t := k; if k > 0 then P(k - 1) end; r := t end P(3)',
    "post r' = 3",
    'proved',
  ],
  ['a local starts with any value', 'proc P() = local t; r := t end P()', "post r' = 0", 'refuted: postcondition'],
  [
    'a free name means the nearest parameter',
    'proc In() = r := k end proc Out(k: int) = In() end Out(7); s := r; In()',
    "post s' = 7 and r' = k",
    'proved',
  ],
  ['a nat parameter takes no negative value', 'proc P(k: nat) = skip end P(x)', 'post true', 'refuted: undefined'],
  ['a precondition is a claim', 'proc P(k: int) { pre k > 0 } = skip end P(x)', 'post true', 'refuted: assertion'],
  [
    'a postcondition speaks of before and after',
    "proc P() { post x' = x + 1 } = x := x + 1 end P(); P()",
    "post x' = x + 2",
    'proved',
  ],
  [
    'a contract needs no braces',
    "proc P(k: int) pre k >= 0 post x' = x + k bound k = if k > 0 then x := x + 1; P(k - 1) end end P(n)",
    "pre n >= 0 post x' = x + n",
    'proved',
  ],
  [
    'and is a claim without them too',
    "proc Q() = skip end proc P() post x' = y = Q() end P()",
    'post true',
    'refuted: assertion',
  ],
  ['a weak contract does not refute', "proc P() { post x' > x } = x := x + 1 end P()", "post x' = x + 1", 'proved'],
  [
    'a false contract refutes under --partial',
    "proc P() { post x' = 1 } = skip end P()",
    'post true',
    'refuted: assertion',
    { partial: true },
  ],
  [
    'a call keeps what it cannot assign',
    'proc P(k: int) { post true } { bound k } = if k > 0 then x := 1; P(k - 1) end end P(n)',
    "post y' = y",
    'proved',
    { infer: false },
  ],
  [
    'a bound must fall',
    'proc P(k: int) { bound k } = if k > 0 then Q(k) end end proc Q(k: int) { bound k } = P(k - 1) end P(n)',
    'post true',
    'refuted: bound',
  ],
  ['a contract does not prove itself', "proc P() { post x' = 1 } = P() end P()", "post x' = 1", 'refuted: termination'],
  [
    'structural recursion needs no bound',
    'proc C(l: list) = if l != nil then C(tail(l)); n := n + 1 end end n := 0; C(L)',
    `${LENGTH}post n' = length(L)`,
    'proved',
  ],
  [
    'but it must go down',
    'proc C(l: list) = if l != nil then C(cons(0, tail(l))) end end C(L)',
    `${LENGTH}post true`,
    'refuted: termination',
  ],
  ['a field of the wrong constructor', 'x := head(L)', `${LENGTH}post true`, 'refuted: undefined'],
  [
    'a nat field takes no negative value',
    'b := box(x)',
    'type t = box(n: nat) var b : t post true',
    'refuted: undefined',
  ],
  ['values are equal by structure', 'l := cons(head(L), tail(L))', `${LENGTH}pre L != nil post l' = L`, 'proved'],
  [
    'an enumeration has only its constants',
    'if c = red -> skip [] c = green -> skip fi',
    'type colour = red | green var c : colour post true',
    'proved',
  ],
])('%s', async (_, program, specification, expected, options = {}) => {
  expect(verdictOf(await check(program, specification, { timeout: 60, ...options }))).toBe(expected);
});
