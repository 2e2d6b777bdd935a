// The environment's channels and the state's variables, which the files of a check share by name.
// A file is lowered twice: a survey finds how each such name is used, and so what its type is.
import { typeName } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import { positionAt, type Span } from '../../source/source';
import type { Name, Scalar } from '../../syntax/occam/tree';
import type { Variable } from '../core';
import type { Declarations } from '../lowering/declarations';
import type { Channel, Shape } from './process';
import { isPlain, type Protocol, showType, type Type, uniformBase } from './types';
import { typeOf } from './words';

/** What the survey learns of one name. */
export interface Outsider {
  readonly name: Name;
  readonly isChannel: boolean;
  /** As a parameter of a checked PROC has them, or else from the subscripts. */
  sizes: Shape['sizes'];
  base?: Scalar;
  /** For a channel: the first protocol that is written for it, or that a tag on it belongs to. */
  protocol?: Protocol;
  readonly usedAs: Set<Scalar>;
  /** For an array of channels: whether `SIZE` is applied to it. */
  measured?: true;
  /** Whether it is a value parameter of a checked PROC. */
  constant?: true;
  /** The record that it is a field of. */
  record?: string;
}

export function place({ source, start }: Span): string {
  return `${source.name}:${positionAt(source, start).line}`;
}

/** A `.pre` or `.gcl` file has no dots in its names, so it writes `to_out` for `to.out`. */
export function plainName(name: string): string {
  return name.replaceAll('.', '_');
}

export class Surroundings {
  readonly outsiders: Map<string, Outsider>;
  readonly channels = new Map<string, Channel>();
  readonly shapes = new Map<Variable, Shape>();
  /** The variables of a `.gcl` or `.pre` file to which occam gives a narrower type, and where it does. */
  readonly narrowed = new Map<Variable, Span>();
  /** The names that are records or timers, or arrays of them. Each field of a record is an outsider of its own. */
  readonly composites: Map<string, Type>;
  /** The fields of one array of records, which therefore have one size. */
  readonly columns: Variable[][] = [];

  /** Without `surveyed`, this is the survey. */
  constructor(
    readonly declarations: Declarations,
    private readonly surveyed?: Surroundings,
  ) {
    this.outsiders = new Map(surveyed?.outsiders);
    this.composites = new Map(surveyed?.composites);
  }

  get isSurvey(): boolean {
    return this.surveyed === undefined;
  }

  /** The outsider that a `.pre` or `.gcl` file means by this name. */
  known(name: string): Outsider | undefined {
    return this.outsiders.get(name) ?? [...this.outsiders.values()].find((each) => plainName(each.name.text) === name);
  }

  /** Keeps a later file from changing the types that the variables have from their uses so far. */
  settleUses(): void {
    for (const { isChannel, usedAs } of this.outsiders.values()) if (!isChannel && usedAs.size === 0) usedAs.add('INT');
  }

  /** `written` is the type of a parameter, or of the parameter that the name is passed to. */
  outsider(name: Name, isChannel: boolean, sizes: Shape['sizes'], written?: Scalar): Outsider {
    const known = this.outsiders.get(name.text) ?? { name, isChannel, sizes, usedAs: new Set() };
    this.outsiders.set(name.text, known);
    const differs = (here: string, there: string): never =>
      reject(name.span, `\`${name.text}\` is ${here} here, but ${there} at ${place(known.name.span)}`);
    if (known.isChannel !== isChannel)
      differs(...((isChannel ? ['a channel', 'a variable'] : ['a variable', 'a channel']) as [string, string]));
    if (!this.isSurvey) return known;
    // SPEC comes first, and IMPL may not fix a size that SPEC leaves open.
    const isSettled = !isChannel && known.name.span.source !== name.span.source && known.base !== undefined;
    const clash = sizes.some(
      (size, at) => size !== undefined && (known.sizes[at] ?? (isSettled ? undefined : size)) !== size,
    );
    if (clash || (written && (known.base ?? written) !== written))
      differs(showType({ base: written ?? 'INT', sizes }), showType({ base: known.base ?? 'INT', sizes: known.sizes }));
    known.base ??= written;
    known.sizes = (sizes.length > known.sizes.length ? sizes : known.sizes).map(
      (_, at) => known.sizes[at] ?? sizes[at],
    );
    return known;
  }

  /** Takes from another survey what a file cannot tell by its own uses: protocols, records and timers. */
  learnFrom({ outsiders, composites }: Surroundings): void {
    for (const [name, type] of composites) this.composites.set(name, type);
    for (const { name, protocol } of outsiders.values())
      if (protocol && !isPlain(protocol)) this.giveProtocol(this.outsider(name, true, []), protocol, name.span);
  }

  /** Two protocols whose words are all of one type need agree only on that, since each word is an event. */
  giveProtocol(outsider: Outsider, protocol: Protocol, span: Span): void {
    const known = outsider.protocol ?? protocol;
    if ((uniformBase(known) ?? known.key) !== (uniformBase(protocol) ?? protocol.key)) {
      const there = `${known.name === protocol.name ? 'another ' : ''}${known.name} at ${place(outsider.name.span)}`;
      reject(span, `\`${outsider.name.text}\` carries ${protocol.name} here, but ${there}`);
    }
    outsider.protocol = known;
    outsider.base = uniformBase(known) ?? 'INT';
  }

  /** No use makes a variable a BYTE, since that would narrow its starts in silence. */
  shapeOf({ base, sizes, usedAs, isChannel }: Outsider): Shape {
    const [only] = usedAs;
    const follows = usedAs.size === 1 && !this.isSurvey && (isChannel || only === 'BOOL');
    return { base: base ?? (follows ? only : 'INT'), sizes };
  }

  channel(outsider: Outsider): Channel {
    const { text, span } = outsider.name;
    const made = { name: text, ...this.shapeOf(outsider), declared: false, span };
    const channel = (!this.isSurvey && this.channels.get(text)) || made;
    this.channels.set(text, channel);
    return channel;
  }

  /** Where a `.gcl` or `.pre` file has already given the variable a type, that stands. */
  variable(outsider: Outsider): { variable: Variable; shape: Shape } {
    const { base, sizes } = outsider;
    const { unifier, variables, globals } = this.declarations;
    const plain = plainName(outsider.name.text);
    const name =
      globals.has(plain) && this.known(plain) === outsider ? { ...outsider.name, text: plain } : outsider.name;
    const shape = this.shapeOf(outsider);
    if (this.isSurvey) return { variable: variables.create(name.text, typeOf(shape), 'global'), shape };
    const known = globals.get(name.text);
    if (known && this.shapes.has(known)) return { variable: known, shape: this.shapes.get(known) as Shape };
    const variable = this.declarations.global(name, typeOf(shape));
    unifier.unify(variable.type, typeOf(shape));
    let type = unifier.resolve(variable.type);
    let depth = 0;
    for (; type.kind === 'array'; depth++) type = type.element;
    const fitsBase = type.kind !== 'data' && (base === undefined || (base === 'BOOL') === (type.kind === 'bool'));
    if (!fitsBase || (sizes.length > 0 && depth !== sizes.length)) {
      const there = `${typeName(unifier.resolve(variable.type))} at ${place(this.declarations.firstMention(variable))}`;
      reject(
        name.span,
        `\`${name.text}\` is ${showType(shape)} here, but ${there}`,
        'a type that the specification relies on is declared there',
      );
    }
    const settled: Shape = {
      base: type.kind === 'bool' ? 'BOOL' : shape.base === 'BOOL' ? 'INT' : shape.base,
      sizes: Array.from({ length: depth }, (_, at) => sizes[at]),
    };
    if (known && (settled.base === 'BYTE' || settled.sizes.some((size) => size !== undefined)))
      this.narrowed.set(variable, name.span);
    this.shapes.set(variable, settled);
    return { variable, shape: settled };
  }

  /** The constant that gives the size of an array of the environment's channels. */
  sizeOf(outsider: Outsider): Variable {
    outsider.measured = true;
    const name = { ...outsider.name, text: `SIZE ${outsider.name.text}` };
    const variable = this.declarations.global(name, { kind: 'nat' });
    this.declarations.constants.add(variable);
    return variable;
  }
}
