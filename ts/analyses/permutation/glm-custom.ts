/** Evaluates the caller's own statistic for the shuffles that the engine asks about. */

import type { Layout } from "../../data/layout.ts";
import type { Matrix } from "../../data/table.ts";
import { pause } from "../../data/turns.ts";
import { messageOf, VoxstatError } from "../../errors.ts";
import type { Dataset } from "../../io/dataset/load.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Answerer } from "../../runtime/crew.ts";

/**
 * A statistic of one location. `values` has an entry per row of `design`, and is reused from call to call.
 * `location` is the position in the map or the table's column, from 0.
 */
export type StatisticFunction = (
  values: Float64Array,
  context: { design: number[][]; contrast: number[][]; location: number },
) => number;

interface Question {
  input: number;
  design: number[][];
  contrast: number[][];
  /** Orthonormal directions whose part of the data stays in place. */
  fixed: number[][];
  shuffles: Matrix;
}

const LARGEST_FLOAT32 = 3.4e38;

export function customAnswerer(
  statistic: StatisticFunction,
  datasets: Dataset[],
  layouts: Layout[],
  inputs: Inputs,
): Answerer {
  if (typeof statistic !== "function")
    throw new VoxstatError("INVALID_OPTION", "`customStatistic` must be a function.");
  inputs.record("customStatistic");

  function evaluate(values: Float64Array, context: Parameters<StatisticFunction>[1]): number {
    const refusal = (what: string, cause?: unknown): VoxstatError =>
      new VoxstatError("INVALID_OPTION", `At location ${context.location} \`customStatistic\` ${what}`, { cause });
    let value: number;
    try {
      value = statistic(values, context);
    } catch (error) {
      throw refusal(`threw: ${messageOf(error)}`, error);
    }
    if (typeof value === "number" && Math.abs(value) <= LARGEST_FLOAT32) return value;
    throw refusal(`gave ${String(value)}. It must return a finite number.`);
  }

  async function mapsFor({ input, design, contrast, fixed, shuffles }: Question): Promise<Float64Array> {
    const { subjects, locations, values: data } = datasets[input].responses;
    if ("scratch" in data)
      throw new VoxstatError(
        "OUT_OF_MEMORY",
        "`customStatistic` needs the data in memory. Raise `memory`, or use a smaller mask.",
      );
    const maps = new Float64Array((shuffles.values.length / subjects) * locations);
    const [residuals, fitted, values] = [0, 1, 2].map(() => new Float64Array(subjects));
    for (let location = 0; location < locations; location++) {
      for (let i = 0; i < subjects; i++) residuals[i] = data[i * locations + location];
      split(residuals, fixed, fitted);
      const context = { design, contrast, location: layouts[input].positions[location] };
      for (let shuffle = 0; shuffle * subjects < shuffles.values.length; shuffle++) {
        for (let i = 0; i < subjects; i++) {
          const row = shuffles.values[shuffle * subjects + i];
          values[Math.abs(row) - 1] = fitted[Math.abs(row) - 1] + Math.sign(row) * residuals[i];
        }
        maps[shuffle * locations + location] = evaluate(values, context);
      }
      await pause();
      inputs.checkpoint();
    }
    return maps;
  }

  return async (questions) => {
    const answers: Float64Array[] = [];
    for (const question of questions as Question[]) answers.push(await mapsFor(question));
    return answers;
  };
}

/** Moves the part of `values` that lies along `directions` into `fitted`. */
function split(values: Float64Array, directions: number[][], fitted: Float64Array): void {
  fitted.fill(0);
  for (const direction of directions) {
    let along = 0;
    for (let i = 0; i < values.length; i++) along += direction[i] * values[i];
    for (let i = 0; i < values.length; i++) fitted[i] += along * direction[i];
  }
  for (let i = 0; i < values.length; i++) values[i] -= fitted[i];
}
