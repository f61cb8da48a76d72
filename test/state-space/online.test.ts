import { join } from "node:path";
import { test } from "vitest";
import { kalman, openKalman, restoreKalman } from "../../ts/index.ts";
import { BACKENDS, expectClose, expectRefusal, scratchFolders } from "../support/environment.ts";
import { randomModel, randomReadings } from "../support/reference-kalman.ts";

const folder = scratchFolders();
const numbers = ({ step, logLikelihood, mean, covariance }) => [step, logLikelihood, ...mean, ...covariance];
const WALK = { transition: 1, transitionCovariance: 0.1, initialMean: [0, 0], initialCovariance: 1 };

test.each(BACKENDS)("a filter that is stepped, saved and restored ends as one call does, on %s", async (backend) => {
  const [model, data, path] = [randomModel(1, 3, 2), randomReadings(1, 12, 2, 0.2), join(folder(), "saved")];
  data[2].fill(Number.NaN);
  const first = await openKalman({ model, backend });
  await Promise.all([first.step(data[0]), first.step(data[1]), first.predict(), first.predict()]);
  await expectRefusal(first.step([1, Infinity]), "INVALID_DATA", /must be finite/);
  await expectRefusal(first.step(1), "SIZE_MISMATCH", /2 channels/);
  await first.save(path);
  await first.dispose();
  await expectRefusal(first.predict(), "INVALID_OPTION", /disposed/);
  const second = await restoreKalman(path, { backend });
  await second.update(data[3]);
  const { filtered, state } = await second.filter({ data: data.slice(4) });
  await second.dispose();
  const whole = await kalman({ model, data, backend });
  expectClose(numbers(state), numbers(whole.state), 1e-12);
  expectClose(filtered.mean.values, whole.filtered.mean.values.subarray(12), 1e-12);
});

test("the caller's own density is given again on restoring", async () => {
  const [logDensity, path] = [(y, z) => -Math.log1p(Math.exp(-y * z)), join(folder(), "own")];
  const first = await openKalman({ model: WALK, logDensity });
  await first.step(1, [1, 2]);
  await first.save(path);
  await expectRefusal(restoreKalman(path), "INVALID_OPTION", /cannot be saved/);
  const second = await restoreKalman(path, { logDensity });
  const { state } = await kalman({
    model: WALK,
    likelihood: "logit",
    data: [1, -1],
    features: [
      [1, 2],
      [0.5, -1],
    ],
  });
  expectClose(numbers(await second.step(-1, [0.5, -1])), numbers(state), 1e-12);
  await Promise.all([first.dispose(), second.dispose()]);
});

test("a classifier saved in format 1 carries on", async () => {
  const filter = await restoreKalman("test/fixtures/formats/kalman-1");
  const last = await filter.step(1, [2, 1]);
  await filter.dispose();
  const whole = await kalman({
    model: WALK,
    likelihood: "probit",
    data: [1, 0, 1],
    features: [
      [1, 2],
      [0.5, -1],
      [2, 1],
    ],
  });
  expectClose([...numbers(last), last.probability[0]], [...numbers(whole.state), whole.probability.values[2]], 1e-12);
});
