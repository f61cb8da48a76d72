/** The family-wise error rate of the permutation GLM on smooth null images. */
import { permutationGlm } from "voxstat";
import { seeded, smoothNoise } from "../../examples/random.ts";
import { type Check, rateWithin } from "../check.ts";

const [DATA_SETS, SUBJECTS, SHUFFLES] = [1000, 20, 500];
const SHAPE = [24, 24, 24];

/** The nuisance has a strong effect and correlates 0.6 with the tested regressor, which has none. */
function nullStudy(seed: number) {
  const random = seeded(seed);
  const design = Array.from({ length: SUBJECTS }, () => {
    const nuisance = random.normal();
    return [0.6 * nuisance + 0.8 * random.normal(), nuisance, 1];
  });
  const data = design.map(([, nuisance]) => ({
    shape: SHAPE,
    data: smoothNoise(SHAPE, 3, random).map((noise) => noise + nuisance + 1),
  }));
  return { data, design, contrasts: [1, 0, 0] };
}

export async function* familyWise(): AsyncGenerator<Check> {
  const rejections = { pointwise: 0, tfce: 0, clusterMass: 0, clusterExtent: 0 };
  for (let seed = 0; seed < DATA_SETS; seed++) {
    const { contrasts } = await permutationGlm({
      ...nullStudy(seed),
      tfce: true,
      clusterThreshold: 2.5,
      shuffles: SHUFFLES,
      seed,
    });
    for (const name of Object.keys(rejections) as (keyof typeof rejections)[])
      rejections[name] += Number(contrasts[0][name]?.significant !== 0);
  }
  const rate = (count: number): number => (100 * count) / DATA_SETS;
  yield rateWithin("Family-wise error, pointwise", 5, rate(rejections.pointwise), 3.2, 6.8);
  yield rateWithin("Family-wise error, TFCE", 5, rate(rejections.tfce), 3.2, 6.8);
  yield rateWithin("Family-wise error, cluster mass", 5, rate(rejections.clusterMass), 3.2, 6.8);
  yield rateWithin(
    "Family-wise error, cluster extent (discrete, so it may fall lower)",
    5,
    rate(rejections.clusterExtent),
    0,
    6.8,
  );
}
