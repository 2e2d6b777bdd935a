/** Settings for fast-check. `SEED=n RUNS=k npm test` runs the properties `k` times as long, from another seed. */
function settings(runs) {
  return {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Math.ceil(runs * Number(process.env.RUNS ?? 1)),
    endOnFailure: true,
  };
}

if (process.env.RUNS) jest.setTimeout(24 * 3600 * 1000);

/** Every `step`th of some slow cases. With `RUNS` set, as in `.ci/run`, it is all of them. */
function sample(cases, step) {
  return process.env.RUNS ? cases : cases.filter((_, at) => at % step === 0);
}

module.exports = { sample, settings };
