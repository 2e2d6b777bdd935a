// Small random processes that keep the sharing rules by construction, and their text.
const { Random } = require('../../src/logic/random');

/** What a process may use: `a` and `b` are inputs, `c` and `d` outputs. */
const WHOLE = { inputs: ['a', 'b'], outputs: ['c', 'd'], writes: ['x', 'y'], reads: ['x', 'y'], level: 0 };

class Generator {
  /** With `endless`, a loop may also go on for ever, with or without communication. */
  constructor(seed, endless = false) {
    this.random = new Random(seed);
    this.endless = endless;
  }

  atom({ reads }) {
    return reads.length > 0 && this.random.chance(0.6) ? this.random.pick(reads) : this.random.pick([-1, 0, 1]);
  }

  expression(rights) {
    return this.random.chance(0.15)
      ? [this.atom(rights), this.random.pick(['+', '-']), this.atom(rights)]
      : this.atom(rights);
  }

  condition(rights) {
    return this.random.chance(0.5) ? true : [this.atom(rights), this.random.pick(['=', '<']), this.atom(rights)];
  }

  /** The last channel is the newest, which has a partner in the nearest PAR. */
  channel(channels) {
    return this.random.chance(0.5) ? channels.at(-1) : this.random.pick(channels);
  }

  input({ inputs, writes }) {
    return { channel: this.channel(inputs), variable: this.random.chance(0.7) ? this.random.pick(writes) : undefined };
  }

  primitive(rights) {
    const { random } = this;
    const roll = random.fraction();
    if (roll < 0.35 && rights.inputs.length > 0) return { kind: 'input', ...this.input(rights) };
    if (roll < 0.75 && rights.outputs.length > 0)
      return {
        kind: 'output',
        channel: this.channel(rights.outputs),
        value: random.chance(0.2) ? undefined : this.expression(rights),
      };
    if (roll < 0.88 && rights.writes.length > 0)
      return { kind: 'assign', variable: random.pick(rights.writes), value: this.expression(rights) };
    return { kind: random.pick(['SKIP', 'SKIP', 'SKIP', 'SKIP', 'STOP', 'STOP', 'spin']) };
  }

  /** Shares the rights between two branches, with a new channel from the first to the second. */
  split({ inputs, outputs, writes, reads, level }) {
    const left = new Set([...inputs, ...outputs, ...writes].filter(() => this.random.chance(0.5)));
    const channel = `m${level}`;
    const shares = [true, false].map((isLeft) => {
      const own = (name) => left.has(name) === isLeft;
      return {
        inputs: [...inputs.filter(own), ...(isLeft ? [] : [channel])],
        outputs: [...outputs.filter(own), ...(isLeft ? [channel] : [])],
        writes: writes.filter(own),
        reads: reads.filter((name) => own(name) || !writes.includes(name)),
        level: level + 1,
      };
    });
    return { channel, shares };
  }

  guards(depth, rights) {
    return Array.from({ length: 1 + this.random.below(3) }, () => ({
      condition: this.condition(rights),
      ...(rights.inputs.length > 0 && this.random.chance(0.65) && this.input(rights)),
      body: this.process(depth - 1, rights),
    }));
  }

  process(depth, rights = WHOLE) {
    const { random } = this;
    const part = (own = rights) => this.process(depth - 1, own);
    const roll = depth <= 0 ? 1 : random.fraction();
    if (roll < 0.27) return { kind: 'SEQ', parts: [part(), part()] };
    if (roll < 0.47) return { kind: 'ALT', guards: this.guards(depth, rights) };
    if (roll < 0.57)
      return { kind: 'IF', choices: [0, 1].map(() => ({ condition: this.condition(rights), body: part() })) };
    if (roll < 0.8 && rights.level < 3) {
      const { channel, shares } = this.split(rights);
      return { kind: 'PAR', channel, leftOwns: shares[0].writes, parts: shares.map(part) };
    }
    if (roll < 0.92 && this.endless) return { kind: 'WHILE', condition: this.condition(rights), body: part() };
    if (roll < 0.85 && rights.writes.length > 0) {
      const variable = random.pick(rights.writes);
      const body = this.primitive({ ...rights, writes: rights.writes.filter((name) => name !== variable) });
      const step = { kind: 'assign', variable, value: [variable, '+', 1] };
      return { kind: 'WHILE', condition: [variable, '<', 0], body: { kind: 'SEQ', parts: [body, step] } };
    }
    return this.primitive(rights);
  }

  /** A process with few enough communications for its traces to be listed. */
  small(depth) {
    const process = this.process(depth);
    const [communications, loops] = [/[?!]/g, /WHILE \(/g].map((mark) => show(process).match(mark)?.length ?? 0);
    return communications + loops <= 6 ? process : this.small(depth);
  }

  /** Two processes, of which the first often refines the second, and often nearly does. */
  pair(depth) {
    const [one, other] = [this.small(depth), this.small(depth - 1)];
    const either = { kind: 'ALT', guards: [one, other].map((body) => ({ condition: true, body })) };
    const loosened = JSON.parse(JSON.stringify(one), (_, part) => {
      if (part?.kind === 'output' && this.random.chance(0.4)) return { ...part, value: undefined };
      if (part?.kind === 'SEQ' && this.random.chance(0.15)) return { ...part, parts: part.parts.toReversed() };
      if (part?.kind === 'ALT' && this.random.chance(0.5))
        return {
          ...part,
          guards: [...part.guards, { condition: true, body: { ...part, guards: part.guards.slice(1) } }],
        };
      return part;
    });
    return this.random.pick([
      [one, either],
      [either, one],
      [one, loosened],
      [one, loosened],
      [loosened, one],
      [one, other],
    ]);
  }
}

function showExpression(expr) {
  if (Array.isArray(expr)) return `(${showExpression(expr[0])} ${expr[1]} ${showExpression(expr[2])})`;
  return expr === undefined ? 'ANY' : expr === true ? 'TRUE' : expr < 0 ? `(${expr})` : String(expr);
}

function block(head, ...parts) {
  return [head, ...parts.map((part) => part.replace(/^/gm, '  '))].join('\n');
}

function show(process) {
  const { kind, channel, variable, value } = process;
  switch (kind) {
    case 'spin':
      return block('WHILE TRUE', 'SKIP');
    case 'assign':
      return `${variable} := ${showExpression(value)}`;
    case 'input':
      return `${channel} ? ${variable ?? 'ANY'}`;
    case 'output':
      return `${channel} ! ${showExpression(value)}`;
    case 'SEQ':
      return block(kind, ...process.parts.map(show));
    case 'PAR':
      return `CHAN ${channel}:\n${block(kind, ...process.parts.map(show))}`;
    case 'IF':
      return block(kind, ...process.choices.map(({ condition, body }) => block(showExpression(condition), show(body))));
    case 'ALT': {
      const head = (guard) =>
        `${showExpression(guard.condition)} & ${guard.channel ? show({ ...guard, kind: 'input' }) : 'SKIP'}`;
      return block(kind, ...process.guards.map((guard) => block(head(guard), show(guard.body))));
    }
    case 'WHILE':
      return block(`WHILE ${showExpression(process.condition)}`, show(process.body));
    default:
      return kind;
  }
}

module.exports = { Generator, WHOLE, block, show, showExpression };
