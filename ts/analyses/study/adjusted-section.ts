/** The section of a report that sets several adjustments of one family of tests side by side. */
import type { NumericArray } from "../../data/arrays.ts";
import { indices, listed } from "../../data/frame.ts";
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { Table } from "../../data/table.ts";
import { count, pValue } from "../../report/numbers.ts";
import type { Block, Mark, Section } from "../../report/presentation.ts";
import { type Geometries, mapBlocks, passing } from "./map-figures.ts";
import { tested, variableChart } from "./variables.ts";
import { unitOf } from "./words.ts";

export interface Adjustments {
  heading: string;
  lead: string;
  /** The map that is drawn, its name, and any thresholds on its scale. */
  statistic: { map: ResultMap; label: string; marks?: Mark[] };
  /** The test that a reader looks at first comes first. Those without a map are left out. */
  tests: [label: string, p: ResultMap | undefined][];
  alpha: number;
  /** Non-zero where the first test rejects, if that is not simply where its p is at most `alpha`. */
  rejected?: ResultMap;
  nullMaxima?: { values: NumericArray; label: string; marks: Mark[] };
}

const total = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);

function least(p: ResultMap): number {
  let lowest = 1;
  for (const value of valuesOf(p)) if (value < lowest) lowest = value;
  return lowest;
}

/** `result.variables` has a row for each position of the maps. */
export function adjustedSection(
  { heading, lead, statistic, tests: all, alpha, rejected, nullMaxima }: Adjustments,
  result: Geometries & { variables?: Table },
): Section {
  const [{ mask, variables }, { map, label, marks }] = [result, statistic];
  const tests = all.flatMap(([name, p]) => (p ? [{ name, p }] : []));
  const highlight = rejected ? Uint8Array.from(valuesOf(rejected)) : passing(tests[0].p, alpha);
  const overview = tests.map(({ name, p }, i) => ({
    Test: name,
    "Least p": pValue(least(p)),
    [`Significant ${unitOf(mask)}`]: count(total(i === 0 ? highlight : passing(p, alpha))),
  }));
  const thresholds = { tests: tests.map(({ name }) => name), alpha };
  const caption = `${label} in colour where significant (${tests[0].name}, p ≤ ${alpha}), over the unthresholded map in grey.`;
  const p = tests.map((test) => ("kind" in test.p ? withoutNaN(test.p) : test.p));
  const blocks: Block[] = mapBlocks({ map, mask, highlight, p, scale: label, caption, thresholds }, result);
  const rows = variables?.rows ?? [];
  const names = "kind" in mask ? [] : indices(mask.length).map((i) => String(rows[i]?.variable ?? i));
  if (names.length > 0) {
    const caption = `${label} of each variable. Orange dots are significant (${tests[0].name}).`;
    blocks.push(variableChart({ names, values: tested(map, mask), highlight, axis: { label, marks }, caption }));
  }
  if (nullMaxima) {
    const { values, marks } = nullMaxima;
    blocks.push({ type: "histogram", values, marks, caption: `Largest ${nullMaxima.label} under the null hypothesis` });
  }
  const [first, size] = [valuesOf(tests[0].p), valuesOf(map)];
  const strongest = indices(rows.length).sort(
    (a, b) => (first[a] || 0) - (first[b] || 0) || Math.abs(size[b]) - Math.abs(size[a]),
  );
  if (variables) {
    const table = { ...variables, rows: strongest.map((i) => rows[i]) };
    blocks.push({ type: "table", table, caption: "Variables, the strongest first" });
  }
  const found = rows.filter((_, i) => highlight[i]).map(({ variable }) => String(variable));
  const finding = found.length > 0 ? `Significant (${tests[0].name}): ${listed(found, 15)}.` : undefined;
  return { heading, lead, overview, finding, blocks };
}

/** A rejection that has no p-value passes every threshold of the viewer. */
function withoutNaN<Map extends Exclude<ResultMap, Float64Array>>(p: Map): Map {
  return p.data.some(Number.isNaN) ? { ...p, data: Float32Array.from(p.data, (value) => value || 0) } : p;
}
