/** What the report and the command's summary show of the efficiency of a correlation's estimators. */
import type { ConnectivityEfficiencyOptions, ConnectivityEfficiencyResult } from "../../generated/types.ts";
import { decimal } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import { THESIS } from "./words.ts";

export function present(result: ConnectivityEfficiencyResult): Presentation {
  const { momentVariance, likelihoodVariance, relativeEfficiency, inflation, simulated } = result;
  const { correlation, rho, scans } = result.about.options as ConnectivityEfficiencyOptions;
  const overview = [momentVariance, likelihoodVariance].map((variance, i) => ({
    Estimator: ["moments", "maximum likelihood"][i],
    Variance: decimal(variance),
    ...(simulated && { Simulated: decimal(simulated[i]) }),
  }));
  const finding = `The ratio is ${decimal(relativeEfficiency)}, or ${decimal(inflation)} if the variances are estimated too.`;
  return {
    title: "Efficiency of a correlation",
    facts: [
      ["Correlation", String(correlation)],
      ["Autocorrelation", String(rho)],
      ["Scans", String(scans)],
    ],
    sections: [{ heading: "Variances", lead: "For two series of known variance", overview, finding, blocks: [] }],
    methods: `For two AR(1) series of ${scans} scans, with a coefficient of ${rho} and a correlation of ${correlation}, we compared the asymptotic variances of the moment and maximum-likelihood estimators (Xu, 2013, with the squares of the correlation restored). ${finding}`,
    references: [THESIS],
  };
}
