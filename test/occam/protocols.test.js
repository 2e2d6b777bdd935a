// Protocols, and how clauses and traces speak of their tags.
const { cases, check, pre } = require('./support');

describe('messages', () => {
  cases([
    [
      'an undeclared channel suits integers of any size',
      'proved',
      'PROC p (CHAN INT16 in?, out!)\n  INT16 x:\n  SEQ\n    in ? x\n    out ! x\n:',
      'INT x:\nSEQ\n  in ? x\n  out ! x',
    ],
    [
      'but a value must fit the type that the other file gives it',
      'refuted: divergence',
      'out ! 300',
      'PROC p (CHAN BYTE out!)\n  out ! ANY\n:',
    ],
    [
      'SPEC may use a tag that only IMPL declares',
      'refuted: refusal',
      'PROTOCOL R\n  CASE\n    ok; INT\n    bad\n:\nPROC p (CHAN R out!)\n  out ! ok; 1\n:',
      'out ! bad',
    ],
    [
      'each item is an event',
      'proved',
      "PROTOCOL P IS INT; BOOL; BYTE:\nPROC p (CHAN P out!)\n  out ! 1; TRUE; 'a'\n:",
      "SEQ\n  out ! 1\n  out ! TRUE\n  out ! 'a'",
    ],
    [
      'the environment keeps to the type of each item',
      'proved',
      `
      PROTOCOL P IS INT; BOOL; BYTE:
      PROC p (CHAN P in?, CHAN INT out!)
        INT a:
        BOOL b:
        BYTE c:
        SEQ
          in ? a; b; c
          out ! 100 / ((1 + (INT c)) + (INT b))
      :`,
      pre('always #in = 3 => 0 <= in[2] <= 255'),
    ],
    [
      'a record passes field by field',
      'proved',
      `
      DATA TYPE PT
        RECORD
          INT x:
          [2]BYTE b:
          BOOL f:
      :
      PROC id (CHAN PT in?, out!)
        WHILE TRUE
          PT p:
          SEQ
            in ? p
            out ! p
      :`,
      pre('always prefix(out, in)'),
    ],
    [
      'a count may exceed the array',
      'refuted: divergence',
      'PROC p (CHAN INT::[]BYTE in?)\n  INT n:\n  [4]BYTE b:\n  in ? n::b\n:',
    ],
    [
      'the environment may send any tag',
      'refuted: deadlock',
      'PROTOCOL R\n  CASE\n    a; INT\n    b\n:\nPROC p (CHAN R in?)\n  INT x:\n  in ? CASE a; x\n:',
    ],
    [
      'a case input as a guard',
      'proved',
      `
      PROTOCOL M
        CASE
          go; INT
          halt
      :
      PROC p (CHAN M a?, b?, CHAN INT out!)
        INT x:
        ALT
          a ? CASE
            go; x
              out ! x
            halt
              SKIP
          FALSE & b ? CASE go; x
            STOP
      :`,
    ],
    [
      'tags may be spelt like keywords',
      'proved',
      `
      PROTOCOL C
        CASE
          stop
          skip
          value; INT
          any
      :
      CHAN C c:
      PAR
        c ! stop
        c ? CASE
          stop
            SKIP
          skip
            STOP`,
    ],
    [
      'a variant that is not supported matters only if it is used',
      'proved',
      'PROTOCOL R\n  CASE\n    a; REAL32\n    b\n:\nPROC p (CHAN R out!)\n  out ! b\n:',
    ],
    [
      'slices of an array of channels claim their own elements',
      'proved',
      `
      PROC mux ([]CHAN INT in?, CHAN INT out!)
        SEQ k = 0 FOR SIZE in?
          ALT i = 0 FOR SIZE in?
            INT x:
            in[i] ? x
              out ! x
      :
      [4]CHAN INT c:
      CHAN INT l, r:
      INT a, b, d, e:
      SEQ
        PAR
          PAR i = 0 FOR 4
            c[i] ! i
          mux ([c FOR 2]?, l!)
          mux ([c? FROM 2], r!)
          SEQ
            l ? a
            l ? b
            r ? d
            r ? e
        out ! (a + b) + (d + e)`,
      'out ! 6',
    ],
    [
      'a subscript outside a table of channels',
      'refuted: divergence',
      'PROC p (CHAN INT sel?, a!, b!)\n  INT k:\n  SEQ\n    sel ? k\n    [a, b][k] ! 1\n:',
    ],
  ]);
});

describe('clauses', () => {
  cases([
    [
      'data never counts as a tag',
      'proved',
      `
      PROTOCOL R
        CASE
          ok; INT
          bad.one
      :
      PROC p (CHAN INT in?, CHAN R out!)
        WHILE TRUE
          INT x:
          SEQ
            in ? x
            out ! ok; x
      :`,
      pre('always forall i :: 0 <= i < #out => out[i] != bad_one\nalways #out > 0 => out[0] = ok'),
    ],
    [
      'a tag is found where it passes',
      'refuted: trace',
      `
      PROTOCOL R
        CASE
          ok; INT
          bad
      :
      PROC p (CHAN INT in?, CHAN R out!)
        WHILE TRUE
          INT x:
          SEQ
            in ? x
            IF
              x = 7
                out ! bad
              TRUE
                out ! ok; x
      :`,
      pre('always not (bad in out)'),
    ],
    [
      'whole messages, sets of tags and arrays of channels',
      'proved',
      'PROTOCOL R\n  CASE\n    ok; INT\n    bad\n:\nPROC p ([2]CHAN R out!)\n  out[1] ! ok; 1\n:',
      pre('post out[1] = [ok, 1] and out[1][1] != bad and out[1][0] in {ok, bad}'),
    ],
    [
      'a truth value in a message',
      'proved',
      'PROTOCOL P IS INT; BOOL:\nPROC p (CHAN P out!)\n  out ! 3; TRUE\n:',
      pre('always #out = 2 => out[1] = true'),
    ],
    [
      'an underscore stands for a dot',
      'proved',
      `
      PROC p (CHAN INT from.a?, to.b!, VAL INT max.n)
        INT x:
        SEQ
          from.a ? x
          to.b ! x + max.n
      :`,
      pre('always #to_b = 1 => to_b[0] = from_a[0] + max_n'),
    ],
  ]);
});

describe('bad messages', () => {
  cases([
    [
      'an unknown tag',
      /has no tag `okay`/,
      'PROTOCOL R\n  CASE\n    ok; INT\n:\nPROC p (CHAN R out!)\n  out ! okay; 1\n:',
    ],
    ['too few items', /has 1 item/, 'PROTOCOL R\n  CASE\n    ok; INT\n:\nPROC p (CHAN R out!)\n  out ! ok\n:'],
    ['an item of another type', /expected BOOL/, 'PROTOCOL R IS INT; BOOL:\nPROC p (CHAN R out!)\n  out ! 1; 2\n:'],
    [
      'a variable of another type',
      /carries BOOL/,
      'PROTOCOL R IS INT; BOOL:\nPROC p (CHAN R in?)\n  INT a, b:\n  in ? a; b\n:',
    ],
    ['a tag without CASE', /needs `CASE`/, 'PROTOCOL R\n  CASE\n    ok\n:\nPROC p (CHAN R in?)\n  INT a:\n  in ? a\n:'],
    [
      'two protocols for one channel',
      /another R/,
      'PROTOCOL R IS INT; BOOL:\nPROC p (CHAN R out!)\n  out ! 1; TRUE\n:',
      'PROTOCOL R IS INT; BYTE:\nPROC p (CHAN R out!)\n  out ! 1; 1\n:',
    ],
  ]);
});

test('a trace and a broken clause show tags by name', async () => {
  const { counterexample, diagnostics } = await check(
    'PROTOCOL R\n  CASE\n    ok; INT; BOOL\n    bad\n:\nPROC p (CHAN R out!)\n  out ! ok; 1; TRUE\n:',
    pre('post out[#out - 1] = bad'),
  );
  expect(counterexample.trace.map(({ value }) => value)).toEqual(['ok', 1, true]);
  expect(diagnostics[0].label).toBe('where out = [ok, 1, true]');
});
