import { rejectFile } from '../source/diagnostic';
import { didYouMean } from '../source/suggest';

export type Division = 'euclidean' | 'floor' | 'truncate';
export type Model = 'traces' | 'failures' | 'failures-divergences';

/** The flags of one check, named in camel case. */
export interface Options {
  /** Seconds. */
  readonly timeout: number;
  readonly unroll?: number;
  readonly depth?: number;
  readonly partial: boolean;
  readonly fair?: boolean;
  readonly infer: boolean;
  readonly observe?: readonly string[];
  readonly codeOnly: boolean;
  readonly division: Division;
  readonly model: Model;
  readonly wordBits?: number;
  readonly proc?: string;
  readonly specProc?: string;
  readonly include?: readonly string[];
  readonly acceptBounded: boolean;
  /** A folder for the proof's obligations, as SMT-LIB files. */
  readonly certificate?: string;
}

export type OptionKind =
  | { readonly type: 'boolean' | 'string' | 'names' | 'paths' }
  | { readonly type: 'integer' | 'number'; readonly least: number; readonly most: number }
  | { readonly type: 'choice'; readonly choices: readonly string[] };

/** The one description of each option, from which the command line, manifests and the library all take theirs. */
export const OPTIONS: Readonly<Record<keyof Options, OptionKind & { readonly about: string }>> = {
  timeout: { type: 'number', least: 0.001, most: 2_000_000, about: 'Hard limit for each check, in seconds' },
  unroll: { type: 'integer', least: 0, most: 1_000_000, about: 'Most turns of each loop to unroll' },
  depth: { type: 'integer', least: 0, most: 1_000_000, about: 'Longest occam trace to search' },
  partial: { type: 'boolean', about: 'Partial correctness: forgive endless runs and abort' },
  fair: { type: 'boolean', about: 'For fork: count only the weakly fair runs' },
  infer: { type: 'boolean', about: 'Infer invariants and bounds; --no-infer uses only the written ones' },
  observe: { type: 'names', about: 'Against a program, compare only these final values: x,y' },
  codeOnly: { type: 'boolean', about: 'Refuse specification constructs in the executable text' },
  division: { type: 'choice', choices: ['euclidean', 'floor', 'truncate'], about: 'The meaning of / and %' },
  model: { type: 'choice', choices: ['traces', 'failures', 'failures-divergences'], about: 'The model for occam' },
  wordBits: { type: 'integer', least: 2, most: 128, about: 'Bits in an occam word; overflow is then an error' },
  proc: { type: 'string', about: 'Which PROC of the implementation to check' },
  specProc: { type: 'string', about: 'Which PROC of the specification to check against' },
  include: { type: 'paths', about: 'A folder to search for #INCLUDE and #USE' },
  acceptBounded: { type: 'boolean', about: 'Exit with 0 when the verdict is bounded' },
  certificate: { type: 'string', about: 'Write each obligation of the proof to this folder, as SMT-LIB' },
};

export const DEFAULT_OPTIONS: Options = {
  timeout: 10,
  partial: false,
  fair: false,
  infer: true,
  codeOnly: false,
  division: 'euclidean',
  model: 'failures-divergences',
  acceptBounded: false,
};

export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** What the option needs, if `value` is not that. */
function unmetNeed(kind: OptionKind, value: unknown): string | undefined {
  switch (kind.type) {
    case 'boolean':
      return typeof value === 'boolean' ? undefined : 'true or false';
    case 'string':
      return typeof value === 'string' && value !== '' ? undefined : 'a name';
    case 'names':
    case 'paths': {
      const listed = Array.isArray(value) && value.every((item) => typeof item === 'string' && item !== '');
      return listed && (value.length > 0 || kind.type === 'paths') ? undefined : `a list of ${kind.type}`;
    }
    case 'choice':
      return kind.choices.includes(value as string) ? undefined : `one of ${kind.choices.join(', ')}`;
    default: {
      const inRange = typeof value === 'number' && value >= kind.least && value <= kind.most;
      if (inRange && (kind.type === 'number' || Number.isInteger(value))) return undefined;
      return `a ${kind.type === 'integer' ? 'whole ' : ''}number from ${kind.least} to ${kind.most}`;
    }
  }
}

/** Fills in the defaults, and throws an `InputError` for a bad name or value. */
export function completeOptions(given: Partial<Options>): Options {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(OPTIONS, name)) {
      rejectFile(undefined, `there is no option \`${name}\``, didYouMean(name, Object.keys(OPTIONS)));
    }
    const need = unmetNeed(OPTIONS[name as keyof Options], value);
    if (need) rejectFile(undefined, `--${flagName(name)} takes ${need}`);
  }
  return { ...DEFAULT_OPTIONS, ...Object.fromEntries(entries) };
}
