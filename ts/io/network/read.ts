/** Opens a network, telling a file's format by its content. */
import { type Network, type Numbered, numbered, type Places } from "../../data/network.ts";
import { isTextFile, type TextFile } from "../../data/text-file.ts";
import type { Inputs } from "../inputs.ts";
import { type FileInput, isFileInput, openSource } from "../source.ts";
import { parseJson, readText } from "../text.ts";
import { readBif } from "./bif.ts";
import { looksLikePyAgrum, readUai } from "./uai.ts";

/** A BIF, XMLBIF, UAI or JSON file, or a plain object. */
export type NetworkInput = FileInput | TextFile | Network;

async function parsed(text: string, source: string): Promise<[Network, Places?]> {
  const start = text
    .slice(0, 1e4)
    .replace(/^\s*#.*$/gm, "")
    .trimStart();
  if (start.startsWith("<")) return [(await import("./xmlbif.ts")).readXmlBif(text, source)];
  if (start.startsWith("{")) {
    const json = parseJson(text, source) as Network & { result?: { network?: Network } };
    return [json.result?.network ?? json];
  }
  return /^(markov|bayes)\s/i.test(start) ? readUai(text, source) : readBif(text, source);
}

export async function openNetwork(input: NetworkInput, inputs: Inputs, mayLackTables = false): Promise<Numbered> {
  if (!isFileInput(input) && !isTextFile(input)) {
    inputs.record("network");
    return numbered(input, "network", mayLackTables);
  }
  const source = await openSource(isTextFile(input) ? new Blob([input.text]) : input, "network");
  inputs.record("network", [source]);
  const text = await readText(source);
  const message = `${source.name} looks like pyAgrum's UAI, whose rows are in another order than the format's, so the tables may be misread. Save it as BIF.`;
  if (looksLikePyAgrum(text)) inputs.warn({ code: "DOUBTFUL_ROW_ORDER", message });
  const [network, places] = await parsed(text, source.name);
  return numbered(network, source.name, mayLackTables, places);
}
