/** Cuts a study's tables down to the samples that have genotypes and are in all of them, in the genotypes' order. */
import { cellAt, type Frame, frameOfCells, indices, listed } from "../../data/frame.ts";
import { idColumns } from "../../design/join.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { Samples } from "../../io/genotypes/genotypes.ts";
import { SampleIds } from "./sample-ids.ts";

/** What `openTable` calls a table that was given in memory. */
const IN_MEMORY = ["data", "covariates"];

interface Matched {
  frame: Frame;
  /** For each row its sample, or −1. */
  samples: number[];
  /** The column of IDs, or −1. */
  column: number;
}

export class Roster {
  /** The sample of each row of the tables that `restrict` gave. */
  rows: number[] = [];
  private readonly ids: SampleIds;

  /** `passed` are the samples that the filters left. */
  constructor(
    private readonly samples: Samples,
    private readonly passed: ArrayLike<number>,
    private readonly options: { id?: string; minusNine?: boolean },
    private readonly warn: (warning: Warning) => void,
  ) {
    this.ids = new SampleIds(samples, options.id);
  }

  restrict(frames: (Frame | undefined)[]): (Frame | undefined)[] {
    const matched = this.match(frames.filter((frame) => frame !== undefined));
    const rowsOf = matched.map(({ samples }) => new Map(samples.map((sample, row) => [sample, row])));
    this.rows = Array.from(this.passed).filter((sample) => rowsOf.every((rowOf) => rowOf.has(sample)));
    if (this.rows.length === 0) {
      const sources = matched.map(({ frame }) => frame.source).join(" and ");
      throw new VoxstatError("SIZE_MISMATCH", `No sample of ${this.samples.source} is in all of ${sources}.`);
    }
    this.account(matched);
    const restricted = matched.map((own, k) =>
      this.rowsOf(
        own,
        this.rows.map((sample) => rowsOf[k].get(sample) ?? 0),
      ),
    );
    return frames.map((frame) => frame && restricted.shift());
  }

  private match(given: Frame[]): Matched[] {
    const { source, count, ids } = this.samples;
    const frames = given.map((frame) => this.ids.withHeader(frame));
    const columns = frames.map((frame) => (ids ? this.ids.column(frame) : -1));
    const found = frames.map((frame, k) => (columns[k] < 0 ? undefined : this.ids.samplesOf(frame, columns[k])));
    return frames.map((frame, k) => {
      const inOrder = ids
        ? found.find((own) => IN_MEMORY.includes(frame.source) && own?.length === frame.rows)
        : indices(count);
      const samples = found[k] ?? inOrder;
      if (samples?.length === frame.rows) return { frame, samples, column: columns[k] };
      const cause = ids
        ? `it has no column of the IDs in ${source}. Call it IID, or name it as \`id\``
        : `it has ${frame.rows} rows, but the dosages have ${count} samples and no IDs`;
      throw fileError(frame.source, `${cause}.`, "SIZE_MISMATCH");
    });
  }

  private account(matched: Matched[]): void {
    const [{ source, count }, passed] = [this.samples, this.passed.length];
    const causes = matched.flatMap(({ frame, samples, column }) => {
      const strays = indices(frame.rows).filter((row) => samples[row] < 0);
      const named =
        column < 0
          ? ""
          : ` (${listed(
              strays.map((row) => cellAt(frame, row, column)),
              5,
            )})`;
      const absent = count - (frame.rows - strays.length);
      return [
        ...(strays.length > 0 ? [`${strays.length} rows of ${frame.source} have no genotypes${named}`] : []),
        ...(absent > 0 ? [`${absent} samples of ${source} are not in ${frame.source}`] : []),
      ];
    });
    if (passed < count) causes.unshift(`${count - passed} samples are below \`minSampleCallRate\``);
    const message = `${causes.join("; ")}. That leaves ${this.rows.length}.`;
    if (causes.length > 0) this.warn({ code: "SAMPLES_UNMATCHED", message });
  }

  private rowsOf({ frame, column }: Matched, rows: number[]): Frame {
    const ids = new Set([column, ...idColumns(frame, this.options.id)]);
    let nines = 0;
    const restricted = frameOfCells(frame.source, frame.names, rows.length, (row, own) =>
      cellAt(frame, rows[row], own),
    );
    for (let at = 0; at < restricted.values.length && this.options.minusNine; at++) {
      if (restricted.values[at] !== -9 || ids.has(at % frame.names.length)) continue;
      restricted.values[at] = Number.NaN;
      nines++;
    }
    const message = `${frame.source}: ${nines} cells of −9 were taken as missing. If they are values, set \`minusNine\` to false.`;
    if (nines > 0) this.warn({ code: "MINUS_NINE", message });
    return { ...restricted, hasHeader: frame.hasHeader, place: (row) => frame.place(rows[row]) };
  }
}
