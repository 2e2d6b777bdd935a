// Puts back into a refutation what the lowering has taken out: timers, and the names of tags.
import type { OccamProblem } from '../core/occam/problem';
import { plainName } from '../core/occam/surroundings';
import type { Outcome } from '../result/result';
import { diagnose } from '../source/diagnostic';
import { excerpt, type Span } from '../source/source';

const MOST_LISTED = 20;

/** An endless run that keeps using a timer would not be one if time were measured. */
export function blamingTimers(outcome: Outcome, { words }: OccamProblem): Outcome {
  const { reason, counterexample, diagnostics } = outcome;
  const { repeatsFrom, steps = [] } = counterexample ?? {};
  if (reason !== 'divergence' || repeatsFrom === undefined) return outcome;
  const lap = steps.filter(({ number }) => number >= repeatsFrom);
  const isDelay = (span: Span): number => Number(/\bAFTER\b/i.test(excerpt(span, 200)));
  const timer = [...words.timers]
    .sort((a, b) => isDelay(b) - isDelay(a))
    .map((span) => diagnose('note', span, 'this timer can be ready at once, each time'))
    .find((note) => lap.some(({ file, line }) => file === note.file && line === note.line));
  if (!timer) return outcome;
  const [first, ...others] = diagnostics;
  const message = `${first.message}; a timer is the cause, since time is not measured`;
  const help = 'to ignore runs that time out for ever, use --model failures';
  return { ...outcome, diagnostics: [{ ...first, message, help }, timer, ...others] };
}

/** A broken clause lists the histories that it mentions, where a tag is a number. The trace has their names. */
export function withNamedTags(outcome: Outcome): Outcome {
  const { trace = [] } = outcome.counterexample ?? {};
  const [first, ...others] = outcome.diagnostics;
  if (!first?.label) return outcome;
  const listed = new Set<string>();
  const label = first.label.replace(
    /(, )?(?:tags\(([\p{L}\d_]+)\)|([\p{L}\d_]+)) = \[[^[\]]*\]/gu,
    (whole, comma = '', second, own) => {
      const name = second ?? own;
      const values = trace.flatMap(({ channel, value }) => (plainName(channel) === name ? [value] : []));
      if (!second && values.every((value) => typeof value === 'number')) return whole;
      if (listed.has(name)) return '';
      listed.add(name);
      return `${comma}${name} = [${values.slice(0, MOST_LISTED).join(', ')}${values.length > MOST_LISTED ? ', …' : ''}]`;
    },
  );
  // The numbers that were compared would mean nothing.
  const shown = listed.size > 0 ? label.replace(/^-?\d+ !?= -?\d+, where /, 'where ') : label;
  return { ...outcome, diagnostics: [{ ...first, label: shown }, ...others] };
}
