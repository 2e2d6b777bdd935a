// `IF` and `CASE`, as chains of two-way conditionals.
import { reject } from '../../source/diagnostic';
import { excerpt } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import { constant, logical, reference } from '../build';
import type { Expr } from '../core';
import { Block, type Context } from './block';
import { asWord, condition as conditionOf, wordAs } from './conversions';
import { declareAll } from './declarations';
import { baseOf, word } from './denotations';
import { inSequence, type Process, quietly } from './process';
import { counted } from './replicators';
import type { Scope } from './scope';
import { rejectVarying } from './specifiers';
import { compared } from './words';

type Wrapping = (process: Process) => Process;

/** Whether the condition of a replicated IF can be the test of its loop. */
function takesNoStep(block: Block, syntax: Syntax.Expression, { name }: Syntax.Replicator, scope: Scope): boolean {
  const trial = block.inner();
  const index = word(reference(trial.local(name.text), name.span), 'INT');
  conditionOf(trial, syntax, scope.inner().declare(name.text, index));
  return trial.steps.length === 0;
}

/** Gives the process for a choice, once it is told what to do if no condition holds. `chosen` wraps each body. */
function choice(context: Context, syntax: Syntax.Choice, scope: Scope, chosen: Wrapping): Wrapping {
  const { span } = syntax;
  const block = new Block(context);
  if (syntax.kind === 'choice') {
    const [condition, yes] = [conditionOf(block, syntax.condition, scope), chosen(context.process(syntax.body, scope))];
    return (no) => block.around({ kind: 'if', condition, yes, no, span });
  }
  if (syntax.kind === 'scoped') {
    const inner = choice(context, syntax.body, declareAll(block, syntax.declarations, scope.inner(), 'inner'), chosen);
    return (otherwise) => block.around(inner(otherwise));
  }
  const { replicator, parts } = syntax;
  if (!replicator) {
    const choices = parts.map((part) => choice(context, part, scope, chosen));
    return (otherwise) => choices.reduceRight((rest, choose) => choose(rest), otherwise);
  }
  const [part] = parts;
  const skip: Process = { kind: 'skip', span };
  if (part.kind === 'choice' && takesNoStep(block, part.condition, replicator, scope))
    return (no) =>
      counted(context, replicator, scope, (inner) => ({
        body: skip,
        goesOn: logical('not', [conditionOf(block, part.condition, inner)], part.span),
        after: (condition) => ({ kind: 'if', condition, yes: chosen(context.process(part.body, inner)), no, span }),
      }));
  const seeking = block.local('still seeking', { base: 'BOOL', sizes: [] });
  const found: Wrapping = (body) => inSequence([quietly(seeking, constant(false, span), span), chosen(body)], span);
  const condition = reference(seeking, span);
  const search = counted(context, replicator, scope, (inner) => ({
    body: choice(context, part, inner, found)(skip),
    goesOn: condition,
  }));
  block.steps.push(quietly(seeking, constant(true, span), span), search);
  return (yes) => block.around({ kind: 'if', condition, yes, no: skip, span });
}

export function conditional(context: Context, syntax: Syntax.Choice, scope: Scope): Process {
  return choice(context, syntax, scope, (body) => body)(context.words.stop('no condition is true', syntax.span));
}

export function selection(block: Block, { selector, options, span }: Syntax.ProcessOf<'CASE'>, outer: Scope): Process {
  const given = asWord(block.denote(selector, outer), selector.span);
  const base = baseOf(given);
  given.outsider?.usedAs.add('INT');
  const value = block.frozen('the selector', given.value, { base, sizes: [] });
  const seen = new Set<unknown>();
  const lowered = options.map((each) => {
    const [own, option] = [block.inner(), each.kind === 'scoped' ? each.body : each];
    const scope = each.kind === 'scoped' ? declareAll(own, each.declarations, outer.inner(), 'inner') : outer;
    const once = (key: unknown, { span: where }: { span: typeof span }): void => {
      if (seen.has(key)) reject(where, `this CASE has \`${excerpt(where, 30)}\` twice`);
      seen.add(key);
    };
    if (!option.values) once('ELSE', option);
    const tests = option.values?.map((syntax): Expr => {
      const known = wordAs(own.inner(), syntax, scope, base);
      once(known.kind === 'literal' ? known.value : rejectVarying(syntax.span), syntax);
      return compared(value, '=', known, syntax.span);
    });
    const condition = tests && (tests.length === 1 ? tests[0] : logical('or', tests, option.span));
    return { condition, yes: own.around(block.context.process(option.body, scope)), span: option.span };
  });
  const otherwise =
    lowered.find(({ condition }) => !condition)?.yes ?? block.words.stop('no option has this value', span);
  return lowered.reduceRight(
    (no, { condition, ...rest }): Process => (condition ? { kind: 'if', condition, ...rest, no } : no),
    otherwise,
  );
}
