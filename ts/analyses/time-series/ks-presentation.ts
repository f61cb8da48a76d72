/** What the report and the command's summary show of a Kolmogorov-Smirnov test. */
import { valuesOf } from "../../data/layout.ts";
import type { KsTestOptions, KsTestResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { adjustedSection } from "../study/adjusted-section.ts";
import { tested } from "../study/variables.ts";
import { unitOf } from "../study/words.ts";

const FEW = 10;
const METHODS = {
  effectiveSize: "each sample size n was replaced by n(1 − ρ)",
  thinning: "the series were thinned until their correlation fell below 0.01, and the exact distribution was used",
  limitingProcess: "p came from simulating the limiting empirical process of a normal AR(1) series",
  classical: "the values were taken as independent",
};
const XU =
  "Xu X (2013). Methods in hypothesis testing, Markov chain Monte Carlo and neuroimaging data analysis. PhD thesis, Harvard University.";

function rowsOf({ variables }: KsTestResult): Record<string, string>[] | undefined {
  if (!variables || variables.rows.length > FEW) return undefined;
  return variables.rows.map((row) => ({
    Series: String(row.variable),
    D: decimal(Number(row.statistic)),
    ρ: decimal(Number(row.rho)),
    Size: decimal(Number(row.size)),
    p: pValue(Number(row.p)),
    "Classical p": pValue(Number(row.pClassical)),
  }));
}

export function present(result: KsTestResult): Presentation {
  const { samples, strongest, mask, variables } = result;
  const {
    alpha = 0.05,
    method = "effectiveSize",
    distribution,
    location,
    scale,
    rho,
    correctBias,
    detrend,
  } = result.about.options as Partial<KsTestOptions>;
  const names = [
    samples[0].name,
    samples[1]?.name ?? (distribution ? `${distribution} (${location}, ${scale})` : "the given distribution"),
  ];
  const rhos = tested(samples[0].rho, mask).filter((own) => !Number.isNaN(own));
  const tests: [string, KsTestResult["p"]][] = [
    ["Uncorrected", result.p],
    ["FDR", result.pFdr],
    ["Classical, uncorrected", result.pClassical],
  ];
  const lead = `Distribution functions compared; ${METHODS[method]}. Small p, and so FDR, are not validated`;
  const section = adjustedSection(
    { heading: names.join(" against "), lead, statistic: { map: result.statistic, label: "D" }, tests, alpha },
    result,
  );
  const functions: Block = {
    type: "curves",
    curves: [strongest.first, strongest.second].map((y, k) => ({ label: names[k], x: strongest.values, y })),
    x: { label: "Value" },
    y: { label: "Share at or below" },
    caption: `The distribution functions of ${variables?.rows[strongest.series].variable ?? "the location with the least p"}.`,
  };
  const memory: Block[] =
    rhos.length > FEW
      ? [{ type: "histogram", values: rhos, marks: [], caption: "The autocorrelation that each test took" }]
      : [];
  const maps = section.blocks.filter(({ type }) => type !== "scatter" || valuesOf(mask).length > 1);
  const isSplit = samples.length > 1 && samples[1].name !== "otherData";
  const estimate = rho
    ? `given as ${[rho].flat().join(" and ")}`
    : `estimated from each series${correctBias ? " and corrected for its bias" : ""}`;
  return {
    title: "Kolmogorov-Smirnov test",
    facts: [
      ["Values", samples.map(({ values }) => count(values)).join(" and ")],
      [variables ? "Series" : `Tested ${unitOf(mask)}`, count(rhos.length)],
      [`Share with p ≤ ${alpha}`, `${decimal(result.rejected)} (classical ${decimal(result.rejectedClassical)})`],
    ],
    sections: [
      {
        ...section,
        overview: rowsOf(result) ?? section.overview,
        blocks: [...maps.slice(0, 1), functions, ...memory, ...maps.slice(1)],
      },
    ],
    methods: `We compared ${names.join(" with ")} by the Kolmogorov-Smirnov test${(detrend ?? isSplit) ? ", after removing each run's linear drift" : ""}. ${method === "classical" ? "The values were taken as independent." : `To allow for a lag-1 autocorrelation ρ, ${estimate}, ${METHODS[method]} (Xu, 2013).`}`,
    references: [XU],
  };
}
