/** Brings a cohort's series, inputs, confounds and models together for `dcm` and `huge`. */
import { matcherOf } from "../../data/frame.ts";
import { fileError, suggestion, VoxstatError } from "../../errors.ts";
import type { DcmOptions, HugeOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { confoundsOf, openFrameTables } from "../../io/runs/tables.ts";
import { textsOf } from "../study/tables.ts";
import { idsOf, type Recording, readCohort } from "./cohort.ts";
import { type Models, modelOfSpm, type Names, readModels, resolved, type Stated } from "./model.ts";
import { readSubjectTable } from "./subject-table.ts";
import { conditionsOf, picked, readDesigns, timingOf } from "./timing.ts";

/** Those in the subjects' own DCM files, which must agree. */
function ownModels(cohort: Recording[], names: Names, inputs: Inputs): Stated[] {
  const masksOf = ({ dcms = [] }: Recording): string =>
    JSON.stringify(
      dcms.map(({ masks }) => Object.values(masks).map((mask) => mask.flatMap((value, i) => (value ? [i] : [])))),
    );
  const [first] = cohort;
  const odd = cohort.find((own) => masksOf(own) !== masksOf(first));
  if (odd)
    throw fileError(
      odd.name,
      `its masks a, b, c and d differ from those of ${first.name}. Give one \`model\` for all.`,
      "SIZE_MISMATCH",
    );
  return (first.dcms ?? []).map((dcm) => modelOfSpm(dcm, first.name, names, inputs));
}

function leaveUnclustered(patterns: string[], { networks }: Models): void {
  const all = networks.flatMap(({ connections }) => connections);
  const plain = (name: string): string => name.replace(/\s/g, "");
  for (const pattern of patterns) {
    const found = all.filter(({ name }) => matcherOf(plain(pattern)).test(plain(name)));
    if (found.length === 0)
      throw new VoxstatError(
        "INVALID_OPTION",
        `\`unclustered\` names "${pattern}", which is no connection.${suggestion(
          pattern,
          all.map(({ name }) => name),
        )}`,
      );
    for (const own of found) own.isClustered = false;
  }
}

export async function load(
  options: DcmOptions | HugeOptions,
  inputs: Inputs,
  isHierarchy: boolean,
): Promise<{ values: Record<string, unknown> }> {
  const cohort = await readCohort(options.data, options.id, inputs);
  const designs = await readDesigns(options, cohort, inputs);
  const names = { regions: cohort[0].series.map(({ name }) => name), conditions: conditionsOf(designs[0]) };
  const models = resolved(
    options.model === undefined ? ownModels(cohort, names, inputs) : await readModels(options.model, names, inputs),
    options,
  );
  if ("unclustered" in options) leaveUnclustered(textsOf(options.unclustered) ?? [], models);
  const [tables, subjects] = [await openFrameTables("confounds", options.confounds, cohort, inputs), idsOf(cohort)];
  const data = cohort.map((own, i) => ({
    id: subjects.ids[i],
    timing: timingOf(own, designs[i], models.conditions, options, inputs),
    series: picked(own.series, models.regions, own.name, "region"),
    confounds: (tables[i] ? confoundsOf(tables[i], textsOf(options.confoundColumns), inputs) : own.confounds).map(
      ({ values }) => values,
    ),
  }));
  const known = await readSubjectTable(options, subjects, isHierarchy, inputs);
  return { values: { data, model: models.networks, ...models.settings, ...known } };
}
