/** From the options of one question to a network to what the engine takes, and back. */
import { columnOf, indices, type Value } from "../../data/frame.ts";
import type { Numbered } from "../../data/network.ts";
import type { Table } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import type { NetworkInferOptions, NetworkInferResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { openNetwork } from "../../io/network/read.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { casesIn, isId, likelihoodsIn, observedIn, openCases } from "./evidence.ts";
import {
  type Answer,
  checkedSamples,
  edgesOf,
  graphOf,
  jointTable,
  marginalsOf,
  numbersOf,
  stateColumns,
  statesOf,
  statesTable,
} from "./queries.ts";

function casesTable(
  network: Numbered,
  { logEvidence, marginals, best }: Answer,
  variables?: number[],
  ids?: Value[],
): Table {
  const columns = stateColumns(network, variables);
  const rows = indices(logEvidence.length).map((row) => ({
    ...(ids && { id: ids[row] }),
    logEvidence: logEvidence[row],
    ...Object.fromEntries(columns.map((name, i) => [name, marginals[row * columns.length + i]])),
    ...(best && statesOf(network, best, row)),
  }));
  return {
    kind: "table",
    columns: [...(ids ? ["id"] : []), "logEvidence", ...columns, ...(best ? network.names : [])],
    rows,
  };
}

export async function load(options: NetworkInferOptions, inputs: Inputs): Promise<Loaded<NetworkInferResult>> {
  const network = await openNetwork(options.network, inputs);
  const [variables, joint, first, second, given, blanket] = (
    ["variables", "joint", "separated", "from", "given", "blanket"] as const
  ).map((name) => (options[name] === undefined ? undefined : numbersOf(network, options[name], name)));
  if (!first !== !second || (given && !first))
    throw new VoxstatError("INVALID_OPTION", "Give `separated` and `from` together, with any `given`.");
  const observed = await observedIn(network, options.evidence, inputs);
  const common = {
    observed,
    likelihoods: likelihoodsIn(network, options.likelihoods),
    variables,
    mostProbable: options.mostProbable,
  };
  const { seed, deterministic, samples = 0 } = options;
  const separation = first && [first, second, given ?? observed.map(([variable]) => variable)];
  const queries: object[] = [
    {
      ...common,
      joint,
      samples: checkedSamples(network, samples),
      seed,
      separation,
      deterministic,
      blanket: blanket?.[0],
    },
  ];
  const frame = options.cases === undefined ? undefined : await openCases("cases", options.cases, network, inputs);
  if (frame) queries.push({ ...common, cases: casesIn(network, frame, inputs) });
  const id = frame?.names.findIndex((name) => isId(name) && !network.numbers.has(name)) ?? -1;
  if (options.method === "meanField" && network.values.includes(0)) {
    const message =
      "Some tables have zeros, which mean field must keep clear of. It can then be certain where it should not be: try loopy.";
    inputs.warn({ code: "ZEROS_IN_TABLES", message });
  }

  function complete({ answers = [], ...result }: NetworkInferResult & { answers?: Answer[] }): NetworkInferResult {
    const [own, ofCases] = answers;
    const marginals = marginalsOf(network, own.marginals, variables);
    const rows = Object.entries(marginals).flatMap(([variable, all]) =>
      Object.entries(all).map(([state, probability]) => ({ variable, state, probability })),
    );
    return {
      ...result,
      marginals,
      probabilities: { kind: "table", columns: ["variable", "state", "probability"], rows },
      ...(joint && own.joint && { joint: jointTable(network, joint, own.joint) }),
      ...(own.best && { mostProbable: statesOf(network, own.best) }),
      ...(own.samples && { samples: statesTable(network, own.samples) }),
      ...(ofCases && {
        cases: casesTable(network, ofCases, variables, frame && id >= 0 ? columnOf(frame, id).cells : undefined),
      }),
      ...(own.blanket && { blanket: own.blanket.map((variable) => network.names[variable]) }),
      edges: edgesOf(network),
    };
  }
  return { values: { network: graphOf(network), queries }, complete };
}
