// Slices, records, retypings, and the words that each version of occam reserves.
const { cases, pre } = require('./support');

describe('slices', () => {
  cases([
    [
      'a slice of a constant cannot be assigned',
      /is a constant here/,
      '[a FOR 1] := [0]',
      pre('const a : array of int\npre #a > 0 post true'),
    ],
    ['nor input to', /is a constant here/, 'in ? [a FOR 1]', pre('const a : array of int\npre #a > 0 post true')],
    [
      'branches may assign different slices',
      'proved',
      `
      PROC fill ([]INT a, VAL INT v)
        SEQ i = 0 FOR SIZE a
          a[i] := v
      :
      [6]INT a:
      SEQ
        PAR
          fill ([a FOR 3], 1)
          fill ([a FROM 3], 2)
        out ! a[2] + a[3]`,
      'out ! 3',
    ],
    [
      'but not slices that overlap',
      /`a\[3\]` is shared/,
      `
      PROC fill ([]INT a, VAL INT v)
        SEQ i = 0 FOR SIZE a
          a[i] := v
      :
      [6]INT a:
      PAR
        fill ([a FOR 4], 1)
        fill ([a FROM 3], 2)`,
    ],
    [
      'nor may a call be given such',
      /passed twice/,
      'PROC q ([]INT a, b)\n  SKIP\n:\n[4]INT v:\nq ([v FOR 3], [v FROM 2])',
    ],
    [
      'bounds are checked',
      'refuted: divergence',
      '[4]INT a:\nINT n:\nSEQ\n  in ? n\n  a := [1, 2, 3, 4]\n  out ! SIZE [a FOR n]',
    ],
    [
      'all values are read before any is stored',
      'proved',
      `
      [6]INT a:
      INT n:
      SEQ
        a, n := [1, 2, 3, 4, 5, 6], 3
        [a FOR n], [a FROM n] := [a FROM n], [a FOR n]
        out ! a`,
      'out ! 4; 5; 6; 1; 2; 3',
    ],
    [
      'a slice of an array of the state',
      'proved',
      'PROC p ([]INT a, VAL []INT b)\n  [a FOR SIZE b] := b\n:',
      pre("pre #b <= #a\npost forall i :: 0 <= i < #b => a'[i] = b[i]"),
    ],
  ]);
});

describe('records', () => {
  cases([
    [
      'a field of a parameter can be named in a clause',
      'proved',
      'DATA TYPE PT\n  RECORD\n    INT x, y:\n:\nPROC swap (PT p)\n  p := [p[y], p[x]]\n:',
      pre("post p_x' = p_y and p_y' = p_x"),
    ],
    [
      'the fields of an array of records have one size',
      'proved',
      `
      DATA TYPE PT
        RECORD
          INT x, y:
      :
      PROC z ([]PT p)
        SEQ i = 0 FOR SIZE p
          p[i][y] := p[i][x]
      :`,
    ],
    [
      'a table of records',
      'proved',
      `
      DATA TYPE P
        RECORD
          INT k:
          [2]BYTE s:
      :
      VAL []P t IS [[1, "ab"], [2, "cd"]]:
      SEQ i = 0 FOR SIZE t
        out ! t[i][k] + (INT t[i][s][i])`,
      'out ! 98; 102',
    ],
    [
      'branches may assign different fields',
      'proved',
      'DATA TYPE P\n  RECORD\n    INT a, b:\n:\nP p:\nSEQ\n  PAR\n    p[a] := 1\n    p[b] := 2\n  out ! p',
      'out ! 1; 2',
    ],
    ['an unknown field', /no field `eats`/, 'DATA TYPE P\n  RECORD\n    INT east:\n:\nP p:\np[eats] := 1'],
  ]);
});

describe('retyping and sized integers', () => {
  cases([
    [
      'a word is set by its bytes',
      'proved',
      'INT x:\nSEQ\n  [4]BYTE b RETYPES x:\n  SEQ i = 0 FOR 4\n    b[i] := BYTE (i + 1)\n  out ! x',
      'out ! #04030201',
    ],
    [
      'the other bytes stay unset',
      'refuted: divergence',
      'INT x:\n[4]BYTE b RETYPES x:\nSEQ\n  b[0] := 1\n  out ! INT b[0]\n  out ! INT b[1]',
    ],
    [
      'any input survives the way through its bytes',
      'proved',
      `
      PROC p (CHAN INT16 in?, out!)
        INT16 x, y:
        SEQ
          in ? x
          VAL []BYTE a RETYPES x:
          []BYTE b RETYPES y:
          b := a
          out ! y
      :`,
      pre('always prefix(out, in)'),
    ],
    [
      'the bytes of a vector of occam 1',
      'proved',
      `
      VAR v[2]:
      SEQ
        SEQ i = [0 FOR 5]
          v[BYTE i] := i + 1
        out ! v[0]; v[BYTE 4]; v[BYTE 1 + 1]`,
      'out ! #04030201; 5; 3',
    ],
    [
      'the slices of occam 1',
      'proved',
      `
      VAR v[4], w[BYTE 8]:
      CHAN c:
      SEQ
        v[0 FOR 2] := TABLE [7, 8]
        PAR
          c ! v[0 FOR 2]
          c ? v[2 FOR 2]
        w[BYTE 0 FOR 4] := "abc"[BYTE 0 FOR 4]
        out ! v[3]; w[BYTE 0]; w[0]`,
      'out ! 8; 3; #63626103',
    ],
    [
      'an input may overflow',
      'refuted: divergence',
      'PROC p (CHAN INT16 in?, out!)\n  INT16 x:\n  SEQ\n    in ? x\n    out ! x + 1\n:',
    ],
    ['two sizes do not mix', /expected INT16/, 'INT16 x:\nINT y:\nSEQ\n  x, y := 1, 2\n  y := x + y'],
  ]);
});

describe('words', () => {
  cases([
    [
      'what only occam 1 reserves is a name in occam 2',
      'proved',
      `
      INT VAR, DEF, VALUE, NOW, USING, EOF:
      VAL []INT TABLE IS [1, 2]:
      PROC WAIT (VAL INT TIME)
        out ! TIME
      :
      SEQ
        VAR, DEF := 1, 2
        VALUE := TABLE[1]
        NOW := VAR + DEF
        WAIT (NOW + VALUE)`,
      'out ! 5',
    ],
    [
      'occam 2.1 in lower case',
      'proved',
      `
      protocol m
        case
          a; int16
          b
      :
      int function f (val int x) is x + 1:
      chan of m c:
      timer tim:
      par
        c ! a; 3
        int16 v:
        c ? case
          a; v
            case v
              3
                out ! f (int v)
              else
                stop`,
      'out ! 4',
    ],
    [
      'what only occam-pi reserves can name a protocol or a tag',
      'proved',
      'PROTOCOL FORK\n  CASE\n    CLAIM\n:\nPROC p (CHAN OF FORK c)\n  c ! CLAIM\n:',
    ],
    ['what only occam 1 reserves can name a type', 'proved', 'DATA TYPE VALUE IS INT:\nPROC p (VALUE v)\n  v := 1\n:'],
    [
      'placement in occam 1',
      'proved',
      'CHAN c AT 4, d AT 5:\nPLACED PAR\n  ALLOCATE 0\n    c ! 1\n  ALLOCATE 1\n    c ? ANY',
    ],
    ['escapes', 'proved', 'VAL s IS "*l*T*\'*"*#41":\nout ! INT s[0]; INT s[1]; INT s[4]', 'out ! 4; 9; 65'],
    [
      'placement is ignored',
      'proved',
      `
      CHAN OF INT c:
      PLACE c AT 0:
      PLACED PAR
        PROCESSOR 0 T8
          c ! 1
        PROCESSOR 1 T4
          INT x:
          c ? x`,
    ],
    [
      'what only occam 2 reserves is a name in occam 1',
      'proved',
      'var case, from, data, timer, step:\nseq\n  in ? case\n  from, step := case, 1\n  int16 ! from + step',
    ],
  ]);
});

describe('what is not supported is named', () => {
  cases([
    ['a real number', /a real number/, 'REAL32 r:\nr := 1.5'],
    ['a channel of them', /a real number/, 'PROC p (CHAN REAL32 in?)\n  SKIP\n:'],
    [
      'but not where the process does not reach it',
      'proved',
      `
      REAL32 FUNCTION sq (VAL REAL32 x) IS x * x:
      PROC a (CHAN REAL64 c)
        c ! 1.0E+3
      :
      PROC b ()
        ASM
          LDC 1
          :L1
          AND
      :
      PROC c (CHAN INT out!)
        out ! 1
      :`,
    ],
    ['a shared channel', /sharing of channels/, 'PROC c (SHARED CHAN INT out!)\n  CLAIM out!\n    out ! 1\n:'],
    [
      'a bundle of channels',
      /mobile channel/,
      'PROC p ()\n  FOO! cli:\n  FOO? svr:\n  SEQ\n    cli, svr := MOBILE FOO\n    cli[req] ! 1\n:',
    ],
    ['a barrier', /barrier/, 'PROC p ()\n  BARRIER b:\n  PAR ENROLL b\n    SYNC b\n:'],
    ['an extended input', /extended input/, 'PROC p (CHAN INT in?)\n  INT x:\n  in ?? x\n    SKIP\n    SKIP\n:'],
    ['a stride', /stride/, 'SEQ i = 0 FOR 3 STEP 2\n  SKIP'],
    ['an array constructor', /array constructor/, 'VAL []INT a IS [i = 0 FOR 3 | i]:\nout ! a[0]'],
    ['recursion', /recursion/, 'INT REC FUNCTION f (VAL INT n) IS f (n - 1):\nout ! f (1)'],
    [
      'an operator of a type of the program',
      /user-defined operator/,
      `
      DATA TYPE M IS INT:
      M FUNCTION "+" (VAL M a, b) IS a:
      M x:
      INT y:
      SEQ
        y := 1 + 1
        x := 1
        x := x + x`,
    ],
  ]);
});
