/** What the report and the command's summary show of a smoothness estimate. */
import { valuesOf } from "../../data/layout.ts";
import type { EstimateSmoothnessResult, SmoothnessMethod } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { mapBlocks } from "../study/map-figures.ts";
import { tested } from "../study/variables.ts";
import { countsOf, unitsOf, widths } from "./classic-words.ts";

const NAMES = { spm: "SPM", fsl: "FSL", kiebel: "Kiebel", forman: "Forman", convolution: "Convolution" };

export function present(result: EstimateSmoothnessResult): Presentation {
  const [method, [unit, mm]] = [result.about.options.method as SmoothnessMethod, unitsOf(result.mask)];
  const [{ localFwhm: map, mask, estimates }, scale] = [result, `FWHM${mm && " (mm)"}`];
  const [local, caption] = [tested(map, mask), "The local FWHM. With few subjects it varies much by chance alone."];
  const highlight = Uint8Array.from(local, (value) => Number(Number.isFinite(value)));
  const curves = [{ x: Array.from(valuesOf(map), (_, i) => i), y: local }];
  const overall = estimates.rows.filter((row) => row.method === method);
  const marks = overall.map(({ fwhmMm }) => ({ value: fwhmMm, label: "overall" }));
  const blocks: Block[] =
    "kind" in map
      ? mapBlocks({ map, mask, highlight, p: [], scale, caption }, result)
      : [{ type: "curves", curves, x: { label: "Point, counted from 0" }, y: { label: scale, marks }, caption }];
  blocks.push({ type: "histogram", values: local.filter(Number.isFinite), marks, caption: `Local ${scale}` });
  const source =
    method === "convolution"
      ? "the derivatives of the residuals' convolution fields"
      : `the standardised residuals by ${NAMES[method]}'s method`;
  return {
    title: "Smoothness",
    facts: [
      [`Analysed ${unit}`, count(result.locations)],
      ["Resel counts", countsOf(result.resels)],
      ["Curvatures (LKCs)", countsOf(result.lkc)],
    ],
    sections: [
      {
        heading: `${NAMES[method]} estimate`,
        lead: `${widths(result.fwhmMm)}${mm} FWHM, or ${widths(result.fwhmVoxels)} ${unit}`,
        overview: estimates.rows.map((row) => ({
          Method: NAMES[row.method],
          [scale]: decimal(row.fwhmMm),
          [`Resel size (${unit})`]: decimal(row.reselSize),
          "Resel count": decimal(row.reselCount),
        })),
        blocks,
      },
    ],
    methods: `Smoothness was estimated from ${source}, at ${count(result.locations)} ${unit}, as ${widths(result.fwhmMm)}${mm} FWHM. Computations used voxstat ${result.about.version}.`,
    references: [],
  };
}
