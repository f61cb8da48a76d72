/** What the report and the command's summary show of the global test of curves. */
import { rowsOf } from "../../data/table.ts";
import type { CurveGlobalTestResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Curves, Presentation, Section } from "../../report/presentation.ts";
import { bandwidthsOf, polynomialsOf } from "../curves/curve-words.ts";
import { scanFacts, scanMethods, scanSection, ZHANG } from "./scan-presentation.ts";

type Result = CurveGlobalTestResult;
/** The keys of a covariate's test come together. */
type Tested = Result &
  Required<Pick<Result, "test" | "statistic" | "p" | "lambda" | "lambdas" | "effect" | "direction" | "scores">>;

const SHOWN_COMPONENTS = 3;
const POSITION = { label: "Position" };
const isTested = (result: Result): result is Tested => result.p !== undefined;

function charts({ grid, effect, direction, lambdas, lambda, scores }: Tested): Block[] {
  const along = (y: ArrayLike<number>, label: string, caption: string): Curves => ({
    type: "curves",
    curves: [{ x: grid, y }],
    x: POSITION,
    y: { label, marks: [{ value: 0, label: "" }] },
    caption,
  });
  const column = (name: string): number[] => scores.rows.map((row) => Number(row[name]));
  const path: Curves = {
    type: "curves",
    curves: [
      {
        x: lambdas.rows.map((row) => Math.log10(row.lambda)),
        y: lambdas.rows.map((row) => -Math.log10(row.p)),
        highlight: lambdas.rows.map((row) => Number(row.lambda === lambda)),
      },
    ],
    x: { label: "log10 λ" },
    y: { label: "−log10 p", marks: [{ value: -Math.log10(0.05), label: "5% level" }] },
    caption: "The test at each λ alone. The dot is the chosen one.",
  };
  return [
    along(effect, "Effect", "The smoothed effect."),
    along(direction, "Weight", "The direction of best signal to noise. Weights away from the effect cancel noise."),
    {
      type: "scatter",
      points: { x: column("adjustedRegressor"), y: column("adjustedScore") },
      x: { label: "Tested regressor" },
      y: { label: "Projected curve" },
      caption:
        "Both are adjusted for the covariates. The direction was fitted to these data, which flatters the trend.",
    },
    ...(lambdas.rows.length > 1 ? [path] : []),
    { type: "table", table: lambdas, caption: "Each λ", folded: true },
  ];
}

function testSection(result: Tested): Section {
  const { test, statistic, p, lambda, fadtts, functionalF, wald } = result;
  const tests = {
    "Ridge projection": { statistic, p },
    "Wald, along the given direction": wald,
    FADTTS: fadtts,
    "Functional F": functionalF,
  };
  return {
    heading: test,
    lead: `Two-sided, at λ = ${decimal(lambda)}. FADTTS and the F test integrate pointwise statistics.`,
    overview: Object.entries(tests).flatMap(([Test, own]) =>
      own ? [{ Test, Statistic: decimal(own.statistic), p: pValue(own.p) }] : [],
    ),
    blocks: charts(result),
  };
}

function components({ grid, eigenfunctions, eigenvalues }: Result): Curves {
  const total = eigenvalues.reduce((sum, own) => sum + own, 0);
  return {
    type: "curves",
    curves: rowsOf(eigenfunctions)
      .slice(0, SHOWN_COMPONENTS)
      .map((y, l) => ({ label: `${l + 1}: ${decimal((100 * eigenvalues[l]) / total)}%`, x: grid, y })),
    x: POSITION,
    y: { label: "Eigenfunction" },
    caption: "The leading components of the curves under the null model, with their shares of the variance.",
  };
}

function methodsOf({ method, response, subjects, bandwidth, about: { options } }: Result): string {
  const [draws, given] = [count(Number(options.draws)), [options.lambda ?? []].flat()];
  const rule = options.lambdaRule === "minimumP" ? "the least p" : "the most estimated signal to noise";
  const choice =
    given.length === 1
      ? `The ridge penalty was ${given[0]}.`
      : `Of ${given.length || 21} ridge penalties that with ${rule} was chosen, and p was calibrated for the choice.`;
  const source = {
    wild: `${draws} wild bootstrap draws with random signs`,
    refit: `${draws} wild bootstrap draws with normal multipliers, each of which was refitted`,
    sphere: "the statistic's law under normal errors, tabulated by importance sampling",
    mafBins: "three-moment χ² fits to wild bootstrap draws in bins of allele frequency",
  }[method];
  const smoothing = `${polynomialsOf(options.order)} (${bandwidthsOf([bandwidth], "generalised cross-validation")})`;
  return `The curves (${response}) of ${count(subjects)} subjects were smoothed by ${smoothing}, and tested along their ridge-regularised direction of best signal to noise (Zhang, 2018). ${choice} p-values came from ${source}.`;
}

export function present(result: Result): Presentation {
  const { response, subjects, grid, scan, inflation = Number.NaN, about, warnings } = result;
  const scanned = scan && { scan, inflation, about };
  const sections = [scanned && scanSection(scanned), isTested(result) && testSection(result)].flatMap(
    (own) => own || [],
  );
  sections[0].blocks.splice(
    sections[0].blocks.findIndex(({ type }) => type === "table"),
    0,
    components(result),
  );
  const hasHeavyTails = warnings.some(({ code }) => code === "HEAVY_TAILS");
  return {
    title: "Global test of curves",
    facts: [
      ["Curves", `${response}, ${count(grid.length)} nodes`],
      ...(scanned ? scanFacts(scanned) : [["Subjects", count(subjects)] as [string, string]]),
    ],
    sections,
    methods: [
      methodsOf(result),
      hasHeavyTails && "For rare alleles they were recalibrated on alleles dealt at random.",
      scanned && scanMethods(scanned),
    ]
      .filter(Boolean)
      .join(" "),
    references: [ZHANG],
  };
}
