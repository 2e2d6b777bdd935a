import type { Options as Flag } from 'yargs';
import { completeOptions, DEFAULT_OPTIONS, flagName, OPTIONS, type OptionKind, type Options } from '../result/options';

export type Arguments = Readonly<Record<string, unknown>>;

/** Of a flag that is given twice, the last counts. */
export function last(value: unknown): unknown {
  return Array.isArray(value) ? value.at(-1) : value;
}

function flagFor(kind: OptionKind): Flag {
  if (kind.type === 'boolean') return { type: 'boolean' };
  return { type: 'string', requiresArg: true, ...(kind.type === 'choice' && { choices: kind.choices }) };
}

/** The flags of one check. Defaults are only described here, so that a command can tell which flags were given. */
export function checkFlags(): Record<string, Flag> {
  const entries = Object.entries(OPTIONS).map(([name, kind]) => {
    const fallback = DEFAULT_OPTIONS[name as keyof Options];
    return [
      flagName(name),
      {
        ...flagFor(kind),
        describe: kind.about,
        group: 'Checking:',
        ...(fallback && kind.type !== 'boolean' && { defaultDescription: String(fallback) }),
      },
    ];
  });
  return Object.fromEntries(entries);
}

function valueFor(kind: OptionKind, given: unknown): unknown {
  if (kind.type === 'paths') return [given].flat();
  if (kind.type === 'names')
    return [given]
      .flat()
      .flatMap((list) => String(list).normalize('NFC').split(','))
      .map((name) => name.trim());
  return kind.type === 'integer' || kind.type === 'number'
    ? Number.parseFloat(/^[\d.e]+$/.test(String(last(given))) ? String(last(given)) : '')
    : last(given);
}

/** The options that the command line sets. Throws an `InputError` for a bad value. */
export function givenOptions(argv: Arguments): Partial<Options> {
  const entries = Object.entries(OPTIONS).flatMap(([name, kind]) =>
    argv[flagName(name)] === undefined ? [] : [[name, valueFor(kind, argv[flagName(name)])]],
  );
  const given: Partial<Options> = Object.fromEntries(entries);
  completeOptions(given);
  return given;
}
