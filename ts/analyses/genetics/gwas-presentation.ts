/** What the report and the command's summary show of a linear scan. */
import { listed } from "../../data/frame.ts";
import type { GwasResult } from "../../generated/types.ts";
import type { Presentation } from "../../report/presentation.ts";
import { scanFacts, scanMethods, scanSection, ZHANG } from "./scan-presentation.ts";

export function present(result: GwasResult): Presentation {
  const [{ variances, scan, about }, section] = [result, scanSection(result)];
  const traits = listed(
    scan.traits.rows.map((row) => row.trait),
    5,
  );
  const model = variances
    ? `generalised least squares under the ACE twin model, whose variances were fitted by maximum likelihood without any variant, and again with each variant of p < ${about.options.refitBelow} (Zhang, 2018)`
    : "least squares";
  if (variances) section.blocks.push({ type: "table", table: variances, caption: "Variances without any variant" });
  return {
    title: "Genome-wide association",
    facts: [["Traits", traits], ...scanFacts(result)],
    sections: [section],
    methods: `We regressed ${traits} on each variant by ${model}, with a two-sided t test. ${scanMethods(result)}`,
    references: variances ? [ZHANG] : [],
  };
}
