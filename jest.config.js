module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  testTimeout: 120_000,
  // Checks have deadlines, so no more files run at once than a small machine has cores.
  maxWorkers: 2,
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }],
    '\\.ohm$': '<rootDir>/scripts/compile-grammar.js',
  },
};
