/** Seeded random numbers and smooth noise, for simulated studies. */

export interface Random {
  uniform(): number;
  normal(): number;
}

/** A counter passed through an integer hash: short, and good enough for simulations. */
export function seeded(seed: number): Random {
  const mix = (value: number): number => {
    let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
    bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
  const key = mix(seed + 1);
  let counter = 0;
  const uniform = (): number => (mix(mix(counter++) + key) + 0.5) / 2 ** 32;
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

/** Gaussian noise of unit variance, smoothed with wrap-around by a kernel of `fwhm` voxels. */
export function smoothNoise(shape: number[], fwhm: number, random: Random): Float32Array {
  const reach = Math.ceil(1.5 * fwhm);
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => 2 ** (-4 * ((i - reach) / fwhm) ** 2));
  const kernel = bell.map((weight) => weight / Math.hypot(...bell));
  let field = Float32Array.from({ length: shape.reduce((size, length) => size * length) }, random.normal);
  let stride = 1;
  for (const length of shape) {
    const smoothed = new Float32Array(field.length);
    for (let voxel = 0; voxel < field.length; voxel++) {
      const at = Math.floor(voxel / stride) % length;
      let sum = 0;
      for (let i = 0; i < kernel.length; i++)
        sum += kernel[i] * field[voxel + (((at + i + reach * (length - 1)) % length) - at) * stride];
      smoothed[voxel] = sum;
    }
    [field, stride] = [smoothed, stride * length];
  }
  return field;
}
