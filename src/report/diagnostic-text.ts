import type { Diagnostic } from '../source/diagnostic';
import { type Colour, type Paint, printable, widthOf } from './style';

const WIDEST_QUOTE = 110;
const COLOURS: Readonly<Record<Diagnostic['severity'], Colour>> = { error: 'red', warning: 'yellow', note: 'cyan' };

/** The source line with the culprit underlined. A long line is cut around it. */
function quotation(
  { sourceLine, line, column = 1, endLine, endColumn, label, severity }: Diagnostic,
  paint: Paint,
): string[] {
  if (sourceLine === undefined) return label ? [printable(label)] : [];
  const characters = [...printable(sourceLine)];
  const from = characters.length > WIDEST_QUOTE ? Math.max(0, column - WIDEST_QUOTE / 2) : 0;
  const to = Math.min(characters.length, from + WIDEST_QUOTE);
  const end = Math.min(to, endLine === line && endColumn ? endColumn - 1 : characters.length);
  const lead = from > 0 ? '…' : '';
  const indent = widthOf(lead + characters.slice(from, column - 1).join(''));
  const underline = '^'.repeat(Math.max(1, widthOf(characters.slice(column - 1, end).join(''))));
  const margin = paint('faint', `${' '.repeat(String(line).length)} |`);
  const remark = label ? printable(label) : '';
  const fitsBeside = indent + underline.length + remark.length < WIDEST_QUOTE;
  return [
    `${paint('faint', `${line} |`)} ${lead}${characters.slice(from, to).join('')}${to < characters.length ? '…' : ''}`,
    `${margin} ${' '.repeat(indent)}${paint(COLOURS[severity], underline)}${remark && fitsBeside ? `  ${remark}` : ''}`,
    ...(remark && !fitsBeside ? [`${margin} ${remark}`] : []),
  ];
}

export function diagnosticLines(diagnostic: Diagnostic, paint: Paint): string[] {
  const { severity, file, line, column, message, help } = diagnostic;
  const place = file === undefined ? '' : `${paint('bold', printable(`${file}:${line}:${column}`))}  `;
  const kind = severity === 'error' ? '' : `${paint(COLOURS[severity], severity)}: `;
  return [
    `${place}${kind}${printable(message)}`,
    ...quotation(diagnostic, paint),
    ...(help ? [`${paint('cyan', 'help')}: ${printable(help)}`] : []),
  ];
}
