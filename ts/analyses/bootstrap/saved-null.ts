/** The null of an earlier parametric bootstrap, as the engine takes it. */
import { VoxstatError } from "../../errors.ts";
import type { ParametricBootstrapResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { FileInput } from "../../io/source.ts";
import { earlierResult } from "../study/earlier-result.ts";

export async function savedNull(input: FileInput | ParametricBootstrapResult, inputs: Inputs): Promise<object> {
  const result = await earlierResult<"parametricBootstrap">("nullFrom", input, inputs);
  if (result.about?.analysis !== "parametricBootstrap")
    throw new VoxstatError(
      "INVALID_OPTION",
      "`nullFrom` must be a result of the parametric bootstrap, or its folder or zip.",
    );
  const { nullMaxima: maxima, nullSignature: signature, seed, subjects, locations, df } = result;
  return { maxima, signature, seed, subjects, locations, df: df[0] };
}
