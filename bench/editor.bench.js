// A warm edit in the language server and in the playground, against a cold command; and the server's memory.
const { execSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Client } = require('../test/support/lsp-client');
const { follow, servePlayground } = require('../test/support/playground');
const { ROOT, folderWith, isInstalled, medians, ratio, refines, skipped } = require('./measure');

const specification = readFileSync(join(ROOT, 'examples/divide.pre'), 'utf8');
const EDITS = 15;

/** Each edit gives a bound that no earlier one had. Unlike the example's, the second invariant needs Z3. */
const DIVISIONS = {
  'annotated division': (edit) =>
    readFileSync(join(ROOT, 'examples/divide.gcl'), 'utf8').replace('bound r', `bound r + ${edit}`),
  'the same, with an invariant that needs Z3': (edit) =>
    `q, r := 0, x; { inv x = q * y + r and 0 <= r <= x + ${edit} } { bound r + ${edit} } do y <= r -> q, r := q + 1, r - y od`,
};

function median(values) {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

/** `edit` resolves to its verdict and its seconds. The first few warm up, and a typist's pause follows each. */
async function warmEdit(edit) {
  const times = [];
  for (let at = 1; at <= 5 + EDITS; at++) {
    const [verdict, seconds] = await edit(at);
    if (verdict !== 'proved') throw new Error(`an edit gave ${verdict}`);
    times.push(seconds);
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  return median(times.slice(-EDITS));
}

async function inServer(client, path, text) {
  const start = performance.now();
  const { verdicts } = await client.check(path, text);
  return [verdicts[0], (performance.now() - start) / 1000];
}

/** Timed within the page, from the keystroke to the verdict. */
function inBrowser(page, text) {
  return page.evaluate(async (program) => {
    const [result, editor] = ['#result', '#program .cm-content'].map((selector) => document.querySelector(selector));
    editor.focus();
    editor.dispatchEvent(new KeyboardEvent('keydown', { key: 'a', ctrlKey: true }));
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', program);
    const start = performance.now();
    editor.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
    await new Promise((resolve) =>
      new MutationObserver(() => result.ariaBusy === 'false' && resolve()).observe(result, { attributes: true }),
    );
    return [result.querySelector('.verdict').textContent, (performance.now() - start) / 1000];
  }, text);
}

async function browserRows(colds) {
  if (!isInstalled('chromium')) return [skipped('a warm edit in the browser / a cold command', 'chromium')];
  const executablePath = execSync('command -v chromium', { encoding: 'utf8' }).trim();
  const [server, browser] = [
    await servePlayground(),
    await require('playwright-core').chromium.launch({ executablePath }),
  ];
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.locator('#download').waitFor({ state: 'hidden' });
    await follow(page, { program: 'skip', specification });
    const rows = [];
    for (const [title, program] of Object.entries(DIVISIONS))
      rows.push(
        ratio(
          `browser edit / cold: ${title}`,
          await warmEdit((at) => inBrowser(page, program(at))),
          colds[title],
          0.25,
        ),
      );
    return rows;
  } finally {
    server.child.kill();
    await browser.close();
  }
}

/** The heaps grow to their working size during the first edits, so those are not counted. */
async function memoryRow(client, path) {
  const [, program] = Object.values(DIVISIONS);
  const megabytes = () => Number(execSync(`ps -o rss= -p ${client.child.pid}`, { encoding: 'utf8' })) / 1024;
  const samples = [];
  for (let edit = 1; edit <= 800; edit++) {
    const right = program(100 + edit);
    await client.check(path, [right, right.replace('y <= r', 'y < r'), right, right.slice(0, -1)][edit % 4]);
    if (edit % 10 === 0) samples.push(megabytes());
  }
  const [before, after] = [samples.slice(20, 30), samples.slice(70, 80)].map(median);
  return {
    title: "the server's memory after 500 more edits / before them",
    figure: `${(after / before).toFixed(2)} (${after.toFixed(0)} MB / ${before.toFixed(0)} MB)`,
    target: '<= 1.1',
    met: after / before <= 1.1,
  };
}

module.exports = async () => {
  const [colds, rows] = [{}, []];
  const client = await Client.start();
  try {
    let path;
    for (const [title, program] of Object.entries(DIVISIONS)) {
      const cwd = folderWith({ 'impl.gcl': program(0), 'spec.pre': specification });
      [colds[title]] = medians(7, () => refines(['impl.gcl', 'spec.pre'], { cwd }));
      client.closeAll();
      path = join(cwd, 'impl.gcl');
      rows.push(
        ratio(
          `server edit / cold: ${title}`,
          await warmEdit((at) => inServer(client, path, program(at))),
          colds[title],
          0.25,
        ),
      );
    }
    rows.push(await memoryRow(client, path));
  } finally {
    await client.stop();
  }
  return [...rows, ...(await browserRows(colds))];
};
