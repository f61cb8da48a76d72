/** What all reports of meta-analyses say of their input. */
import type { TransformName } from "../../data/foci.ts";
import type { AleResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";

type Summary = Pick<AleResult, "counts" | "locations" | "droppedFoci" | "about">;

const TRANSFORMS = {
  lancaster: "Lancaster's pooled transform",
  lancasterSpm: "Lancaster's transform for SPM",
  brett: "Brett's transform",
};

export const transformWords = (name: TransformName = "lancaster"): string => TRANSFORMS[name];

export function corpusFacts({ counts, locations }: Summary): Presentation["facts"] {
  const notes = [
    counts.dropped && `${count(counts.dropped)} outside the mask`,
    counts.merged && `${count(counts.merged)} repeated`,
  ];
  const left = notes.filter(Boolean).join(", ");
  return [
    ["Experiments", count(counts.studies)],
    ["Foci", `${count(counts.foci)}${left && ` (and ${left})`}`],
    ["Voxels", count(locations)],
  ];
}

export function corpusSentence({ counts, locations, about }: Summary): string {
  const converted =
    counts.converted > 0
      ? ` Talairach coordinates were first converted by ${transformWords(about.options.transform as TransformName)}.`
      : "";
  return `We analysed ${count(counts.foci)} foci from ${count(counts.studies)} experiments, within a mask of ${count(locations)} voxels in MNI space.${converted}`;
}

export const droppedBlocks = ({ droppedFoci }: Summary): Block[] =>
  droppedFoci.rows.length > 0
    ? [{ type: "table", table: droppedFoci, caption: "Foci outside the mask", folded: true }]
    : [];
