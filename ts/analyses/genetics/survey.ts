/** The pass over the genotypes that finds the samples' call rates and principal components. */
import { indices } from "../../data/frame.ts";
import type { Table } from "../../data/table.ts";
import type { Genotypes } from "../../io/genotypes/genotypes.ts";
import type { Inputs } from "../../io/inputs.ts";
import { type ModelOptions, OpenModel } from "../../runtime/model.ts";

export interface Survey {
  /** The samples that pass the filter. */
  kept: Uint32Array;
  eigenvalues: Float64Array;
  /** For each component in turn, a value per kept sample. */
  vectors: Float64Array;
}

interface Wanted {
  autosomes?: number;
  minCallRate: number;
  components: number;
}

/** The components come from at most so many evenly spaced variants, which must fit in so many bytes. */
const [THINNED_VARIANTS, THINNED_BYTES] = [20_000, 128e6];
const REQUEST_BYTES = 16e6;

export async function surveyOf(
  genotypes: Genotypes,
  wanted: Wanted,
  inputs: Inputs,
  run: ModelOptions,
): Promise<Survey> {
  const [{ samples, variants, bytesPerVariant }, { autosomes, minCallRate, components }] = [genotypes, wanted];
  if (minCallRate === 0 && components === 0)
    return {
      kept: Uint32Array.from(indices(samples.count)),
      eigenvalues: new Float64Array(),
      vectors: new Float64Array(),
    };
  const stride = components && Math.ceil(variants / Math.min(THINNED_VARIANTS, THINNED_BYTES / bytesPerVariant));
  const blocks = genotypes.blocks(0, variants);
  const atOnce = Math.ceil(REQUEST_BYTES / ((variants / blocks.length) * (bytesPerVariant + 32)));
  async function* requests(): AsyncGenerator<unknown> {
    for (let start = 0; start < blocks.length; start += atOnce) {
      inputs.checkpoint();
      inputs.report(start, blocks.length);
      yield { add: await Promise.all(blocks.slice(start, start + atOnce).map((block) => block.read())) };
    }
  }
  const model = new OpenModel(
    "genotypeSurvey",
    { samples: samples.count, autosomes, threads: run.threads, stride },
    run,
  );
  try {
    await model.feed(requests());
    const found = await model.ask<Survey & { converged: boolean }>(
      { finish: { minCallRate, components } },
      false,
      run.signal,
    );
    const message =
      "The last principal components did not settle: their eigenvalues are nearly equal, as those of noise are.";
    if (!found.converged) inputs.warn({ code: "COMPONENTS_UNSETTLED", message });
    return found;
  } finally {
    await model.dispose();
  }
}

/** In the form of PLINK 2's `.eigenvec`. */
export function eigenvecOf({ kept, eigenvalues, vectors }: Survey, { samples }: Genotypes): Table {
  const names = Array.from(eigenvalues, (_, k) => `PC${k + 1}`);
  const rows = Array.from(kept, (sample, i) => ({
    ...(samples.families && { FID: samples.families[sample] }),
    IID: samples.ids?.[sample] ?? String(sample + 1),
    ...Object.fromEntries(names.map((name, k) => [name, vectors[k * kept.length + i]])),
  }));
  return { kind: "table", columns: Object.keys(rows[0]), rows };
}
