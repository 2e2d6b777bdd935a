// Typed arithmetic, against an oracle that works on strings of bits and shares nothing with the lowering.
const fc = require('fast-check');
const { Random } = require('../../src/logic/random');
const { settings } = require('../support/property');
const { block } = require('./random-processes');
const { cases, verdict } = require('./support');

const WORD_BITS = 6;
const TYPES = { BYTE: 8, INT: WORD_BITS, INT16: 16, INT32: 32, INT64: 64 };
const INVALID = Symbol('a run-time error');

const least = (type) => (type === 'BYTE' ? 0n : -(2n ** BigInt(TYPES[type] - 1)));
const greatest = (type) => least(type) + 2n ** BigInt(TYPES[type]) - 1n;
const checked = (type, value) => (value < least(type) || value > greatest(type) ? INVALID : value);
const bitsOf = (type, value) => (value + 2n ** 200n).toString(2).slice(-TYPES[type]);
const fromBits = (type, bits) => BigInt(`0b${bits}`) + (bits[0] === '1' ? 2n * least(type) : 0n);
const modulo = (type, value) => fromBits(type, bitsOf(type, value));
const bitwise = (rule) => (type, a, b) =>
  fromBits(
    type,
    [...bitsOf(type, a)].map((bit, at) => Number(rule(bit === '1', bitsOf(type, b)[at] === '1'))).join(''),
  );
const shift = (move) => (type, a, places) =>
  places < 0 || places > TYPES[type] ? INVALID : fromBits(type, move(bitsOf(type, a), '0'.repeat(Number(places))));

const DYADIC = {
  '+': (type, a, b) => checked(type, a + b),
  '-': (type, a, b) => checked(type, a - b),
  '*': (type, a, b) => checked(type, a * b),
  '/': (type, a, b) => (b === 0n ? INVALID : checked(type, a / b)),
  '\\': (_, a, b) => (b === 0n ? INVALID : a % b),
  PLUS: (type, a, b) => modulo(type, a + b),
  MINUS: (type, a, b) => modulo(type, a - b),
  TIMES: (type, a, b) => modulo(type, a * b),
  '/\\': bitwise((a, b) => a && b),
  '\\/': bitwise((a, b) => a || b),
  '><': bitwise((a, b) => a !== b),
  '<<': shift((bits, zeros) => (bits + zeros).slice(-bits.length)),
  '>>': shift((bits, zeros) => (zeros + bits).slice(0, bits.length)),
};
const MONADIC = {
  '-': (type, a) => checked(type, -a),
  MINUS: (type, a) => modulo(type, -a),
  '~': (type, a) => bitwise((bit) => !bit)(type, a, 0n),
};
const TESTS = {
  '<': (_, a, b) => a < b,
  '=': (_, a, b) => a === b,
  AFTER: (type, a, b) => a !== b && bitsOf(type, a - b)[0] === '0',
};

/** Draws expressions, each with its value where every variable has the value in `values`. */
class Draw {
  constructor(seed) {
    this.random = new Random(seed);
    this.values = Object.fromEntries(Object.keys(TYPES).map((type) => [type, this.value(type)]));
  }

  value(type) {
    const near = BigInt(this.random.below(6));
    return this.random.pick([near, near, greatest(type) - near, least(type) + near, greatest(type) / 2n + near]);
  }

  /** With `bare`, the context gives the type, so no part of the expression need have one. */
  leaf(type, bare) {
    const value = this.value(type);
    const hexadecimal = `#${BigInt(`0b${bitsOf(type, value)}`)
      .toString(16)
      .toUpperCase()}`;
    const variable = { text: `v.${type}`, value: this.values[type] };
    const digits = value < 0n || this.random.chance(0.3) ? hexadecimal : String(value);
    if (bare && this.random.chance(0.6)) return { text: digits, value };
    return this.random.pick([
      variable,
      variable,
      variable,
      { text: `${digits}(${type})`, value },
      { text: `(MOSTPOS ${type})`, value: greatest(type) },
      { text: `(MOSTNEG ${type})`, value: least(type) },
    ]);
  }

  pair(type, depth, bare) {
    const pair = [this.expression(type, depth, bare), this.expression(type, depth, true)];
    return this.random.chance(0.5) ? pair : pair.toReversed();
  }

  expression(type, depth, bare) {
    const { random } = this;
    const applied = (text, parts, rule) => {
      const values = parts.map(({ value }) => value);
      return { text: `(${text})`, value: values.includes(INVALID) ? INVALID : rule(...values) };
    };
    const roll = depth === 0 ? 1 : random.fraction();
    if (roll < 0.6) {
      const operator = random.pick(Object.keys(DYADIC));
      const [a, b] = ['<<', '>>'].includes(operator)
        ? [this.expression(type, depth - 1, bare), this.leaf('INT', true)]
        : this.pair(type, depth - 1, bare);
      return applied(`${a.text} ${operator} ${b.text}`, [a, b], (x, y) => DYADIC[operator](type, x, y));
    }
    if (roll < 0.72) {
      const [operator, a] = [random.pick(Object.keys(MONADIC)), this.expression(type, depth - 1, bare)];
      return applied(`${operator} ${a.text}`, [a], (x) => MONADIC[operator](type, x));
    }
    const other = random.pick(Object.keys(TYPES));
    if (roll < 0.82) {
      const a = this.expression(other, depth - 1, other === 'INT');
      return applied(`${type} ${a.text}`, [a], (x) => checked(type, x));
    }
    if (roll >= 0.92) return this.leaf(type, bare);
    const [operator, [a, b]] = [random.pick(Object.keys(TESTS)), this.pair(other, depth - 1, false)];
    return applied(`${type} (${a.text} ${operator} ${b.text})`, [a, b], (x, y) => BigInt(TESTS[operator](other, x, y)));
  }

  /** Each context gives a literal its type in another way, and then stops unless `r` is `claimed`. */
  use(type, text, claimed) {
    const test = block('IF', block(`r = (${claimed})`, 'SKIP'));
    return this.random.pick([
      `${type} r:\n${block('SEQ', `r := ${text}`, test)}`,
      `VAL ${type} r IS ${text}:\n${test}`,
      `INITIAL ${type} r IS ${text}:\n${test}`,
      `VAL []${type} row IS [${text}, 0]:\nVAL r IS row[0]:\n${test}`,
      `${block(`PROC p (VAL ${type} r)`, test)}\n:\np (${text})`,
      `${type} FUNCTION f () IS ${text}:\nVAL r IS f ():\n${test}`,
      `DATA TYPE R\n  RECORD\n    BOOL b:\n    ${type} n:\n:\nVAL R all IS [TRUE, ${text}]:\nVAL r IS all[n]:\n${test}`,
      `CHAN OF BOOL; ${type} c:\n${type} r:\n${block('SEQ', block('PAR', `c ! TRUE; ${text}`, 'c ? ANY; r'), test)}`,
      `CHAN OF ${type} c:\n${type} r:\n${block('SEQ', block('PAR', `c ! ${text}`, 'c ? r'), test)}`,
    ]);
  }
}

const each = (write) => Object.keys(TYPES).map(write);
const STARTS = {
  'as constants': (values, body) =>
    `${each((type) => `VAL ${type} v.${type} IS ${values[type]}:`).join('\n')}\n${body}`,
  'as variables': (values, body) =>
    `${each((type) => `INITIAL ${type} v.${type} IS ${values[type]}:`).join('\n')}\n${body}`,
  // No test run comes upon these values by chance: the operands are symbols, and the solver alone decides.
  'as inputs that only the solver pins down': (values, body) => {
    const pinned = each((type) => `(v.${type} >= (${values[type]})) AND (v.${type} <= (${values[type]}))`).join(
      ' AND ',
    );
    const inputs = each((type) => `in.${type} ? v.${type}`);
    const main = block('SEQ', ...inputs, block('IF', block(pinned, body), block('TRUE', 'SKIP')));
    return `${each((type) => `${type} v.${type}:`).join('\n')}\n${main}`;
  },
};

test.each(Object.keys(STARTS))('an expression has the value that the oracle gives, with operands %s', async (start) => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.integer()), async (seed) => {
      const draw = new Draw(seed);
      const type = draw.random.pick(Object.keys(TYPES));
      const { text, value } = draw.expression(type, 2, true);
      const isRight = draw.random.chance(0.7);
      const claimed = value === INVALID ? 0n : isRight ? value : value ^ 1n;
      const expected = value === INVALID ? 'refuted: divergence' : isRight ? 'proved' : 'refuted: deadlock';
      const program = STARTS[start](draw.values, draw.use(type, text, claimed));
      seen.add(expected);
      expect(`${program}\n${await verdict(program, undefined, { wordBits: WORD_BITS })}`).toBe(
        `${program}\n${expected}`,
      );
    }),
    settings(50),
  );
  expect(seen.size).toBe(3);
});

describe('beside unbounded integers', () => {
  const withByte = (expression) => `INITIAL BYTE b IS 250:\nout ! INT (${expression})`;
  cases([
    ['a BYTE wraps', 'proved', withByte('10 PLUS b'), 'out ! 4'],
    ['a part that overflows is an error', 'refuted: divergence', withByte('(b + 6) - 6')],
    ['a converted BYTE is an INT', 'proved', withByte('(INT b) + 6'), 'out ! 256'],
    ['a number that is only compared need not fit', 'proved', withByte('b < 256'), 'out ! 1'],
    ['occam 1 computes in words', 'proved', "VAR x:\nSEQ\n  x := 'z' * 3\n  out ! x", 'out ! 366'],
  ]);
});
