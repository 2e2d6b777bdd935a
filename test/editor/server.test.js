// `refines lsp`, over the protocol.
const { readFileSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { TextDocument } = require('vscode-languageserver-textdocument');
const { ENDLESS, RIGHT, SPEC, WRONG } = require('../batch/samples');
const { ROOT, folderWith, writeFiles } = require('../support/cli');
const { Client, uriOf } = require('../support/lsp-client');

const DIVIDE = readFileSync(join(ROOT, 'examples/divide.pre'), 'utf8');
const EVERYWHERE = { range: { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } } };

let client;
beforeAll(async () => {
  client = await Client.start();
});
afterEach(() => {
  client.closeAll();
  expect(client.logged).toEqual([]);
});
afterAll(async () => expect(await client.stop()).toBe(0));

/** Returns a function from a name to its path. Slow machines get time. */
function project(files = {}) {
  const folder = folderWith(files);
  return Object.assign((name) => join(folder, name), { folder });
}

const documentOf = (text) => TextDocument.create('', '', 0, text);
const covered = (text, { range }) => documentOf(text).getText(range);
/** The position at which `mark` starts, or at its `^`. */
const at = (text, mark) => ({
  position: documentOf(text).positionAt(text.indexOf(mark.replace('^', '')) + Math.max(0, mark.indexOf('^'))),
});

describe('diagnostics', () => {
  test('unsaved text is checked against the specification beside it, with the steps as related places', async () => {
    const path = project({ 'a.gcl': RIGHT, 'a.pre': SPEC });
    const text = 'x := x + 5;\nx := x - 3';
    const { verdicts, diagnostics } = await client.check(path('a.gcl'), text);
    expect([verdicts, diagnostics.length]).toEqual([['refuted'], 1]);
    expect(diagnostics[0]).toMatchObject({
      severity: 1,
      code: 'postcondition',
      message: expect.stringContaining('from x = 0'),
    });
    expect(covered(text, diagnostics[0])).toBe('x := x - 3');
    expect(
      diagnostics[0].relatedInformation.map(({ location, message }) => [
        location.uri,
        location.range.start.line,
        message,
      ]),
    ).toEqual([
      [uriOf(path('a.pre')), 0, 'this part of the postcondition fails'],
      [uriOf(path('a.gcl')), 0, 'start: x = 0'],
      [uriOf(path('a.gcl')), 0, 'step 1: x := x + 5; x = 5'],
      [uriOf(path('a.gcl')), 1, 'step 2: x := x - 3; x = 2'],
    ]);
    const range = { start: { line: 1, character: 9 }, end: { line: 1, character: 10 } };
    expect(await client.check(path('a.gcl'), { range, text: '4' })).toEqual({ verdicts: ['proved'], diagnostics: [] });
  });

  test.each([
    [
      'CRLF and letters beyond 16 bits',
      'skip;\r\n\r\n𝔹 := true; assert (∀ i :: 𝔹 ∨ i > 0) ∧ 𝔹 = false; skip\r\n',
      '𝔹 = false',
    ],
    ['CR', 'skip;\rskip;\rassert 1 > 2', '1 > 2'],
    [
      'a mark, decomposed accents and unseen characters',
      '\ufeffe\u0301 := 1;\u200b\u2028 assert e\u0301 = 2; skip',
      'e\u0301 = 2',
    ],
    ['a syntax error', '/* 𝔹∀ */ x := 1;\r\n/* 𝔹 */ y := @', '@'],
  ])('positions are right with %s', async (_, text, culprit) => {
    const { diagnostics } = await client.check(project()('a.gcl'), text);
    expect(diagnostics.map((each) => covered(text, each))).toEqual([culprit]);
  });

  test('a change to the specification rechecks the program, whether it is typed, saved or closed', async () => {
    const path = project({ 'spec.pre': SPEC });
    await client.check(path('a.gcl'), WRONG);
    expect(covered(SPEC, (await client.check(path('spec.pre'), SPEC)).diagnostics[0])).toBe("x' = x + 1");
    client.type(path('spec.pre'), "post x' > x");
    await client.checked(path('a.gcl'), 'proved');
    client.close(path('spec.pre'));
    await client.checked(path('a.gcl'), 'refuted');
    writeFiles(path.folder, { 'spec.pre': 'post (' });
    expect((await client.checked(path('a.gcl'), 'error')).diagnostics[0].message).toMatch(/^spec.pre:1: /);
    rmSync(path('spec.pre'));
    await client.checked(path('a.gcl'), 'proved');
  });

  test('a manifest above gives the specification and the options, and a change to it counts', async () => {
    const manifest = (options) => `checks: [{ impl: in/*/a.gcl, spec: s.pre, options: ${options} }]`;
    const path = project({
      'refines.yaml': manifest('{ certificate: proof }'),
      's.pre': SPEC,
      'in/ann/a.gcl': '',
      'in/ann/spec.pre': 'post true',
    });
    expect((await client.check(path('in/ann/a.gcl'), 'abort')).verdicts).toEqual(['refuted']);
    writeFiles(path.folder, { 'refines.yaml': manifest('{ partial: true, certificate: proof }') });
    await client.checked(path('in/ann/a.gcl'), 'proved');
    expect(() => rmSync(path('proof'))).toThrow('ENOENT');
    writeFiles(path.folder, { 'refines.yaml': manifest('{ parcial: true }') });
    const { diagnostics } = await client.checked(path('in/ann/a.gcl'), 'refuted');
    expect(diagnostics[0].message).toMatch(/^refines.yaml:1: there is no key `parcial`/);
  });

  test('an included file is read as it is typed', async () => {
    const path = project({ 'lib.pre': 'function f(n: int): int = n' });
    expect((await client.check(path('a.gcl'), 'include "lib.pre"\nassert f(1) = 2')).verdicts).toEqual(['refuted']);
    client.type(path('lib.pre'), 'function f(n: int): int = n + 1');
    await client.checked(path('a.gcl'), 'proved');
  });

  test.each([
    ['a.pre', "post x' < x'", ['refuted'], 1],
    ['a.pre', 'post (', [], 1],
    ['a.pre', 'always prefix(out, in)', [], 0],
    ['spec.gcl', 'abort', [], 0],
    ['lib.gcl', 'function f(n: int): int = n', [], 0],
    ['lib.gcl', 'lemma Small(n: int) { post n < 3 }', ['refuted'], 1],
    ['a.occ', 'SEQ\n  c ! 1\n  STOP\n', ['refuted'], 1],
    ['a.laws', 'program P\n/* a\n law */\nlaw unit: skip; P = P\nlaw wrong: P = skip', ['proved', 'refuted'], 1],
  ])('%s with %j is served by itself', async (name, text, verdicts, errors) => {
    const found = await client.check(project()(name), text);
    expect([found.verdicts, found.diagnostics.filter(({ severity }) => severity === 1).length]).toEqual([
      verdicts,
      errors,
    ]);
  });

  test('a text that has no file yet is checked by its language', async () => {
    client.type('untitled:Untitled-1', 'assert false', 'gcl');
    expect((await client.checked('untitled:Untitled-1')).verdicts).toEqual(['refuted']);
  });

  test('stale work is dropped, and does not hold up another file', async () => {
    const path = project({ 'refines.yaml': 'checks: [{ impl: a.gcl, options: { timeout: 1000 } }]' });
    client.type(path('a.gcl'), ENDLESS);
    await client.ask('codeLens', path('a.gcl'));
    expect((await client.check(path('b.gcl'), 'abort')).verdicts).toEqual(['refuted']);
    expect((await client.check(path('a.gcl'), 'skip')).verdicts).toEqual(['proved']);
  });
});

describe('lines', () => {
  test('each obligation shows its status, and one that is not proved is a warning', async () => {
    const manifest = 'checks: [{ impl: a.gcl, spec: a.pre, options: { no-infer: true, unroll: 2, timeout: 60 } }]';
    const path = project({ 'refines.yaml': manifest, 'a.pre': DIVIDE });
    const text =
      'q, r := 0, x;\n{ inv 0 <= r }\n{ bound r }\ndo y <= r -> q, r := q + 1, r - y od;\nassert x = q * y + r';
    const { verdicts, diagnostics } = await client.check(path('a.gcl'), text);
    expect([verdicts, diagnostics.map(({ severity, range }) => [severity, range.start.line])]).toEqual([
      ['bounded'],
      expect.arrayContaining([[2, 4]]),
    ]);
    const hints = await client.ask('inlayHint', path('a.gcl'), EVERYWHERE);
    expect(Object.fromEntries(hints.map(({ position, label }) => [position.line, label]))).toMatchObject({
      1: '✓ proved',
      4: '! weak',
    });
    expect((await client.ask('codeLens', path('a.gcl')))[0].command.title).toMatch(/^bounded: .* a.gcl refines a.pre$/);
  });

  test.each([
    ['a loop', 'q, r := 0, x;\r\n  do y <= r -> q, r := q + 1, r - y od\r\n', DIVIDE],
    [
      'two loops on a line',
      'i := 0; while i < n do i := i + 1 end; while i > 0 do i := i - 1 end',
      "pre n >= 0 post i' = 0",
    ],
    [
      'a procedure',
      'proc Down(k: int) { pre k = k } = // =\n  if k > 0 then x := x + 1; Down(k - 1) end end\nx := 0; Down(n)',
      "pre n >= 0 post x' = n",
    ],
  ])('what is inferred for %s is a hint, and once written needs no inference', async (_, text, spec) => {
    const manifest =
      'defaults: { timeout: 60 }\nchecks: [{ impl: a.gcl, spec: s.pre }, { impl: b.gcl, spec: s.pre, options: { no-infer: true } }]';
    const path = project({ 'refines.yaml': manifest, 's.pre': spec });
    await client.check(path('a.gcl'), text);
    expect((await client.ask('inlayHint', path('a.gcl'), EVERYWHERE)).map(({ label }) => label)).toContainEqual(
      expect.stringMatching(/^\{ bound /),
    );
    const [{ edit }] = await client.ask('codeAction', path('a.gcl'), { ...EVERYWHERE, context: { diagnostics: [] } });
    const written = TextDocument.applyEdits(documentOf(text), edit.changes[uriOf(path('a.gcl'))]);
    expect(await client.check(path('b.gcl'), written)).toEqual({ verdicts: ['proved'], diagnostics: [] });
    expect(/[^\r]\n/.test(written)).toBe(/[^\r]\n/.test(text));
  });
});

describe('names', () => {
  const SPECIFICATION = "const n : nat\n// Twice k.\nfunction twice(k: int): int = 2 * k\npost x' = twice(n)";
  const PROGRAM = `type tree = nil | node(lt: tree, rt: tree)
proc Add(n: int) returns (r: int) { pre n >= 0 } { post r' = n + 1 } = r := n + 1 end
/* 𝔹 */ seen := true;
local t; t := [n];
x := Add(twice(n));
for i in 0..1 do assert (forall t : 0 <= t < i : t >= 0) end`;
  const path = project({ 'a.pre': SPECIFICATION });
  const hover = async (mark) => (await client.ask('hover', path('a.gcl'), at(PROGRAM, mark))).contents.value;
  beforeEach(() => client.check(path('a.gcl'), PROGRAM));

  test.each([
    ['seen', 'var seen : bool'],
    ['^t := [n]', 'local t : array of int'],
    ['[^n]', 'const n : nat'],
    ['Add(twice', "proc Add(n: int) returns (r: int) { pre n >= 0 } { post r' = n + 1 }\n"],
    ['twice', 'function twice(k: int): int = 2 * k\n```\n\nTwice k.'],
    ['node', 'node(lt: tree, rt: tree)\n'],
    ['tree', 'type tree = nil | node(lt: tree, rt: tree)\n'],
    ['x :=', '`0` at the start, `1` after step'],
  ])('hover on %s', async (mark, shown) => expect(await hover(mark)).toContain(shown));

  test.each([
    ['r := ^n + 1', 'a.gcl', 'Add(^n'],
    ['[^n]', 'a.pre', 'const ^n'],
    ['twice', 'a.pre', 'twice'],
    [': ^t >= 0', 'a.gcl', 'forall ^t'],
    ['< ^i', 'a.gcl', 'for ^i'],
    ['^t := [n]', 'a.gcl', 'local ^t'],
    ['se^en', 'a.gcl', 'seen'],
  ])('the definition of %s', async (mark, file, target) => {
    const { position } = at(file === 'a.pre' ? SPECIFICATION : PROGRAM, target);
    expect(await client.ask('definition', path('a.gcl'), at(PROGRAM, mark))).toMatchObject({
      uri: uriOf(path(file)),
      range: { start: position },
    });
  });

  const tree = (symbols) =>
    symbols.map(({ name, children = [] }) => (children.length > 0 ? `${name}(${tree(children)})` : name)).join(' ');

  test('the outline and completion survive a broken edit', async () => {
    const broken = PROGRAM.replace('x := Add', 'y := tw +; x := Add');
    await client.check(path('a.gcl'), broken);
    expect(tree(await client.ask('documentSymbol', path('a.gcl')))).toBe('tree(nil node(lt rt)) Add(n r) t');
    const labels = (await client.ask('completion', path('a.gcl'), at(broken, 'tw^ +'))).map(({ label }) => label);
    expect(labels).toEqual(expect.arrayContaining(['twice', 'Add', 'seen', 't', 'lt', 'perm', 'lemma']));
    expect(labels.filter((label) => ['r', 'k', 'i', 'tw'].includes(label))).toEqual([]);
  });

  test('occam, laws and specifications have them too', async () => {
    const occam =
      'PROC copy (CHAN OF INT in, out)\n  INT the.x:\n  SEQ i = 0 FOR 2\n    SEQ\n      in ? the.x\n      out ! the.x + i\n:\n';
    const laws = 'program P\nlaw unit: skip; P = P';
    for (const [name, text] of Object.entries({ 'b.occ': occam, 'c.laws': laws, 'a.pre': SPECIFICATION }))
      client.type(path(name), text);
    const outlines = await Promise.all(
      ['b.occ', 'c.laws', 'a.pre'].map((name) => client.ask('documentSymbol', path(name))),
    );
    expect(outlines.map(tree)).toEqual(['copy(in out the.x)', 'P unit', 'n twice(k) post']);
    expect((await client.ask('definition', path('b.occ'), at(occam, '! the.^x'))).range.start).toEqual({
      line: 1,
      character: 6,
    });
    expect((await client.ask('definition', path('b.occ'), at(occam, '+ ^i'))).range.start).toEqual({
      line: 2,
      character: 6,
    });
    expect((await client.ask('hover', path('b.occ'), at(occam, 'out !'))).contents.value).toContain(
      'CHAN OF INT in, out',
    );
    expect((await client.ask('hover', path('c.laws'), at(laws, '= ^P'))).contents.value).toContain('program P');
  });
});
