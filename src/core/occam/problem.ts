// Lowers the files of a check in which at least one is occam.
import { BOOL } from '../../logic/types';
import type { Options } from '../../result/options';
import { InputError, reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import { declaredNames } from '../../syntax/gcl/late-words';
import type { GclFile } from '../../syntax/gcl/tree';
import { compare, constant, design, reference } from '../build';
import type { Expr, Specification, Statement, Variable } from '../core';
import { requireCodeOnly } from '../lowering/code-only';
import { Declarations } from '../lowering/declarations';
import { Lowering, type Side } from '../lowering/problem';
import { findLimits } from '../ranges';
import { requireOneDirection } from './claims';
import { type Behaviour, ClauseLowering } from './clauses';
import { subscripted } from './denotations';
import { lowerProcess, type OccamSide, resolveProcess, type Top } from './lower';
import type { Channel, Shape } from './process';
import { Surroundings } from './surroundings';
import { Tags } from './tags';
import { showType } from './types';
import { between, Words } from './words';

export type File = OccamSide | GclFile;

export interface OccamProblem {
  readonly lowering: Lowering;
  readonly words: Words;
  readonly channels: readonly Channel[];
  /** Of the state's variables that some occam file mentions. */
  readonly shapes: ReadonlyMap<Variable, Shape>;
  /** What their types say of every start. */
  readonly typing: readonly Expr[];
  /** What IMPL's parameters take for granted of SPEC's variables, which SPEC must therefore grant. */
  readonly presumed: readonly { readonly claims: readonly Expr[]; readonly span: Span; readonly text: string }[];
  readonly implementation: Top | Statement;
  /** Of IMPL's text. */
  readonly span: Span;
  /** With a process as SPEC, `core` only says which final values are compared. */
  readonly specification: { readonly core: Specification; readonly top?: Top; readonly behaviour?: Behaviour };
}

export function isOccam(file: File | undefined): file is OccamSide {
  return file !== undefined && 'library' in file;
}

function typingOf(value: Expr, { base, sizes }: Shape, words: Words, declarations: Declarations): Expr[] {
  const { span } = value;
  const range = words.rangeOf(base);
  if (sizes.length === 0) return range ? [between(range[0], value, range[1], span)] : [];
  const [size, ...inner] = sizes;
  const length: Expr = { kind: 'length', args: [value], type: { kind: 'int' }, span };
  const position = declarations.variables.create('k', length.type, 'bound');
  const at = reference(position, span);
  const each = typingOf(subscripted(value, at, span), { base, sizes: inner }, words, declarations);
  const inside: Expr = {
    kind: 'chain',
    comparisons: ['<=', '<'],
    args: [constant(0n, span), at, length],
    type: BOOL,
    span,
  };
  const all = each.map(
    (body): Expr => ({
      kind: 'forall',
      ...findLimits('forall', [position], inside, body),
      args: [inside, body],
      type: BOOL,
      span,
    }),
  );
  const longest = words.rangeOf('INT')?.[1];
  const limit = size === undefined ? longest : BigInt(size);
  return [
    ...(limit === undefined ? [] : [compare(length, size === undefined ? '<=' : '=', constant(limit, span), span)]),
    ...all,
  ];
}

function survey(files: readonly OccamSide[], wordBits: number | undefined, asEquals: boolean): Surroundings {
  const surroundings = new Surroundings(new Declarations());
  if (files.length > 1) {
    // SPEC is surveyed first, and may use a channel whose protocol only IMPL gives.
    const ahead = new Surroundings(new Declarations());
    try {
      resolveProcess(files[1], ahead, new Words(ahead.declarations.variables, wordBits));
    } catch (error) {
      // It may need SPEC's protocols in turn. Any other fault comes up again.
      if (!(error instanceof InputError)) throw error;
    }
    surroundings.learnFrom(ahead);
  }
  for (const file of files) {
    if (!asEquals) surroundings.settleUses();
    resolveProcess(file, surroundings, new Words(surroundings.declarations.variables, wordBits));
  }
  return surroundings;
}

/** `asEquals` is for `equiv`, where neither file has the first say on types. */
export function lowerOccam(
  implementation: File,
  specification: File | undefined,
  options: Options,
  asEquals = false,
): OccamProblem {
  const lowering = new Lowering(options);
  const { declarations } = lowering;
  const surveyed = survey([specification, implementation].filter(isOccam), options.wordBits, asEquals);
  const { outsiders } = surveyed;
  const surroundings = new Surroundings(declarations, surveyed);
  const words = new Words(declarations.variables, options.wordBits);
  const settleTypes = (): void => {
    for (const outsider of outsiders.values()) {
      const variable = declarations.globals.get(outsider.name.text);
      if (outsider.isChannel && variable)
        reject(
          declarations.firstMention(variable),
          `\`${variable.name}\` is a variable here, but a channel in ${outsider.name.span.source.name}`,
        );
      if (outsider.isChannel) surroundings.channel(outsider);
      else surroundings.variable(outsider);
    }
  };

  let written: { side: Side; behaviour?: Behaviour } | undefined;
  if (specification && !isOccam(specification)) {
    const tags = new Tags(surroundings, words);
    if (specification.language === 'pre') tags.declare(declaredNames(lowering.open(specification).declarations));
    lowering.declare(specification, 'specification');
    written =
      specification.language === 'pre'
        ? new ClauseLowering(lowering, surroundings, tags).lower(specification)
        : { side: lowering.side(specification) };
    if (!asEquals) declarations.unifier.settle();
  }
  let program: Side | undefined;
  if (!isOccam(implementation)) {
    if (!asEquals) settleTypes();
    lowering.declare(implementation);
    program = lowering.side(implementation);
  }
  settleTypes();
  declarations.unifier.settle();

  // A `const` of IMPL's binds only IMPL.
  const constants = [...declarations.constants];
  if (program) declarations.constants.clear();
  const top = isOccam(specification) ? lowerProcess(specification, surroundings, words) : undefined;
  for (const each of constants) declarations.constants.add(each);
  const own = isOccam(implementation)
    ? lowerProcess(implementation, surroundings, words)
    : lowering.asProgram(program as Side);
  requireOneDirection([...(top?.uses ?? []), ...('uses' in own ? own.uses : [])]);
  if (options.codeOnly && !('uses' in own)) requireCodeOnly(own, undefined);

  const { span } = 'uses' in own ? own.process : own;
  const side = written?.side ?? (top && { program: { kind: 'skip', span } as const, constants: new Set<Variable>() });
  const typing = [...surroundings.shapes].flatMap(([variable, shape]) =>
    typingOf(reference(variable, declarations.firstMention(variable)), shape, words, declarations),
  );
  for (const columns of surroundings.columns) {
    const [first, ...others] = columns.map(
      (variable): Expr => ({ kind: 'length', args: [reference(variable, span)], type: { kind: 'int' }, span }),
    );
    typing.push(...others.map((length) => compare(length, '=', first, span)));
  }
  const unbounded = new Words(declarations.variables, undefined);
  const presumed = (written && !asEquals ? [...surroundings.narrowed] : []).map(([variable, at]) => {
    const shape = surroundings.shapes.get(variable) as Shape;
    return {
      claims: typingOf(reference(variable, at), shape, unbounded, declarations),
      span: at,
      text: `\`${variable.name}\` is ${showType(shape)}`,
    };
  });
  return {
    presumed,
    lowering,
    words,
    channels: [...surroundings.channels.values()],
    shapes: surroundings.shapes,
    typing,
    implementation: own,
    span,
    specification: {
      core: side ? lowering.asSpecification(side) : design([], [], span),
      top,
      behaviour: written?.behaviour,
    },
  };
}
