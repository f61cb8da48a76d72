/** The data and model of Samartsidis et al. (2019). */
import { referenceData } from "../measure.ts";

export const workingMemory = () => ({
  foci: referenceData("cbma-working-memory", "foci.tsv"),
  covariates: referenceData("cbma-working-memory", "studies.tsv"),
  mask: referenceData("cbma-working-memory", "mask.nii.gz"),
  local: ["verbal", "nonverbal", "age_std"],
  global: ["inv_sqrt_n_std"],
  publication: "publication",
});
