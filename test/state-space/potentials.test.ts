import { join } from "node:path";
import { expect, test } from "vitest";
import { POTENTIALS } from "../../examples/state-space.ts";
import { gaussianPotential, readResult, writeResult } from "../../ts/index.ts";
import { invert } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal, scratchFolders } from "../support/environment.ts";

const folder = scratchFolders();
const [prior, reading] = POTENTIALS;
const numbers = ({ moment }) => [moment.logMass, ...moment.mean, ...moment.covariance.values];

test.each(BACKENDS)("a product, conditioned and marginalised, is Bayes' rule, on %s", async (backend) => {
  const result = await gaussianPotential({
    potentials: POTENTIALS,
    given: "reading",
    values: 2,
    keep: "slope",
    backend,
  });
  // The reading's potential lacks its 1/√(2π), and the reading has variance 2.
  expectClose(numbers(result), [-0.5 * Math.LN2 - 1, 0.5, 0.875], 1e-13);
});

test("the two forms convert into each other, and division undoes a product", async () => {
  const own = { ...prior, mean: [1, -2], logMass: 0.3 };
  const { canonical } = await gaussianPotential({ potentials: own });
  expectClose(canonical.precision.values, invert(prior.covariance).flat(), 1e-13);
  const other = { variables: ["slope"], mean: 3, covariance: 2 };
  const product = await gaussianPotential({ potentials: [{ variables: prior.variables, ...canonical }, other] });
  expectClose(
    numbers(await gaussianPotential({ potentials: product, divide: other })),
    [0.3, 1, -2, 1, 0.5, 0.5, 1],
    1e-13,
  );
});

test("with no variable left, the result is a number", async () => {
  const [result, out] = [
    await gaussianPotential({ potentials: { mean: 1, covariance: 4 }, given: "x1", values: 3 }),
    join(folder(), "out"),
  ];
  await writeResult(result, out);
  expectClose(numbers(await readResult(out)), [-0.5 * Math.log(8 * Math.PI) - 0.5], 1e-13);
});

test("an improper potential has no moments, and what cannot be done is refused", async () => {
  expect((await gaussianPotential({ potentials: reading })).moment).toBeUndefined();
  await expectRefusal(
    gaussianPotential({ potentials: prior, divide: prior, keep: "level" }),
    "NO_SOLUTION",
    /not finite/,
  );
  await expectRefusal(gaussianPotential({ potentials: prior, keep: "x" }), "INVALID_OPTION", /not among level, slope/);
  await expectRefusal(gaussianPotential({ potentials: { mean: 0, covariance: 0 } }), "INVALID_DATA", /singular/);
});
