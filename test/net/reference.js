// The language's meaning, written afresh on the syntax tree. It shares only the parser with the product, so it checks the
// lowering too. Scope is one stack of bindings, and `return` is an exception.
const { parseProgram } = require('../../src/syntax/gcl/parse');

/** Ends a run that fails. */
class Broken {}
/** Ends a run that is none: its choices do not meet a specification statement. */
class Blocked {}
/** The program is beyond this interpreter, which tries only small numbers for a bound variable. */
class TooLarge {}
class Return {}

const WINDOW = Array.from({ length: 18 }, (_, k) => BigInt(k - 3));

// A set is { members }, in order, and a value of a data type is { tag, fields }.
function show(value) {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (value.members) return `{${value.members.map(show).join(', ')}}`;
  if (value.tag) return value.fields.length > 0 ? `${value.tag}(${value.fields.map(show).join(', ')})` : value.tag;
  return String(value);
}
const same = (a, b) => show(a) === show(b);
const itemsOf = (value) => value.members ?? value;
const has = (collection, value) => itemsOf(collection).some((item) => same(item, value));
const setOf = (items) => ({
  members: [...new Map(items.map((item) => [show(item), item]))].sort().map(([, item]) => item),
});
const subset = (a, b) => a.members.every((item) => has(b, item));

function need(condition) {
  if (!condition) throw new Broken();
}

function modest(value) {
  if (Array.isArray(value) ? value.length > 12 : value > 10n ** 9n || value < -(10n ** 9n)) throw new TooLarge();
  return value;
}

function remainder(a, b) {
  need(b !== 0n);
  return ((a % b) + (b < 0n ? -b : b)) % b;
}

function inRange(array, position) {
  need(position >= 0n && position < array.length);
  return Number(position);
}

function fitted(value, type) {
  if (type?.text === 'nat') need(value >= 0n);
  if (type?.element) for (const item of itemsOf(value)) fitted(item, type.element);
  return value;
}

const larger = (a, b) => [a, b][Number(a < b)];
const smaller = (a, b) => [a, b][Number(a > b)];
const STRICT = {
  '+': (a, b) => (a.members ? setOf([...a.members, ...b.members]) : a + b),
  '-': (a, b) => (a.members ? setOf(a.members.filter((item) => !has(b, item))) : a - b),
  '*': (a, b) => (a.members ? setOf(a.members.filter((item) => has(b, item))) : modest(a * b)),
  '/': (a, b) => (a - remainder(a, b)) / b,
  '%': remainder,
  '^': (a, b) => need(b >= 0n) ?? modest(a ** BigInt(modest(Array(Number(smaller(b, 99n)))).length)),
  '↑': larger,
  '↓': smaller,
  '++': (a, b) => modest([...a, ...b]),
  '<=>': (a, b) => a === b,
  negate: (a) => -a,
  not: (a) => !a,
  length: (a) => BigInt(itemsOf(a).length),
  index: (a, i) => a[inRange(a, i)],
  update: (a, i, value) => a.with(inRange(a, i), value),
  slice: (a, i, j = BigInt(a.length)) => need(0n <= i && i <= j && j <= a.length) ?? a.slice(Number(i), Number(j)),
  list: (...items) => items,
  set: (...items) => setOf(items),
};
const BUILTINS = {
  abs: (a) => larger(a, -a),
  max: larger,
  min: smaller,
  array: (n, item) => need(n >= 0n) ?? modest(Array(Number(smaller(n, 99n)))).fill(item),
  perm: (a, b) => same(a.map(show).sort(), b.map(show).sort()),
  prefix: (a, b) => same(a, b.slice(0, a.length)),
};
const RELATIONS = {
  '=': same,
  '!=': (a, b) => !same(a, b),
  '<=': (a, b) => (a.members ? subset(a, b) : a <= b),
  '<': (a, b) => RELATIONS['<='](a, b) && !same(a, b),
  '>=': (a, b) => RELATIONS['<='](b, a),
  '>': (a, b) => RELATIONS['<'](b, a),
  in: (a, b) => has(b, a),
  '∉': (a, b) => !has(b, a),
};
const FOLDS = {
  forall: (values) => values.every(Boolean),
  exists: (values) => values.some(Boolean),
  count: (values) => BigInt(values.filter(Boolean).length),
  sum: (values) => values.reduce((a, b) => a + b, 0n),
  product: (values) => values.reduce((a, b) => modest(a * b), 1n),
  max: (values) => need(values.length > 0) ?? values.reduce(larger),
  min: (values) => need(values.length > 0) ?? values.reduce(smaller),
};
/** For each type, a value that no generated expression has. */
const STRANGERS = {
  array: [77n],
  set: setOf([77n]),
  box: { tag: 'box', fields: [[77n], 0n] },
  rose: { tag: 'rose', fields: [77n, []] },
};

function partsOf(expression) {
  return [
    expression,
    ...[...(expression.args ?? []), expression.range, expression.body].filter(Boolean).flatMap(partsOf),
  ];
}

class Run {
  constructor(file, state, choose) {
    const typeOf = (name) => file.declarations.find((each) => each.name.text === name && each.type)?.type;
    this.declared = (kind, name) => file.declarations.find((each) => each.kind === kind && each.name.text === name);
    this.variants = file.declarations.flatMap((each) => each.variants ?? []);
    this.stack = Object.entries(state).map(([name, value]) => ({ name, value, type: typeOf(name) }));
    this.choose = choose;
    this.recursions = new Map();
  }

  cell(name) {
    return this.stack.findLast((each) => each.name === name);
  }

  within(cells, work) {
    const { length } = this.stack;
    this.stack.push(...cells);
    try {
      return work();
    } finally {
      this.stack.length = length;
    }
  }

  passed(parameters, args) {
    return parameters.map(({ name, type }, at) => ({
      name: name.text,
      type,
      value: fitted(this.value(args[at]), type),
    }));
  }

  /** Beyond the window, a generated range holds only for values that it names. */
  domain({ name, type }, quantifier) {
    if (type?.text === 'bool') return [false, true];
    const isOwn = (part) => part.kind === 'name' && part.name.text === name.text;
    const named = partsOf(quantifier.range).flatMap(({ kind, relations, args }) => {
      if (kind !== 'chain' || !isOwn(args[0]) || !['=', 'in'].includes(relations[0])) return [];
      return relations[0] === '=' ? [this.value(args[1])] : itemsOf(this.value(args[1]));
    });
    const others = type ? [STRANGERS[type.text ?? type.kind], ...(type.kind === 'array' ? [[]] : [])] : WINDOW;
    return setOf([...others, ...named]).members;
  }

  quantified(quantifier, [binder, ...others]) {
    if (!binder) return this.value(quantifier.range) ? [this.value(quantifier.body)] : [];
    return this.domain(binder, quantifier).flatMap((value) =>
      this.within([{ name: binder.name.text, value }], () => this.quantified(quantifier, others)),
    );
  }

  applied({ name: { text }, args }) {
    const callee = this.declared('function', text);
    if (callee)
      return fitted(
        this.within(this.passed(callee.parameters, args), () => this.value(callee.body)),
        callee.result,
      );
    for (const { name, fields } of this.variants) {
      if (name.text === text) return { tag: text, fields: this.passed(fields, args).map(({ value }) => value) };
      const at = fields.findIndex((field) => field.name.text === text);
      const whole = at >= 0 && this.value(args[0]);
      if (whole) return need(whole.tag === name.text) ?? whole.fields[at];
    }
    return BUILTINS[text](...args.map((arg) => this.value(arg)));
  }

  value(expression) {
    const { kind, args, name, relations } = expression;
    const at = (position) => this.value(args[position]);
    if (kind in STRICT) return STRICT[kind](...args.map((arg) => this.value(arg)));
    if (kind in FOLDS) return FOLDS[kind](this.quantified(expression, expression.binders));
    switch (kind) {
      case 'literal':
        return expression.value;
      case 'name': {
        const cell = this.cell(expression.primed ? `${name.text}'` : name.text);
        const named = this.declared('value', name.text);
        return cell ? cell.value : named ? this.value(named.value) : { tag: name.text, fields: [] };
      }
      case 'call':
        return this.applied(expression);
      case 'and':
        return args.every((arg) => this.value(arg));
      case 'or':
        return args.some((arg) => this.value(arg));
      case '=>':
        return !at(0) || at(1);
      case 'if':
        return at(at(0) ? 1 : 2);
      default:
        return relations.every((relation, k) =>
          relation === 'is' ? at(k).tag === args[k + 1].name.text : RELATIONS[relation](at(k), at(k + 1)),
        );
    }
  }

  holds(claim) {
    try {
      return this.value(claim);
    } catch (error) {
      if (error instanceof Broken) return false;
      throw error;
    }
  }

  store(targets, values) {
    const paths = targets.map(({ indices }) => indices.map((each) => this.value(each)));
    const put = (whole, [position, ...deeper], value) =>
      position === undefined
        ? value
        : whole.with(inRange(whole, position), put(whole[Number(position)], deeper, value));
    for (const [at, { name }] of targets.entries()) {
      const cell = this.cell(name.text);
      cell.value = fitted(put(cell.value, paths[at], values[at]), cell.type);
    }
  }

  /** Only a `bool` is ever read before it is assigned. */
  fresh(name, type) {
    return { name: name.text, type, value: type?.text === 'bool' ? this.choose([false, true]) : undefined };
  }

  /** Runs a body that `return` may end. */
  body(command, results = []) {
    const outer = [this.results, this.recursions];
    [this.results, this.recursions] = [results, new Map()];
    try {
      this.execute(command);
    } catch (error) {
      if (!(error instanceof Return)) throw error;
    } finally {
      [this.results, this.recursions] = outer;
    }
  }

  call({ pre, post, results: declared, body }, parameters) {
    const results = (declared?.names ?? []).map(({ name, type }) => this.fresh(name, type));
    return this.within([...parameters, ...results], () => {
      need(pre.every((claim) => this.holds(claim)));
      const before = this.stack.map((cell) => ({ ...cell }));
      if (body) this.body(body, results);
      const after = this.stack.map((cell) => ({ ...cell, name: `${cell.name}'` }));
      need(this.within([...before, ...after], () => post.every((claim) => this.holds(claim))));
      return results.map(({ value }) => value);
    });
  }

  values(syntax) {
    const procedure = syntax[0]?.kind === 'call' && this.declared('proc', syntax[0].name.text);
    if (procedure) return this.call(procedure, this.passed(procedure.parameters, syntax[0].args));
    return syntax.map((each) => (each ? this.value(each) : this.choose([false, true])));
  }

  enabled(arms) {
    const bodies = arms.filter(({ guard }) => this.value(guard)).map(({ body }) => body);
    return bodies.length > 0 ? this.choose(bodies) : undefined;
  }

  loop({ invariants, bound }, next) {
    for (let before; ; ) {
      need(invariants.every((claim) => this.holds(claim)));
      if (before !== undefined) need(before >= 0n && this.value(bound.parts[0]) < before);
      const turn = next();
      if (!turn) return;
      before = bound && this.value(bound.parts[0]);
      turn();
    }
  }

  counted(command) {
    const [counter, to] = [{ name: command.counter.text, value: this.value(command.from) }, this.value(command.to)];
    const turn = () => {
      this.execute(command.body);
      counter.value++;
    };
    this.within([counter], () => this.loop(command, () => counter.value < to && turn));
  }

  execute(command) {
    const { kind, name, body } = command;
    switch (kind) {
      case 'skip':
        return undefined;
      case 'abort':
        return need(false);
      case 'assign':
        return this.store(command.targets, this.values(command.values));
      case 'sequence':
        return command.parts.map((part) => this.execute(part));
      case 'choice':
        return this.execute(this.choose(command.parts));
      case 'if':
        return this.execute(this.enabled(command.arms) ?? command.otherwise ?? { kind: 'abort' });
      case 'do':
        return this.loop(command, () => {
          const taken = this.enabled(command.arms);
          return taken && (() => this.execute(taken));
        });
      case 'for':
        return this.counted(command);
      case 'assert':
      case 'claim':
        return need(this.holds(command.condition));
      case 'specification': {
        need(this.holds(command.pre));
        const [cell, after] = [
          this.cell(command.frame[0].text),
          { name: `${command.frame[0].text}'`, value: this.choose([false, true]) },
        ];
        if (!this.within([after], () => this.holds(command.post))) throw new Blocked();
        cell.value = after.value;
        return undefined;
      }
      case 'local':
        return this.within([this.fresh(name, command.type)], () => this.execute(body));
      case 'mu':
        this.recursions.set(name.text, body);
        return this.execute(body);
      case 'call': {
        if (this.recursions.has(name.text)) return this.execute(this.recursions.get(name.text));
        const callee = this.declared('proc', name.text) ?? this.declared('lemma', name.text);
        return this.call(callee, this.passed(callee.parameters, command.args));
      }
      case 'return':
        for (const [at, value] of this.values(command.values).entries())
          this.results[at].value = fitted(value, this.results[at].type);
        throw new Return();
      default:
        // A generated process shares nothing with the others, so it may as well run at once.
        return need(!command.guard || this.value(command.guard)) ?? this.execute(body);
    }
  }
}

/** What each run of `work` gives, or `Broken`. It is called with a run from the state. */
function everyRun(file, state, work) {
  const [outcomes, trail] = [[], []];
  do {
    let next = 0;
    const choose = (options) => {
      trail[next] ??= { at: 0, count: options.length };
      return options[trail[next++].at];
    };
    const run = new Run(file, state, choose);
    try {
      const results = work(run);
      outcomes.push({ results, state: Object.fromEntries(run.stack.map(({ name, value }) => [name, value])) });
    } catch (error) {
      if (error instanceof Broken) outcomes.push(Broken);
      else if (!(error instanceof Blocked)) throw error;
    }
    if (outcomes.length > 300) throw new TooLarge();
    while (trail.length > 0 && ++trail.at(-1).at === trail.at(-1).count) trail.pop();
  } while (trail.length > 0);
  return outcomes;
}

const parse = (text) => parseProgram({ name: 'impl.gcl', text });

module.exports = { Broken, TooLarge, everyRun, parse, setOf, show };
