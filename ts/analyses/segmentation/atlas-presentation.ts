/** What the report of `buildAtlas` shows. */
import { voxelSizes } from "../../data/affine.ts";
import { inTurns } from "../../data/turns.ts";
import type { BuildAtlasResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";

const MOST_DRAWN = 8;

async function figures({ atlas, labels }: BuildAtlasResult, names: string[]): Promise<Block[]> {
  const { length } = labels.data;
  const [certainty, background] = [new Float32Array(length), labels.data[length - 1]];
  await inTurns(length, (voxel) => {
    certainty[voxel] = atlas.data[(labels.data[voxel] - 1) * length + voxel];
  });
  const tissues = names.map((name, t) => ({ name, label: t + 1 })).filter(({ label }) => label !== background);
  const map = (name: string, t: number): Block => ({
    type: "outlines",
    image: { ...labels, data: atlas.data.subarray(t * length, (t + 1) * length) },
    range: [0, 1],
    slices: 1,
    caption: `The probability of ${name}.`,
  });
  const caption = "The commonest tissue, outlined over its probability. Dark places are where subjects differ.";
  const image = { ...labels, data: certainty };
  return [
    { type: "outlines", image, labels: labels.data, tissues, range: [0, 1], scale: "Probability", caption },
    ...names.slice(0, MOST_DRAWN).map(map),
  ];
}

export async function present(result: BuildAtlasResult): Promise<Presentation> {
  const { atlas, localTcm, neighbours, tissues, subjects } = result;
  const { fwhm, mirror } = result.about.options as { fwhm: number; mirror: boolean };
  const names = tissues.rows.map(({ tissue }) => tissue);
  const size = voxelSizes(atlas.affine).map(decimal).join(" × ");
  const volumes = `${count(subjects.rows.length)} aligned label ${subjects.rows.length > 1 ? "volumes" : "volume"}`;
  const agreements = subjects.rows.map(({ agreement }) => 100 * agreement).sort((a, b) => a - b);
  const methods = [
    `A probabilistic atlas of ${names.length} tissues (${names.join(", ")}) was made with voxstat ${result.about.version}`,
    ` by averaging ${volumes}${mirror ? " and the mirror image of each" : ""} on voxels of ${size} mm`,
    fwhm > 0 ? `, and smoothing with a Gaussian of ${decimal(fwhm)} mm FWHM.` : ".",
    localTcm
      ? " A local tissue correlation map counted the pairs of tissues in neighbouring voxels, by place and direction (Huang and Parra, 2015)."
      : "",
  ];
  const blocks: Block[] = [
    ...(await figures(result, names)),
    {
      type: "matrix",
      values: neighbours.values,
      rows: names,
      columns: names,
      scale: "Share",
      caption: "The share of each column's neighbours that are of the row's tissue.",
    },
    { type: "table", table: subjects, caption: "Each subject's agreement with the commonest tissue", folded: true },
  ];
  return {
    title: "Tissue atlas",
    facts: [
      ["Subjects", `${count(subjects.rows.length)}${mirror ? ", and their mirror images" : ""}`],
      ["Grid", `${atlas.shape.slice(0, 3).join(" × ")} voxels of ${size} mm`],
      ["Smoothing", fwhm > 0 ? `${decimal(fwhm)} mm FWHM` : "none"],
      ["Local map", localTcm ? `${count(localTcm.entries.length)} counts` : "none"],
    ],
    sections: [
      {
        heading: "Tissues",
        lead: "In the order of the atlas's volumes.",
        overview: tissues.rows.map(({ tissue, labels, volumeMl }) => ({
          Tissue: tissue,
          Labels: labels,
          "Mean volume (ml)": decimal(volumeMl),
        })),
        finding: `Subjects have the commonest tissue in ${count(agreements[0])} to ${count(agreements[agreements.length - 1])}% of the head.`,
        blocks,
      },
    ],
    methods: methods.join(""),
    references: [
      "Huang Y, Parra LC (2015). Fully automated whole-head segmentation with improved smoothness and continuity, with theory reviewed. PLoS ONE 10(5): e0125477.",
    ],
  };
}
