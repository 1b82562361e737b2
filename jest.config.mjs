export default {
  roots: ['test/quick', 'test/end-to-end'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.[jt]s$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  // These are ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!p-queue|p-timeout|unbash)'],
  globalSetup: './test/support/start-engine.ts',
  globalTeardown: './test/support/stop-engine.ts',
  testTimeout: 300_000,
  maxWorkers: '100%',
};
