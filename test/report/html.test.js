const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { folderWith, installed, refines, writeFiles } = require('../support/cli');

const executablePath = installed('chromium', 'chromium-browser', 'google-chrome');
const HOSTILE = '<img src=x onerror=alert(1)>';
const REMARK = '// </script><script>alert(2)</script><!-- \uffff\x1b';

const step = (number, process, more) => ({
  number,
  file: 'p.occ',
  line: 1,
  column: 1,
  statement: 'x := 1',
  changes: {},
  process,
  ...more,
});

/** A pipeline of two: a value comes in, passes between them unseen, and goes out. */
const PIPELINE = {
  initial: {},
  processes: ['left', 'right'],
  steps: [
    step(1, 'left', { communication: { channel: 'in', value: 3, to: 'left' } }),
    step(2, 'left', { communication: { channel: 'mid', value: 3, from: 'left', to: 'right' } }),
    step(3, 'right'),
    step(4, 'right', { communication: { channel: 'out', value: 3, from: 'right' } }),
  ],
};

(executablePath ? describe : describe.skip)('the HTML report, in Chromium', () => {
  let [browser, page, cwd] = [];
  const trouble = [];
  const row = (text) => page.locator('tbody.result', { has: page.locator('.opener', { hasText: text }) });
  const shown = () => page.locator('.opener:visible').allTextContents();

  beforeAll(async () => {
    cwd = folderWith({
      'spec.pre': "post x' = x + 1",
      'right.gcl': 'x := x + 1',
      'wrong.gcl': 'x := x + 5;\nx := x - 3',
      [`${HOSTILE}.gcl`]: `x := x ${REMARK}`,
      'secret.txt': 'for no report',
    });
    refines(['batch', '.', '--output', 'batch.json', '--report', 'junit.xml'], { cwd });
    const report = JSON.parse(readFileSync(join(cwd, 'batch.json'), 'utf8'));
    const results = [
      { ...report.results[2], name: 'pipeline', implementation: 'secret.txt', counterexample: PIPELINE },
    ];
    writeFiles(cwd, { 'pipeline.json': JSON.stringify({ ...report, results }) });
    refines(['merge', 'batch.json', 'pipeline.json', '--output', 'report.html'], { cwd });
    browser = await require('playwright-core').chromium.launch({ executablePath });
    page = await browser.newPage();
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => trouble.push(message.text()));
    page.on('dialog', (dialog) => dialog.dismiss().then(() => trouble.push('a dialog')));
    page.on('request', (request) => request.url().endsWith('report.html') || trouble.push(request.url()));
  });
  afterAll(() => browser?.close());
  beforeEach(() => page.goto(pathToFileURL(join(cwd, 'report.html')).href));
  afterEach(() => expect(trouble).toEqual([]));

  test('the table is filtered by verdict and by text', async () => {
    expect(await shown()).toHaveLength(4);
    await page.getByLabel('Filter by verdict').selectOption('proved');
    expect(await shown()).toEqual(['right.gcl']);
    await page.getByLabel('Filter by verdict').selectOption('failed');
    await page.getByLabel('Filter by text').fill('WRONG');
    expect(await shown()).toEqual(['wrong.gcl']);
  });

  test('a row opens to its source, and the counterexample steps through it', async () => {
    const wrong = row('wrong.gcl');
    const now = async () => [
      await wrong.locator('.state').innerText(),
      ...(await wrong.locator('.source .current').allInnerTexts()),
    ];
    await wrong.locator('.opener').click();
    expect(await wrong.locator('mark').innerText()).toBe("x' = x + 1");
    expect(await now()).toEqual(['x = 0']);
    await wrong.getByRole('button', { name: 'Next' }).click();
    expect(await now()).toEqual(['x = 5', 'x := x + 5;']);
    await page.keyboard.press('ArrowRight');
    expect(await now()).toEqual(['x = 2', 'x := x - 3']);
    await wrong.getByRole('button', { name: 'Back' }).click();
    expect(await now()).toEqual(['x = 5', 'x := x + 5;']);
  });

  test('a run of several processes is a chart, with each arrow between the right lifelines', async () => {
    await row('pipeline').locator('.opener').click();
    const arrows = await page.locator('.sequence').evaluate((chart) => {
      const under = (x) => {
        const isNear = ({ left, right }) => Math.abs((left + right) / 2 - x) < 3;
        return [...chart.querySelectorAll('th')].find((head) => isNear(head.getBoundingClientRect()))?.textContent;
      };
      return [...chart.querySelectorAll('.arrow')].map((arrow) => {
        const { left, right } = arrow.getBoundingClientRect();
        return [arrow.textContent, under(left), under(right), arrow.className];
      });
    });
    expect(arrows).toEqual([
      ['in: 3', 'environment', 'left', 'arrow right visible'],
      ['mid: 3', 'left', 'right', 'arrow right internal'],
      ['out: 3', 'environment', 'right', 'arrow left visible'],
    ]);
  });

  test('names and source stay text, and no other file is quoted', async () => {
    await row(HOSTILE).locator('.opener').click();
    expect(await row(HOSTILE).locator('.source').first().textContent()).toContain(REMARK);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.content()).not.toContain('for no report');
  });

  test("a class has each student's total and a row for each missing file, and code is shown as code", async () => {
    const week = folderWith({
      'refines.yaml': 'checks: [{ name: a, impl: in/*/a.gcl, points: 2 }, { name: b, impl: in/*/b.gcl, points: 3 }]',
      'in/ann/a.gcl': 'assert true',
      'in/ann/b.gcl': 'if x > 0 then skip fi',
      'in/bob/b.gcl': 'assert true',
    });
    refines(['batch', '.', '--output', 'report.html'], { cwd: week });
    await page.goto(pathToFileURL(join(week, 'report.html')).href);
    expect(await page.locator('.students td').allTextContents()).toEqual(['ann', '2 / 5', '', 'bob', '3 / 5', 'a']);
    await row('b (ann)').locator('.opener').click();
    expect(await page.locator('main').innerText()).not.toContain('`');
    expect(await row('b (ann)').locator('.cause code').allTextContents()).toContain('fi');
    await page.getByRole('button', { name: 'bob', exact: true }).click();
    expect(await page.locator('.results td:first-child:visible').allTextContents()).toEqual(['b (bob)', 'a (bob)']);
  });

  test('the JUnit report of the same run is well-formed XML', async () => {
    const names = await page.evaluate(
      (xml) =>
        [...new DOMParser().parseFromString(xml, 'text/xml').querySelectorAll('testcase, parsererror')].map((each) =>
          each.getAttribute('name'),
        ),
      readFileSync(join(cwd, 'junit.xml'), 'utf8'),
    );
    expect(names).toEqual([`${HOSTILE}.gcl`, 'right.gcl', 'wrong.gcl']);
  });
});
