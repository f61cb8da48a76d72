/** What the report and the command's summary show of a matrix normal density, and of draws from one. */
import { indices } from "../../data/frame.ts";
import { rowsOf } from "../../data/table.ts";
import type { MatrixNormalDensityResult, SimulateConnectivityResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { THESIS } from "./words.ts";

const LAW = "a matrix normal distribution, whose covariance is the product of one in time and one in space (Xu, 2013)";
const SHOWN_REGIONS = 3;

export function presentDensity({ logDensity, logLikelihood }: MatrixNormalDensityResult): Presentation {
  const chart: Block = {
    type: "scatter",
    points: { x: indices(logDensity.length).map((i) => i + 1), y: logDensity },
    x: { label: "Subject" },
    y: { label: "Log density" },
    caption: "A low value marks a subject whom the law fits badly.",
  };
  const overview = [
    { "Log-likelihood": logLikelihood.toFixed(2), "Per subject": decimal(logLikelihood / logDensity.length) },
  ];
  return {
    title: "Matrix normal density",
    facts: [["Subjects", count(logDensity.length)]],
    sections: [{ heading: "Density", lead: "Under the stated law", overview, blocks: [chart] }],
    methods: `The series of ${count(logDensity.length)} subjects were scored by their log density under ${LAW}.`,
    references: [THESIS],
  };
}

export function presentSimulation({ data }: SimulateConnectivityResult): Presentation {
  const [rows, [{ columns }]] = [rowsOf(data[0]), data];
  const chart: Block = {
    type: "curves",
    curves: indices(Math.min(columns, SHOWN_REGIONS)).map((i) => ({
      label: `v${i + 1}`,
      x: indices(rows.length),
      y: rows.map((row) => row[i]),
    })),
    x: { label: "Scan" },
    y: { label: "Value" },
    caption: "The first regions of the first subject.",
  };
  const overview = [{ Scans: count(rows.length), Regions: count(columns) }];
  return {
    title: "Simulated region series",
    facts: [["Subjects", count(data.length)]],
    sections: [{ heading: "Series", lead: "Each subject is an independent draw", overview, blocks: [chart] }],
    methods: `For ${count(data.length)} subjects, ${count(rows.length)} scans of ${count(columns)} regions were drawn from ${LAW}.`,
    references: [THESIS],
  };
}
