/** Simulated corpora of any size. */
import type { Image, Table } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { transform } from "../../ts/data/affine.ts";
import { indices } from "../../ts/data/frame.ts";

/** Foci at random voxels of a mask, of which `share` are moved near ten centres. */
export function scatteredFoci(
  { data, shape: [nx, ny], affine }: Image,
  studies: number,
  foci: number,
  seed: number,
  share = 0,
): Table {
  const [{ uniform, normal }, inside] = [seeded(seed), indices(data.length).filter((voxel) => data[voxel])];
  const anywhere = (): number[] => {
    const voxel = inside[Math.floor(uniform() * inside.length)];
    return transform(affine, [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)]);
  };
  const centres = indices(10).map(anywhere);
  const rows = indices(foci).map((i) => {
    const [x, y, z] = uniform() < share ? centres[i % 10].map((own) => Math.round(own + 12 * normal())) : anywhere();
    const study = i < studies ? i : Math.floor(uniform() * studies);
    return { study, subjects: 10 + (study % 31), x, y, z };
  });
  return { kind: "table", columns: ["study", "subjects", "x", "y", "z"], rows };
}
