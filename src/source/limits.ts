/** The stated limits on input; docs/language.md lists them. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  tokens: 600_000,
  nesting: 1000,
  operands: 10_000,
  digits: 10_000,
  /** In one symbolic search of a concurrent check. Past it the verdict is `bounded`. */
  states: 1_000_000,
  /** For the states and steps of one compiled search. Past it the verdict is `bounded`. */
  searchBytes: 1536 * 1024 * 1024,
  /** occam: the branches of all PARs together, once replicators and calls are written out. */
  processes: 10_000,
  /** occam: the constructs of one process, likewise. */
  constructs: 500_000,
  /** occam: the elements of one declared array. */
  elements: 100_000,
} as const;
