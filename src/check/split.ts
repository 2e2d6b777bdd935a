// Makes a check of each law in a file.
import { InputError } from '../source/diagnostic';
import { inputName, readSource } from '../source/read';
import type { Source } from '../source/source';
import type { Request } from './request';

/** More laws than this are refused, by the check that reads the file. */
export const MOST_LAWS = 2000;

const LONGEST_NAME = 200;
// This runs outside the deadline, so it only skims. The check parses the file, and insists on the same count.
const COMMENT = /\/\/.*|--(?:(?<=^[ \t]*--)-+)?(?=\s|$).*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))/gm;
const LAW = /(?<![\p{L}_][\p{L}\p{M}\p{N}_]{0,20})law(?![\p{L}\p{M}\p{N}_])/u;

/** The text before the first law, and then that of each law after its keyword. Comments leave their line ends. */
function pieces({ text }: Source): string[] {
  return text.replace(COMMENT, (comment) => ` ${comment.replace(/.+/g, '')}`).split(LAW, MOST_LAWS + 2);
}

export function lawNames(source: Source): string[] {
  const [, ...laws] = pieces(source);
  return laws.map((text) => text.slice(0, LONGEST_NAME).split(':')[0].trim().replace(/\s+/g, ' '));
}

/** The line on which each law starts. */
export function lawLines(source: Source): number[] {
  let line = 1;
  return pieces(source)
    .slice(0, -1)
    .map((text) => {
      line += text.split('\n').length - 1;
      return line;
    });
}

function namesIn({ implementation }: Request): string[] {
  try {
    return lawNames(readSource(implementation));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The checks that a request stands for: itself, unless its file holds several claims. */
export function splitRequest(request: Request): Request[] {
  const names = request.command === 'laws' && !request.question ? namesIn(request) : [];
  if (names.length === 0 || names.length > MOST_LAWS) return [request];
  return names.map((name, position) => ({
    ...request,
    name: `${request.name ?? inputName(request.implementation)}: ${name}`,
    question: { law: { position, among: names.length } },
  }));
}
