// A client of `refines lsp`, over the protocol. The tests, the benchmark and the packaging check share it.
const { spawn } = require('node:child_process');
const { EventEmitter, once } = require('node:events');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { createProtocolConnection } = require('vscode-languageserver/node');

const CLI = join(__dirname, '..', '..', 'dist', 'cli.js');
const PATIENCE_MILLISECONDS = 60_000;

class Client {
  /** By URI: the last diagnostics, and the last verdicts, with their version. */
  published = new Map();
  verdicts = new Map();
  logged = [];
  #versions = new Map();
  #news = new EventEmitter();

  static async start({ command = [process.execPath, CLI], capabilities = { textDocument: { inlayHint: {} } } } = {}) {
    const client = new Client(
      spawn(command[0], [...command.slice(1), 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] }),
    );
    await client.connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities });
    await client.connection.sendNotification('initialized', {});
    return client;
  }

  constructor(child) {
    this.child = child;
    this.connection = createProtocolConnection(child.stdout, child.stdin);
    this.connection.onNotification('textDocument/publishDiagnostics', (news) => {
      this.published.set(news.uri, news);
      this.#news.emit('news');
    });
    this.connection.onNotification('refines/verdicts', (news) => {
      this.verdicts.set(news.uri, news);
      this.#news.emit('news');
    });
    this.connection.onNotification('window/logMessage', ({ message }) => this.logged.push(message));
    this.connection.listen();
  }

  /** Opens the file with this text, or changes it. A path may also be a URI. */
  type(path, text, languageId = '') {
    const uri = uriOf(path);
    const version = (this.#versions.get(uri) ?? 0) + 1;
    this.#versions.set(uri, version);
    if (version === 1) this.notify('didOpen', { textDocument: { uri, version, text, languageId } });
    else this.notify('didChange', { textDocument: { uri, version }, contentChanges: [text].flat().map(changeOf) });
  }

  close(path) {
    for (const each of [this.#versions, this.verdicts]) each.delete(uriOf(path));
    this.notify('didClose', { textDocument: { uri: uriOf(path) } });
  }

  closeAll() {
    for (const uri of this.#versions.keys()) this.close(uri);
  }

  notify(method, parameters) {
    void this.connection.sendNotification(`textDocument/${method}`, parameters);
  }

  /** Resolves to the verdicts and diagnostics of the file's latest version, once its verdicts are `wanted`, if that is given. */
  async checked(path, wanted) {
    const uri = uriOf(path);
    const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
    for (;;) {
      const { version, verdicts } = this.verdicts.get(uri) ?? {};
      if (version === this.#versions.get(uri) && (wanted === undefined || verdicts.join() === wanted))
        return { verdicts, diagnostics: this.published.get(uri).diagnostics };
      await once(this.#news, 'news', { signal });
    }
  }

  check(path, text) {
    this.type(path, text);
    return this.checked(path);
  }

  ask(method, path, parameters = {}) {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(path) }, ...parameters });
  }

  /** Resolves to the exit code. */
  async stop() {
    await this.connection.sendRequest('shutdown');
    const ended = once(this.child, 'exit');
    await this.connection.sendNotification('exit');
    const [status] = await ended;
    this.connection.dispose();
    return status;
  }
}

function uriOf(path) {
  return /^\w{2,}:/.test(path) ? path : pathToFileURL(path).href;
}

function changeOf(change) {
  return typeof change === 'string' ? { text: change } : change;
}

module.exports = { Client, uriOf };
