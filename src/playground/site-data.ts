// What a playground's site holds for its script, which is in page/playground/.
import type { Options } from '../result/options';

export const SITE_FILE = 'site.json';
/** Gzipped, under a name that no host will take for a reason to unpack it. */
export const Z3_FILE = 'z3.bin';

/** The names of the two files in the editors, without their extensions. */
export const PROGRAM = 'program';
export const SPECIFICATION = 'spec';

/** All that a user can change. */
export interface Work {
  /** The path of the exercise that it started from. */
  readonly exercise: string;
  readonly program: string;
  readonly programKind: 'gcl' | 'occ' | 'laws';
  readonly specification: string;
  readonly specificationKind: 'pre' | 'gcl' | 'occ';
  readonly command: 'check' | 'equiv' | 'determinate';
  readonly options: Partial<Options>;
}

export interface Exercise {
  readonly title: string;
  /** In Markdown. */
  readonly statement: string;
  /** How it starts. */
  readonly work: Work;
  /** What its texts include, by absolute path in the browser. */
  readonly files: Readonly<Record<string, string>>;
}

export interface SiteData {
  /** Never empty. A first visit opens the first. */
  readonly exercises: readonly Exercise[];
  /** The files that any text may include. */
  readonly library: Readonly<Record<string, string>>;
  /** The size of Z3 once it is unpacked. */
  readonly z3Bytes: number;
}
