// The values that the command line gives to `run`.
import type { Variable } from '../../core/core';
import { Random } from '../../logic/random';
import { type Type, typeName } from '../../logic/types';
import { asSet, defaultValue, type Value } from '../../logic/values';
import type { RunQuestion } from '../../result/calculation';
import type { Chooser } from '../../semantics/interpreter/choices';
import { smallValues } from '../../semantics/interpreter/small-values';
import { sourceFromText } from '../../source/decode';
import { reject, rejectFile } from '../../source/diagnostic';
import { excerpt } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import { parseExpression } from '../../syntax/gcl/parse';
import type { Expression } from '../../syntax/gcl/tree';

/** Values with commas between them. `flag` stands for the file in a message. */
function listed(flag: string, text: string): readonly Expression[] {
  const list = parseExpression(sourceFromText(flag, `[${text}]`));
  return list.kind === 'list' ? list.args : reject(list.span, 'expected values with commas between them');
}

function literalOf(syntax: Expression): Value | undefined {
  if (syntax.kind === 'literal') return syntax.value;
  const size = syntax.kind === 'negate' ? literalOf(syntax.args[0]) : undefined;
  return typeof size === 'bigint' ? -size : undefined;
}

export function valueIn(syntax: Expression, type: Type): Value {
  const value = literalOf(syntax);
  if (type.kind === 'bool' && typeof value === 'boolean') return value;
  if (typeof value === 'bigint' && (type.kind === 'int' || (type.kind === 'nat' && value >= 0n))) return value;
  if (type.kind === 'array' && syntax.kind === 'list') return syntax.args.map((item) => valueIn(item, type.element));
  if (type.kind === 'set' && (syntax.kind === 'list' || syntax.kind === 'set'))
    return asSet(syntax.args.map((item) => valueIn(item, type.element)));
  if (type.kind === 'data' && 'name' in syntax) {
    const tag = type.constructors.find(({ name }) => name === syntax.name.text);
    const args = syntax.kind === 'call' ? syntax.args : [];
    if (tag?.fields.length === args.length)
      return { tag, fields: args.map((arg, at) => valueIn(arg, tag.fields[at].type)) };
  }
  return reject(syntax.span, `\`${excerpt(syntax.span, 30)}\` is not a value of the type ${typeName(type)}`);
}

/** Splits `name=values`. */
export function namedValues(flag: string, text: string): [name: string, values: readonly Expression[]] {
  const [, name, values] = /^([^=]+)=(.*)$/s.exec(text) ?? rejectFile(undefined, `${flag} takes NAME=VALUE, as in x=3`);
  return [name.trim().normalize('NFC'), listed(flag, values)];
}

/** The values of the alphabet, in its order. Of two settings of one variable, the last counts. */
export function startFrom(
  settings: readonly string[],
  alphabet: readonly Variable[],
  unset = ({ type }: Variable): Value => defaultValue(type),
): Value[] {
  const names = alphabet.map(({ name }) => name);
  const start = alphabet.map(unset);
  for (const setting of settings) {
    const [name, values] = namedValues('--set', setting);
    const at = names.indexOf(name);
    if (at < 0)
      rejectFile(undefined, `--set names \`${name}\`, which the program does not mention`, didYouMean(name, names));
    if (values.length !== 1)
      rejectFile(undefined, '--set takes one value', 'repeat it for each variable: --set x=1 --set y=2');
    start[at] = valueIn(values[0], alphabet[at].type);
  }
  return start;
}

/** Makes the listed choices, and after them the first. One that cannot be made is an error, not a different run. */
function listedChoices(text: string): Chooser {
  const pending = listed('--choices', text).toReversed();
  return {
    branch(enabled) {
      const syntax = pending.pop();
      const value = syntax && literalOf(syntax);
      const taken = syntax ? enabled.find((at) => BigInt(at + 1) === value) : enabled[0];
      return (
        taken ??
        reject(
          (syntax as Expression).span,
          `here the run can take only branch ${enabled.map((at) => at + 1).join(' or ')}`,
        )
      );
    },
    value(type) {
      const syntax = pending.pop();
      return syntax ? valueIn(syntax, type) : defaultValue(type);
    },
  };
}

export function chooserFor({ choices = '', seed }: Pick<RunQuestion, 'choices' | 'seed'>): Chooser {
  if (seed === undefined) return listedChoices(choices);
  const random = new Random(seed);
  return { branch: (enabled) => random.pick(enabled), value: (type) => random.pick(smallValues(type)[0]) };
}
