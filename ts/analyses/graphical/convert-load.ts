/** A network in every format that voxstat writes. */
import { plain } from "../../data/network.ts";
import type { TextFile } from "../../data/text-file.ts";
import type { ConvertNetworkOptions, ConvertNetworkResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { encodeBif } from "../../io/network/bif.ts";
import { openNetwork } from "../../io/network/read.ts";
import { encodeUai } from "../../io/network/uai.ts";
import { encodeXmlBif } from "../../io/network/xmlbif.ts";
import type { Loaded } from "../../runtime/analysis.ts";

const file = (ending: string, text: string): TextFile => ({ kind: "text", ending, text });

export async function load(options: ConvertNetworkOptions, inputs: Inputs): Promise<Loaded<ConvertNetworkResult>> {
  const own = await openNetwork(options.network, inputs);
  const network = plain(own);
  const directed = own.order && {
    order: own.order.map((i) => own.names[i]),
    bif: file("bif", encodeBif(own)),
    xmlbif: file("xml", encodeXmlBif(own)),
  };
  return {
    values: {},
    complete: (result) => ({
      ...result,
      network,
      ...directed,
      uai: file("uai", encodeUai(own)),
      json: file("json", `${JSON.stringify(network)}\n`),
    }),
  };
}
