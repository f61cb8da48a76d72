/** What the report and the methods paragraph call things. */
import type { ContrastResult, PermutationGlmOptions } from "../../generated/types.ts";

/** The options as a result records them, with their defaults. */
export type Settings = PermutationGlmOptions & Required<Pick<PermutationGlmOptions, "alpha" | "scheme" | "tfceMode">>;

export const STATISTIC_NAMES: Record<ContrastResult["type"], string> = {
  t: "t",
  F: "F",
  v: "v",
  G: "G",
  r: "r",
  R2: "R²",
  pseudoT: "pseudo-t",
  pseudoF: "pseudo-F",
  custom: "custom statistic",
  fisher: "Fisher's combination",
  stouffer: "Stouffer's combination",
  tippett: "Tippett's combination",
  mudholkarGeorge: "Mudholkar and George's combination",
};
