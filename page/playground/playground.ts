// The playground's page: it ties the controls of index.html to the work, and the work to its checks.
import { type Exercise, SITE_FILE, type SiteData, type Work } from '../../src/playground/site-data';
import { obligationCount } from '../../src/report/text';
import type { CalculatorCommand } from '../../src/result/calculation';
import { completeOptions, type Options } from '../../src/result/options';
import type { Result } from '../../src/result/result';
import type { Step } from '../../src/result/run';
import { element } from '../dom';
import { Checking, fileNames } from './checking';
import { downloadZ3 } from './download';
import { Editor } from './editor';
import { supplyZ3 } from './host/threads';
import { explanation, formulaView, verdictLine } from './results';
import { statementOf } from './statement';
import { fragmentFor, recall, remember, savedWork, saveWork, workInFragment } from './work';

/** Work from a link has a slot of its own, so that opening one overwrites no exercise. */
const LINKED = ':link';
const SWITCHES = ['infer', 'partial', 'codeOnly', 'fair'] as const;
const CHOICES = ['programKind', 'specificationKind', 'command'] as const;

function part<Kind = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

function say(text: string): void {
  part('notice').textContent = text;
}

class Playground {
  private readonly editors = [
    new Editor(part('program'), 'Program', 'Write the program here.', (program) => this.change({ program })),
    new Editor(
      part('specification'),
      'Specification',
      'With none, the program is checked by itself.',
      (specification) => this.change({ specification }),
    ),
  ];
  private readonly checking = new Checking({
    progress: (results, interim) => this.showProgress(results, interim),
    results: (results) => this.showResults(results),
    calculation: (result) => part('formula').replaceChildren(formulaView(result)),
  });
  private slot = '';
  private work: Work;
  private z3: 'loading' | 'ready' | 'failed' = 'loading';
  /** Whether the verdict on show may be bettered by Z3. */
  private awaitsZ3 = false;

  constructor(private readonly site: SiteData) {
    this.work = site.exercises[0].work;
    const menu = part<HTMLSelectElement>('exercise');
    for (const { title, work } of site.exercises) menu.add(new Option(title, work.exercise));
    menu.add(Object.assign(new Option('From a link', LINKED), { hidden: !savedWork(LINKED) }));
    menu.onchange = () => this.open(menu.value);
    for (const id of CHOICES) part(id).onchange = () => this.choose({ [id]: part<HTMLSelectElement>(id).value });
    for (const id of SWITCHES) part(id).onchange = () => this.setOption({ [id]: part<HTMLInputElement>(id).checked });
    part('timeout').onchange = () => {
      const input = part<HTMLInputElement>('timeout');
      if (input.reportValidity()) this.setOption({ timeout: input.valueAsNumber });
    };
    part('calculation').onchange = () => this.check();
    part('stop').onclick = () => (part('result').ariaBusy === 'true' ? this.stop() : this.check());
    part('reset').onclick = () => this.reset();
    part('share').onclick = () => this.share();
    window.onhashchange = () => this.followLink();
  }

  async start(): Promise<void> {
    if (!(await this.followLink())) this.open(recall('slot') ?? this.work.exercise);
    await this.loadZ3();
  }

  private get exercise(): Exercise | undefined {
    return this.site.exercises.find(({ work }) => work.exercise === this.work.exercise);
  }

  private async loadZ3(): Promise<void> {
    const progress = Object.assign(part<HTMLProgressElement>('progress'), { max: this.site.z3Bytes });
    try {
      if (!crossOriginIsolated) throw new Error('the page must come over HTTPS, and may have to be reloaded');
      supplyZ3(await downloadZ3((bytes) => Object.assign(progress, { value: bytes })));
      part('download').textContent = 'Starting Z3…';
      await this.checking.warmUp();
      this.z3 = 'ready';
      part('download').hidden = true;
    } catch (error) {
      this.z3 = 'failed';
      part('download').textContent =
        `Z3 is not available, so most proofs are out of reach: ${(error as Error).message}.`;
    }
    if (this.awaitsZ3 || part('result').ariaBusy === 'true') this.check();
  }

  private async followLink(): Promise<boolean> {
    if (location.hash.length <= 1) return false;
    const work = await workInFragment(location.hash.slice(1));
    if (!work) {
      say('This link is damaged, so it was not opened.');
      return false;
    }
    const isOwn = JSON.stringify(savedWork(work.exercise)) === JSON.stringify(work);
    if (!isOwn) saveWork(LINKED, work);
    this.show(isOwn ? work.exercise : LINKED, work);
    return true;
  }

  private open(slot: string): void {
    const fresh = this.site.exercises.find(({ work }) => work.exercise === slot)?.work;
    const work = fresh || slot === LINKED ? (savedWork(slot) ?? fresh) : undefined;
    this.forgetLink();
    this.show(work ? slot : this.site.exercises[0].work.exercise, work ?? this.site.exercises[0].work);
  }

  private show(slot: string, work: Work): void {
    [this.slot, this.work] = [slot, work];
    remember('slot', slot);
    const menu = Object.assign(part<HTMLSelectElement>('exercise'), { value: slot });
    menu.selectedOptions[0].hidden = false;
    part('statement').replaceChildren(...statementOf(this.exercise?.statement ?? ''));
    const options = completeOptions(work.options);
    for (const id of CHOICES) part<HTMLSelectElement>(id).value = work[id];
    for (const id of SWITCHES) part<HTMLInputElement>(id).checked = options[id] === true;
    part<HTMLInputElement>('timeout').valueAsNumber = options.timeout;
    part('second').hidden = work.programKind === 'laws';
    for (const [at, file] of fileNames(work).entries())
      this.editors[at].open(file, [work.program, work.specification][at]);
    for (const id of ['verdict', 'explanation']) part(id).replaceChildren();
    this.check();
  }

  private forgetLink(): void {
    if (location.hash) history.replaceState(null, '', location.pathname + location.search);
  }

  private change(changes: Partial<Work>): void {
    this.work = { ...this.work, ...changes };
    this.forgetLink();
    say(
      saveWork(this.slot, this.work)
        ? ''
        : 'This browser does not let the page keep your work. Copy a link to keep it.',
    );
    this.check();
  }

  private choose(changes: Partial<Work>): void {
    this.change(changes);
    this.show(this.slot, this.work);
  }

  private setOption(option: Partial<Options>): void {
    this.change({ options: { ...this.work.options, ...option } });
  }

  /** The texts can be had back by undoing, if their languages stay. */
  private reset(): void {
    const { work } = this.exercise ?? this.site.exercises[0];
    const isAlike =
      JSON.stringify([fileNames(work), work.command, work.options]) ===
      JSON.stringify([fileNames(this.work), this.work.command, this.work.options]);
    if (!isAlike && !confirm('Start again, and lose this work?')) return;
    for (const [at, text] of [work.program, work.specification].entries()) this.editors[at].replace(text);
    if (!isAlike) this.choose(work);
  }

  private async share(): Promise<void> {
    history.replaceState(null, '', `#${await fragmentFor(this.work)}`);
    try {
      await navigator.clipboard.writeText(location.href);
      say('The link has been copied.');
    } catch {
      say('The link is in the address bar.');
    }
  }

  private setBusy(isBusy: boolean): void {
    part('result').ariaBusy = String(isBusy);
    part('stop').textContent = isBusy ? 'Stop' : 'Check again';
  }

  private check(): void {
    const calculation = (part<HTMLSelectElement>('calculation').value || undefined) as CalculatorCommand | undefined;
    part('formula').replaceChildren();
    this.setBusy(true);
    this.checking.ask({ work: this.work, files: { ...this.site.library, ...this.exercise?.files }, calculation });
  }

  private stop(): void {
    this.checking.stop();
    this.setBusy(false);
    this.awaitsZ3 = false;
    this.display([], 'The check was stopped.');
  }

  private showProgress(results: readonly Result[], interim?: Result): void {
    const { obligations = [], bound, boundUnit = 'steps' } = interim ?? {};
    const news = [
      obligations.length > 0 && `${obligationCount(obligations)}.`,
      bound !== undefined && `No fault up to ${bound} ${boundUnit}.`,
    ];
    this.display(results, ['Checking…', ...news].filter(Boolean).join(' '));
    if (interim) for (const editor of this.editors) editor.show([...results, { ...interim, diagnostics: [] }]);
  }

  private showResults(results: readonly Result[]): void {
    const isUndecided = results.some(({ verdict }) => verdict === 'unknown' || verdict === 'bounded');
    // Z3 may also make a counterexample smaller, or supply a formula.
    this.awaitsZ3 = this.z3 === 'loading' && results.some(({ verdict }) => verdict !== 'error');
    const isWaiting = this.z3 === 'loading' && isUndecided;
    if (isWaiting) this.display([], 'Waiting for Z3…');
    else this.display(results, results.length === 0 ? 'Write a program, and it is checked as you type.' : undefined);
    this.setBusy(isWaiting);
  }

  /** A screen reader announces the first line. A file of laws has many verdicts, each above its explanation. */
  private display(results: readonly Result[], news?: string): void {
    const pointAt = (step?: Step): void => {
      for (const editor of this.editors) editor.pointAt(step);
    };
    for (const editor of this.editors) editor.show(results);
    const [first, ...rest] = [
      ...(news ? [element('h2', '', news)] : []),
      ...results.flatMap((result) => [verdictLine(result), explanation(result, pointAt)]),
    ];
    if (part('verdict').textContent !== first.textContent) part('verdict').replaceChildren(first);
    part('explanation').replaceChildren(...rest);
  }
}

// On a host that sends no isolating headers, a service worker adds them, from the next load on.
if (!crossOriginIsolated) navigator.serviceWorker?.addEventListener('controllerchange', () => location.reload());

fetch(SITE_FILE, { cache: 'no-cache' })
  .then((response) => response.json())
  .then((site: SiteData) => new Playground(site).start())
  .catch((error: Error) =>
    say(`The playground could not start: ${error.message}. It must be served, not opened as a file.`),
  );
