/** What a viewer asks of a volume, or of meshes. */
import type { Place } from "../presentation.ts";
import type { Part } from "./unpack.ts";

/** A voxel of the volume, or a vertex or face of one of the meshes. */
export interface Spot {
  part: number;
  node: number;
}

/** The colour of a location that passes the threshold. */
export type Lit = (part: Part, node: number) => number[] | undefined;

export interface Pane {
  /** Its width over its height. */
  aspect: number;
  /** Draws it with a mark at `spot`, and gives its label. */
  draw(canvas: HTMLCanvasElement, spot: Spot): string;
  /** What lies at shares of its width and height. */
  pick(x: number, y: number, spot: Spot): Spot | undefined;
  /** Answers an arrow key or Page Up or Down: right, up and inwards are 1, 0 or −1. */
  step(by: number[], spot: Spot): Spot;
  /** Answers a drag by shares of its size. Without this, a drag picks. */
  turn?(right: number, down: number): void;
}

export interface Scene {
  parts: Part[];
  rows: Pane[][];
  /** The plural of a location. */
  unit: string;
  hint: string;
  paint(lit: Lit): void;
  locate(place: Place): Spot;
  /** Turns `spot` towards the reader. */
  reveal?(spot: Spot): void;
  describe(spot: Spot): string;
}

export const MARK_COLOUR = "#4dffb0";

export const millimetres = (point: ArrayLike<number>): string =>
  `${Array.from(point, (at, axis) => `${"xyz"[axis]} = ${Number(at.toFixed(1))}`).join(", ")} mm`;
