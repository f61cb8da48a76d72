import { expect } from "vitest";
import { expectClose } from "./environment.ts";
import { orient, pValues } from "./reference-glm.ts";

/** A contrast's pointwise result equals what a reference map per shuffle gives. */
export function expectCounts({ tail, statistic, pointwise }, maps, tolerance = 1e-8) {
  const expected = pValues(maps.map((map) => map.map(orient[tail])));
  expectClose(statistic, maps[0], tolerance);
  expectClose(pointwise.nullMaxima, expected.maxima, tolerance);
  expect([[...pointwise.p], [...pointwise.pFwe]]).toEqual([expected.p, expected.pFwe]);
}
