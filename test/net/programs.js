// Random programs that draw on every construct of the language, each with a specification whose truth is known.
// The starts are few and pinned by `pre`, and every loop and recursion is short, so reference.js can make every run.
const { Random } = require('../../src/logic/random');
const { Broken, TooLarge, everyRun, parse, setOf, show } = require('./reference');

const TYPES = {
  int: 'int',
  bool: 'bool',
  array: 'array of int',
  table: 'array of array of int',
  set: 'set of int',
  box: 'box',
  rose: 'rose',
};
const GLOBALS = { x: 'int', y: 'int', p: 'bool', a: 'array', b: 'array', m: 'table', s: 'set', t: 'box', r: 'rose' };
const DECLARED = {
  box: 'type box = none | box(items: array of int, weight: nat)',
  rose: `type rose = rose(label: int, kids: array of rose)
function total(w: rose): int = label(w) + (sum k : 0 <= k < #kids(w) : total(kids(w)[k]));`,
};

// In a form, `<int>` is an expression of that type, `<v>` a new bound variable, and `<k>` a small natural number.
// A form is used only if the problem has every type that it names.
const RANGES = ['0 <= <v> < <k>', '0 <= <v> < #<array>', '-1 <= <v> <= <k> and <v> != <k>', '<k> <= <v> < 3'];
const FORMS = {
  int: [
    ...['+', '-', '*', '/', '%', '↑', '↓'].map((sign) => `(<int> ${sign} <int>)`),
    ...['(<int> ^ <k>)', '(2 ^ (<k> - 1))', '(-<int>)', 'abs(<int>)', 'min(<int>, <int>)', 'max(<int>, <int>)', 'N'],
    ...[
      '#<array>',
      '<array>[<k>]',
      '<array>[0]',
      '#<set>',
      '#<table>',
      'weight(<box>)',
      'label(<rose>)',
      'total(<rose>)',
    ],
    ...['sum', 'product', 'max', 'min'].map((word) => `(${word} <v> : <range> : <inner int>)`),
    '(count <v> : <range> : <inner bool>)',
    '(max <v>, w : 0 <= <v> < w < <k> + 1 : <inner int> - w)',
    '(sum <v>, w : 0 <= <v> <= w < <k> : <inner int> + w)',
  ],
  bool: [
    ...['<', '<=', '=', '!=', '>', '>='].map((sign) => `(<int> ${sign} <int>)`),
    ...['and', 'or', '=>', '<=>'].map((sign) => `(<bool> ${sign} <bool>)`),
    ...['array', 'table', 'set', 'box', 'rose'].flatMap((type) => [
      `(<${type}> = <${type}>)`,
      `(<${type}> != <${type}>)`,
    ]),
    ...[
      '(not <bool>)',
      '(<int> <= <int> < <int>)',
      'perm(<array>, <array>)',
      'perm(<table>, <table>)',
      'prefix(<array>, <array>)',
    ],
    ...[
      '(<int> in <array>)',
      '(<int> ∉ <array>)',
      '(<array> in <table>)',
      '(<int> in <set>)',
      '(<set> <= <set>)',
      '(<set> > <set>)',
    ],
    ...['(<box> is box)', '(<box> is none)', '({<box>} = {<box>, <box>})', '(<array> in {<array>})'],
    ...['forall', 'exists'].flatMap((word) => [
      `(${word} <v> : <range> : <inner bool>)`,
      `(${word} <v> : <v> in <set> : <inner bool>)`,
      `(${word} <v> : <v> in <array> : <inner bool>)`,
      `(${word} (<v bool> : bool) : true : <inner bool>)`,
      `(${word} (<v array> : array of int) : #<v array> = 0 : <inner bool>)`,
      ...['array', 'set', 'box', 'rose'].map(
        (type) =>
          `(${word} (<v ${type}> : ${TYPES[type]}) : <v ${type}> = <${type}> or <v ${type}> = <${type}> : <inner bool>)`,
      ),
    ]),
  ],
  array: [
    ...['[<int>]', '[<int>, <int>]', '(<array> ++ <array>)', '<array>[<k>..]', '<array>[..<k>]', '<array>[<k>..<k>]'],
    ...['array(<k>, <int>)', 'array(<k> - 1, <int>)', '<array>[<k> := <int>]', 'items(<box>)', '<table>[0]'],
  ],
  table: [
    '[<array>]',
    '[<array>, <array>]',
    '(<table> ++ <table>)',
    'array(<k>, <array>)',
    '<table>[0 := <array>]',
    '<table>[<k>..]',
  ],
  set: ['{<int>}', '{<int>, <int>}', '(<set> + <set>)', '(<set> * <set>)', '(<set> - <set>)'],
  box: ['none', 'box(<array>, <k>)', 'box(<array>, <int>)'],
  rose: ['rose(<int>, [])', 'rose(<int>, [<rose>])', 'rose(<int>, kids(<rose>) ++ [<rose>])', 'kids(<rose>)[0]'],
};

class Writer {
  constructor(random) {
    this.random = random;
    const extras = ['table', 'set', 'box', 'rose'].filter(() => random.chance(0.3));
    this.types = ['int', 'bool', 'array', ...extras];
    this.globals = Object.entries(GLOBALS).filter(([, type]) => this.types.includes(type));
    this.functions = [];
    this.procedures = [];
    this.count = 0;
  }

  value(type, depth = 0) {
    const { random } = this;
    const some = (element, most = 3) =>
      Array.from({ length: random.below(most + 1) }, () => this.value(element, depth + 1));
    return {
      int: () => BigInt(random.below(5) - 1),
      bool: () => random.chance(0.5),
      array: () => some('int'),
      table: () => some('array', 2),
      set: () => setOf(some('int')),
      box: () =>
        random.chance(0.25)
          ? { tag: 'none', fields: [] }
          : { tag: 'box', fields: [some('int', 2), BigInt(random.below(2))] },
      rose: () => ({ tag: 'rose', fields: [this.value('int'), some('rose', 2 - Math.min(depth, 2))] }),
    }[type]();
  }

  /** `scope` lists the names that may be read, with their types. */
  expression(type, scope, depth) {
    const { random } = this;
    const names = scope.filter((each) => each[1] === type);
    if (depth <= 0 || random.chance(0.15)) {
      if (names.length > 0 && random.chance(0.8)) return random.pick(random.chance(0.5) ? names.slice(-1) : names)[0];
      return type === 'table' ? `[${show(this.value('array'))}]` : `(${show(this.value(type))})`;
    }
    const calls = this.functions.filter((each) => each.type === type).map(({ name }) => `${name}(<k>, <array>)`);
    const isAtHand = (form) =>
      [...form.matchAll(/<(?:v )?(table|set|box|rose)>/g)].every(([, each]) => this.types.includes(each));
    const form = random.pick([
      ...FORMS[type].filter(isAtHand),
      ...calls,
      ...calls,
      `(if <bool> then <${type}> else <${type}>)`,
    ]);
    const bound = [`v${this.count++}`, /<v (\w+)>/.exec(form)?.[1] ?? 'int'];
    return form.replace('<range>', random.pick(RANGES)).replace(/<(v|inner|(?=\w)) ?(\w*)>/g, (_, role, wanted) => {
      if (role === 'v') return bound[0];
      if (wanted === 'k')
        return random.chance(0.5) ? String(random.below(3)) : `(${this.expression('int', scope, 0)} % 3)`;
      return this.expression(wanted, role === 'inner' ? [...scope, bound] : scope, depth - 1 - random.below(2));
    });
  }

  /** A function that recurs on its first parameter, and whose body may use any form. */
  addFunction() {
    const [name, type] = [`f${this.functions.length}`, this.random.pick(this.types)];
    const scope = [
      ['j', 'int'],
      ['c', 'array'],
    ];
    const again = [`${name}(j - 1, ${this.expression('array', scope, 1)})`, type];
    const [base, step] = [this.expression(type, scope, 2), this.expression(type, [...scope, again], 1)];
    this.functions.push({
      name,
      type,
      text: `function ${name}(j: int, c: array of int): ${TYPES[type]} = if j <= 0 then ${base} else ${step};`,
    });
  }

  /** It may call itself once, on a smaller number. Its free names may mean a caller's locals. */
  addProcedure() {
    const { random } = this;
    const [name, type] = [`P${this.procedures.length}`, random.chance(0.7) ? random.pick(this.types) : undefined];
    const result = type ? [['out', type]] : [];
    const place = {
      reads: [...this.globals, ['d', 'int'], ...result],
      writes: [...this.globals, ...result],
      result: type,
    };
    const start =
      type && (type !== 'bool' || random.chance(0.5)) ? `out := ${this.expression(type, this.globals, 0)}; ` : '';
    const again = random.chance(0.4)
      ? `; if d > 0 then ${type ? random.pick(['out := ', 'return ']) : ''}${name}(d - 1) end`
      : '';
    const post =
      type && random.chance(0.3) ? ` { post out' = out' and ${this.claim([...this.globals, ["out'", type]])} }` : '';
    const head = `proc ${name}(d: int)${type ? ` returns (out: ${TYPES[type]})` : ''}${post}`;
    this.procedures.push({ name, type, text: `${head} = ${start}${this.statement(place, 2)}${again} end` });
  }

  /** Mostly true. */
  claim(scope) {
    return `(${this.expression('bool', scope, 1)} or ${this.expression('bool', scope, 1)})`;
  }

  simple({ reads, writes, result }) {
    const { random } = this;
    const of = (type, depth = 2) => this.expression(type, reads, depth);
    const [name, type] = random.pick(writes);
    const assign = () => `${name} := ${of(type)}`;
    const calls = this.procedures.map((each) => () => {
      const target = each.type && random.pick(writes.filter((other) => other[1] === each.type))[0];
      return `${target ? `${target} := ` : ''}${each.name}(${of('int', 0)} % 3)`;
    });
    const rare = [
      () => `x, a[${of('int', 0)} % 2] := ${of('int', 1)}, ${of('int', 1)}`,
      () => `n := ${of('int', 1)}`,
      () => 'p := ?',
      () => `p : [${this.claim(reads)}, p' or ${of('bool', 1)}]`,
      () => `assert ${this.claim(reads)}`,
      () => `Grows(${of('int', 1)} % 4 - ${random.below(2)})`,
      () => `g := g + ${of('int')}`,
      () => random.pick(['skip', 'skip', 'abort']),
    ];
    const leave = () => `if ${of('bool', 1)} then return ${result && random.chance(0.7) ? of(result, 1) : ''} end`;
    return random.pick([
      assign,
      assign,
      assign,
      assign,
      leave,
      leave,
      ...calls,
      ...calls,
      random.pick(rare),
      random.pick(rare),
    ])();
  }

  statement(place, depth) {
    const { random } = this;
    if (depth === 0) return this.simple(place);
    const of = (type, deep = 1, { reads } = place) => this.expression(type, reads, deep);
    const inner = (where = place) => `(${this.statement(where, depth - 1 - random.below(Math.min(2, depth)))})`;
    const k = `k${this.count++}`;
    const counting = { ...place, reads: [...place.reads, [k, 'int']] };
    const notes = (bound) =>
      `${random.chance(0.3) ? `{ inv ${this.claim(counting.reads)} } ` : ''}${random.chance(0.3) ? `{ bound ${bound} - ${random.below(3)} } ` : ''}`;
    const counter = `local ${k} : int; ${k} := ${of('int', 0)} % 3;`;
    // A local of a global's name is what callees and later rounds of a `mu` then mean by it.
    const [name, type] = random.pick(this.globals);
    const hiding = () =>
      `local ${name} : ${TYPES[type]}; ${name} := ${this.expression(
        type,
        place.reads.filter((each) => each[0] !== name),
        1,
      )};`;
    return random.pick([
      () => `${inner()}; ${inner()}`,
      () => `${inner()}; ${inner()}; ${inner()}`,
      () => `(${inner()} |~| ${inner()})`,
      () => `if ${of('bool')} then ${inner()} else ${inner()} end`,
      () => `if ${of('bool')} -> ${inner()} [] ${this.claim(place.reads)} -> ${inner()} fi`,
      () => `${notes(`4 - ${k}`)}for ${k} in ${of('int', 0)} % 2..${of('int', 0)} % 4 do ${inner(counting)} end`,
      () => `(${counter} ${notes(k)}do ${k} > 0 -> ${inner(counting)}; ${k} := ${k} - 1 [] ${k} > 1 -> ${k} := 0 od)`,
      () =>
        `(${counter} mu X${k} :: ${inner(counting)}; if ${k} > 0 then ${k} := ${k} - 1; ${random.chance(0.6) ? hiding() : ''} X${k}; ${inner()} end end)`,
      () => `(${hiding()} ${inner()})`,
      () => `(local ${k} : bool; ${inner({ ...place, reads: [...place.reads, [k, 'bool']] })})`,
    ])();
  }

  program() {
    const { random } = this;
    for (let left = random.below(3); left > 0; left--) this.addFunction();
    for (let left = random.chance(0.5) ? 0 : 1 + random.below(2); left > 0; left--) this.addProcedure();
    const place = { reads: [['n', 'int'], ...this.globals], writes: this.globals };
    const [name, type] = random.pick(this.globals);
    const body = random.chance(0.3)
      ? `${name} := ${this.expression(type, place.reads, 3)}`
      : this.statement(place, 1 + random.below(3));
    const whole = random.chance(0.15)
      ? random.pick([`fork(z := 1); ${body}`, `atomic ${body} end`, `await true then ${body} end`])
      : body;
    const own = [
      'ghost var g : int',
      ...(whole.includes('Grows') || this.procedures.some(({ text }) => text.includes('Grows'))
        ? ['lemma Grows(j: int) { pre j >= 0 } { post j < j + 1 }']
        : []),
      ...this.procedures.map(({ text }) => text),
    ];
    const shared = [
      ...this.types.flatMap((each) => DECLARED[each] ?? []),
      'const N = 1 + 1',
      `var n : nat, z, start : int, ${this.globals.map(([each, its]) => `${each} : ${TYPES[its]}`).join(', ')}`,
      ...this.functions.map(({ text }) => text),
    ];
    return { shared: shared.join('\n'), text: `${own.join('\n')}\n${whole}` };
  }
}

/** Says that the place has the value, often part by part, which leaves the solver's cells beyond an array's end open. */
function pinned(place, value, random) {
  if (random.chance(0.4) || typeof value !== 'object' || value.members || value.tag === 'none')
    return `${place} = ${show(value)}`;
  if (Array.isArray(value))
    return [`#${place} = ${value.length}`, ...value.map((item, at) => pinned(`${place}[${at}]`, item, random))].join(
      ' and ',
    );
  const fields = value.tag === 'box' ? ['items', 'weight'] : ['label', 'kids'];
  return [
    `${place} is ${value.tag}`,
    ...fields.map((field, at) => pinned(`${field}(${place})`, value.fields[at], random)),
  ].join(' and ');
}

function attempt(random) {
  const writer = new Writer(random);
  const { shared, text } = writer.program();
  const file = parse(`${shared}\n${text}`);
  const used = writer.globals.filter(([name]) => new RegExp(`\\b${name}\\b`).test(text));
  const starts = Array.from({ length: 1 + random.below(2) }, () =>
    Object.fromEntries(writer.globals.map(([name, type]) => [name, writer.value(type)])),
  );
  const runs = starts.map((start) =>
    everyRun(file, { ...start, n: 1n, z: 0n, g: 0n }, (run) => run.body(file.program)),
  );
  const fails = runs.flat().includes(Broken);
  if (used.length === 0 || (fails && random.chance(0.85))) return undefined;
  const changed = used.filter(([name]) =>
    runs.some((outcomes, at) =>
      outcomes.some((end) => end !== Broken && show(end.state[name]) !== show(starts[at][name])),
    ),
  );
  if (!fails && changed.length === 0 && random.chance(0.9)) return undefined;
  const watched = (changed.length > 0 ? changed : used).slice(0, 3).map(([name]) => name);
  const ends = runs.map((outcomes) => [
    ...new Set(
      outcomes
        .filter((end) => end !== Broken)
        .map(({ state }) => watched.map((name) => `${name}' = ${show(state[name])}`).join(' and ')),
    ),
  ]);
  // A false claim rules out just one of the results, which is what an unsound prover is most likely to grant.
  const isFalse = !fails && random.chance(0.5);
  const post = fails
    ? 'true'
    : isFalse
      ? `start = 0 => not (${random.pick(ends[0])})`
      : ends.map((each, at) => `(start = ${at} => ${each.join(' or ')})`).join(' and ');
  const pre = `n = 1 and (${starts.map((start, at) => [`start = ${at}`, ...used.map(([name]) => pinned(name, start[name], random))].join(' and ')).join(' or ')})`;
  const clauses = random.chance(0.05) ? `st and ${pre} => st' and (${post})` : `pre ${pre}\npost ${post}`;
  return { implementation: text, specification: `${shared}\n${clauses}`, holds: !fails && !isFalse };
}

/** `holds` says whether the implementation refines the specification. */
function problemFrom(seed) {
  for (const random = new Random(seed); ; ) {
    try {
      const problem = attempt(random);
      if (problem) return problem;
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
    }
  }
}

module.exports = { problemFrom };
