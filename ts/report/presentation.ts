/** What an analysis wants shown, with no word on how. The report and the command's summary are both drawn from it. */
import type { NumericArray } from "../data/arrays.ts";
import type { Image } from "../data/image.ts";
import type { Mesh } from "../data/mesh.ts";
import type { Table } from "../data/table.ts";

export interface Presentation {
  title: string;
  facts: [label: string, value: string][];
  sections: Section[];
  /** A paragraph to paste into a paper. */
  methods: string;
  references: string[];
}

export interface Section {
  heading: string;
  lead: string;
  /** The headline figures, already formatted. The first row has every column. */
  overview: Record<string, string>[];
  /** A sentence below them. */
  finding?: string;
  blocks: Block[];
}

export type Block = Slices | Surfaces | Histogram | TableBlock;

export interface Slices {
  type: "slices";
  image: Image;
  /** Non-zero where the image is drawn at all, and where it is drawn in colour. */
  mask: NumericArray;
  highlight: NumericArray;
  /** The name of the image's values. */
  scale: string;
  caption: string;
}

/** Each array has an entry per vertex, or per face. */
export interface PaintedMesh extends Pick<Slices, "mask" | "highlight"> {
  mesh: Mesh;
  values: NumericArray;
}

export interface Surfaces extends Pick<Slices, "scale" | "caption"> {
  type: "surfaces";
  meshes: PaintedMesh[];
}

export interface Histogram {
  type: "histogram";
  values: NumericArray;
  label: string;
  marks: { value: number; label: string }[];
}

export interface TableBlock {
  type: "table";
  table: Table<object>;
  caption: string;
  /** Closed until the reader opens it. */
  folded?: boolean;
}
