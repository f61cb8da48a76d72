/** Gathers what a report's viewer needs: its script, and the maps cropped, quantised and compressed. */
import { host } from "#host";
import { affineOf, transform } from "../data/affine.ts";
import { bytesOf, type NumericArray, product } from "../data/arrays.ts";
import { spatialShape } from "../data/image.ts";
import { inTurns, mapInTurns } from "../data/turns.ts";
import { base64 } from "./base64.ts";
import { Html, html } from "./html.ts";
import { type ArrayId, type PackedLayers, type PackedMap, packP, packValue } from "./packed.ts";
import type { Layers, Slices, Surfaces } from "./presentation.ts";
import { viewpoints } from "./surfaces.ts";

type Part = Layers & { values: NumericArray };

/** The box around the mask with a margin of one voxel, and the position in it of each of the mask's voxels. */
async function cropped({ image, mask }: Slices) {
  const [nx, ny] = spatialShape(image.shape);
  const indexOf = (voxel: number): number[] => [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)];
  const [low, high] = [spatialShape(image.shape), [0, 0, 0]];
  await inTurns(mask.length, (voxel) => {
    if (!mask[voxel]) return;
    const index = indexOf(voxel);
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], index[axis] - 1);
      high[axis] = Math.max(high[axis], index[axis] + 1);
    }
  });
  const [shape, origin] = [high.map((end, axis) => Math.max(1, end - low[axis] + 1)), transform(image.affine, low)];
  const affine = affineOf((row, column) => (column < 3 ? image.affine[row][column] : origin[row]));
  const position = (voxel: number): number => {
    const index = indexOf(voxel);
    return index[0] - low[0] + shape[0] * (index[1] - low[1] + shape[1] * (index[2] - low[2]));
  };
  return { shape, affine, position };
}

async function largestOf(parts: Part[]): Promise<number> {
  let largest = 0;
  for (const { values, mask } of parts) {
    await inTurns(mask.length, (i) => {
      if (mask[i] && Number.isFinite(values[i])) largest = Math.max(largest, Math.abs(values[i]));
    });
  }
  return largest || 1;
}

export class ViewerData {
  private readonly elements: Html[] = [];
  /** Contrasts share their meshes. */
  private readonly shared = new Map<NumericArray, ArrayId>();

  async add(figure: Slices | Surfaces): Promise<PackedMap> {
    const { scale, caption, thresholds } = figure;
    const parts = figure.type === "slices" ? [{ ...figure, values: figure.image.data }] : figure.meshes;
    const map = { scale, caption, thresholds, largest: await largestOf(parts) };
    if (figure.type === "slices") {
      const { shape, affine, position } = await cropped(figure);
      return { ...map, volume: { shape, affine, ...(await this.layers(parts[0], map, product(shape), position)) } };
    }
    const meshes = await mapInTurns(figure.meshes, async (painted) => ({
      ...(await this.layers(painted, map, painted.mask.length, (node) => node)),
      vertices: await this.once(painted.mesh.vertices),
      faces: await this.once(painted.mesh.faces),
      structure: painted.mesh.structure,
      views: viewpoints(painted),
    }));
    return { ...map, meshes };
  }

  /** The elements for the end of the page, and what its content security policy must allow as scripts. */
  async scripts(): Promise<{ elements: Html; allowed: string }> {
    if (this.elements.length === 0) return { elements: html``, allowed: "'none'" };
    // These would end the element or change how it is parsed. In minified code they occur only in literals.
    const script = (await host.viewerScript()).replace(/<(?=\/?script|!--)/gi, "\\x3c");
    const digest = await host.sha256(
      (async function* () {
        yield new TextEncoder().encode(script);
      })(),
    );
    const hash = await base64(Uint8Array.from(digest.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)));
    return { elements: html`${this.elements}<script>${new Html(script)}</script>`, allowed: `'sha256-${hash}'` };
  }

  private async layers(
    { values, mask, highlight, p = [] }: Part,
    { largest, thresholds }: PackedMap,
    size: number,
    position: (location: number) => number,
  ): Promise<PackedLayers> {
    const [inside, locations] = [new Uint8Array(size), new Uint32Array(size)];
    let count = 0;
    await inTurns(mask.length, (location) => {
      if (!mask[location]) return;
      inside[position(location)] = 1;
      locations[count++] = location;
    });
    const coded = async (code: (location: number) => number): Promise<ArrayId> => {
      const codes = new Uint16Array(count);
      await inTurns(count, (i) => {
        codes[i] = code(locations[i]);
      });
      return this.store(codes);
    };
    // An alpha of more than three digits, such as 0.05 / 3, must still part the same locations as in the tables.
    const alpha = thresholds?.alpha ?? 1;
    const [limit, passing] = [Math.max(alpha, Math.fround(alpha)), packP(alpha)];
    const pCode = (own: number): number => (own <= limit ? packP(own) : Math.min(packP(own), passing - 1));
    return {
      mask: await this.store(inside),
      values: await coded((location) => packValue(values[location], largest)),
      p: thresholds
        ? await mapInTurns(p, (map) => coded((location) => Math.max(0, pCode(map[location]))))
        : [await coded((location) => Number(highlight[location] !== 0))],
    };
  }

  private async once(array: NumericArray): Promise<ArrayId> {
    const id = this.shared.get(array) ?? (await this.store(array));
    this.shared.set(array, id);
    return id;
  }

  private async store(array: NumericArray): Promise<ArrayId> {
    const [bytes, width, { length }] = [bytesOf(array), array.BYTES_PER_ELEMENT, array];
    const planes = new Uint8Array(bytes.length);
    await inTurns(length, (i) => {
      for (let byte = 0; byte < width; byte++) planes[byte * length + i] = bytes[i * width + byte];
    });
    const [id, text] = [`array${this.elements.length}`, new Html(await base64(await host.gzip(planes)))];
    this.elements.push(html`<script type="application/gzip" id="${id}">${text}</script>\n`);
    return id;
  }
}
