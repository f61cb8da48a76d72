/** The flags of `voxstat randomise`, and the SDK's messages in their terms. */
import { type Arguments, type Flags, RUN_FLAGS } from "./arguments.ts";
import type { Wording } from "./session.ts";

export const RANDOMISE_USAGE = `Usage: voxstat randomise -i <input> -o <prefix> -d <design.mat> -t <design.con> [flags]
       voxstat randomise -i <input> -o <prefix> -1 [flags]

The permutation GLM with the flags and output files of FSL's randomise.
Its p maps hold 1-p: threshold them at 0.95. Any flag that is not listed is refused.`;

const TFCE = ["-T", "--T2"];
const SPATIAL = [...TFCE, "-c", "-C", "-F", "-S"];

export const RANDOMISE_FLAGS = {
  "-i": { takes: "<image>", help: "The 4-D input, with a volume per subject." },
  "-o": { takes: "<prefix>", help: "The start of the output files' names." },
  "-m": { takes: "<image>", help: "The mask." },
  "-d": { takes: "<design.mat>", help: "The design matrix." },
  "-t": { takes: "<design.con>", help: "The t contrasts." },
  "-f": { takes: "<design.fts>", help: "The F tests." },
  "--fonly": { help: "Run only the F tests." },
  "-1": { help: "Flip signs. Without -d, test the mean." },
  "-D": { help: "Demean the data and the design." },
  "--vxl": { takes: "<columns>", help: "The design columns, from 1, that are voxelwise, such as 2,3." },
  "--vxf": { takes: "<images>", help: "A 4-D image for each of those columns, with commas between." },
  "-e": { takes: "<design.grp>", help: "Exchangeability blocks." },
  "--permuteBlocks": { help: "Shuffle the blocks as wholes." },
  "-n": { takes: "<count>", help: "How many shuffles; 0 for all. Default: 5000." },
  "-q": { help: "Print how many distinct shuffles exist, and stop." },
  "--seed": { takes: "<number>", help: "The seed of the random shuffles. Default: 0." },
  "-x": { help: "Voxelwise corrected p." },
  "-T": { help: "TFCE for volumes: H 2, E 0.5, 6 neighbours." },
  "--T2": { help: "TFCE for skeletons: H 2, E 1, 26 neighbours." },
  "--tfce_H": { takes: "<number>", help: "TFCE's height exponent.", needs: TFCE },
  "--tfce_E": { takes: "<number>", help: "TFCE's extent exponent.", needs: TFCE },
  "--tfce_C": { takes: "<6|18|26>", help: "TFCE's neighbours.", needs: TFCE },
  "--tfce_D": { takes: "<number>", help: "TFCE's step. Default: the observed maximum / 100.", needs: TFCE },
  "-c": { takes: "<t>", help: "Cluster extent above this t." },
  "-C": { takes: "<t>", help: "Cluster mass above this t." },
  "-F": { takes: "<F>", help: "Cluster extent above this F.", needs: ["-f"] },
  "-S": { takes: "<F>", help: "Cluster mass above this F.", needs: ["-f"] },
  "--twopass": { help: "Adjust TFCE and clusters for uneven smoothness.", needs: SPATIAL },
  "-v": { takes: "<sigma>", help: "Smooth the variance of t by a Gaussian with this sigma, in mm." },
  "--uncorrp": { help: "Also write uncorrected p.", needs: ["-x", ...TFCE] },
  "-R": { help: "Also write the TFCE and cluster statistics.", needs: SPATIAL },
  "-N": { help: "Also write the null maxima.", needs: ["-x", ...SPATIAL] },
  "-P": { help: "Also write the shuffles." },
  "--glm_output": { help: "Also write pe, cope, varcope and sigmasqr for each t contrast." },
  "--norcmask": { help: "Accepted. Constant voxels have no statistic, and are 0 in every map." },
  "--quiet": { help: "Print only warnings and errors." },
  ...RUN_FLAGS,
} satisfies Flags;

export type RandomiseArguments = Arguments<keyof typeof RANDOMISE_FLAGS>;

export const RANDOMISE_WORDING: Wording = {
  "give them as `varianceGroups`": "leave out -e, or give them to voxstat palm as -vg",
  "set `blockMode` to whole": "add --permuteBlocks",
  "`blockMode`": "--permuteBlocks",
  "`blocks`": "-e",
  "`data`": "-i",
  "`mask`": "-m",
  "`design`": "-d",
  "`contrasts`": "-t",
  "`fTests`": "-f",
  "`fOnly`": "--fonly",
  "`oneSample`": "-1",
  "`demean`": "-D",
  "`voxelwise`": "--vxf",
  "`shuffles`": "-n",
  "`saveShuffles`": "-P",
  "`tfceHeight`": "--tfce_H",
  "`tfceExtent`": "--tfce_E",
  "`tfceConnectivity`": "--tfce_C",
  "`tfceStep`": "--tfce_D",
  "`clusterThreshold`": "The threshold of -c or -C",
  "`clusterThresholdF`": "The threshold of -F or -S",
  "`varianceFwhm`": "-v",
  "`estimates`": "--glm_output",
};
