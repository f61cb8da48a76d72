/** Fields on a box of cubic voxels along the world's axes. */

const between = (low: number, high: number, place: number): number => low + (place - Math.floor(place)) * (high - low);
const alongRow = (field: Float32Array, at: number, place: number): number => between(field[at], field[at + 1], place);

export class Box {
  readonly length: number;

  constructor(
    readonly shape: number[],
    readonly origin: number[],
    readonly step: number,
  ) {
    this.length = shape[0] * shape[1] * shape[2];
  }

  /** From each voxel's place in mm. */
  field(value: (x: number, y: number, z: number, voxel: number) => number): Float32Array {
    const [{ shape, origin, step }, field] = [this, new Float32Array(this.length)];
    let voxel = 0;
    for (let k = 0; k < shape[2]; k++)
      for (let j = 0; j < shape[1]; j++)
        for (let i = 0; i < shape[0]; i++, voxel++)
          field[voxel] = value(origin[0] + step * i, origin[1] + step * j, origin[2] + step * k, voxel);
    return field;
  }

  private clamped(place: number, axis: number): number {
    return Math.min(this.shape[axis] - 1.000001, Math.max(0, (place - this.origin[axis]) / this.step));
  }

  /** Linear, with the edges repeated. */
  at(field: Float32Array, x: number, y: number, z: number): number {
    const [u, v, w] = [this.clamped(x, 0), this.clamped(y, 1), this.clamped(z, 2)];
    const [row, plane] = [this.shape[0], this.shape[0] * this.shape[1]];
    const first = Math.floor(u) + row * Math.floor(v) + plane * Math.floor(w);
    const near = between(alongRow(field, first, u), alongRow(field, first + row, u), v);
    return between(near, between(alongRow(field, first + plane, u), alongRow(field, first + plane + row, u), v), w);
  }

  /** Gaussian, with the edges repeated. */
  smoothed(field: Float32Array, fwhm: number): Float32Array {
    const reach = Math.ceil((1.3 * fwhm) / this.step);
    const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => 2 ** (-4 * (((i - reach) * this.step) / fwhm) ** 2));
    const total = bell.reduce((sum, weight) => sum + weight);
    let [from, stride] = [field, 1];
    for (const length of this.shape) {
      const into = new Float32Array(this.length);
      for (let block = 0; block < this.length; block += stride * length)
        for (let at = 0; at < length; at++)
          for (let tap = 0; tap < bell.length; tap++) {
            const [start, weight] = [block + at * stride, bell[tap] / total];
            const offset = (Math.min(length - 1, Math.max(0, at + tap - reach)) - at) * stride;
            for (let i = start; i < start + stride; i++) into[i] += weight * from[i + offset];
          }
      [from, stride] = [into, stride * length];
    }
    return from;
  }

  /** The voxels that pass a test and are joined through faces to the one at a place. */
  joined(passes: (voxel: number) => boolean, place: number[]): Uint8Array {
    const strides = [1, this.shape[0], this.shape[0] * this.shape[1]];
    const waiting = [place.reduce((sum, at, axis) => sum + strides[axis] * Math.round(this.clamped(at, axis)), 0)];
    const found = new Uint8Array(this.length);
    for (let voxel = waiting.pop(); voxel !== undefined; voxel = waiting.pop()) {
      if (found[voxel] || !passes(voxel)) continue;
      found[voxel] = 1;
      for (let axis = 0; axis < 3; axis++) {
        const index = Math.floor(voxel / strides[axis]) % this.shape[axis];
        if (index > 0) waiting.push(voxel - strides[axis]);
        if (index < this.shape[axis] - 1) waiting.push(voxel + strides[axis]);
      }
    }
    return found;
  }
}
