/** What the report and the command's summary show of a varying-coefficient model. */
import { listed } from "../../data/frame.ts";
import type { CurveTest, VaryingCoefficientsResult, VaryingResponse } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Curves, Presentation, Section } from "../../report/presentation.ts";
import { bandwidthsOf, MOST_DRAWN, polynomialsOf } from "./curve-words.ts";

const MOST_COEFFICIENTS = 8;
const REFERENCES = [
  "Zhu H, Kong L, Li R, Styner M, Gerig G, Lin W, Gilmore JH (2011). FADTTS: functional analysis of diffusion tensor tract statistics. NeuroImage 56.",
  "Shen Q, Faraway J (2004). An F test for linear models with functional responses. Statistica Sinica 14.",
];
const POSITION = { label: "Position" };

function charts(
  { grid, coefficients, tests, subjectVariance, noiseVariance }: VaryingResponse,
  alpha: number,
): Block[] {
  // The effects come before the intercept.
  const ordered = coefficients.toSorted((a, b) => Number(a.name === "intercept") - Number(b.name === "intercept"));
  const effects = ordered.slice(0, MOST_COEFFICIENTS).map(
    ({ name, estimate, simultaneousLower: lower, simultaneousUpper: upper }): Curves => ({
      type: "curves",
      curves: [{ x: grid, y: estimate, band: { lower, upper } }],
      x: POSITION,
      y: { label: name, marks: name === "intercept" ? [] : [{ value: 0, label: "" }] },
      caption: `The coefficient of ${name}, with its simultaneous ${decimal(100 * (1 - alpha))}% band.`,
    }),
  );
  const local = ({ name, local, pFwe, threshold }: CurveTest): Curves => ({
    type: "curves",
    curves: [{ x: grid, y: local, highlight: pFwe.map((p) => Number(p <= alpha)) }],
    x: POSITION,
    y: {
      label: "Local statistic",
      marks: Number.isFinite(threshold) ? [{ value: threshold, label: "threshold" }] : [],
    },
    caption: `The local test of "${name}". Dots are significant after correction along the curve.`,
  });
  const variances: Curves = {
    type: "curves",
    curves: [
      { label: "between subjects", x: grid, y: subjectVariance.map(Math.sqrt) },
      { label: "noise", x: grid, y: noiseVariance.map(Math.sqrt) },
    ],
    x: POSITION,
    y: { label: "Standard deviation" },
    caption: "What the model leaves: the subjects' smooth curves, and the noise around them.",
  };
  return [...effects, ...tests.slice(0, MOST_COEFFICIENTS).map(local), variances];
}

function sectionOf(response: VaryingResponse, { regions }: VaryingCoefficientsResult, alpha: number): Section {
  const { name, grid, tests, bandwidth, subjectBandwidth, nodes } = response;
  const found = tests.flatMap((test) => {
    const own = regions.rows.filter((row) => row.response === name && row.test === test.name);
    const spans = own.map(({ from, to }) => (from === to ? decimal(from) : `${decimal(from)} to ${decimal(to)}`));
    return spans.length > 0 ? [`"${test.name}" at ${listed(spans)}`] : [];
  });
  return {
    heading: name,
    lead: `${count(grid.length)} nodes from ${decimal(grid[0])} to ${decimal(grid[grid.length - 1])}. Bandwidth ${decimal(bandwidth.value)} for the coefficients, and ${decimal(subjectBandwidth.value)} for the subjects' curves.`,
    overview: tests.map(({ name, statistic, p, functionalF }) => ({
      Test: name,
      "Global statistic": decimal(statistic),
      "Bootstrap p": pValue(p),
      "Functional F": functionalF ? decimal(functionalF.statistic) : "",
      "Approximate p": functionalF ? pValue(functionalF.p) : "",
    })),
    finding:
      found.length > 0
        ? `Significant after correction: ${found.join("; ")}.`
        : "No node is significant after correction.",
    blocks: [
      ...charts(response, alpha),
      ...(nodes ? [{ type: "table" as const, table: nodes, caption: "Nodes", folded: true }] : []),
    ],
  };
}

function acrossSets({ tests, responses }: VaryingCoefficientsResult, alpha: number): Section {
  const rows = tests.rows.toSorted((a, b) => a.p - b.p || b.statistic - a.statistic);
  return {
    heading: "All sets of curves",
    lead: `The strongest global tests, with Bonferroni's correction for the ${responses.length} sets.`,
    overview: rows.slice(0, 10).map(({ response, test, p, pBonferroni }) => ({
      Curves: response,
      Test: test,
      "Bootstrap p": pValue(p),
      "Corrected p": pValue(pBonferroni),
    })),
    finding: `Significant after correction: ${rows.filter((row) => row.pBonferroni <= alpha).length} of ${rows.length}.${responses.length > MOST_DRAWN ? ` The ${MOST_DRAWN} strongest sets follow.` : ""}`,
    blocks: [{ type: "table", table: tests, caption: "All global tests", folded: true }],
  };
}

export function present(result: VaryingCoefficientsResult): Presentation {
  const [{ responses, subjects }, { options }] = [result, result.about];
  const [alpha, draws] = [Number(options.alpha), count(Number(options.draws))];
  const least = ({ tests }: VaryingResponse): number => Math.min(...tests.map(({ p }) => p));
  const shown =
    responses.length > MOST_DRAWN ? responses.toSorted((a, b) => least(a) - least(b)).slice(0, MOST_DRAWN) : responses;
  const terms = listed(responses[0].coefficients.map(({ name }) => name));
  const [ofCoefficients, ofSubjects] = [
    bandwidthsOf(
      responses.map((own) => own.bandwidth),
      "leave-one-subject-out cross-validation",
    ),
    bandwidthsOf(
      responses.map((own) => own.subjectBandwidth),
      "generalised cross-validation",
    ),
  ];
  return {
    title: "Varying coefficients",
    facts: [
      ["Subjects", count(subjects)],
      ["Coefficients", terms],
      ["Bootstrap draws", draws],
    ],
    sections: [
      ...(responses.length > 1 ? [acrossSets(result, alpha)] : []),
      ...shown.map((own) => sectionOf(own, result, alpha)),
    ],
    methods: `The curves of ${count(subjects)} subjects (${listed(responses.map(({ name }) => name))}) were fitted with a varying-coefficient model (${terms}), using all observed nodes. The coefficients (${ofCoefficients}) and the subjects' residual curves (${ofSubjects}) were smoothed by ${polynomialsOf(options.order)}. Hypotheses were tested by the local and integrated statistics of FADTTS (Zhu et al., 2011), with ${draws} wild bootstrap draws${options.multipliers === "whole" ? " of whole residual curves" : ""}, and by the functional F test (Shen and Faraway, 2004). The draws' maxima gave local p-values with a family-wise error rate of ${alpha} along each curve, and simultaneous confidence bands.`,
    references: REFERENCES,
  };
}
