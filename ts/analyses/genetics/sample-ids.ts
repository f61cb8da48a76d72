/** Finds which sample of the genotypes each row of a table is. */
import {
  cellAt,
  columnOf,
  type Frame,
  findColumn,
  frameOfCells,
  indices,
  listed,
  type Value,
} from "../../data/frame.ts";
import { idColumns } from "../../design/join.ts";
import { fileError } from "../../errors.ts";
import type { Samples } from "../../io/genotypes/genotypes.ts";
import { numberIn } from "../../io/table/cells.ts";

/** A table's reader takes 007 as 7, so the samples' IDs must be read alike. */
function keyOf(id: Value): string {
  const number = typeof id === "string" ? numberIn(id) : id;
  return Number.isFinite(number) ? String(number) : String(id).normalize();
}

export class SampleIds {
  private readonly byId = new Map<string, number[]>();

  constructor(
    private readonly samples: Samples,
    private readonly id: string | undefined,
  ) {
    for (const [i, own] of (samples.ids ?? []).entries()) this.byId.set(keyOf(own), [...this.named(own), i]);
  }

  private named(id: Value): number[] {
    return this.byId.get(keyOf(id)) ?? [];
  }

  /** PLINK 1 writes no header: the family, the ID, and then the values. */
  withHeader(frame: Frame): Frame {
    const first = frame.hasHeader ? frame.names[1] : cellAt(frame, 0, 1);
    const [sample] = frame.names.length > 2 ? this.named(first) : [];
    const family = frame.hasHeader ? frame.names[0] : cellAt(frame, 0, 0);
    if (sample === undefined || keyOf(family) !== keyOf(this.samples.families?.[sample] ?? "")) return frame;
    const [names, extra] = [
      ["FID", "IID", ...frame.names.slice(2).map((_, i) => `PHENO${i + 1}`)],
      Number(frame.hasHeader),
    ];
    const cell = (row: number, column: number): Value => {
      const own =
        row < extra ? (numberIn(frame.names[column]) ?? frame.names[column]) : cellAt(frame, row - extra, column);
      return Number.isNaN(own) ? null : own;
    };
    const place = (row: number): string => (row < extra ? "line 1" : frame.place(row - extra));
    return { ...frameOfCells(frame.source, names, frame.rows + extra, cell), place };
  }

  /** The column of the samples' IDs, or −1. */
  column(frame: Frame): number {
    const stated = [this.id, "IID"]
      .map((name) => (name === undefined ? -1 : findColumn(frame, name)))
      .find((i) => i >= 0);
    if (stated !== undefined) return stated;
    const named = idColumns(frame, undefined);
    const candidates = [...named, ...indices(frame.names.length).filter((i) => frame.words.has(i))];
    const matches = candidates.map(
      (i) => columnOf(frame, i).cells.filter((cell) => this.named(cell).length > 0).length,
    );
    const most = Math.max(0, ...matches);
    return most > 0 ? candidates[matches.indexOf(most)] : (named[0] ?? -1);
  }

  /** For each row its sample, or −1. */
  samplesOf(frame: Frame, column: number): number[] {
    const [{ cells, source, place }, family] = [columnOf(frame, column), findColumn(frame, "FID")];
    const rowOf = new Map<number, number>();
    const found = cells.map((id, row) => {
      if (id === null) throw fileError(source, `${place(row)} has no ID.`, "INVALID_DATA");
      const all = this.named(id);
      const isOfFamily = (i: number): boolean =>
        keyOf(this.samples.families?.[i] ?? "") === keyOf(cellAt(frame, row, family));
      const [sample = -1, other] = all.length > 1 && family >= 0 ? all.filter(isOfFamily) : all;
      if (other !== undefined)
        throw fileError(
          source,
          `${place(row)} has the ID ${id}, which ${all.length} samples of ${this.samples.source} share. Add a column FID.`,
          "INVALID_DATA",
        );
      if (sample >= 0 && rowOf.has(sample))
        throw fileError(
          source,
          `${place(rowOf.get(sample) ?? 0)} and ${place(row)} have the same ID, ${id}.`,
          "INVALID_DATA",
        );
      rowOf.set(sample, row);
      return sample;
    });
    if (found.some((sample) => sample >= 0)) return found;
    const theirs = `Those of ${this.samples.source} are ${listed(this.samples.ids ?? [], 3)}`;
    throw fileError(source, `none of its IDs (${listed(cells, 3)}) has genotypes. ${theirs}.`, "SIZE_MISMATCH");
  }
}
