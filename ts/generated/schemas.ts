// Generated from the engine by `npm run generate`. Do not edit.

import type { OptionsSchema } from "../runtime/schema.ts";

export const schemas: Record<"permutationGlm", OptionsSchema> = {
  permutationGlm: {
    description: "Finds where an effect is, with family-wise error control, by shuffling a general linear model.",
    required: ["data"],
    properties: {
      data: {
        description: "One map per subject: a 4-D image, or a list of 3-D images.",
        tsType: "DataInput",
        "x-kind": "files",
      },
      mask: {
        description:
          "Where to test: the non-zero voxels of this image. Voxels that are constant, or not finite in some subject, are always left out.",
        tsType: "MaskInput",
        "x-kind": "file",
      },
      oneSample: { description: "Test whether the mean is zero, with no design.", type: "boolean", default: false },
      design: {
        description: "The design matrix, with a row per subject: an FSL `.mat` file, or plain numbers.",
        tsType: "MatrixInput",
        "x-kind": "file",
      },
      contrasts: {
        description:
          "The t contrasts, a row each, with a weight per column of the design: an FSL `.con` file, or plain numbers.",
        tsType: "MatrixInput",
        "x-kind": "file",
      },
      fTests: {
        description: "The F tests, a row each, with a 0 or 1 per t contrast: an FSL `.fts` file, or plain numbers.",
        tsType: "MatrixInput",
        "x-kind": "file",
      },
      tail: {
        description: "Which effects a t contrast looks for: positive, negative or both. Default: `upper`.",
        type: "string",
        enum: ["upper", "lower", "both"],
      },
      alpha: {
        description: "The error rate of thresholds and tables.",
        type: "number",
        default: 0.05,
        exclusiveMinimum: 0,
        exclusiveMaximum: 1,
      },
      tfce: {
        description: "Also test the threshold-free cluster enhancement of the map.",
        type: "boolean",
        default: false,
      },
      tfceHeight: { description: "TFCE's height exponent, H.", type: "number", minimum: 0, maximum: 8, default: 2 },
      tfceExtent: { description: "TFCE's extent exponent, E.", type: "number", minimum: 0, maximum: 8, default: 0.5 },
      tfceConnectivity: {
        description: "Neighbours of a voxel in TFCE.",
        type: "integer",
        minimum: 0,
        default: 6,
        enum: [6, 18, 26],
        maximum: 4294967295,
      },
      clusterThreshold: {
        description: "Also test the extent and mass of clusters above this value of the statistic (t or F).",
        type: "number",
        exclusiveMinimum: 0,
      },
      connectivity: {
        description: "Neighbours of a voxel in clusters.",
        type: "integer",
        minimum: 0,
        default: 26,
        enum: [6, 18, 26],
        maximum: 4294967295,
      },
      shuffles: {
        description:
          "How many shuffles to run, counting the unshuffled data. If no more than this many exist, or with 0, all are run.",
        type: "integer",
        minimum: 0,
        default: 5000,
        maximum: 4294967295,
      },
      shuffleBy: {
        description:
          "Permute the subjects, flip their signs, or both. Default: flip for a contrast that tests a mean, else permute.",
        type: "string",
        enum: ["permute", "flip", "both"],
      },
      repeats: { description: "Let random shuffles repeat.", type: "boolean", default: false },
      distinctRows: {
        description: "Count a swap of two subjects as a new shuffle even when their tested regressors are equal.",
        type: "boolean",
        default: false,
      },
      shufflesFrom: {
        description:
          "Run these shuffles: a row each, in which entry i is the design row (from 1) that subject i gets, negative to flip its sign.",
        tsType: "MatrixInput",
        "x-kind": "file",
      },
      saveShuffles: { description: "Return the shuffles that were run.", type: "boolean", default: false },
      seed: {
        description: "Seed of the random shuffles.",
        type: "integer",
        minimum: 0,
        default: 0,
        maximum: 4294967295,
      },
    },
  },
};
