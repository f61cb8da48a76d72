/** From the options of any genome scan to its cohort and its stream of variants. */
import { type Column, type Frame, indices } from "../../data/frame.ts";
import { type Formula, parseFormula } from "../../design/formula.ts";
import { type Regressor, regressorsOf } from "../../design/regressors.ts";
import { Subjects } from "../../design/subjects.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { GwasOptions, GwasResult } from "../../generated/types.ts";
import type { Genotypes } from "../../io/genotypes/genotypes.ts";
import { openGenotypes } from "../../io/genotypes/open.ts";
import { type Inputs, matrixOfRows } from "../../io/inputs.ts";
import { openTable } from "../../io/table/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import type { ModelOptions } from "../../runtime/model.ts";
import { textsOf } from "../study/tables.ts";
import { familyColumns, twinsOf, zygosityOf } from "../twins/families.ts";
import { Roster } from "./roster.ts";
import { eigenvecOf, type Survey, surveyOf } from "./survey.ts";

export type ScanOptions = Partial<Omit<GwasOptions, "data" | "columns" | "transpose" | "covariates">>;

/** The subjects that a method's own loader kept. */
export interface Analysed {
  /** Their rows in the tables that `restrict` gave. */
  kept: number[];
  /** With these subjects only. */
  column(name: string): Column;
}

/** What a covariate's test takes, and a scan cannot. */
const NOT_FOR_SCANS = ["test", "group", "levels", "oneSample", "design", "contrasts", "nullValue"];

export class Scan {
  readonly formula: Formula;
  private readonly roster: Roster;

  private constructor(
    private readonly options: ScanOptions,
    private readonly inputs: Inputs,
    private readonly genotypes: Genotypes,
    private readonly survey: Survey,
    private eigenvec: Frame | undefined,
  ) {
    this.formula = parseFormula(options.formula ?? "1");
    this.roster = new Roster(genotypes.samples, survey.kept, options, (warning) => inputs.warn(warning));
  }

  /** None if the options give no genotypes. */
  static async open(options: ScanOptions, inputs: Inputs, run: ModelOptions): Promise<Scan | undefined> {
    const stated = Object.entries(options).flatMap(([name, value]) => (value === false ? [] : [name]));
    const misplaced = (
      options.genotypes ? NOT_FOR_SCANS : ["eigenvec", "principalComponents", "chromosomes", "variantRange"]
    ).find((name) => stated.includes(name));
    if (misplaced) {
      const cause = options.genotypes
        ? "cannot go with `genotypes`: a scan tests each variant beside all of `formula`"
        : "needs `genotypes`";
      throw new VoxstatError("INVALID_OPTION", `\`${misplaced}\` ${cause}.`);
    }
    if (!options.genotypes) return undefined;
    if (options.family === undefined && options.zygosity !== undefined)
      throw new VoxstatError("INVALID_OPTION", "`zygosity` needs `family`, the column that pairs the twins.");
    const range = [options.chromosomes ?? []].flat().find((name) => /^\d+-\d+$/.test(name));
    if (range)
      throw new VoxstatError("INVALID_OPTION", `\`chromosomes\` takes a list of names, not the range ${range}.`);
    const genotypes = await openGenotypes(options.genotypes, inputs);
    const eigenvec = options.eigenvec === undefined ? undefined : await openTable("eigenvec", options.eigenvec, inputs);
    const components = eigenvec ? 0 : (options.principalComponents ?? 0);
    const wanted = { autosomes: options.autosomes, minCallRate: options.minSampleCallRate ?? 0, components };
    const survey = await surveyOf(genotypes, wanted, inputs, run);
    if (survey.kept.length === 0) throw new VoxstatError("INVALID_DATA", "No sample reaches `minSampleCallRate`.");
    return new Scan(options, inputs, genotypes, survey, eigenvec);
  }

  /** The columns of which every analysed subject needs a value. */
  get columns(): string[] {
    const { family } = this.options;
    return [
      ...new Set([...this.formula.terms.flat().map(({ column }) => column), ...(family === undefined ? [] : [family])]),
    ];
  }

  /** Those that are no traits, though a subject may lack them. */
  get otherColumns(): string[] {
    return this.options.family === undefined ? [] : [familyColumns(this.options)[1]];
  }

  /** A method's loader passes all its tables through this, once, before it joins them. */
  readonly restrict = (frames: (Frame | undefined)[]): (Frame | undefined)[] => {
    const restricted = this.roster.restrict([...frames, this.eigenvec]);
    this.eigenvec = restricted.pop();
    return restricted;
  };

  /** The method adds its own `values`, and may wrap `complete`. */
  loaded<Result extends Partial<Pick<GwasResult, "scan">>>({
    kept,
    column,
  }: Analysed): Required<Pick<Loaded<Result>, "values" | "stream" | "complete">> {
    const { options, genotypes, survey } = this;
    const coding = { column, references: textsOf(options.reference) ?? [], warn: this.inputs.warn.bind(this.inputs) };
    const rows = kept.map((row) => this.roster.rows[row]);
    const regressors = [...regressorsOf(this.formula, kept.length, coding), ...this.components(kept, rows)];
    if (!this.formula.hasIntercept)
      throw new VoxstatError("INVALID_OPTION", "A scan's `formula` must keep its intercept.");
    const blocks = genotypes.blocks(...this.range());
    const family = options.family === undefined ? undefined : column(options.family);
    const firstOfFamily = new Map(family?.cells.map((cell, i) => [cell, i] as const).reverse());
    const isUnrelated = (sample: number, i: number): boolean =>
      family ? firstOfFamily.get(family.cells[i]) === i : (genotypes.samples.areFounders?.[sample] ?? true);
    const cohort = {
      samples: genotypes.samples.count,
      units: blocks.length,
      rows: Uint32Array.from(rows),
      unrelated: Uint8Array.from(rows, (sample, i) => Number(isUnrelated(sample, i))),
      design: matrixOfRows(
        kept.map((_, i) => regressors.map(({ values }) => values[i])),
        "formula",
      ),
      regressors: regressors.map(({ name }) => name),
    };
    const components = survey.eigenvalues.length > 0 && {
      eigenvec: eigenvecOf(survey, genotypes),
      eigenvalues: survey.eigenvalues,
    };
    return {
      values: { genotypes: cohort, twins: family && this.twins(family, column(this.otherColumns[0])) },
      stream: {
        key: "variants",
        isGzipped: Boolean(options.gzip),
        unitBytes: (genotypes.variants / genotypes.blocks(0, genotypes.variants).length) * genotypes.bytesPerVariant,
        feed: ([start, end]) => Promise.all(blocks.slice(start, end).map((block) => block.read())),
      },
      complete: (result) => ({ ...result, scan: { ...result.scan, ...components } }),
    };
  }

  private range(): [number, number] {
    const [{ variants }, range] = [
      this.genotypes,
      [this.options.variantRange ?? [0, this.genotypes.variants - 1]].flat(),
    ];
    if (range.length === 2 && range[0] <= range[1] && range[0] < variants)
      return [range[0], Math.min(range[1] + 1, variants)];
    throw new VoxstatError(
      "INVALID_OPTION",
      `\`variantRange\` takes a first and a last variant, from 0 to ${variants - 1}.`,
    );
  }

  private components(kept: number[], samples: number[]): Regressor[] {
    const { eigenvec, survey, options } = this;
    if (!eigenvec) {
      const places = new Map(Array.from(survey.kept, (sample, i) => [sample, i]));
      const values = (k: number): number[] =>
        samples.map((own) => survey.vectors[k * places.size + (places.get(own) ?? 0)]);
      return indices(survey.eigenvalues.length).map((k) => ({ name: `PC${k + 1}`, values: values(k) }));
    }
    const { names, values } = new Subjects({ data: eigenvec, others: [] }, undefined, () => {}).variables(
      eigenvec,
      kept,
    );
    const count = options.principalComponents ?? names.length;
    if (count > names.length)
      throw fileError(eigenvec.source, `it has only ${names.length} components, not ${count}.`, "INVALID_OPTION");
    const gap = values.values.findIndex((value, at) => at % names.length < count && !Number.isFinite(value));
    if (gap >= 0)
      throw fileError(
        eigenvec.source,
        `${eigenvec.place(kept[Math.floor(gap / names.length)])} lacks a component.`,
        "INVALID_DATA",
      );
    return indices(count).map((k) => ({
      name: `eigenvec PC${k + 1}`,
      values: kept.map((_, i) => values.values[i * names.length + k]),
    }));
  }

  private twins(family: Column, stated: Column): unknown {
    const zygosity = zygosityOf(family, stated, indices(family.cells.length), this.options);
    const unknown = zygosity.cells.indexOf(null);
    if (unknown < 0) return twinsOf(family, zygosity);
    throw fileError(
      stated.source,
      `the twins on ${stated.place(unknown)} have no zygosity. Give it, or remove one of them.`,
      "INVALID_DATA",
    );
  }
}
