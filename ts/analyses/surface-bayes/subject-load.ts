/** From one person's runs and meshes to what the engine takes. */
import { VoxstatError } from "../../errors.ts";
import type { SurfaceGlmOptions, SurfaceGlmResult, SurfaceSheet } from "../../generated/types.ts";
import type { Part } from "../../io/dataset/parts.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { loadRuns } from "../first-level/runs.ts";
import { readTruth } from "./truth.ts";

const sizeOf = (part: Part): number =>
  ("grid" in part ? part.grid.voxels : "mesh" in part ? part.mesh.nodes : part.graph.nodes).length;

export async function load(options: SurfaceGlmOptions, inputs: Inputs): Promise<Loaded<SurfaceGlmResult>> {
  const { values, layout, space, parts, meshes } = await loadRuns(options, inputs);
  const [sheets, skipped] = [[] as SurfaceSheet[], [] as string[]];
  let first = 0;
  for (const part of parts) {
    if ("mesh" in part && !part.mesh.onFaces) {
      const { vertices, faces, nodes } = part.mesh;
      sheets.push({ structure: part.name ?? meshes[0].structure ?? "Surface", vertices, faces, first, nodes });
    } else skipped.push(part.name ?? "a volume");
    first += sizeOf(part);
  }
  if (sheets.length === 0)
    throw new VoxstatError(
      "INVALID_DATA",
      "`data` must have a value per vertex of `mesh`. For volumes and tables, use firstLevel.",
    );
  if (skipped.length > 0)
    inputs.warn({
      code: "NOT_ON_MESH",
      message: `Only structures with a \`mesh\` are modelled. Left out: ${skipped.join(", ")}.`,
    });
  const { positions, expand } = layout;
  return {
    values: {
      ...values,
      geometry: { positions, sheets },
      truth: await readTruth(options.truth, space, positions, inputs),
    },
    expand,
    complete: (result) => ({ ...result, meshes }),
  };
}
