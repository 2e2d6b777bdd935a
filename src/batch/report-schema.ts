// The shape of `--format json`, open to added fields. schemas/result.schema.json is made from this.
import { z } from 'zod';
import type { JsonValue } from '../result/run';
import { REASONS, VERDICTS } from '../result/verdict';

const count = z.int().min(0);
const position = z.int().min(1);
const verdict = z.enum(VERDICTS).meta({ id: 'verdict' });

const value: z.ZodType<JsonValue> = z
  .union([z.number(), z.boolean(), z.string(), z.array(z.lazy(() => value))])
  .meta({ id: 'value', description: 'An integer beyond 2^53 is a decimal string; a value of a data type is its text' });
const state = z.record(z.string(), value).meta({ id: 'state', description: 'Variables with their values' });
const event = z.looseObject({ channel: z.string(), value });

const call = z.looseObject({ call: z.string(), arguments: z.array(value), results: z.array(value) });
const callRow = call.extend({
  state: state.optional().describe('Missing if the call failed'),
  specification: z.looseObject({ state: state.optional(), results: z.array(z.array(value)) }).optional(),
});

const diagnostic = z
  .looseObject({
    severity: z.enum(['error', 'warning', 'note']),
    message: z.string(),
    file: z.string().optional().describe('Missing where no file is at fault, as for bad usage'),
    line: position.optional(),
    column: position.optional().describe('In code points'),
    endLine: position.optional(),
    endColumn: position.optional().describe('Just past the last character'),
    sourceLine: z.string().optional().describe('The text of `line`'),
    label: z.string().optional().describe('Stands beside the underline'),
    help: z.string().optional().describe('A likely fix'),
    unchecked: z.literal(true).optional().describe('A batch passes over something; --strict makes that an error'),
  })
  .meta({ id: 'diagnostic' });

const step = z
  .looseObject({
    number: count.describe('Jumps where the middle of a long run is left out'),
    file: z.string(),
    line: position,
    column: position,
    statement: z.string(),
    changes: state,
    process: z.string().optional(),
    communication: event
      .extend({ from: z.string().optional(), to: z.string().optional() })
      .optional()
      .describe('An end that is missing is the environment'),
  })
  .meta({ id: 'step' });

const run = z.looseObject({
  final: state.optional(),
  steps: z.array(step),
  repeatsFrom: count.optional().describe('For an endless run: the step from which it repeats'),
  choices: z.array(value).optional(),
});

const counterexample = run
  .extend({
    initial: state,
    trace: z
      .array(z.union([event, call]))
      .optional()
      .describe('The visible events of occam, or the calls of a module'),
    calls: z.array(callRow).optional().describe('For a module: the initialisation and each call, with the states'),
    procedure: z.string().optional().describe('The lemma or procedure that was run by itself'),
    other: run.optional().describe('A second run from the same start'),
    processes: z.array(z.string()).optional(),
    replay: z.string().optional().describe('The command that repeats the run'),
  })
  .meta({ id: 'counterexample' });

const obligation = z
  .looseObject({
    title: z.string(),
    file: z.string(),
    line: position,
    column: position,
    status: z.enum(['proved', 'weak', 'open']),
    state: state.optional().describe('For weak: a state that the annotations allow, from which it fails'),
    work: z.number().optional().describe('What the solver spent, in units that do not depend on the machine'),
  })
  .meta({ id: 'obligation' });

const result = z
  .looseObject({
    name: z.string(),
    command: z.string(),
    implementation: z.string(),
    specification: z.string().optional(),
    verdict,
    reason: z.enum(REASONS).optional().describe('For refuted'),
    method: z.string().optional().describe('For proved'),
    inferred: z
      .array(
        z.looseObject({
          kind: z.string(),
          file: z.string(),
          line: position,
          column: position.optional(),
          text: z.string(),
          ghosts: z.string().optional().describe('Statements that must come before the annotations of the loop'),
          declarations: z.string().optional().describe('Functions that the text applies'),
        }),
      )
      .optional(),
    bound: z.number().optional().describe('For bounded: how far there is no counterexample'),
    boundUnit: z.string().optional(),
    obligations: z.array(obligation).optional().describe('For a sequential check that is not refuted'),
    counterexample: counterexample.optional(),
    includes: z.array(z.string()).optional().describe('The further files that were read'),
    diagnostics: z.array(diagnostic),
    timeMs: z.number().min(0),
    fault: z.literal(true).optional().describe('refines itself is at fault'),
    expect: z.array(verdict).describe('The verdicts that pass'),
    passed: z.boolean(),
    points: z.number().optional(),
    maxPoints: z.number().optional(),
    submission: z.string().optional().describe('The part of the path that a glob matched'),
    student: z.string().optional().describe("The part of that which is the same in all of one student's files"),
    cached: z.literal(true).optional(),
  })
  .meta({ id: 'result' });

export const REPORT = z
  .looseObject({
    schema: z.literal(1),
    results: z.array(result),
    summary: z.looseObject(Object.fromEntries(VERDICTS.map((each) => [each, count]))),
    warnings: z.array(diagnostic).optional().describe('About a batch as a whole. One that is an error fails it'),
    missing: z
      .array(
        z.looseObject({ name: z.string(), student: z.string(), file: z.string(), maxPoints: z.number().optional() }),
      )
      .optional()
      .describe('The files that students did not hand in'),
    shard: z
      .looseObject({
        index: position,
        count: position.max(999_999),
        batch: z.string().describe('The same in every shard of one batch'),
        contents: z.string().optional().describe('The same in shards that were made from the same files and options'),
      })
      .optional(),
    unfinished: count.optional().describe('After an interrupt: the number of checks that have no result'),
  })
  .meta({ title: 'What refines --format json prints' });
