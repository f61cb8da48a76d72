/** What the report and the command's summary show of observed Euler characteristics. */
import type { EulerCharacteristicCurveResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Curve, Presentation } from "../../report/presentation.ts";
import { countsOf } from "./classic-words.ts";

const SHOWN_HEIGHTS = 9;

export function present(result: EulerCharacteristicCurveResult): Presentation {
  const { curve, maps, lkc, locations } = result;
  const [{ rows }, x] = [curve, curve.rows.map(({ height }) => height)];
  const edge = (errors: number): number[] => rows.map((row) => row.observed + errors * (row.standardError ?? 0));
  const band = maps > 1 ? { lower: edge(-1.96), upper: edge(1.96) } : undefined;
  const curves: Curve[] = [{ label: maps > 1 ? "Observed mean" : "Observed", x, y: edge(0), band }];
  if (lkc) curves.push({ label: "Expected of noise", x, y: rows.map(({ expected }) => expected ?? Number.NaN) });
  const caption = `Components, less tunnels, plus cavities of the set above each height${band ? ", with a 95% band for the mean" : ""}.`;
  const stride = Math.ceil(rows.length / SHOWN_HEIGHTS);
  return {
    title: "Euler characteristic curve",
    facts: [
      ["Maps", count(maps)],
      ["Locations", count(locations)],
      ["Curvatures (LKCs)", lkc ? countsOf(lkc) : "not known"],
    ],
    sections: [
      {
        heading: "Excursion sets",
        lead: lkc ? "observed, and expected under the null hypothesis" : "observed",
        overview: rows
          .filter((_, i) => i % stride === 0)
          .map(({ height, observed, expected }) => ({
            Height: decimal(height),
            Observed: decimal(observed),
            ...(expected !== undefined && { Expected: decimal(expected) }),
          })),
        blocks: [
          { type: "curves", curves, x: { label: "Height" }, y: { label: "Euler characteristic" }, caption },
          { type: "table", table: curve, caption: "Heights", folded: true },
        ],
      },
    ],
    methods: `The Euler characteristic of the excursion sets of ${maps > 1 ? `${count(maps)} maps` : "the map"} was counted on the ${result.about.options.domain === "boxes" ? "union of the voxels' boxes" : "lattice of voxel centres"}${lkc ? `, and compared with its expectation for Lipschitz-Killing curvatures of ${countsOf(lkc)}` : ""}. Computations used voxstat ${result.about.version}.`,
    references: [],
  };
}
