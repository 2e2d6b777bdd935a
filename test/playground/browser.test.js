// The playground in Chromium: served by `refines playground`, and exported to a host that sends no headers.
const { once } = require('node:events');
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { extname, join } = require('node:path');
const { Exercises } = require('../../src/playground/exercises');
const { ENDLESS, SPEC, WRONG } = require('../batch/samples');
const { ROOT, folderWith, installed, refines } = require('../support/cli');
const { library } = require('../support/library');
const { follow, linkTo, servePlayground, verdictsOn } = require('../support/playground');

const executablePath = installed('chromium', 'chromium-browser', 'google-chrome');
const inChromium = executablePath ? describe : describe.skip;
const NEEDS_Z3 = '{ x < y and y < z } skip { x + 1 < z }';

let browser;
let trouble = [];
beforeAll(async () => {
  browser = executablePath && (await require('playwright-core').chromium.launch({ executablePath }));
});
afterAll(() => browser?.close());
afterEach(() => {
  const found = trouble;
  trouble = [];
  expect(found).toEqual([]);
});

async function newPage(url) {
  const context = await browser.newContext();
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
  page.on('dialog', (dialog) => dialog.dismiss().then(() => trouble.push('a dialog')));
  context.on('request', (request) => {
    if (!request.url().startsWith(url) || request.method() !== 'GET') trouble.push(request.url());
  });
  return page;
}

async function type(page, text) {
  await page.getByRole('textbox', { name: 'Program' }).press('Control+a');
  await page.keyboard.insertText(text);
  return verdictsOn(page);
}

inChromium('served with the headers', () => {
  let [server, page] = [];
  beforeAll(async () => {
    server = await servePlayground();
    page = await newPage(server.url);
    await page.goto(server.url);
    await page.locator('#download').waitFor({ state: 'hidden' });
  });
  afterAll(() => server?.child.kill());

  test('the first page is proved, with its statuses, what was inferred, and a formula', async () => {
    expect(await verdictsOn(page)).toEqual(['proved']);
    expect((await page.locator('#program .inferred').allTextContents()).join()).toMatch(/\{ inv .*\{ bound /);
    expect(await page.locator('#specification .status.proved').count()).toBe(1);
    await page.getByLabel('Formula', { exact: true }).selectOption('chain');
    expect(await page.locator('#formula pre').innerText()).toContain('⇒');
    await page.getByLabel('Formula', { exact: true }).selectOption('');
  });

  const corpus = new Exercises(join(ROOT, 'corpus')).all;
  const SAMPLE =
    'division array-sum tree-size recursive-factorial lost-update peterson any-order one-place-buffer double-buffer clamp';
  const fromCorpus = SAMPLE.split(' ').flatMap((name) => {
    const { work } = corpus.find((each) => each.work.exercise.startsWith(`${name}/`));
    const files = readdirSync(join(ROOT, 'corpus', name));
    return [/^right\./, /^wrong-/].map((kind) => {
      const file = files.find((each) => kind.test(each));
      return [`${name}/${file}`, { ...work, program: readFileSync(join(ROOT, 'corpus', name, file), 'utf8') }];
    });
  });
  const counter = (step) => `module\nvar n : int\nproc Next() returns (r: int) = n, r := n + ${step}, n end\nn := 0`;

  test.each([
    ...fromCorpus,
    ['laws', { programKind: 'laws', program: 'program P\nlaw unit: skip; P = P\nlaw wrong: P = skip' }],
    [
      'an equivalence',
      { command: 'equiv', program: 'x := 2 * x', specification: 'x := x + x', specificationKind: 'gcl' },
    ],
    ['a right module', { program: counter(1), specification: counter(1), specificationKind: 'gcl' }],
    ['a wrong module', { program: counter(2), specification: counter(1), specificationKind: 'gcl' }],
    ['a lemma', { program: 'lemma Grows(n: int) { pre n >= 0 } { post n < 2 ^ n }' }],
    ['the library', { program: 'include "sorted.pre" assert sorted([1, 2])' }],
    ['a missing include', { program: 'include "absent.pre" skip' }],
    ['an empty precondition', { program: 'skip', specification: 'pre x < 0 < x post true' }],
  ])('%s has the verdict that it has in Node', async (_, work) => {
    const { command = 'check', programKind = 'gcl', specificationKind = 'pre', options = { timeout: 60 } } = work;
    const program = { name: `program.${programKind}`, text: work.program };
    const specification = work.specification
      ? { name: `spec.${specificationKind}`, text: work.specification }
      : undefined;
    const inNode =
      programKind === 'laws' ? library.laws(program, options) : library[command](program, specification, options);
    const [shown, results] = await Promise.all([follow(page, work), inNode]);
    expect(shown).toEqual([results].flat().map(({ verdict }) => verdict));
    expect(shown).not.toContain('unknown');
  });

  test('a counterexample is stepped through by keyboard, and several processes have a chart', async () => {
    await follow(page, { program: 'x := x + 5;\nx := x - 3', specification: SPEC });
    await page.getByRole('textbox', { name: 'Program' }).focus();
    for (let tabs = 0; tabs < 20 && !(await page.locator('.stepper:focus').count()); tabs++)
      await page.keyboard.press('Tab');
    await page.keyboard.press('ArrowRight');
    expect([await page.locator('.state').innerText(), await page.locator('.cm-line.current').innerText()]).toEqual([
      'x = 5',
      'x := x + 5;',
    ]);
    await follow(page, { programKind: 'occ', program: 'CHAN c:\nPAR\n  c ! 1\n  SEQ\n    c ? x\n    STOP\n' });
    expect(await page.locator('.sequence .arrow').allTextContents()).toEqual(['c: 1']);
  });

  test('a long check is stopped by the button or by an edit, and Z3 still answers', async () => {
    await follow(page, { program: 'skip', options: { timeout: 1000 } });
    const start = async (text) => {
      await page.getByRole('textbox', { name: 'Program' }).press('Control+a');
      await page.keyboard.insertText(text);
      await page.getByText(/^Checking… .*obligation/).waitFor();
    };
    await start(ENDLESS);
    await page.getByRole('button', { name: 'Stop' }).click();
    expect(await page.locator('#verdict').innerText()).toBe('The check was stopped.');
    await start(`${ENDLESS}; skip`);
    expect(await type(page, NEEDS_Z3)).toEqual(['proved']);
  });

  test('text from a link stays text, and a damaged link is refused', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    await follow(page, { exercise: markup, program: `include "${markup}.pre" // </script>${markup}\nskip` });
    expect(await page.locator('#explanation').innerText()).toContain(markup);
    expect(await page.locator('img[src="x"]').count()).toBe(0);
    await page.goto(server.url + linkTo({ program: 7 }));
    await page.getByText('This link is damaged').waitFor();
  });

  test.each(['light', 'dark'])("at a phone's width nothing sticks out, in %s", async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width: 360, height: 700 });
    await follow(page, { program: `${WRONG} // ${colorScheme.repeat(40)}`, specification: SPEC });
    const [width, paper] = await page.evaluate(() => [
      document.documentElement.scrollWidth,
      getComputedStyle(document.body).backgroundColor,
    ]);
    expect([width, paper === 'rgb(255, 255, 255)']).toEqual([360, colorScheme === 'light']);
  });
});

inChromium('exported to a host that sends no headers', () => {
  const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
  let [host, page, url, finishDownload] = [];
  beforeAll(async () => {
    const cwd = folderWith({
      'course/next/spec.pre': 'include "one.pre"\npost x\' = x + ONE',
      'course/next/one.pre': 'const ONE = 1',
      'course/next/README.md': '# The next number\n\nAdd `1`. <img src=x> ![a](picture.png)',
    });
    refines(['playground', '--export', 'class', 'course'], { cwd });
    const allowed = new Promise((resolve) => {
      finishDownload = resolve;
    });
    host = createServer(async (request, response) => {
      const path = join(cwd, request.url.replace(/\/$/, '/index.html'));
      if (!existsSync(path)) return response.writeHead(404).end();
      const bytes = readFileSync(path);
      response.writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream' });
      response.write(bytes.subarray(0, bytes.length >> 1));
      if (path.endsWith('z3.bin')) await allowed;
      return response.end(bytes.subarray(bytes.length >> 1));
    });
    await once(host.listen(0, '127.0.0.1'), 'listening');
    url = `http://127.0.0.1:${host.address().port}/class/`;
    page = await newPage(url);
    await page.goto(url);
    await page.locator('#progress:not([value="0"])').waitFor();
  });
  afterAll(() => host?.close().closeAllConnections());

  test('a syntax error and a simple fault show while Z3 downloads, and a proof follows it', async () => {
    expect(await page.locator('#statement').innerText()).toBe('Add 1. <img src=x> a');
    expect([await type(page, 'x := '), await type(page, WRONG)]).toEqual([['error'], ['refuted']]);
    await page.getByRole('textbox', { name: 'Program' }).fill('x := x + 1; assert x < y and y < z => x + 1 < z');
    await page.getByText('Waiting for Z3').waitFor();
    expect(await page.locator('#progress').evaluate(({ position }) => position > 0 && position < 1)).toBe(true);
    finishDownload();
    expect(await verdictsOn(page)).toEqual(['proved']);
  });

  test('work survives a reload, and a link carries it without overwriting other work', async () => {
    const program = () => page.getByRole('textbox', { name: 'Program' }).innerText();
    await type(page, 'x := 1 + x // ∀𝔹');
    await page.getByRole('button', { name: 'Copy a link' }).click();
    await page.waitForURL(/#./);
    const link = page.url();
    await type(page, WRONG);
    await page.reload();
    expect([await verdictsOn(page), await program()]).toEqual([['refuted'], WRONG]);
    await page.goto('about:blank');
    await page.goto(link);
    expect([await verdictsOn(page), await program()]).toEqual([['proved'], 'x := 1 + x // ∀𝔹']);
    await page.getByLabel('Exercise').selectOption({ label: 'The next number' });
    expect(await program()).toBe(WRONG);
  });
});
