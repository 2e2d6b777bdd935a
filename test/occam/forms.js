// Writes a random process in the forms of occam 2.1, each of which means what the plain form does.
const { block } = require('./random-processes');

const PRELUDE = `INT FUNCTION add (VAL INT a, b) IS a + b:
INT, INT FUNCTION ordered (VAL INT a, b)
  INT low, high:
  VALOF
    IF
      a < b
        low, high := a, b
      TRUE
        low, high := b, a
    RESULT low, high
:
BOOL FUNCTION below (VAL INT a, b)
  INT low, high:
  VALOF
    low, high := ordered (a, b)
    RESULT (low = a) AND (high <> a)
:
DATA TYPE BOX
  RECORD
    BOOL full:
    INT item:
:
TIMER clock:`;

/** `wordBits` must leave room for 0 and 1. `seen` gains the name of each form that is used. */
function inNewForms(root, random, seen = new Set()) {
  const oneOf = (forms) => {
    const name = random.pick(Object.keys(forms));
    seen.add(name);
    return forms[name]();
  };

  function expression(expr) {
    if (expr === true) return 'TRUE';
    if (!Array.isArray(expr)) {
      const plain = expr < 0 ? `(${expr})` : String(expr);
      return random.chance(0.7)
        ? plain
        : oneOf({ table: () => `[0, ${plain}][1]`, record: () => `[TRUE, ${plain}](BOX)[item]` });
    }
    const [a, operator, b] = [expression(expr[0]), expr[1], expression(expr[2])];
    const callee = { '+': 'add', '<': 'below' }[operator];
    return callee
      ? oneOf({ plain: () => `(${a} ${operator} ${b})`, function: () => `${callee} (${a}, ${b})` })
      : `(${a} ${operator} ${b})`;
  }

  const channel = (name) => oneOf({ plain: () => name, 'table of channels': () => `[${name}][INT FALSE]` });
  const input = ({ channel: name, variable }) => `${channel(name)} ? ${variable ?? 'ANY'}`;

  function choices([first, ...rest]) {
    if (!first) return 'STOP';
    const { condition, body } = first;
    const options = (value) => [block(value, process(body)), block('ELSE', choices(rest))];
    return Array.isArray(condition) && condition[1] === '=' && typeof condition[2] === 'number'
      ? oneOf({ 'CASE on a number': () => block(`CASE ${expression(condition[0])}`, ...options(String(condition[2]))) })
      : oneOf({
          plain: () => block('IF', block(expression(condition), process(body)), block('TRUE', choices(rest))),
          'CASE on a truth value': () => block(`CASE ${expression(condition)}`, ...options('TRUE')),
        });
  }

  function guard(each) {
    const action = each.channel ? input(each) : oneOf({ plain: () => 'SKIP', timeout: () => 'clock ? AFTER 1' });
    return block(`${expression(each.condition)} & ${action}`, process(each.body));
  }

  function process(given) {
    const { kind, variable, value } = given;
    switch (kind) {
      case 'SKIP':
        return oneOf({
          plain: () => 'SKIP',
          delay: () => `INT t:\n${block('SEQ', 'clock ? t', 'clock ? AFTER t PLUS 1')}`,
          '#IF': () => '#IF DEFINED (NOTHING)\nSTOP\n#ELSE\nSKIP\n#ENDIF',
        });
      case 'spin':
        return block('WHILE TRUE', process({ kind: 'SKIP' }));
      case 'assign':
        return oneOf({
          plain: () => `${variable} := ${expression(value)}`,
          VALOF: () => `${variable} := (VALOF\n        SKIP\n        RESULT ${expression(value)}\n     )`,
          slice: () =>
            `[1]INT row:\n${block('SEQ', `[row FROM 0 FOR 1] := [${expression(value)}]`, `${variable} := row[0]`)}`,
        });
      case 'input':
        return input(given);
      case 'output':
        return `${channel(given.channel)} ! ${value === undefined ? 'ANY' : expression(value)}`;
      case 'SEQ':
        return block(kind, ...given.parts.map(process));
      case 'PAR':
        return `CHAN OF INT ${given.channel}:\n${oneOf({
          plain: () => block(kind, ...given.parts.map(process)),
          'PLACED PAR': () =>
            block('PLACED PAR', ...given.parts.map((part, at) => block(`PROCESSOR ${at}`, process(part)))),
        })}`;
      case 'IF':
        return choices(given.choices);
      case 'ALT':
        return block(kind, ...given.guards.map(guard));
      case 'WHILE':
        return block(`WHILE ${expression(given.condition)}`, process(given.body));
      default:
        return kind;
    }
  }

  return `${PRELUDE}\n${process(root)}`;
}

/** Programs for the fuzz test to mutate. */
const NEWER_SAMPLES = [
  `
  #DEFINE N 2
  PROTOCOL M
    CASE
      put; INT16; BYTE::[]BOOL
      halt
  :
  PROC p ([##N]CHAN M in?, CHAN OF M a!, b!)
    TIMER clock:
    INT t:
    SEQ
      clock ? t
      ALT i = 0 FOR SIZE in?
        in[i] ? CASE
          INT16 n:
          BYTE k:
          [3]BOOL row:
          put; n; k::row
            [a, b][i] ! put; n PLUS 1; 1::[row FROM 1]
          halt
            clock ? AFTER t PLUS 1
  :`,
  `
  DATA TYPE R
    PACKED RECORD
      INT32 n:
      [2]BYTE s:
  :
  R, BOOL FUNCTION f (VAL []R all, VAL INT k)
    R r:
    VALOF
      r := all[k]
      RESULT r, r[n] > 0
  :
  [2]R all:
  BOOL ok:
  SEQ
    all := [[1, "ab"], [MOSTNEG INT32, "*l*n"](R)]
    #IF TARGET.BITS.PER.WORD = 32
    all[0], ok := f ([all FOR x], BYTESIN (R) - 6)
    #ENDIF
    [][2]BYTE b RETYPES all[1][n]:
    CASE b[y][0]
      0, 'a'
        b[0] := b[1]
      ELSE
        out ! (VALOF
                 SKIP
                 RESULT OFFSETOF (R, s)
              )`,
  `
  VAR v[2], w[BYTE 8], t:
  SEQ
    TIME ? t
    v[BYTE t] := w[1]
    c ? w[BYTE 1 FOR t]
    ALT
      WAIT NOW AFTER t
        out ! v[0 FOR 2]`,
];

module.exports = { NEWER_SAMPLES, inNewForms };
