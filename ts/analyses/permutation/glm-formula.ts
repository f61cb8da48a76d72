/** The design, contrast and blocks that a formula gives a permutation GLM. */
import { indices, isNumeric } from "../../data/frame.ts";
import type { Matrix, Table } from "../../data/table.ts";
import { isConstantIn, treeBySize } from "../../design/blocks.ts";
import { type Formula, keyOf, parseFormula, type Term } from "../../design/formula.ts";
import { type Hypothesis, hypothesisOf, termsNamed } from "../../design/hypothesis.ts";
import { type Coding, centred, type Regressor, regressorsOf } from "../../design/regressors.ts";
import type { Subjects } from "../../design/subjects.ts";
import { VoxstatError } from "../../errors.ts";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import { matrixOfRows } from "../../io/inputs.ts";
import { textsOf } from "../study/tables.ts";

type Options = PermutationGlmOptions;

export interface Statement extends Formula {
  tested?: Term[];
}

function checkConflicts(options: Options): void {
  const isSet = (name: keyof Options): boolean => options[name] !== undefined && options[name] !== false;
  const exclusive = [
    ["design", "formula"],
    ["design", "test"],
    ["design", "group"],
    ["contrasts", "test"],
    ["fTests", "test"],
    ["oneSample", "test"],
    ["oneSample", "contrasts"],
    ["blocks", "families"],
  ] as const;
  const clash = exclusive.find((pair) => pair.every(isSet) && (pair[1] !== "contrasts" || isSet("formula")));
  if (clash) throw new VoxstatError("INVALID_OPTION", `Give \`${clash[0]}\` or \`${clash[1]}\`, not both.`);
  if (isSet("fTests") && isSet("group") && !isSet("contrasts"))
    throw new VoxstatError("INVALID_OPTION", "`fTests` needs `contrasts`. Several groups get an F test without it.");
  if (isSet("oneSample") && isSet("demean"))
    throw new VoxstatError(
      "INVALID_OPTION",
      "You cannot use `demean` with `oneSample`: it would remove the tested mean.",
    );
  if (isSet("levels") && !isSet("group")) throw new VoxstatError("INVALID_OPTION", "`levels` needs `group`.");
}

/** The model that `formula`, `test` and `group` state between them, if any is given. */
export function statementOf(options: Options, subjects: Pick<Subjects, "has" | "column">): Statement | undefined {
  checkConflicts(options);
  const [{ formula, group, oneSample, contrasts }, tests] = [options, textsOf(options.test)];
  if (formula === undefined && group === undefined && !tests) {
    if (options.reference !== undefined)
      throw new VoxstatError("INVALID_OPTION", "`reference` needs `group` or `formula`.");
    return undefined;
  }
  const implied = tests?.map((test) => (subjects.has(test) ? `\`${test}\`` : test)).join(" + ");
  const stated = parseFormula(formula ?? implied ?? "1");
  // With `oneSample`, `group` only selects subjects.
  const own: Term | undefined = group === undefined || (oneSample && options.levels) ? undefined : [{ column: group }];
  const terms = [...(own && !stated.terms.some((term) => keyOf(term) === keyOf(own)) ? [own] : []), ...stated.terms];
  // Numbers with a stray word must not pass for levels.
  if (group !== undefined && !options.levels)
    isNumeric(subjects.column(group), " If it is a level, list the `levels`.");
  for (const variable of terms.flat()) variable.isFactor ||= variable.column.toLowerCase() === group?.toLowerCase();
  if (oneSample && own)
    throw new VoxstatError(
      "INVALID_OPTION",
      "Give `oneSample` or `group`, not both, unless `levels` picks the subjects to test.",
    );
  if (oneSample && !stated.hasIntercept)
    throw new VoxstatError("INVALID_OPTION", "`oneSample` tests the intercept, which `formula` leaves out.");
  if (oneSample || contrasts !== undefined) return { ...stated, terms };
  if (!tests && !own)
    throw new VoxstatError("INVALID_OPTION", "`formula` needs `test`, to say which of its terms to test.");
  return { ...stated, terms, tested: termsNamed(tests ?? [String(group)], terms) };
}

export interface Built {
  values: Record<string, unknown>;
  design: Table;
}

/** `blocks` numbers each subject's block, if they are given as labels. */
export function build(
  statement: Statement,
  subjects: number,
  coding: Coding,
  blocks: number[] | undefined,
  options: Options,
): Built {
  let regressors = regressorsOf(statement, subjects, coding);
  let hypothesis = statement.tested && hypothesisOf(statement.tested, regressors);
  if (options.oneSample) {
    regressors = regressors.map((one) => (one.term ? { ...one, values: centred(one.values) } : one));
    hypothesis = { name: "mean", rows: [new Map([[regressors[0], 1]])] };
  }
  let shuffling = {};
  if (hypothesis && blocks && (options.blockMode ?? "within") === "within") {
    const between = hypothesis.rows.flatMap((row) => [...row.keys()]).map(({ values }) => isConstantIn(blocks, values));
    if (!between.includes(true)) regressors = withBlockMeans(regressors, blocks);
    else if (between.includes(false))
      throw new VoxstatError(
        "INVALID_BLOCKS",
        "Some of what `test` names varies within the blocks, and some only between them. Test these apart.",
      );
    // Blocks that are the compared groups themselves leave nothing to exchange as wholes.
    else if (!options.blockMode && new Set(blocks).size > hypothesis.rows.length + 1)
      shuffling = { blocks: matrixOfRows(treeBySize(blocks, false), "blocks") };
  }
  if (regressors.length === 0) throw new VoxstatError("INVALID_OPTION", "`formula` has no terms.");
  const rows = indices(subjects).map((row) => regressors.map(({ values }) => values[row]));
  const columns = regressors.map(({ name }) => name);
  return {
    values: {
      design: matrixOfRows(rows, "design"),
      oneSample: false,
      ...shuffling,
      ...(hypothesis && contrastOf(hypothesis, regressors, options)),
    },
    design: {
      kind: "table",
      columns,
      rows: rows.map((row) => Object.fromEntries(row.map((value, i) => [columns[i], value]))),
    },
  };
}

/** A mean for each block takes the place of all that is constant within the blocks. */
function withBlockMeans(regressors: Regressor[], blocks: number[]): Regressor[] {
  const means = [...new Set(blocks)].map((block) => ({
    name: `block[${block}]`,
    values: blocks.map((own) => Number(own === block)),
  }));
  return [...regressors.filter(({ values }) => !isConstantIn(blocks, values)), ...means];
}

function contrastOf(
  { name, rows }: Hypothesis,
  regressors: Regressor[],
  { tail, oneSample }: Options,
): Record<string, unknown> {
  if (rows.length > 1 && (tail ?? "both") !== "both")
    throw new VoxstatError(
      "INVALID_OPTION",
      `"${name}" has ${rows.length} columns, so it gets an F test, which has no direction. Leave out \`tail\`.`,
    );
  const named = (weights: number[][]): Matrix => ({ ...matrixOfRows(weights, "contrasts"), rowNames: [name] });
  const contrasts = named(rows.map((row) => regressors.map((regressor) => row.get(regressor) ?? 0)));
  return rows.length > 1
    ? { contrasts, fTests: named([rows.map(() => 1)]), fOnly: true }
    : { contrasts, tail: tail ?? (oneSample ? "upper" : "both") };
}
