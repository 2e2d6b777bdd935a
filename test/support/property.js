/** Settings for fast-check. `SEED=n RUNS=k npm test` runs the properties `k` times as long, from another seed. */
function settings(runs) {
  return {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Math.ceil(runs * Number(process.env.RUNS ?? 1)),
    endOnFailure: true,
  };
}

if (process.env.RUNS) jest.setTimeout(24 * 3600 * 1000);

module.exports = { settings };
