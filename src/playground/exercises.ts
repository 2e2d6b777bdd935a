// Finds the exercises in a folder. Of each it takes the statement, the specification and a starter, and no other program.
import { basename, dirname, extname, join, parse, posix, relative } from 'node:path';
import { includedFiles } from '../batch/inputs';
import { isHidden, type Listing, listingOf } from '../batch/listing';
import { readEntries } from '../batch/manifest';
import { MANIFESTS, SHARED_SPECIFICATIONS } from '../batch/search';
import type { Options } from '../result/options';
import { type Diagnostic, fileDiagnostic } from '../source/diagnostic';
import { isFolder, realPath } from '../source/files';
import { commandOf, languageOf, readSource } from '../source/read';
import type { Exercise, Work } from './site-data';

/** One question that a folder sets. */
interface Task {
  readonly name?: string;
  readonly command?: string;
  readonly specification?: string;
  /** The files or globs that answer it. They only tell its language and its name. */
  readonly answers: readonly string[];
  readonly options: Partial<Options>;
}

const LOOKS_LIKE_AN_ANSWER = /^(right|solution|answer|model|reference)/i;

function kindOf(path: string): string {
  return languageOf(path) === 'occam' ? 'occ' : extname(path).slice(1).toLowerCase();
}

/** One for each specification or, where there is none, for each name. Of several checks, the last right one counts. */
function tasksOfManifest(manifest: string): Task[] {
  const tasks = readEntries(manifest)
    .filter(({ entry: { expect = 'proved' } }) => [expect].flat().includes('proved'))
    .map(({ entry, options, specification }) => {
      const answers = [entry.impl].flat().map((path) => join(dirname(manifest), path));
      return { name: entry.name?.toString(), command: entry.command, specification, answers, options };
    })
    .filter(({ command, answers }) => command !== 'feasible' && command !== 'laws' && commandOf(answers[0]) !== 'laws');
  // A second check for part of the points asks less than the first.
  const keyOf = ({ specification, name, options }: Task) =>
    (options.partial ? 'partial ' : '') + (specification ?? name);
  const distinct = [...new Map(tasks.map((task) => [keyOf(task), task])).values()];
  const hasTotal = (task: Task): boolean => distinct.some((other) => `partial ${keyOf(other)}` === keyOf(task));
  return distinct.filter((task) => !hasTotal(task));
}

function tasksOfFolder(listing: Listing): Task[] {
  const { folder, names } = listing;
  const programs = names.filter((name) => /^(gcl|occ)$/.test(kindOf(name))).map((name) => join(folder, name));
  const shared = listing.first(SHARED_SPECIFICATIONS);
  if (shared) return [{ specification: shared, answers: programs.filter((path) => path !== shared), options: {} }];
  const specifications = names
    .filter((name) => kindOf(name) === 'pre' && !isHidden(name))
    .map((name) => join(folder, name));
  return specifications.map((specification) => {
    const { name } = parse(specification);
    return { name, specification, answers: programs.filter((path) => parse(path).name === name), options: {} };
  });
}

export class Exercises {
  readonly all: Exercise[] = [];
  readonly warnings: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  /** Throws an `InputError` for a manifest or a specification that cannot be read. */
  constructor(private readonly root: string) {
    const folders = this.search(root);
    const everyTask = folders.flatMap(({ tasks }) => tasks);
    const texts = everyTask.flatMap(({ specification, answers }) => [specification ?? [], answers].flat());
    // A file that another includes is a library, unless a program answers it.
    const included = new Set(texts.flatMap((path) => includedFiles(path, [])));
    for (const { listing, tasks } of folders) {
      const own = tasks.filter(({ specification = '', answers }) => answers.length > 0 || !included.has(specification));
      for (const task of own) if (!this.givesAway(task, everyTask)) this.add(task, listing, own.length === 1);
    }
  }

  private search(folder: string): { listing: Listing; tasks: Task[] }[] {
    const listing = isFolder(folder) && !this.seen.has(realPath(folder)) && listingOf(folder);
    if (!listing) return [];
    this.seen.add(realPath(folder));
    const manifest = listing.first(MANIFESTS);
    if (manifest) return [{ listing, tasks: tasksOfManifest(manifest) }];
    const below = listing.names.filter((name) => !isHidden(name)).flatMap((name) => this.search(join(folder, name)));
    return [{ listing, tasks: tasksOfFolder(listing) }, ...below];
  }

  private givesAway({ specification }: Task, tasks: readonly Task[]): boolean {
    if (specification === undefined || kindOf(specification) === 'pre') return false;
    const isAnswer =
      LOOKS_LIKE_AN_ANSWER.test(basename(specification)) ||
      tasks.some(({ answers }) => answers.includes(specification));
    const message = 'this specification looks like a solution, so its exercise is left out';
    const help = 'a site shows each specification; to publish this one, name it spec with the same extension';
    if (isAnswer) this.warnings.push(fileDiagnostic('warning', specification, message, help));
    return isAnswer;
  }

  private add(task: Task, listing: Listing, isAlone: boolean): void {
    const { specification, answers, command = 'check' } = task;
    const { include = [], certificate, ...options } = task.options;
    const name = task.name ?? parse(specification ?? answers[0]).name;
    const starters = (stem: string): string[] => [`${stem}.gcl`, `${stem}.occ`];
    const starter = listing.first([...starters(`${name}.starter`), ...(isAlone ? starters('starter') : [])]);
    const own = listing.first([`${name}.md`]);
    const statementFile = own ?? listing.first(['README.md']);
    const markdown = statementFile ? readSource(statementFile).text : '';
    const [, title, statement] = markdown.match(/^\s*(?:# +([^\n]*))?(.*)$/s) ?? [];
    const place = relative(this.root, listing.folder).replaceAll('\\', '/');
    const shared = title || (isAlone && !task.name ? basename(realPath(listing.folder)) : '');
    const work = {
      exercise: posix.join(place, name),
      program: starter ? readSource(starter).text : '',
      programKind: [starter, ...answers, specification].some((path) => path && kindOf(path) === 'occ') ? 'occ' : 'gcl',
      specification: specification ? readSource(specification).text : '',
      specificationKind: specification ? kindOf(specification) : 'pre',
      command,
      options,
    } as Work;
    const files = [specification, starter].flatMap((path) => (path ? includedBy(path, include) : []));
    this.all.push({
      title: shared && (isAlone || own) ? shared : [shared || place, name].filter(Boolean).join(': '),
      statement: statement.trim(),
      work,
      files: Object.fromEntries(files),
    });
  }
}

/** In the browser, a text and all the folders of `--include` are one folder. */
function includedBy(path: string, folders: readonly string[]): [string, string][] {
  return includedFiles(path, folders).flatMap((file) => {
    const way = [dirname(path), ...folders]
      .map((folder) => relative(folder, file))
      .find((each) => !each.startsWith('..'));
    return way ? [[`/${way.replaceAll('\\', '/')}`, readSource(file).text] as [string, string]] : [];
  });
}
