// Drives the playground in Chromium. The tests, the benchmark and the packaging check share it.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { deflateSync } = require('node:zlib');

const CLI = join(__dirname, '..', '..', 'dist', 'cli.js');

/** Starts `refines playground`. Resolves to its process and its address. */
async function servePlayground(command = [process.execPath, CLI]) {
  const args = [...command.slice(1), 'playground', '--port', '0'];
  const child = spawn(command[0], args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(child.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  return { child, url: String(line).match(/http\S+/)[0] };
}

/** What follows the address, in a link to this work. */
function linkTo(work) {
  const blank = { exercise: '', specification: '', programKind: 'gcl', specificationKind: 'pre', command: 'check' };
  return `#${deflateSync(JSON.stringify({ ...blank, options: { timeout: 60 }, ...work })).toString('base64url')}`;
}

/** Resolves to the verdicts on show, once no check is under way. */
async function verdictsOn(page) {
  await page.locator('#result[aria-busy="false"]').waitFor({ timeout: 100_000 });
  return page.locator('#result .verdict').allTextContents();
}

/** Opens a link without loading the page again, so that Z3 stays. */
async function follow(page, work) {
  await page.evaluate(
    (hash) =>
      new Promise((resolve) => {
        new MutationObserver(resolve).observe(document.getElementById('result'), { attributes: true });
        location.hash = hash;
      }),
    linkTo(work),
  );
  return verdictsOn(page);
}

module.exports = { servePlayground, linkTo, verdictsOn, follow };
