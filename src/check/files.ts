import { rejectFile } from '../source/diagnostic';
import { type Input, inputName, type Language, languageOf, readSource } from '../source/read';
import type { Source } from '../source/source';
import { parseProgram, parseSpecification } from '../syntax/gcl/parse';
import type { GclFile } from '../syntax/gcl/tree';

export interface InputFile {
  readonly source: Source;
  readonly language: Language;
}

export function openInput(input: Input): InputFile {
  const source = readSource(input);
  const language = languageOf(source.name);
  if (/\.laws$/i.test(source.name))
    rejectFile(source.name, 'this file holds laws, not a program or a specification', 'check it with `refines laws`');
  return language
    ? { source, language }
    : rejectFile(inputName(input), 'the name does not tell the language', 'end it in .gcl, .pre or .occ');
}

export function parseGcl({ source, language }: InputFile): GclFile {
  if (language === 'occam') rejectFile(source.name, 'this command does not read occam');
  return language === 'gcl' ? parseProgram(source) : parseSpecification(source);
}
