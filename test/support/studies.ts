// Small simulated studies.
import { writeImage } from "voxstat";
import { seeded, smoothNoise } from "../../examples/random.ts";
import { range } from "./algebra.ts";

export const labels = (...sizes) => sizes.flatMap((size, group) => range(size).map(() => group));
export const groups = (...sizes) => labels(...sizes).map((group) => sizes.map((_, j) => Number(j === group)));

/** Two correlated covariates, a binary one and the intercept. */
export function regression(seed, subjects = 14, locations = 70) {
  const { normal } = seeded(seed);
  const design = range(subjects).map(() => [normal(), 40 + 10 * normal(), Number(normal() > 0), 1]);
  return {
    design,
    data: design.map((row) => range(locations).map((v) => 100 + (v % 3) * row[0] + 0.1 * row[1] + normal())),
  };
}

export function smoothStudy(seed, shape = [5, 4, 4], subjects = 10) {
  const random = seeded(seed);
  const design = range(subjects).map(() => [random.normal(), random.normal(), 1]);
  const rows = design.map(() => [...smoothNoise(shape, 1.5, random)]);
  return { shape, design, rows, data: { shape: [...shape, subjects], data: rows.flat() } };
}

export function writeSmallStudy(path, seed = 1) {
  const { data } = smoothStudy(seed, [12, 12, 12]);
  return writeImage({ ...data, data: Float32Array.from(data.data) }, path);
}
