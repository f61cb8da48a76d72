/** What the report and the command's summary show of a power calculation. */
import type { PowerResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import { percent, powerCurves } from "./power-figure.ts";

const TAILS = { upper: "upper-tailed", lower: "lower-tailed", both: "two-tailed" };

function testOf({ statistic, rank, regressors, tail }: PowerResult): string {
  if (statistic === "F") return `F test of ${rank} of ${regressors} regressors`;
  return `${TAILS[tail]} ${regressors === 1 ? "one-sample t test" : `t test of 1 of ${regressors} regressors`}`;
}

export function present(result: PowerResult): Presentation {
  const { subjects, power, effectSize, rSquared, regressors, statistic, curve, about } = result;
  const [test, level] = [testOf(result), Number(result.alpha.toPrecision(5))];
  const alpha = level < 1e-3 ? level.toExponential() : String(level);
  const effect =
    regressors === 1
      ? `Cohen's d = ${decimal(effectSize)}`
      : `Cohen's f = ${decimal(effectSize)} (partial R² = ${decimal(rSquared)})`;
  const finding = `${count(subjects)} subjects give ${percent(power)} power to find an effect of ${effect}`;
  const line = { subjects: curve.rows.map((row) => row.subjects), power: curve.rows.map((row) => row.power) };
  const wanted = typeof about.options.power === "number" ? about.options.power : 0.8;
  return {
    title: "Power",
    facts: [
      ["Test", test],
      ["Level", alpha],
    ],
    sections: [
      {
        heading: "The planned study",
        lead: effect,
        overview: [
          {
            Subjects: count(subjects),
            Power: percent(power),
            [`Critical ${statistic}`]: decimal(result.criticalValue),
          },
        ],
        finding: `${finding}.`,
        blocks: [
          powerCurves([{ ...line, chosen: subjects }], wanted, "The dot is the planned study."),
          { type: "table", table: curve, caption: "Power by the size of the study", folded: true },
        ],
      },
    ],
    methods: `By the non-central ${statistic} distribution, ${finding} with the ${test} at a level of ${alpha}. Computations used voxstat ${about.version}.`,
    references: [],
  };
}
