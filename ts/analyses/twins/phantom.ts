/** The shape of simulated twins' images, and what their report shows. */
import type { Image } from "../../data/image.ts";
import type { SimulateTwinsOptions, SimulateTwinsResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import type { Loaded } from "../../runtime/analysis.ts";

export async function load({ shape: given = [] }: SimulateTwinsOptions): Promise<Loaded<SimulateTwinsResult>> {
  const shape = [...[given].flat(), 1].slice(0, 3);
  // The engine gives the bare numbers.
  const image = (data: unknown, ...volumes: number[]): Image => ({
    kind: "image",
    shape: [...shape, ...volumes],
    affine: [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => Number(i === j))),
    data: data as Float32Array,
  });
  return {
    values: {},
    complete: (result) => ({
      ...result,
      data: image(result.data, result.covariates.rows.length),
      regions: image(result.regions),
      varianceA: image(result.varianceA),
      intercept: image(result.intercept),
    }),
  };
}

export function present({ covariates, varianceA: image, about }: SimulateTwinsResult): Presentation {
  const { varianceA, varianceC, varianceE, intercept, seed } = about.options;
  const [mz, dz] = ["MZ", "DZ"].map((kind) => covariates.rows.filter(({ zygosity }) => zygosity === kind).length / 2);
  const [mask, size] = [new Uint8Array(image.data.length).fill(1), image.shape.join(" × ")];
  const highlight = Uint8Array.from(image.data, (value) => Number(value > 0));
  const [genetic, means] = [varianceA, intercept].map((values) => [values].flat().join(", "));
  return {
    title: "Simulated twins",
    facts: [
      ["MZ pairs", count(mz)],
      ["DZ pairs", count(dz)],
      ["Voxels", size],
    ],
    sections: [
      {
        heading: "The truth",
        lead: "In the background and the four regions",
        overview: [{ A: genetic, C: String(varianceC), E: String(varianceE), Intercept: means }],
        blocks: [{ type: "slices", image, mask, highlight, scale: "A", caption: "The true genetic variance." }],
      },
    ],
    methods: `Images of ${size} voxels were simulated for ${mz} monozygotic and ${dz} dizygotic pairs under the ACE model (voxstat ${about.version}, seed ${seed}), independently at each voxel. The background and four regions had A = ${genetic} and the intercepts ${means}; C was ${varianceC} and E ${varianceE}. A binary and a standard normal covariate each had an effect of 1.`,
    references: [],
  };
}
