// Functions, CASE, timers and conditional compilation.
const { cases, check, pre } = require('./support');

describe('functions', () => {
  cases([
    [
      'a loop in a function gets its invariant',
      'proved',
      `
      INT FUNCTION gcd (VAL INT a, b)
        INT x, y:
        VALOF
          SEQ
            x, y := a, b
            WHILE x <> y
              IF
                x > y
                  x := x - y
                TRUE
                  y := y - x
          RESULT x
      :
      r := gcd (m, n)`,
      pre("pre m > 0 and n > 0\npost 0 < r' <= m"),
    ],
    [
      'a call in the condition of a loop',
      'proved',
      'BOOL FUNCTION less (VAL INT a, b) IS a < b:\nSEQ\n  i := 0\n  WHILE less (i, n)\n    i := i + 1',
      pre("pre n >= 0\npost i' = n"),
    ],
    [
      'AND does not reach a call that would fail',
      'proved',
      `
      INT FUNCTION inv (VAL INT a)
        INT r:
        VALOF
          r := 10 / a
          RESULT r
      :
      IF
        (x <> 0) AND (inv (x) > 20)
          STOP
        TRUE
          SKIP`,
    ],
    [
      'a call in a guard is made only for the copies that exist',
      'proved',
      `
      PROC p ([3]CHAN INT in?, VAL INT n)
        BOOL FUNCTION ok (VAL INT i)
          BOOL r:
          VALOF
            r := (6 / (3 - i)) > 0
            RESULT r
        :
        IF
          (n > 0) AND (n <= 3)
            ALT i = 0 FOR n
              ok (i) & in[i] ? ANY
                SKIP
          TRUE
            SKIP
      :`,
    ],
    [
      'a call in a replicated IF',
      'proved',
      'BOOL FUNCTION sq (VAL INT i) IS (i * i) > 10:\nIF i = 0 FOR 9\n  sq (i)\n    out ! i',
      'out ! 4',
    ],
    [
      'VALOF in an expression',
      'proved',
      `
      INT a, b:
      SEQ
        a, b := (INT t:
                 VALOF
                   t := 4
                   RESULT t, t + 1
                )
        out ! a + (VALOF
                     SKIP
                     RESULT b
                  )`,
      'out ! 9',
    ],
    [
      'a function has no effects',
      /only its own variables/,
      'INT g:\nINT FUNCTION f ()\n  VALOF\n    g := 1\n    RESULT 2\n:\nout ! f ()',
    ],
    ['two results are not one', /has 2 results/, 'INT, INT FUNCTION f () IS 1, 2:\nout ! f ()'],
    [
      'the predefined arithmetic',
      'proved',
      `
      INT h, l:
      SEQ
        h, l := LONGPROD (#40000000, 8, 1)
        out ! h; l; ROTATELEFT (#80000001, 1); ASHIFTRIGHT (-8, 1)`,
      'out ! 2; 1; 3; -4',
    ],
    ['ASSERT', 'refuted: divergence', 'ASSERT (x > 0)'],
  ]);
});

describe('CASE', () => {
  cases([
    [
      'ELSE may stand anywhere',
      'proved',
      `
      PROC p (CHAN BYTE in?, CHAN BOOL out!)
        BYTE c:
        SEQ
          in ? c
          CASE c
            ELSE
              out ! FALSE
            'a', 'e', 105
              out ! TRUE
      :`,
      pre('post out[0] = (in[0] = 97 or in[0] = 101 or in[0] = 105)'),
    ],
    ['with no match it stops', 'refuted: deadlock', 'CASE x\n  1\n    SKIP'],
    ['a value may stand only once', /has `2` twice/, 'CASE x\n  1, 2\n    SKIP\n  2\n    SKIP'],
  ]);
});

describe('timers', () => {
  cases([
    ['the subscript of a timer is checked', 'refuted: divergence', '[2]TIMER clocks:\nclocks[x] ? AFTER 0'],
    [
      'endless timeouts are ignored in the failures model',
      'proved',
      `
      PROC p (CHAN INT in?, out!)
        TIMER tim:
        INT t, x:
        WHILE TRUE
          SEQ
            tim ? t
            ALT
              in ? x
                out ! x
              tim ? AFTER t PLUS 100
                SKIP
      :`,
      undefined,
      { model: 'failures' },
    ],
    [
      'a reading is any word',
      'refuted: postcondition',
      'TIMER tim:\nSEQ\n  tim ? x',
      pre("post x' != 77"),
      { wordBits: 16 },
    ],
    ['SPEC may read any time', 'proved', 'out ! 5', 'TIMER tim:\nINT t:\nSEQ\n  tim ? t\n  out ! t'],
    [
      'a reading that is seen',
      'refuted: nondeterminism',
      'TIMER tim:\nINT t:\nSEQ\n  tim ? t\n  out ! t',
      pre('deterministic'),
    ],
    [
      'TIME, NOW and WAIT',
      'proved',
      `
      VAR t:
      SEQ
        TIME ? t
        TIME ? AFTER t + 10
        WAIT NOW AFTER t + 5
        ALT
          WAIT NOW AFTER NOW + 1
            out ! 1`,
      'out ! 1',
    ],
    [
      'a reading that only decides whether the end of a delay overflows',
      'refuted: divergence',
      'TIMER clock:\nINT t:\nSEQ\n  clock ? t\n  clock ? AFTER t + 1',
      undefined,
      { wordBits: 8 },
    ],
    [
      'a reading that is passed on before it is tested',
      'refuted: deadlock',
      'TIMER clock:\nINT t, u:\nSEQ\n  clock ? t\n  u := t PLUS 1\n  IF\n    u <> 9\n      out ! 0',
    ],
    [
      'the end of a timeout is evaluated',
      'refuted: divergence',
      'TIMER clock:\nINT t:\nALT\n  clock ? AFTER t\n    out ! 0',
    ],
  ]);

  test.each([
    [
      'a process',
      `
      PROC p (CHAN INT in?, out!)
        TIMER tim:
        INT t, x:
        WHILE TRUE
          SEQ
            tim ? t
            ALT
              in ? x
                out ! x
              tim ? AFTER t PLUS 100
                SKIP
      :`,
    ],
    ['a sequential program', 'TIMER tim:\nINT t:\nWHILE TRUE\n  SEQ\n    tim ? t\n    tim ? AFTER t PLUS 5'],
  ])('a timer is named as the cause where %s times out for ever', async (_, text) => {
    const {
      reason,
      diagnostics: [{ message, help }],
    } = await check(text);
    expect([reason, message, help]).toEqual([
      'divergence',
      expect.stringMatching(/a timer is the cause/),
      expect.stringMatching(/--model failures/),
    ]);
  });
});

describe('directives', () => {
  cases([
    [
      '#DEFINE, DEFINED and ##',
      'proved',
      `
      #DEFINE N 3
      #DEFINE FAST
      #IF DEFINED (FAST) AND (N > 2)
      VAL INT k IS ##N:
      #ELIF TRUE
      VAL INT k IS 0:
      #ENDIF
      out ! k`,
      'out ! 3',
    ],
    [
      'an #IF that cannot be decided spoils only what it holds',
      'proved',
      '#IF TARGET.CPU = "x"\nPROC q ()\n  STOP\n:\n#ENDIF\nPROC p ()\n  SKIP\n:',
    ],
    [
      'what it holds is an error',
      /no value from a `#DEFINE`/,
      '#IF TARGET.CPU = "x"\nVAL n IS 1:\n#ELSE\nVAL n IS 2:\n#ENDIF\nout ! n',
    ],
    ['an #IF needs its end', /no `#ENDIF`/, '#IF TRUE\nSKIP'],
  ]);
});
