// Real files, bad files, and the stated limits.
const { symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { Explorer } = require('../../src/concurrent/search/explorer');
const { Budget } = require('../../src/logic/work');
const { Random } = require('../../src/logic/random');
const { LIMITS } = require('../../src/source/limits');
const { folderWith } = require('../support/cli');
const { library, verdictOf } = require('../support/library');
const { settings } = require('../support/property');
const { NEWER_SAMPLES } = require('./forms');
const { cases, check, dedent, occ, verdict } = require('./support');

const LIBRARY = dedent(`
  --{{{  a library, as it might be found
  #INCLUDE "consts.inc"
  #USE "course.lib"
  #PRAGMA EXTERNAL "PROC C.beep () = 0"
  PROTOCOL PACKET IS INT; INT::[]BYTE:
  PROTOCOL CONTROL
    CASE
      halt
      go; INT
  :
  VAL REAL32 PI IS 3.14159:
  VAL INT LATER IS unknown.constant + 1:
  INT FUNCTION twice (VAL INT n) IS 2 * n:
  INT FUNCTION thrice (VAL INT n)
    VALOF
      SKIP
      RESULT 3 * n
  :
  --}}}
  PROC pause (VAL INT delay)
    TIMER tim:
    INT t:
    SEQ
      tim ? t
      tim ? AFTER t PLUS delay
  :
  PROC route (CHAN PACKET in?, MOBILE []BYTE spare)
    SKIP
  :
  PROC control (CHAN OF CONTROL in)
    SKIP
  :
  PROC circle (CHAN INT out!)
    out ! twice (PI)
  :
  PROC late (CHAN INT out!)
    out ! LATER
  :
  PROC greet (CHAN BYTE out!)
    out.string ("hello*c*n", 0, out!)
  :
  PROC succ (CHAN INT in?, out!)
    WHILE TRUE
      INT x:
      SEQ
  \tin ? x
  \tout ! x + STEP
  :
  PROC main (CHAN BYTE keyboard?, screen!)
    SEQ
      pause (10)
      C.beep ()
  :
`);
const SUCC = 'WHILE TRUE\n  VAR x:\n  SEQ\n    in ? x\n    out ! x + 1';

describe('one PROC of a library', () => {
  const folder = folderWith({
    'lib.occ': LIBRARY,
    'consts.inc': '#USE "steps"\n',
    'steps.occ': 'VAL INT STEP IS 1:\n',
  });
  const path = join(folder, 'lib.occ');

  test('is checked whatever the others hold', async () => {
    const { verdict: found, includes } = await library.check(path, occ(SUCC), { proc: 'succ', timeout: 60 });
    expect([found, includes]).toEqual(['proved', [join(folder, 'consts.inc'), join(folder, 'steps.occ')]]);
  });

  test('can be the specification', async () => {
    expect(verdictOf(await library.check(occ(SUCC), path, { specProc: 'succ', timeout: 60 }))).toBe('proved');
  });

  test.each([
    [undefined, /another language/],
    ['route', /occam-pi's mobile/],
    ['circle', /a real number/],
    ['late', /no variable or constant `unknown.constant`/],
    ['greet', /no PROC `out.string`.*`course.lib` is missing: it is made by a build/],
    ['suc', /no PROC `suc`/],
  ])('--proc %s names what stands in its way', async (proc, cause) => {
    expect(verdictOf(await library.check(path, undefined, { proc }))).toMatch(cause);
  });

  test.each([
    ['CRLF and a BOM', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['CR and no last newline', (text) => text.trimEnd().replaceAll('\n', '\r')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    [
      'Windows-1252 with no-break spaces',
      (text) => Buffer.from(`-- caf\xe9\n${text.replaceAll('  ', '\xa0\xa0')}`, 'latin1'),
    ],
  ])('reads the same with %s', async (_, save) => {
    const saved = folderWith({ 'LIB.OCM': save(LIBRARY), 'consts.inc': save('VAL INT STEP IS 1:\n') });
    expect(verdictOf(await library.check(join(saved, 'LIB.OCM'), occ(SUCC), { proc: 'succ', timeout: 60 }))).toBe(
      'proved',
    );
  });
});

describe('includes', () => {
  const uses = (name) => `#INCLUDE "${name}"\nout ! secret\n`;
  const folder = folderWith({
    'other/hidden.occ': 'VAL INT secret IS 7:\n',
    'own/up.occ': uses('../other/hidden.occ'),
    'own/file.occ': uses('link.occ'),
    'own/folder.occ': uses('door/hidden'),
    'own/plain.occ': uses('hidden'),
    'own/self.occ': uses('self'),
    'own/one.occ': uses('two'),
    'own/two.occ': '#USE "three"',
    'own/three.occ': '#USE "two"',
    'own/text.occ': '#INCLUDE "settings.inc"\nSEQ\n  #INCLUDE "steps.inc"\n  ASSERT (SYNC = 0)\n',
    'own/settings.inc': '#DEFINE LUCKY 7\nVAL INT SYNC IS 0:',
    'own/steps.inc': '#IF LUCKY = 7\nINT x:\nSEQ\n  x := ##LUCKY\n  out ! x\n#ENDIF',
    'own/built.occ': '#USE "values.tce"\nout ! seven\n',
    'own/values.occ': 'INT FUNCTION f ()\n  VALOF\n    SKIP\n    RESULT 7\n:\nVAL INT seven IS f ():',
  });
  symlinkSync(join(folder, 'other/hidden.occ'), join(folder, 'own/link.occ'));
  symlinkSync(join(folder, 'other'), join(folder, 'own/door'));
  const found = async (name, options) =>
    verdictOf(await library.check(join(folder, 'own', name), occ('out ! 7'), options));

  test.each(['up.occ', 'file.occ', 'folder.occ'])(
    '%s cannot read outside its folder, unless --include allows it',
    async (name) => {
      expect(await found(name)).toMatch(/^error: .*outside the folders/);
      expect(await found(name, { include: [join(folder, 'other')] })).toBe('proved');
    },
  );

  test('nor can an absolute path', async () => {
    const own = folderWith({ 'a.occ': uses(join(folder, 'other/hidden.occ')) });
    expect(verdictOf(await library.check(join(own, 'a.occ')))).toMatch(/^error: .*outside the folders/);
  });

  test('are searched for on --include', async () => {
    expect(await found('plain.occ')).toMatch(/`hidden` is missing/);
    expect(await found('plain.occ', { include: [join(folder, 'other')] })).toBe('proved');
  });

  test('may hold processes, and share what they define', async () => {
    expect(await found('text.occ')).toBe('proved');
  });

  test('of a compiled file read the source beside it', async () => {
    expect(await found('built.occ')).toBe('proved');
  });

  test.each(['self.occ', 'one.occ'])('%s includes itself', async (name) => {
    expect(await found(name)).toMatch(/^error: .*includes itself/);
  });
});

describe('bad input names its cause and place', () => {
  test.each([
    ['SEQ\n    x := 1\n  y := 2', 3, /indentation/],
    ['SEQ\n  x := 1\n    y := 2', 3, /indentation/],
    ['WHILE TRUE\nSKIP', 1, /indent/],
    ['WHILE TRUE\n  x := 1\n  y := 2', 3, /missing SEQ/],
    ['VAR x:\n  x := 1', 2, /indentation/],
    ['SEQ\n  VAR x:\nSKIP', 2, /no process after it/],
    ['PROC p =\n  SKIP\np', 1, /no closing `:`/],
    ['x = 1', 1, /expected .*`:=`/],
    ['x := 1 + 2 * 3', 1, /brackets/],
    ['x := (1 + 2', 1, /expected `\)`/],
    ['ALT\n  c ! 1\n    SKIP', 2, /cannot be an output/],
    ['PAR\n  x := 1\n  x := 2', 3, /variable `x` is shared/],
    ['PAR\n  c ? x\n  d ! x', 3, /variable `x` is shared/],
    ['PAR i = [0 FOR 2]\n  x := i', 2, /variable `x` is shared/],
    ['PAR\n  a[k] := 1\n  a[0] := 2', 3, /variable `a\[0\]` is shared/],
    ['PAR\n  c ! 1\n  c ! 2\n  c ? ANY', 3, /`c` has two writers/],
    ['PROC p(CHAN d) =\n  d ? ANY :\nPAR\n  p(c)\n  p(c)', 2, /`c` has two readers/],
    ['PAR\n  PAR\n    c ! 1\n    c ? ANY\n  c ! 2', 5, /`c` has too many users/],
    ['PAR\n  USING(VAR x):\n  y := 1\n  SKIP', 3, /exceeds the claims.*`y`/],
    ['PAR\n  USING(INCHAN c):\n  c ! 1', 3, /exceeds the claims.*`c`/],
    ['PROC p(VAR a, b) =\n  a := b :\np(x, x)', 3, /`x` is passed twice/],
    ['SEQ\n  c ! 1\n  c ? x', 3, /both directions/],
    ['SEQ\n  c ! 1\n  c := 1', 3, /is a variable here, but a channel/],
    ['SEQ i = [0 FOR 2]\n  i := 1', 2, /cannot be assigned/],
    ['PROC p (CHAN INT in?)\n  in ! 1\n:', 2, /input end/],
    ['PROC p (CHAN INT out!)\n  ot ! 1\n:', 2, /no channel `ot`/],
    ['PROC p =\n  p :\np', 2, /no PROC `p`/],
    ['INT x:\nx := TRUE', 2, /expected INT/],
    ['VAR a[n]:\na[0] := 1', 1, /constant/],
    ['CHAN OF INT; BYTE c:\nc ! 1', 2, /protocol .* has 2 item/],
    ['c ? CASE\n  tag\n    SKIP', 1, /no variant protocol/],
    ['SEQ\n  MOBILE INT m:\n  SKIP', 2, /mobile/],
    ['-- nothing', 1, /no process/],
  ])('%j', async (text, line, cause) => {
    const { verdict: found, diagnostics } = await check(text);
    expect([found, diagnostics[0].line, diagnostics[0].message]).toEqual(['error', line, expect.stringMatching(cause)]);
  });
});

describe('limits', () => {
  test.each([
    [999, Number.POSITIVE_INFINITY],
    [1001, 998],
  ])('with room for 1000 states, a search of %d reaches the bound %d', (states, bound) => {
    const to = (count) => [
      { pace: 'visible', picks: [], condition: [], effect: { kind: 'state', control: [count % states], values: [] } },
    ];
    const explorer = new Explorer(
      {
        start: () => [{ ...to(0)[0], pace: 'idle' }],
        successors: ({ control }) => to(control[0] + 1),
      },
      undefined,
      undefined,
      1000,
    );
    explorer.advance(Number.POSITIVE_INFINITY, new Budget(100_000));
    expect([explorer.finished, explorer.bound]).toEqual([true, bound]);
  });

  const nested = (levels) =>
    `${Array.from({ length: levels }, (_, at) => `${' '.repeat(at)}SEQ\n`).join('')}${' '.repeat(levels)}out ! 1`;
  const brackets = (levels) => `out ! ${'('.repeat(levels)}1${')'.repeat(levels)}`;
  const operands = (count) => `out ! 1${' + 0'.repeat(count - 1)}`;
  const wide = (count) => `PAR i = [0 FOR ${count}]\n  SKIP`;
  const doubling = Array.from({ length: 40 }, (_, at) => `PROC p${at + 1} =\n  SEQ\n    p${at}\n    p${at}\n:\n`).join(
    '',
  );
  cases([
    ['nesting at the limit', 'proved', nested(LIMITS.nesting), 'out ! 1'],
    ['nesting past it', /limit of 1000 levels/, nested(LIMITS.nesting + 1)],
    ['brackets at the limit', 'proved', brackets(LIMITS.nesting), 'out ! 1'],
    ['brackets past it', /limit of 1000 levels/, brackets(LIMITS.nesting + 1)],
    ['conditions past it', /limit of 1000 levels/, `${'#IF TRUE\n'.repeat(LIMITS.nesting + 1)}SKIP`],
    ['operands at the limit', 'proved', operands(LIMITS.operands), 'out ! 1'],
    ['operands past it', /limit of 10000 operands/, operands(LIMITS.operands + 1)],
    ['processes at the limit', 'proved', `SEQ\n  out ! 1\n${wide(LIMITS.processes).replace(/^/gm, '  ')}`, 'out ! 1'],
    ['processes past it', /limit of 10000 processes/, wide(LIMITS.processes + 1)],
    ['a billion processes', /limit of 10000 processes/, wide(1_000_000_000)],
    ['elements at the limit', 'proved', `CHAN c[${LIMITS.elements}]:\nSKIP`],
    ['elements past it', /limit of 100000 elements/, `VAR a[${LIMITS.elements + 1}]:\na[0] := 1`],
    ['calls that double', /limit of 500000 constructs/, `PROC p0 =\n  SKIP\n:\n${doubling}p40`],
    [
      '20,000 statements in a row',
      'proved',
      `SEQ\n${'  x := x + 1\n'.repeat(20_000)}  out ! x`,
      'SEQ\n  x := x + 20000\n  out ! x',
    ],
  ]);

  test('a PAR whose count is not known is followed only so far', async () => {
    expect(await verdict('SEQ\n  in ? n\n  PAR i = [0 FOR n]\n    out[i] ! 0', undefined, { depth: 3 })).toBe(
      'bounded',
    );
  });
});

test('a mutated file ends in a verdict or a located message', async () => {
  const { seed, numRuns } = settings(400);
  const random = new Random(seed);
  const samples = [
    LIBRARY.replace('STEP', '1'),
    'DEF n = 2, s = "ab":\nPROC p(VALUE k, VAR x, CHAN d[]) =\n  ALT i = [0 FOR n]\n    (k > i) & d[i] ? x\n      x := NOT s[BYTE 1] :\nCHAN d[n]:\nPAR\n  USING(INCHAN d; VAR v):\n  p(1, v, d)\n  PAR i = [0 FOR 1]\n    d[i] ! ANY',
    'PROC p (VAL []INT a, [2]CHAN BOOL out!)\n  INITIAL INT x IS #F:\n  [2]BYTE b:\n  IF\n    IF i = 0 FOR 2\n      (SIZE a) > (i << x)\n        out[i] ! TRUE; FALSE\n    TRUE\n      b[0], x := BYTE x, -x\n:',
    ...NEWER_SAMPLES.map(dedent),
  ].map((text) => text.match(/\s+|[\w.]+|./g));
  for (let run = 0; run < numRuns; run++) {
    const tokens = [...random.pick(samples)];
    for (let edits = 1 + random.below(2); edits > 0; edits--)
      tokens.splice(
        random.below(tokens.length),
        random.below(2),
        ...(random.chance(0.7) ? [random.pick(random.pick(samples))] : []),
      );
    const text = tokens.join('');
    const result = await check(text, undefined, {
      depth: 2,
      infer: false,
      timeout: 5,
      ...(text.includes('succ') && { proc: 'succ' }),
    });
    const isLocated = result.verdict !== 'error' || result.diagnostics[0].line >= 1;
    expect(result.fault || !isLocated ? `${text}\n${verdictOf(result)}` : 'fine').toBe('fine');
  }
});
