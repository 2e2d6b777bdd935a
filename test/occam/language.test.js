// What each construct means, in both spellings.
const { file } = require('../support/library');
const { cases, check, occ, pre } = require('./support');

const sends = (title, text, values, options) => [title, 'proved', text, `out ! ${values}`, options];
const computes = (expression, value, options) =>
  sends(`${expression} is ${value}`, `out ! ${expression}`, value, options);
const gcl = (text, name = 'spec.gcl') => file(name, text);

describe('expressions', () => {
  cases([
    computes('(-7) / 2', '-3'),
    computes('(-7) \\ 2', '-1'),
    computes('7 REM (-2)', '1'),
    computes('TRUE', '-1'),
    computes('NOT 5', '-6'),
    computes('EOF', '-1'),
    computes('(3 > 2) + 5', '4'),
    computes("'a'; '*n'; '*#41'; '**'", '97; 10; 65; 42'),
    computes('#1F + #ff', '286'),
    computes('#FFFFFFFF', '-1'),
    computes('12 /\\ 10; 12 \\/ 10; 12 >< 10; (-1) /\\ (-8)', '8; 14; 6; -8'),
    computes('1 << 31; (-1) >> 28; 1 << 32', '-2147483648; 15; 0'),
    computes('2147483647 PLUS 1; 65536 TIMES 65536; 2147483647 + 1', '-2147483648; 0; 2147483648'),
    computes('127 PLUS 1; 1 << 7; MOSTPOS INT', '-128; -128; 127', { wordBits: 8 }),
    sends('a truth value is 1 in occam 2', 'VAL BOOL b IS NOT FALSE:\nout ! INT b', '1'),
    sends(
      'a string of occam 1 starts with its length',
      'DEF s = "hi":\nSEQ i = [1 FOR s[BYTE 0]]\n  out ! s[BYTE i]',
      '104; 105',
    ),
    sends('a string of occam 2', 'VAL []BYTE s IS "h*\n  *i":\nSEQ i = 0 FOR SIZE s\n  out ! INT s[i]', '104; 105'),
    sends('tables', 'DEF t = TABLE [4, 5], u = [[1, 2], [3, 4]]:\nout ! t[1]; u[1][0]', '5; 3'),
    [
      'a mask on any input',
      'proved',
      'VAR x:\nSEQ\n  in ? x\n  out ! x /\\ 1',
      'VAR x:\nSEQ\n  in ? x\n  out ! (x \\ 2) * (x \\ 2)',
    ],
    [
      'a wrong mask',
      'refuted: refusal',
      'VAR x:\nSEQ\n  in ? x\n  out ! x /\\ 3',
      'VAR x:\nSEQ\n  in ? x\n  out ! x \\ 4',
    ],
    ['bit operators on two variables', 'proved', 'z := (x \\/ y) MINUS (x /\\ y)', 'z := x >< y', { wordBits: 3 }],
    ['a shift by too much', 'refuted: divergence', 'y := 1 << x'],
    ['AND stops early', 'proved', 'IF\n  (x <> 0) AND ((10 / x) > 100)\n    STOP\n  TRUE\n    SKIP'],
    [
      'a condition that is neither TRUE nor FALSE',
      'refuted: divergence',
      'VAR x:\nSEQ\n  x := 1\n  WHILE x\n    x := 0',
    ],
    ['a variable that is only tested is a truth value', 'proved', 'IF\n  b\n    SKIP\n  NOT b\n    SKIP'],
    [
      'BYTE checks its range',
      'refuted: divergence',
      'PROC p (CHAN INT in?, CHAN BYTE out!)\n  INT x:\n  SEQ\n    in ? x\n    out ! BYTE x\n:',
    ],
    [
      'an input of BYTE is in range',
      'proved',
      'PROC p (CHAN BYTE in?, CHAN INT out!)\n  BYTE x:\n  SEQ\n    in ? x\n    out ! 1 / (1 + (INT x))\n:',
    ],
    ['starts lie within a word', 'proved', 'y := x / 2', pre("post -64 <= y' < 64"), { wordBits: 8 }],
    ['negation overflows', 'refuted: divergence', 'y := -x', undefined, { wordBits: 8 }],
  ]);
});

describe('declarations and calls', () => {
  cases([
    sends(
      'parameters of occam 1',
      'PROC p(VALUE k, VAR x, CHAN d[]) =\n  SEQ\n    x := k\n    d[1] ! x :\nVAR v, w:\nCHAN d[2]:\nSEQ\n  PAR\n    p(3, v, d)\n    d[1] ? w\n  out ! v; w',
      '3; 3',
    ),
    sends(
      'a value is copied at the call',
      'VAR x:\nPROC p(VALUE k) =\n  SEQ\n    x := 2\n    out ! k\n:\nSEQ\n  x := 1\n  p(x)',
      '1',
    ),
    sends(
      'a subscript is fixed at the call',
      'VAR i, a[2]:\nPROC p(VAR e) =\n  SEQ\n    i := 1\n    e := 7\n:\nSEQ\n  i := 0\n  p(a[i])\n  out ! a[0]',
      '7',
    ),
    sends('a PROC sees the names at its declaration', 'DEF k = 1:\nPROC p = out ! k :\nDEF k = 2:\np', '1'),
    sends(
      'array parameters and SIZE',
      'PROC total (VAL []INT a, INT s)\n  SEQ\n    s := 0\n    SEQ i = 0 FOR SIZE a\n      s := s + a[i]\n:\nINT s:\nSEQ\n  total ([1, 2, 3], s)\n  out ! s',
      '6',
    ),
    sends(
      'abbreviations',
      '[2][2]INT m:\n[]INT row IS m[1]:\nINT cell IS row[0]:\nSEQ\n  cell := 4\n  out ! m[1][0]',
      '4',
    ),
    sends(
      'a multiple assignment',
      'INITIAL INT x IS 1:\nINITIAL INT y IS 2:\nSEQ\n  x, y := y, x\n  out ! x; y',
      '2; 1',
    ),
    [
      'an element that was never set',
      'refuted: divergence',
      'VAR a[3]:\nSEQ\n  SEQ i = [0 FOR 2]\n    a[i] := 0\n  out ! a[2]',
    ],
    [
      'a local is unset on each turn',
      'refuted: divergence',
      'SEQ i = [0 FOR 2]\n  VAR x:\n  IF\n    i = 0\n      x := 1\n    TRUE\n      y := x',
    ],
    [
      'a local that is set where it is read',
      'proved',
      'VAR x:\nSEQ\n  IF\n    y > 0\n      x := 1\n    TRUE\n      SKIP\n  IF\n    y > 1\n      out ! x\n    TRUE\n      SKIP',
    ],
    ['a subscript of a channel out of range', 'refuted: divergence', 'CHAN c[2]:\nPAR\n  c[2] ! 0\n  c[1] ? ANY'],
    [
      'the parameters of the last PROC match by name',
      'proved',
      'PROC p (VAL INT n, INT r)\n  r := n + 1\n:',
      pre("post r' > n"),
    ],
    [
      'a value parameter is a constant',
      'proved',
      'PROC p (VAL INT n, CHAN INT out!)\n  out ! n\n:',
      pre('always #out = 0 or out[0] = n'),
    ],
    [
      'an array of the state',
      'proved',
      'SEQ i = 0 FOR SIZE a\n  a[i] := 0',
      pre("post forall i :: 0 <= i < #a' => a'[i] = 0"),
    ],
  ]);
});

describe('constructs', () => {
  cases([
    sends(
      'a count of 0 or less is empty',
      'SEQ\n  SEQ i = [0 FOR -1]\n    STOP\n  PAR i = [0 FOR 0]\n    STOP\n  out ! 1',
      '1',
    ),
    ['an empty ALT or IF is STOP', 'proved', 'PAR\n  ALT i = [0 FOR 0]\n    a[i] ? ANY\n      SKIP\n  IF', 'STOP'],
    sends(
      'the count is evaluated once',
      'VAR n:\nSEQ\n  n := 2\n  SEQ i = [0 FOR n]\n    SEQ\n      n := n + 1\n      out ! i',
      '0; 1',
    ),
    sends(
      'a replicated IF takes the first',
      'IF\n  IF i = [0 FOR 9]\n    (i * i) > 5\n      out ! i\n  TRUE\n    out ! 0',
      '3',
    ),
    sends(
      'nested replicated IFs',
      'IF\n  IF i = [0 FOR 3]\n    IF j = [0 FOR 3]\n      (i * j) = 2\n        out ! i; j\n  TRUE\n    STOP',
      '1; 2',
    ),
    sends('a replicated IF falls through', 'IF\n  IF i = [0 FOR 2]\n    i > 5\n      STOP\n  TRUE\n    out ! 0', '0'),
    [
      'a replicated and nested ALT',
      'proved',
      'ALT\n  ALT i = 0 FOR 2\n    INT x:\n    in[i] ? x\n      out ! x + i',
      'VAR x:\nALT\n  in[0] ? x\n    out ! x\n  in[1] ? x\n    out ! x + 1',
    ],
    sends(
      'a PAR whose count is a variable',
      'VAR n, a[3]:\nSEQ\n  n := 3\n  PAR i = [0 FOR n]\n    a[i] := i\n  out ! a[2]',
      '2',
    ),
    [
      'a subscript that comes from an input',
      'proved',
      'PROC p (CHAN BOOL in?, [2]CHAN INT out!)\n  BOOL b:\n  SEQ\n    in ? b\n    out[INT b] ! 0\n:',
      pre('always #out[0] + #out[1] <= #in'),
    ],
    [
      'a hidden channel is visible again after its PAR',
      'proved',
      'SEQ\n  PAR\n    out ! 1\n    out ? ANY\n  out ! 2',
      'out ! 2',
    ],
    ['a claim hides a channel that is not used', 'refuted: deadlock', 'PAR\n  USING(OUTCHAN c):\n  SKIP\n  c ? ANY'],
    [
      'a claim is inferred from text that is never reached',
      'refuted: deadlock',
      'PAR\n  WHILE FALSE\n    c ! 0\n  c ? ANY',
    ],
    [
      'branches may assign different elements',
      'proved',
      'PAR\n  a[0] := 1\n  a[1] := x',
      pre("pre #a = 2\npost a'[0] = 1 and a'[1] = x"),
    ],
    [
      'a subscript may stray from its claim only at run time',
      'refuted: divergence',
      'PAR\n  USING(VAR a[0]):\n  a[k] := 1\n  a[1] := 2',
      pre('pre #a = 2 and 0 <= k < 2\npost true'),
    ],
    [
      'a subscript that keeps to its claim',
      'proved',
      'PAR\n  USING(VAR a[0]):\n  a[k] := 1\n  a[1] := 2',
      pre('pre #a = 2 and k = 0\npost true'),
    ],
  ]);

  test('PRI is read as if absent, with a warning', async () => {
    const text = 'ALT\n  a ? ANY\n    SKIP\n  b ? ANY\n    SKIP';
    const { verdict, diagnostics } = await check(text, `PRI ${text}`);
    expect([verdict, diagnostics[0].severity, diagnostics[0].message]).toEqual([
      'proved',
      'warning',
      expect.stringContaining('PRI'),
    ]);
  });

  test('a declared channel with no partner blocks, with a warning', async () => {
    const { reason, diagnostics } = await check('CHAN c:\nc ! 1');
    expect([reason, diagnostics.map(({ severity }) => severity)]).toEqual(['deadlock', ['error', 'warning']]);
  });
});

describe('layout and keywords', () => {
  cases([
    sends(
      'lower-case words are names in an upper-case file',
      'VAR plus, any, stop:\nSEQ\n  plus := 1\n  any := 2\n  stop := plus < any\n  IF\n    stop\n      out ! plus + any',
      '3',
    ),
    sends(
      'keywords in lower case',
      'def size = 2:\nvar value, time:\nseq\n  value := size plus 1\n  time := value\n  while false\n    skip\n  out ! time',
      '3',
    ),
    sends(
      'later keywords are names in an older file',
      'DEF DATA = 1:\nPROC FORK(CHAN c) =\n  c ! DATA :\nFORK(out)',
      '1',
    ),
    sends(
      'a line may end in a name that could be an operator',
      'def times = 2:\nseq\n  out ! times\n  out ! 1 plus\n    1',
      '2; 2',
    ),
    sends('mixed cases', 'SEQ\n  skip\n  out ! 1', '1'),
    sends('any consistent indent', 'SEQ\n     SEQ\n      out ! 1\n     out ! 2', '1; 2'),
    sends('a tab reaches the next multiple of 8', 'SEQ\n  \tout ! 1\n        out ! 2', '1; 2'),
    sends(
      'continued lines',
      'PROC p (VAL INT a,\n        b)\n  out ! a +\n    -- between\n    b;\n    b\n:\np (1,\n   2)',
      '3; 2',
    ),
    sends('the closing `:` on the last line of a nested block', 'PROC p =\n  IF\n    TRUE\n      out ! 1:\np', '1'),
    sends('folds', '{{{ all\nSEQ\n--{{{ first\n  out ! 1\n--}}}\n}}}', '1'),
  ]);
});

describe('with guarded commands', () => {
  const relay = 'CHAN c:\nPAR\n  c ! x + 1\n  c ? y';
  cases([
    ['a network refines a program', 'proved', relay, gcl('y := x + 1')],
    ['a network misses a program', 'refuted: postcondition', relay, gcl('y := x + 2')],
    ['a program refines a network', 'proved', gcl('y := x; y := y + 1', 'impl.gcl'), relay],
    ['a program that aborts', 'refuted: divergence', gcl('if x > 0 -> y := x + 1 fi', 'impl.gcl'), relay],
    ['a program never communicates', 'refuted: refusal', gcl('skip', 'impl.gcl'), 'out ! 1'],
    ['a specification statement as SPEC', 'proved', relay, gcl("y : [true, y' > x]")],
    ['a specification statement that is missed', 'refuted: postcondition', relay, gcl("y : [true, y' > x + 1]")],
    ['a predicate as IMPL', 'proved', file('impl.pre', "post y' = x + 1 changes y"), relay],
    ['a loose predicate as IMPL', 'refuted: postcondition', file('impl.pre', "post y' > x changes y"), relay],
    ['a `nat` cannot be given a negative value', 'refuted: divergence', 'in ? n', pre('var n : nat; post true')],
    ['nor be assigned one', 'refuted: divergence', 'n := n - 1', pre('var n : nat; post true')],
    [
      'a use as a BYTE does not narrow the starts',
      'refuted: divergence',
      'BYTE b:\nSEQ\n  b := x\n  y := INT b',
      pre("post y' = x"),
    ],
    ['nor does a use as a truth value', 'refuted: divergence', 'IF\n  x\n    y := x\n  TRUE\n    y := x', 'y := x'],
    [
      'a copy of an array of the state',
      'proved',
      '[2]INT t:\nSEQ\n  t := a\n  a[0] := t[1]',
      pre("pre #a = 2\npost a'[0] = a[1]"),
    ],
    ['a truth value', 'proved', 'b := x > 0', pre("post b' = (x > 0)")],
    ['--observe', 'proved', 'SEQ\n  t := x\n  out ! t', 'out ! x', { observe: ['x'] }],
    ['a SPEC that stops allows stopping', 'proved', 'IF\n  x > 0\n    y := 1', 'IF\n  0 < x\n    y := 1'],
    ['a SPEC that stops does not allow ending', 'refuted: postcondition', 'y := 1', 'IF\n  x > 0\n    y := 1'],
    [
      'loops whose IFs never stop',
      'proved',
      'WHILE x > 0\n  IF\n    x > 0\n      x := x - 1',
      'WHILE x > 0\n  IF\n    x >= 1\n      x := x - 1',
    ],
    [
      'loops that stop alike',
      'proved',
      'WHILE x > 0\n  IF\n    x <> y\n      x := x - 1',
      'WHILE x > 0\n  IF\n    y <> x\n      x := x - 1',
    ],
    ['a sequential loop may not end', 'refuted: divergence', 'WHILE x <> 0\n  x := x - 2'],
  ]);

  test('a parameter whose type leaves out starts of SPEC is an error', async () => {
    const sized = 'PROC p (VAL [1]INT a, INT n)\n  n := 1\n:';
    const verdicts = [
      await check(sized, pre("post n' = #a")),
      await check(sized, 'PROC p (VAL []INT a, INT n)\n  n := SIZE a\n:'),
      await check('PROC p (VAL BYTE b, INT n)\n  n := INT b\n:', pre("post n' = abs(b)")),
      await check(sized, pre("pre #a = 1 post n' = #a")),
    ].map(({ verdict }) => verdict);
    expect(verdicts).toEqual(['error', 'error', 'error', 'proved']);
  });

  test('a sequential loop gets its invariant inferred', async () => {
    const loop = occ(
      'SEQ\n  q := 0\n  r := x\n  WHILE r >= y\n    SEQ\n      r := r - y\n      q := q + 1',
      'impl.occ',
    );
    const { verdict, inferred } = await check(loop, pre("pre x >= 0 and y > 0\npost x = q' * y + r' and 0 <= r' < y"));
    expect([verdict, inferred.some(({ kind }) => kind === 'invariant')]).toEqual(['proved', true]);
  });
});
