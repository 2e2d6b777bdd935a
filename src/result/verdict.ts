export const VERDICTS = ['proved', 'refuted', 'bounded', 'unknown', 'vacuous', 'error'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const REASONS = [
  'postcondition',
  'termination',
  'abort',
  'undefined',
  'assertion',
  'invariant',
  'bound',
  'temporal',
  'trace',
  'refusal',
  'deadlock',
  'divergence',
  'nondeterminism',
  'infeasible',
] as const;
export type Reason = (typeof REASONS)[number];
