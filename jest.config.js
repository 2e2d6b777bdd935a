module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  testTimeout: 120_000,
  // Checks have deadlines, so each test file gets the cores to itself.
  maxWorkers: 1,
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }],
    '\\.ohm$': '<rootDir>/scripts/compile-grammar.js',
  },
};
