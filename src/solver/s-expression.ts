export type SExpression = string | SExpression[];

export function parseSExpressions(text: string): SExpression[] {
  const open: SExpression[][] = [[]];
  for (const [token] of text.matchAll(/[()]|"(?:[^"]|"")*"|\|[^|]*\||;.*|[^\s()]+/g)) {
    if (token === '(') open.push([]);
    else if (token === ')' && open.length > 1) {
      const list = open.pop() as SExpression[];
      open[open.length - 1].push(list);
    } else if (token[0] !== ';') open[open.length - 1].push(token);
  }
  return open[0];
}

export function integerOf(expression: SExpression): bigint | undefined {
  if (typeof expression === 'string') return /^\d+$/.test(expression) ? BigInt(expression) : undefined;
  const size = expression.length === 2 && expression[0] === '-' ? integerOf(expression[1]) : undefined;
  return size === undefined ? undefined : -size;
}

export function numeral(value: bigint): string {
  return value < 0n ? `(- ${-value})` : String(value);
}

export function call(name: string, args: readonly string[]): string {
  return args.length === 0 ? name : `(${name} ${args.join(' ')})`;
}
