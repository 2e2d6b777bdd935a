// Slices, retypings, records and messages, against oracles that keep plain bytes and lists of events.
const fc = require('fast-check');
const { Random } = require('../../src/logic/random');
const { settings } = require('../support/property');
const { block } = require('./random-processes');
const { check, verdict } = require('./support');

const BYTES = 8;
const WIDTHS = { BYTE: 1, INT16: 2, INT32: 4, INT64: 8 };

function forAll(runs, property) {
  const run = (seed) => property(new Random(seed));
  return fc.assert(fc.asyncProperty(fc.noBias(fc.integer()), run), settings(runs));
}

class Fault {}

/** Writes statements over views of one array, and does what each means to its bytes. A missing byte is unset. */
class Memory {
  constructor(random) {
    this.random = random;
    this.base = random.pick(Object.keys(WIDTHS));
    this.bytes = Array(BYTES).fill(undefined);
    this.lines = [];
    this.outputs = [];
  }

  /** As a constant, or worked out from `k`, which is 1. */
  number(value) {
    return this.random.chance(0.5) ? `(${value})` : `(k + (${value - 1}))`;
  }

  read(type, at) {
    const own = this.bytes.slice(at, at + WIDTHS[type]);
    if (own.includes(undefined)) throw new Fault();
    const value = own.reduceRight((total, byte) => total * 256n + byte, 0n);
    return type === 'BYTE' ? value : BigInt.asIntN(8 * WIDTHS[type], value);
  }

  write(type, at, value) {
    for (let k = 0; k < WIDTHS[type]; k++) this.bytes[at + k] = (value >> BigInt(8 * k)) & 255n;
  }

  /** Now and then it reaches one element too far. */
  slice(type, count) {
    const from = this.random.below(BYTES / WIDTHS[type] - count + 1) + Number(this.random.chance(0.03));
    const isInside = (from + count) * WIDTHS[type] <= BYTES;
    return { text: `[v FROM ${this.number(from)} FOR ${this.number(count)}]`, at: from * WIDTHS[type], isInside };
  }

  step(kind) {
    const { random } = this;
    const type = random.pick(Object.keys(WIDTHS));
    const width = WIDTHS[type];
    const count = 1 + random.below(BYTES / width);
    const [first, second] = [this.slice(type, count), this.slice(type, count)];
    const values = Array.from({ length: count }, () => BigInt(random.below(256) - (type === 'BYTE' ? 0 : 128)));
    const position = random.below(count);
    const text = {
      fill: `${first.text} := [${values.join(', ')}]`,
      copy: `${first.text} := ${second.text}`,
      read: `out ! INT ${first.text}[${this.number(position)}]`,
    }[kind];
    this.lines.push(`[]${type} v RETYPES store:\n${text}`);
    if (!first.isInside || (kind === 'copy' && !second.isInside)) throw new Fault();
    if (kind === 'read') this.outputs.push(this.read(type, first.at + position * width));
    else {
      const given = kind === 'fill' ? values : values.map((_, k) => this.read(type, second.at + k * width));
      for (const [k, value] of given.entries()) this.write(type, first.at + k * width, value);
    }
  }

  /** Says whether the run is free of errors. */
  run() {
    try {
      for (const kind of ['fill', 'fill', 'fill', 'fill', 'copy', 'read', 'read']) this.step(kind);
      return true;
    } catch (error) {
      if (error instanceof Fault) return false;
      throw error;
    }
  }
}

test('slices and retypings of an array are views of the same bytes', async () => {
  const seen = new Set();
  await forAll(30, async (random) => {
    const memory = new Memory(random);
    const isSound = memory.run();
    const isRight = !isSound || random.chance(0.7);
    const outputs = memory.outputs.map((value, at) => `out ! ${isRight || at === 0 ? value : value + 1n}`);
    const store = `[${BYTES / WIDTHS[memory.base]}]${memory.base} store:`;
    const program = `${store}\nINITIAL INT k IS 1:\n${block('SEQ', ...memory.lines)}`;
    const expected = !isSound ? 'refuted: divergence' : isRight ? 'proved' : 'refuted: refusal';
    seen.add(expected);
    const found = await verdict(program, block('SEQ', ...outputs, ...(isSound ? [] : ['out ! ANY'])));
    expect(`${program}\n${found}`).toBe(`${program}\n${expected}`);
  });
  expect(seen.size).toBe(3);
});

const RECORD = 'DATA TYPE PAIR\n  RECORD\n    BOOL flag:\n    [2]INT16 row:\n:';

/** For each type of item: the events of some value of it. */
const ITEMS = {
  INT: (random) => [random.below(5) - 2],
  BYTE: (random) => [random.pick([0, 1, 255])],
  BOOL: (random) => [random.chance(0.5)],
  '[2]INT': (random) => [random.below(3), random.below(3)],
  PAIR: (random) => [random.chance(0.5), -32768, random.below(3)],
  'BYTE::[]INT': (random) => [[0], [1, 7], [3, 0, 1, 2]][random.below(3)],
};

function written(type, events) {
  const words = events.map((event) => String(event).toUpperCase());
  if (type === 'PAIR') return `[${words[0]}, [${words.slice(1)}]]`;
  if (type.includes('::')) return `${words[0]}::[${[...words.slice(1), 9]}]`;
  return type === '[2]INT' ? `[${words}]` : words[0];
}

test('a relay passes on each message of a variant protocol, an event for each word', () =>
  forAll(25, async (random) => {
    const variants = ['first', 'second', 'third'].map((tag) => ({
      tag,
      types: Array.from({ length: random.below(3) }, () => random.pick(Object.keys(ITEMS))),
    }));
    const sent = Array.from({ length: 3 }, () => random.pick(variants)).map(({ tag, types }) => {
      const values = types.map((type) => ITEMS[type](random));
      return {
        text: [tag, ...types.map((type, at) => written(type, values[at]))].join('; '),
        events: [tag, ...values.flat()],
      };
    });
    const handled = variants.filter(() => random.chance(0.85));
    const cases = handled.map(({ tag, types }) => {
      const names = types.map((type, at) => (type.includes('::') ? `n${at}::v${at}` : `v${at}`));
      const locals = types.map((type, at) =>
        type.includes('::') ? `BYTE n${at}:\n[3]INT v${at}:` : `${type} v${at}:`,
      );
      const message = [tag, ...names].join('; ');
      return [...locals, block(message, `out ! ${message}`)].join('\n');
    });
    const input = block('link ? CASE', ...cases);
    const relay = block('SEQ i = 0 FOR 3', random.chance(0.5) && cases.length > 0 ? block('ALT', input) : input);
    const protocol = block(
      'PROTOCOL P',
      block('CASE', ...variants.map(({ tag, types }) => [tag, ...types].join('; '))),
    );
    const sender = block('SEQ', ...sent.map(({ text }) => `link ! ${text}`));
    const main = block(
      'PROC main (CHAN OF P out)',
      'CHAN OF P link:',
      block('SEQ', block('PAR', sender, relay), 'STOP'),
    );
    const program = `${RECORD}\n${protocol}\n:\n${main}\n:`;

    // The run always deadlocks, so the counterexample is its whole trace.
    const lost = sent.findIndex(({ events }) => !handled.some(({ tag }) => tag === events[0]));
    const events = sent.slice(0, lost < 0 ? undefined : lost).flatMap((message) => message.events);
    const { reason, counterexample, diagnostics } = await check(program);
    const found = counterexample?.trace.map(({ value }) => value) ?? diagnostics[0]?.message;
    expect([program, reason, found]).toEqual([program, 'deadlock', events]);
  }));
