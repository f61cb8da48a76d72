/** A state-space model as an input. The engine checks how its parts fit together. */
import { host } from "#host";
import { VoxstatError } from "../../errors.ts";
import type { KalmanResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { SUMMARY_FILE } from "../../io/result/summary.ts";
import type { FileInput } from "../../io/source.ts";
import { earlierResult } from "../study/earlier-result.ts";
import { type Block, blockOf, entriesOf, type NumbersInput, openJson } from "./blocks.ts";

const KEYS = [
  "transition",
  "transitionCovariance",
  "observation",
  "observationCovariance",
  "offset",
  "initialMean",
  "initialCovariance",
  "initialPrecision",
] as const;

export type StateSpaceModel = Partial<Record<(typeof KEYS)[number], NumbersInput>>;
/** A JSON file or its contents; or a result of `kalman`, in memory or as its folder or zip. */
export type KalmanModelInput = FileInput | StateSpaceModel | KalmanResult;
export type EngineModel = Record<string, Block>;

async function isResult(given: KalmanModelInput): Promise<boolean> {
  if (typeof given !== "string") return "about" in Object(given) || /\.zip$/i.test((given as File).name ?? "");
  if (/(\.zip|(^|[\\/])summary\.json)$/i.test(given)) return true;
  if (/\.json$/i.test(given)) return false;
  const names = await host
    .folder(given)
    .list()
    .catch((): string[] => []);
  return names.includes(SUMMARY_FILE);
}

export async function kalmanResult(given: FileInput | KalmanResult, inputs: Inputs): Promise<KalmanResult> {
  const result = await earlierResult<"kalman">("model", given, inputs);
  if (result?.about?.analysis === "kalman") return result;
  throw new VoxstatError(
    "INVALID_OPTION",
    `A model must come from kalman, not ${result?.about?.analysis ?? "this value"}.`,
  );
}

function modelOf({ model, channels = [] }: KalmanResult, names: string[]): KalmanResult["model"] {
  const moved = names.find((name, i) => name !== channels[i] && channels.includes(name));
  if (moved === undefined) return model;
  throw new VoxstatError(
    "SIZE_MISMATCH",
    `"${moved}" is in another column than when \`model\` was fitted. Put them in one order.`,
  );
}

/** `names` are the data's channels, which must be in the order of an earlier result's. */
export async function loadModel(given: KalmanModelInput, inputs: Inputs, names: string[] = []): Promise<EngineModel> {
  const { value, source } = (await isResult(given))
    ? { value: modelOf(await kalmanResult(given as FileInput | KalmanResult, inputs), names), source: "`model`" }
    : await openJson("model", given, inputs);
  const entries = Object.entries(entriesOf(value, KEYS, source));
  return Object.fromEntries(entries.map(([key, own]) => [key, blockOf(own, key, source)]));
}
