/** Foci in every format that voxstat writes. */
import type { Table } from "../../data/table.ts";
import type { ConvertFociOptions, ConvertFociResult } from "../../generated/types.ts";
import { encodeNimads } from "../../io/foci/json.ts";
import { encodeSleuth } from "../../io/foci/sleuth.ts";
import type { Inputs } from "../../io/inputs.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { convert, factNames, sampleSizes, selectExperiments } from "./experiments.ts";
import { transformWords } from "./words.ts";

/** A table would merge experiments of one name, so later ones get a number. */
function distinct(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let own = name;
    for (let copy = 2; taken.has(own); copy++) own = `${name} (${copy})`;
    taken.add(own);
    return own;
  });
}

export async function load(options: ConvertFociOptions, inputs: Inputs): Promise<Loaded<ConvertFociResult>> {
  const [{ experiments }, { to = "mni" }] = [await selectExperiments(options, "pooled", inputs), options];
  convert(experiments, to, options);
  const [sizes, names] = [sampleSizes(experiments, options), distinct(experiments.map(({ name }) => name))];
  for (const { facts, varying } of experiments)
    for (const name of ["space", ...(varying?.keys() ?? [])]) facts.delete(name);
  const foci: Table = {
    kind: "table",
    columns: ["study", "x", "y", "z", "space", "subjects"],
    rows: experiments.flatMap(({ points }, i) =>
      (points.length > 0 ? points : [[null, null, null]]).map(([x, y, z]) => ({
        study: names[i],
        x,
        y,
        z,
        space: to,
        subjects: sizes[i] || null,
      })),
    ),
  };
  const columns = factNames(experiments).filter((name) => !/^study$/i.test(name));
  const studies: Table = {
    kind: "table",
    columns: ["study", ...columns],
    rows: experiments.map(({ facts }, i) => ({
      study: names[i],
      ...Object.fromEntries(columns.map((name) => [name, facts.get(name) ?? null])),
    })),
  };
  return {
    values: {},
    complete: (result) => ({
      ...result,
      foci,
      studies,
      sleuth: { kind: "text", ending: "txt", text: encodeSleuth(experiments, to) },
      nimads: { kind: "text", ending: "json", text: encodeNimads(experiments, to) },
    }),
  };
}

export function present({ foci, studies, about }: ConvertFociResult): Presentation {
  const { to, transform } = about.options as unknown as ConvertFociOptions;
  const [space, points] = [to === "mni" ? "MNI" : "Talairach", foci.rows.filter(({ x }) => x !== null)];
  const [x, y] = ["x", "y"].map((axis) => points.map((row) => Number(row[axis])));
  return {
    title: "Foci",
    facts: [["Space", space]],
    sections: [
      {
        heading: "Merged foci",
        lead: "as sleuth.txt, nimads.json and foci.tsv",
        overview: [{ Experiments: count(studies.rows.length), Foci: count(points.length) }],
        blocks: [
          {
            type: "scatter",
            points: { x, y },
            x: { label: "x (mm)" },
            y: { label: "y (mm)" },
            caption: "The foci from above.",
          },
          { type: "table", table: studies, caption: "Experiments" },
        ],
      },
    ],
    methods: `Coordinates were brought into ${space} space by ${transformWords(transform)}, using voxstat ${about.version}.`,
    references: [],
  };
}
