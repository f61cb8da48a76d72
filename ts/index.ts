/** The public interface. Everything exported here must keep working in every later release. */

export type { StatisticFunction } from "./analyses/permutation/glm-custom.ts";
export { readResult, type WriteOptions, writeResult } from "./analyses/results.ts";
export { mergeShards, runShard, type ShardOptions } from "./analyses/shards.ts";
export { type SlurmOptions, type Submission, submitSlurm } from "./analyses/slurm.ts";
export type { Affine } from "./data/affine.ts";
export type { BrainModel, Cifti, CiftiAxis } from "./data/cifti.ts";
export type { Image } from "./data/image.ts";
export { type ResultMap, valuesOf } from "./data/layout.ts";
export type { Mesh } from "./data/mesh.ts";
export type { Label, SurfaceData } from "./data/surface.ts";
export type { Matrix, Table } from "./data/table.ts";
export { familyBlocks } from "./design/blocks.ts";
export { type ErrorCode, VoxstatError, type Warning } from "./errors.ts";
export * from "./generated/functions.ts";
export type * from "./generated/types.ts";
export { readImage } from "./io/image/read.ts";
export { writeImage } from "./io/image/write.ts";
export type {
  AreasInput,
  DataInput,
  DataInputs,
  ImageInput,
  MaskInput,
  MaskInputs,
  MatrixInput,
  MeshInput,
} from "./io/inputs.ts";
export type { About } from "./io/result/summary.ts";
export type { FileInput } from "./io/source.ts";
export { readCifti, readMesh, readSurfaceData, writeCifti, writeMesh, writeSurfaceData } from "./io/surface/files.ts";
export type { LabelsInput, TableInput } from "./io/table/inputs.ts";
export { readTable } from "./io/table/read-table.ts";
export type { Progress, RunOptions } from "./runtime/run-options.ts";
