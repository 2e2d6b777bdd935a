// The tags of variant protocols, as a `.pre` file names them. A tag is a number, but data that happens to equal it is no
// tag, so a comparison with one reads a second history, in which only the tags are left.
import { diagnose, reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import { constant, logical } from '../build';
import type { Expr, Variable } from '../core';
import type { Declarations } from '../lowering/declarations';
import { allExprs, mapExpr } from '../walk';
import type { Watched } from './clauses';
import { plainName, type Surroundings } from './surroundings';
import type { Protocol } from './types';
import { placeIn, type Words } from './words';

export class Tags {
  /** By the channels' own histories. */
  readonly watched = new Map<Variable, Watched>();
  /** For each name that a clause can use: the protocols that have that tag, by their keys. */
  private readonly owners = new Map<string, Map<string, Protocol>>();
  /** Where a tag has been found beside the history that it belongs to. */
  private readonly settled = new Set<Span>();
  private readonly declarations: Declarations;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly words: Words,
  ) {
    this.declarations = surroundings.declarations;
  }

  /** Makes a named value of each tag of the environment's channels, unless its name is `taken`. */
  declare(taken: readonly string[]): void {
    for (const { protocol, name: channel } of this.surroundings.outsiders.values()) {
      for (const [value, tag] of protocol?.variants ? this.words.tagsOf(protocol).names : []) {
        const [text, { span }] = [plainName(String(tag)), channel];
        if (taken.includes(text) || this.surroundings.known(text)) continue;
        const own = protocol as Protocol;
        this.owners.set(text, (this.owners.get(text) ?? new Map()).set(own.key, own));
        const written = { kind: 'literal', value, span } as const;
        this.declarations.values.set(text, {
          declaration: { kind: 'value', name: { text, span }, fingerprint: '', value: written, span },
        });
      }
    }
  }

  private nameOf({ kind, span }: Expr): string | undefined {
    const text = excerpt(span, 1000).replace(/[() ]/g, '');
    return kind === 'literal' && this.owners.has(text) ? text : undefined;
  }

  /** The expression with its tags numbered as in the protocol of this channel. */
  private numbered(expr: Expr, { channel }: Watched): Expr {
    const protocol = this.surroundings.outsiders.get(channel.name)?.protocol;
    return mapExpr(expr, (part) => {
      const name = this.nameOf(part);
      if (!name) return undefined;
      const found =
        protocol?.variants && [...this.words.tagsOf(protocol).names].find(([, tag]) => plainName(String(tag)) === name);
      if (!found) reject(part.span, `\`${name}\` is not a tag that can pass on \`${channel.name}\``);
      this.settled.add(part.span);
      return constant(found[0], part.span);
    });
  }

  private tagsOnly(place: Expr, own: Watched): Expr {
    const { history, refuses, channel } = own;
    if (!this.surroundings.outsiders.get(channel.name)?.protocol?.hasData) return place;
    const second = (variable: Variable): Variable =>
      this.declarations.variables.create(`tags(${variable.name})`, variable.type, 'local');
    const tags = this.watched.get(history) ?? {
      channel,
      history: second(history),
      refuses: second(refuses),
      tagsOnly: true,
    };
    this.watched.set(history, tags);
    const rooted = (part: Expr): Expr =>
      part.kind === 'index'
        ? { ...part, args: [rooted(part.args[0]), part.args[1]] }
        : ({ ...part, variable: tags.history } as Expr);
    return rooted(place);
  }

  /** The claim, with each comparison of a history and some tags made exact. */
  resolve(claim: Expr, watched: readonly Watched[]): Expr {
    const areTags = (part: Expr): boolean =>
      part.kind === 'set' || part.kind === 'list'
        ? part.args.length > 0 && part.args.every(areTags)
        : this.nameOf(part) !== undefined;
    const rewrite = (root: Expr): Expr =>
      mapExpr(root, (part) => {
        if (part.kind !== 'chain' && part.kind !== 'member' && part.kind !== 'prefix') return undefined;
        const { args, span } = part;
        if (part.kind === 'chain' && args.length > 2 && args.some(areTags)) {
          const links = part.comparisons.map((comparison, at) => ({
            ...part,
            comparisons: [comparison],
            args: args.slice(at, at + 2),
          }));
          return logical('and', links.map(rewrite), span);
        }
        const owners = args.map((arg) => watched.find(({ history }) => history === placeIn(arg)?.variable));
        const at = owners.findIndex(Boolean);
        const [own, other] = [owners[at], args[1 - at]];
        // A list that is compared with a whole history is read from its start, which tells tags from data.
        const isMessages = other?.kind === 'list' && part.kind !== 'member';
        if (!own || args.length !== 2 || !(isMessages || areTags(other))) return undefined;
        const place = isMessages ? rewrite(args[at]) : this.tagsOnly(rewrite(args[at]), own);
        const tags = isMessages
          ? { ...other, args: other.args.map((item) => (areTags(item) ? this.numbered(item, own) : rewrite(item))) }
          : this.numbered(other, own);
        return { ...part, args: at === 0 ? [place, tags] : [tags, place] };
      });
    if (this.owners.size === 0) return claim;
    const resolved = rewrite(claim);
    this.warnOfNumbers([resolved]);
    return resolved;
  }

  /** Anywhere else, a tag is just its number. */
  warnOfNumbers(roots: readonly Expr[]): void {
    for (const part of allExprs(roots)) {
      const name = this.settled.has(part.span) ? undefined : this.nameOf(part);
      const protocols = [...(this.owners.get(name ?? '')?.values() ?? [])];
      const help = `compare it directly with an element of a channel's history, as in \`c[i] = ${name}\``;
      if (protocols.length > 1)
        reject(part.span, `\`${name}\` is a tag of several protocols, and nothing here tells which`, help);
      if (protocols[0]?.hasData)
        this.declarations.warnings.push(
          diagnose('warning', part.span, `here the tag \`${name}\` is just a number, which data may equal too`, {
            help,
          }),
        );
    }
  }
}
