// The sharing rules of PAR (§2), and which channels each PAR hides.
import { type Diagnostic, diagnose, reject } from '../../source/diagnostic';
import { positionAt, type Span } from '../../source/source';
import { constant, logical } from '../build';
import type { Expr, Variable } from '../core';
import { argsOf, mapExpr } from '../walk';
import { type Branch, type Channel, mapOwn, mapParts, type Process, type ProcessOf, type Use } from './process';
import { place } from './surroundings';
import { between, numberIn, type Words } from './words';

type Owner = Use['owner'];

const LONGEST_STRETCH = 4096n;

/** The first value and the count of values that a subscript is checked to lie among. */
const stretches = new WeakMap<Expr, readonly [bigint, bigint]>();

/** `position` is `index` within a slice with constant bounds, so it claims no more than the slice. */
export function narrowClaim(position: Expr, index: Expr, first: bigint, count: bigint): void {
  const [offset, length] = stretches.get(index) ?? [0n, count];
  if (length <= LONGEST_STRETCH) stretches.set(position, [first + offset, length]);
}

/** `checked` has the value of `index`, wherever it has one. */
export function keepClaim(checked: Expr, index: Expr): Expr {
  const stretch = stretches.get(index);
  if (stretch) stretches.set(checked, stretch);
  return checked;
}

function claimsOf(kind: Use['kind'], owner: Owner, indices: readonly Expr[], span: Span): Use[] {
  const whole = claimOf(kind, owner, indices, span);
  const depth = whole.path.length;
  const [first, count] = (whole.varies && stretches.get(indices[depth])) || [];
  if (first === undefined) return [whole];
  return Array.from({ length: Number(count) }, (_, at) =>
    claimOf(kind, owner, indices.with(depth, constant(first + BigInt(at), span)), span),
  );
}

/** A subscript that is not constant claims the whole array. */
export function claimOf(kind: Use['kind'], owner: Owner, indices: readonly Expr[], span: Span): Use {
  const path: bigint[] = [];
  for (const index of indices) {
    // A constant that is out of range is wrapped in a check, which gives the same constant on either side.
    const known = numberIn(index.kind === 'if' && index.args[1] === index.args[2] ? index.args[1] : index);
    if (known === undefined) return { kind, owner, path, span, varies: true };
    path.push(known);
  }
  return { kind, owner, path, span };
}

export function showUse({ owner, path }: Pick<Use, 'owner' | 'path'>): string {
  return owner.name + path.map((index) => `[${index}]`).join('');
}

/** Finds the uses that cover an element, without comparing each with each. */
export class UseIndex<Entry extends Pick<Use, 'owner' | 'path'>> {
  private readonly entries = new Map<Owner, Map<string, Entry[]>>();

  constructor(entries: Iterable<Entry> = []) {
    for (const entry of entries) this.add(entry);
  }

  at({ owner, path }: Pick<Use, 'owner' | 'path'>): Entry[] {
    return this.entries.get(owner)?.get(path.join()) ?? [];
  }

  add(entry: Entry): void {
    const byPath = this.entries.get(entry.owner) ?? new Map<string, Entry[]>();
    this.entries.set(entry.owner, byPath.set(entry.path.join(), [...this.at(entry), entry]));
  }

  covering({ owner, path }: Pick<Use, 'owner' | 'path'>): Entry[] {
    return Array.from({ length: path.length + 1 }, (_, length) =>
      this.at({ owner, path: path.slice(0, length) }),
    ).flat();
  }
}

function distinct(uses: readonly Use[]): Use[] {
  const seen = new UseIndex<Use>();
  return uses.filter((use) => {
    if (seen.at(use).some(({ kind, varies }) => kind === use.kind && varies === use.varies)) return false;
    seen.add(use);
    return true;
  });
}

function readsIn(expr: Expr, found: Use[], indices: readonly Expr[] = [], span = expr.span): void {
  if (expr.kind === 'variable' && expr.variable.scope !== 'bound')
    found.push(...claimsOf('read', expr.variable, indices, span));
  else if (expr.kind === 'index') {
    readsIn(expr.args[0], found, [expr.args[1], ...indices], span);
    readsIn(expr.args[1], found);
  } else if (expr.kind !== 'length' || expr.args[0].kind !== 'variable')
    for (const arg of argsOf(expr)) readsIn(arg, found);
}

const VERBS = {
  read: 'reads',
  write: 'assigns',
  in: 'inputs from',
  out: 'outputs to',
  own: 'keeps to itself',
} as const;

function rejectShared(use: Use, other: Use): never {
  const [first, second] =
    use.span.source === other.span.source && use.span.start < other.span.start ? [use, other] : [other, use];
  const name = `\`${showUse(use.path.length > other.path.length ? use : other)}\``;
  const where =
    first.span === second.span || first.span.start === second.span.start
      ? 'in this same place'
      : `at line ${positionAt(first.span.source, first.span.start).line}`;
  const what =
    'slot' in use.owner
      ? `the variable ${name} is shared`
      : `the channel ${name} has ${use.kind !== other.kind || use.kind === 'own' ? 'too many users' : use.kind === 'in' ? 'two readers' : 'two writers'}`;
  const help =
    use.varies || other.varies
      ? 'a subscript that is not constant claims the whole array'
      : 'slot' in use.owner
        ? 'pass the value on a channel'
        : 'give each process its own channel, and merge them with an ALT';
  return reject(
    second.span,
    `${what}: this branch of a PAR ${VERBS[second.kind]} it, and another ${VERBS[first.kind]} it ${where}`,
    help,
  );
}

export class Claims {
  /** The uses of channels that some PAR has found a partner for, if only for some elements. */
  private readonly partnered = new Set<Use>();

  constructor(
    private readonly words: Words,
    private readonly warnings: Diagnostic[],
  ) {}

  /** Gives each PAR its hidden channels, and adds to `found` what the process uses of its surroundings. */
  settle(process: Process, found: Use[]): Process {
    if (process.kind === 'par') return this.parallel(process, found);
    if (process.kind === 'local') {
      const inner: Use[] = [];
      const body = this.settle(process.body, inner);
      const own = new Set<Owner>([...process.channels, ...process.locals.map(({ variable }) => variable)]);
      for (const use of distinct(inner)) {
        if (!own.has(use.owner)) found.push(use);
        else if ((use.kind === 'in' || use.kind === 'out') && !this.partnered.has(use))
          this.warnings.push(
            diagnose(
              'warning',
              use.span,
              `no process runs beside this one with the other end of \`${showUse(use)}\`, so this ${use.kind}put blocks for ever`,
            ),
          );
      }
      return { ...process, body };
    }
    const noting = <Used>(used: Used, uses: readonly Use[]): Used => {
      found.push(...uses);
      return used;
    };
    mapOwn(process, {
      expr(expr) {
        readsIn(expr, found);
        return expr;
      },
      target: (target) => noting(target, claimsOf('write', target.variable, target.indices, target.span)),
      port: (port, direction) => noting(port, claimsOf(direction, port.channel, port.indices, port.span)),
    });
    return mapParts(process, (part) => this.settle(part, found));
  }

  private parallel(process: ProcessOf<'par'>, found: Use[]): Process {
    const settled = process.branches.map((branch) => {
      const uses: Use[] = [];
      const body = this.settle(branch.body, uses);
      return { branch: { ...branch, body }, uses: distinct(uses) };
    });
    const claimed = settled.map(({ branch, uses }) => (branch.claims ? this.asClaimed(branch.claims, uses) : uses));
    const index = new UseIndex<Use & { use: Use; branch: number }>();
    for (const [branch, uses] of claimed.entries())
      for (const use of uses)
        if (index.at(use).filter(({ kind }) => kind === use.kind).length < 3) index.add({ ...use, use, branch });
    const hidden = claimed.flatMap((uses, branch) => [
      ...(settled[branch].branch.claims ?? []).filter(({ kind }) => kind === 'own'),
      ...uses.flatMap((use) =>
        index.covering(use).flatMap((other): Use[] => {
          if (other.branch === branch || (use.kind === 'read' && other.kind === 'read')) return [];
          if ([use.kind, other.kind].sort().join() !== 'in,out') rejectShared(use, other);
          this.partnered.add(use).add(other.use);
          return [{ ...use, kind: 'own' }];
        }),
      ),
    ]);
    const inside = new UseIndex(hidden);
    for (const use of [...hidden, ...claimed.flat().filter((each) => inside.covering(each).length === 0)])
      found.push(use);
    const writes = claimed.flatMap((uses, branch) =>
      uses.flatMap((use) => (use.kind === 'write' ? [{ use, branch }] : [])),
    );
    const branches = settled.map(({ branch, uses }, at): Branch => {
      if (!branch.claims || !uses.some(({ varies }) => varies)) return branch;
      const others = writes.flatMap((write) => (write.branch === at ? [] : [write.use]));
      return { ...branch, body: this.confined(branch.body, branch.claims, others) };
    });
    return { ...process, branches, hidden: distinct(hidden) };
  }

  /** Written claims stand in place of the uses, which must keep within them. */
  private asClaimed(claims: readonly Use[], uses: readonly Use[]): Use[] {
    const index = new UseIndex(claims);
    const reads = uses.filter((use) => {
      const serves = ({ kind, owner }: Use): boolean =>
        owner === use.owner && (kind === use.kind || kind === 'own' || use.kind === 'read');
      const covered = (use.varies && use.path.length === 0 ? claims : index.covering(use)).some(serves);
      if (!covered && use.kind !== 'read') {
        const word = { write: 'VAR', in: 'INCHAN', out: 'OUTCHAN', own: 'OWNCHAN' }[use.kind];
        reject(
          use.span,
          `this exceeds the claims of its branch, which ${VERBS[use.kind]} \`${showUse(use)}\` without claiming it`,
          `add \`${word} ${showUse(use)}\` to its USING`,
        );
      }
      return !covered;
    });
    const both = claims.find(
      (claim) => claim.kind !== 'write' && index.covering(claim).some(({ kind }) => kind !== claim.kind),
    );
    if (both)
      reject(
        both.span,
        `the channel \`${showUse(both)}\` is claimed in two ways by one branch`,
        'a branch that holds both ends claims it as OWNCHAN',
      );
    return distinct([...claims, ...reads]);
  }

  /** Where a branch claims some elements of an array, a subscript that strays from them is a run-time error. */
  private confined(process: Process, claims: readonly Use[], others: readonly Use[]): Process {
    const within = (owner: Variable | Channel, kind: Use['kind'], [index, ...rest]: readonly Expr[]): Expr[] => {
      if (!index) return [];
      const own = claims.filter(
        (claim) => claim.owner === owner && (kind === 'read' || claim.kind === kind || claim.kind === 'own'),
      );
      if (index.kind === 'literal' || own.length === 0 || own.some(({ path }) => path.length === 0))
        return [index, ...rest];
      const { span } = index;
      const listed = kind === 'read' ? others.filter((use) => use.owner === owner) : own;
      const checked = this.words.sharing([index], span, (at) => {
        const among = logical(
          'or',
          [constant(false, span), ...listed.map(({ path: [first] }) => between(first, at, first, span))],
          span,
        );
        return this.words.provided(
          kind === 'read' ? logical('not', [among], span) : among,
          at,
          `this element of \`${owner.name}\` lies outside the claims of its branch`,
          span,
        );
      });
      return [checked, ...rest];
    };
    const expr = (root: Expr): Expr =>
      mapExpr(root, (part) => {
        const [array, index] = part.kind === 'index' ? part.args : [];
        return array?.kind === 'variable'
          ? ({ ...part, args: [array, ...within(array.variable, 'read', [expr(index)])] } as Expr)
          : undefined;
      });
    const own = mapOwn(process, {
      expr,
      target: (target) => ({ ...target, indices: within(target.variable, 'write', target.indices) }),
      port: (port, direction) => ({ ...port, indices: within(port.channel, direction, port.indices) }),
    });
    return mapParts(own, (part) => this.confined(part, claims, others));
  }
}

/** `uses` are what some processes use of the environment's channels. */
export function requireOneDirection(uses: readonly Use[]): void {
  const ends = distinct(uses.filter(({ kind }) => kind === 'in' || kind === 'out'));
  const index = new UseIndex(ends);
  for (const use of ends.toReversed()) {
    const other = index.covering(use).find(({ kind }) => kind !== use.kind);
    if (!other) continue;
    reject(
      use.span,
      `the environment's channel \`${showUse(use)}\` is used in both directions: for ${use.kind}put here, and for ${other.kind}put at ${place(other.span)}`,
      'a channel carries values one way',
    );
  }
}
