// The shape of refines.yaml. Each message says what its key takes. schemas/manifest.schema.json is made from this.
import { z } from 'zod';
import { flagName, OPTIONS, type OptionKind } from '../result/options';
import { VERDICTS } from '../result/verdict';

const COMMANDS = ['check', 'equiv', 'feasible', 'determinate', 'laws'] as const;

function text(need: string): z.ZodString {
  return z.string(need).min(1, need);
}

function oneOrMore<T extends z.ZodType>(item: T, need: string) {
  return z.union([item, z.array(item).min(1, need)], need);
}

function optionSchema(kind: OptionKind): z.ZodType {
  switch (kind.type) {
    case 'boolean':
      return z.boolean('true or false');
    case 'string':
      return text('a name');
    case 'names':
    case 'paths':
      return oneOrMore(text(`a list of ${kind.type}`), `a list of ${kind.type}`);
    case 'choice':
      return z.enum(kind.choices, `one of ${kind.choices.join(', ')}`);
    default: {
      const need = `a ${kind.type === 'integer' ? 'whole ' : ''}number from ${kind.least} to ${kind.most}`;
      return (kind.type === 'integer' ? z.int(need) : z.number(need)).min(kind.least, need).max(kind.most, need);
    }
  }
}

const STRICT = { type: 'boolean', about: 'Fail the batch if anything goes unchecked' } as const;

/** As on the command line, a switch also has a name that starts with `no-`. */
const flags = Object.entries({ ...OPTIONS, strict: STRICT }).flatMap(([name, kind]) => {
  const schema = optionSchema(kind).optional();
  const flag = flagName(name);
  const opposite = [`no-${flag}`, schema.describe(`The opposite of ${flag}`)] as const;
  return [[flag, schema.describe(kind.about)] as const, ...(kind.type === 'boolean' ? [opposite] : [])];
});

const options = z.strictObject(Object.fromEntries(flags), 'flags with their values, as in { timeout: 20 }');

const entry = z.strictObject(
  {
    name: z
      .union([text('a name'), z.number()], 'a name')
      .optional()
      .describe('What reports call the check'),
    command: z
      .enum(COMMANDS, `one of ${COMMANDS.join(', ')}`)
      .optional()
      .describe('What to ask; by default, check'),
    impl: oneOrMore(text('a file or a glob'), 'a file, a glob or a list of them').describe(
      'The files to check, relative to the manifest',
    ),
    spec: text('a file').optional().describe('What to check them against, relative to the manifest'),
    options: options.nullish().describe('Flags for this check'),
    expect: oneOrMore(z.enum(VERDICTS), `one or more of ${VERDICTS.join(', ')}`)
      .optional()
      .describe('The verdicts that pass; by default, proved'),
    points: z.number('a number').min(0, 'a number from 0').optional().describe('What a pass is worth'),
  },
  'keys such as `impl` and `spec`',
);

export const MANIFEST = z
  .strictObject(
    {
      strict: z.boolean('true or false').optional().describe(STRICT.about),
      defaults: options.nullish().describe('Flags for every check'),
      checks: z.array(entry, 'a list, with a dash before each check'),
    },
    'the key `checks`',
  )
  .meta({ title: 'refines.yaml' });

export type Manifest = z.infer<typeof MANIFEST>;
export type Entry = Manifest['checks'][number];

/** The keys of the mapping at a path, and those that belong under `options` there. */
export function keysAt(path: readonly PropertyKey[]): { own: string[]; misplaced: string[] } {
  const isOptions = path.at(-1) === 'options' || path.at(-1) === 'defaults';
  const { shape } = isOptions ? options : path.length === 0 ? MANIFEST : entry;
  return { own: Object.keys(shape), misplaced: isOptions ? [] : Object.keys(options.shape) };
}
