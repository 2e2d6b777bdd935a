/** The stated limits on input; docs/language.md lists them. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  tokens: 600_000,
  nesting: 1000,
  operands: 10_000,
  digits: 10_000,
} as const;
