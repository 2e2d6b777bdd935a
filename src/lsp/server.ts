// The language server: which request goes where, and when the client is told of news.
import * as lsp from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Runner } from '../check/checker';
import { SIGNS } from '../report/marks';
import { productVersion } from '../source/versions';
import { Findings } from './findings';
import { Names } from './names';
import { type Entry, Workspace } from './workspace';

/** What was found in an earlier version stays up this long, so that a quick check does not make it flicker. */
const STALE_MILLISECONDS = 1000;

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  documentSymbolProvider: true,
  completionProvider: {},
  inlayHintProvider: true,
  codeLensProvider: {},
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
};

const CHECKING: lsp.Diagnostic = {
  range: lsp.Range.create(0, 0, 0, 0),
  severity: lsp.DiagnosticSeverity.Information,
  source: 'refines',
  message: 'checking…',
};

/** What the client last heard about a file. */
interface Told {
  /** Changes with the file's version, and with the state of each check that reads it. */
  readonly state: string;
  readonly hasDiagnostics: boolean;
  readonly timer?: NodeJS.Timeout;
}

class Server {
  private readonly workspace: Workspace;
  private readonly told = new Map<string, Told>();
  private client: lsp.ClientCapabilities = {};

  constructor(
    private readonly connection: lsp.Connection,
    runner: Runner,
  ) {
    const failed = (error: unknown): void => connection.console.error(String((error as Error).stack ?? error));
    this.workspace = new Workspace(runner, () => this.tell(), failed);
  }

  listen(): void {
    const { connection, workspace } = this;
    const documents = new lsp.TextDocuments(TextDocument);
    connection.onInitialize(({ capabilities }) => {
      this.client = capabilities;
      return { capabilities: CAPABILITIES, serverInfo: { name: 'refines', version: productVersion() } };
    });
    connection.onShutdown(() => workspace.close());
    connection.onDidChangeWatchedFiles(() => workspace.schedule(true));
    documents.onDidChangeContent(({ document }) => workspace.update(document));
    documents.onDidSave(() => workspace.schedule(true));
    documents.onDidClose(({ document: { uri } }) => {
      workspace.remove(uri);
      clearTimeout(this.told.get(uri)?.timer);
      this.told.delete(uri);
      this.send(connection.sendDiagnostics({ uri, diagnostics: [] }));
    });
    connection.onHover((asked) => this.names(asked)?.hover(asked.position));
    connection.onDefinition((asked) => this.names(asked)?.definition(asked.position));
    connection.onDocumentSymbol((asked) => this.names(asked)?.outline());
    connection.onCompletion((asked) => this.names(asked)?.completions(asked.position));
    connection.onCodeAction((asked) => this.findings(asked)?.actions() ?? []);
    connection.onCodeLens((asked) => this.lenses(asked));
    connection.languages.inlayHint.on((asked) => {
      const { start, end } = asked.range;
      const hints = this.findings(asked)?.hints() ?? [];
      return hints.filter(({ position: { line } }) => start.line <= line && line <= end.line);
    });
    documents.listen(connection);
    connection.listen();
  }

  private entry({ textDocument }: { textDocument: lsp.TextDocumentIdentifier }): Entry | undefined {
    this.workspace.settle();
    const entry = this.workspace.entries.get(textDocument.uri);
    return entry?.document.kind && entry;
  }

  private findings(asked: { textDocument: lsp.TextDocumentIdentifier }): Findings | undefined {
    const entry = this.entry(asked);
    return entry && new Findings(this.workspace, entry);
  }

  private names(asked: { textDocument: lsp.TextDocumentIdentifier }): Names | undefined {
    const entry = this.entry(asked);
    return entry && new Names(this.workspace, entry.document, new Findings(this.workspace, entry));
  }

  /** The verdicts. A client that has no inlay hints also gets each line's status this way. */
  private lenses(asked: lsp.CodeLensParams): lsp.CodeLens[] {
    const [entry, findings] = [this.entry(asked), this.findings(asked)];
    if (!entry || !findings) return [];
    const marks = this.client.textDocument?.inlayHint ? [] : findings.marks();
    const statuses = marks.map(({ line, status }) => ({ line, text: `${SIGNS[status]} ${status}` }));
    return [...findings.verdicts(), ...statuses].map(({ line, text }) => ({
      range: entry.document.rangeOf({ line }),
      command: { title: text, command: '' },
    }));
  }

  /** The client may have gone, or may refuse. */
  private send(sending: Promise<unknown>): void {
    sending.catch(() => {});
  }

  private tell(): void {
    const news = [...this.workspace.entries.values()].filter((entry) => entry.document.kind && this.tellOf(entry));
    if (news.length === 0) return;
    const { workspace } = this.client;
    if (workspace?.inlayHint?.refreshSupport) this.send(this.connection.languages.inlayHint.refresh());
    if (workspace?.codeLens?.refreshSupport) this.send(this.connection.sendRequest(lsp.CodeLensRefreshRequest.type));
  }

  /** Returns whether there was any news. Diagnostics are published only when all the file's checks have ended. */
  private tellOf(entry: Entry): boolean {
    const { document } = entry;
    const { uri, version } = document;
    const findings = new Findings(this.workspace, entry);
    const stages = findings.jobs.map(({ key, result, interim }) => [key, result?.verdict ?? interim?.timeMs]);
    const [state, earlier] = [JSON.stringify([version, stages, entry.pairing?.complaints]), this.told.get(uri)];
    if (state === earlier?.state) return false;
    const publish = (diagnostics: lsp.Diagnostic[]): void =>
      this.send(
        this.connection.sendDiagnostics({
          uri,
          version: this.workspace.entries.get(uri)?.document.version,
          diagnostics,
        }),
      );
    if (!findings.isComplete) {
      const isStale = earlier?.hasDiagnostics && !earlier.timer;
      const timer = isStale ? setTimeout(() => publish([CHECKING]), STALE_MILLISECONDS) : earlier?.timer;
      this.told.set(uri, { state, hasDiagnostics: false, timer });
      return true;
    }
    clearTimeout(earlier?.timer);
    const diagnostics = findings.diagnostics();
    publish(diagnostics);
    const verdicts = entry.jobs.map(({ result }) => result?.verdict);
    this.send(this.connection.sendNotification('refines/verdicts', { uri, version, verdicts }));
    this.told.set(uri, { state, hasDiagnostics: diagnostics.length > 0 });
    return true;
  }
}

export function serve(connection: lsp.Connection, runner: Runner): void {
  new Server(connection, runner).listen();
}
