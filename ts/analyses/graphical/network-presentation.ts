/** What the reports and the commands' summaries show of networks. */
import { indices } from "../../data/frame.ts";
import { type Network, numbered } from "../../data/network.ts";
import type { Table } from "../../data/table.ts";
import type {
  ConvertNetworkResult,
  NetworkInferOptions,
  NetworkInferResult,
  NetworkLearnResult,
} from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { edgesOf, type Marginals } from "./queries.ts";

const [MOST_DRAWN, MOST_LISTED] = [150, 20];
const METHODS = {
  exact: "exactly, on a junction tree",
  meanField: "by naive mean field",
  loopy: "by loopy belief propagation",
};
export const THESIS =
  "Højen-Sørensen PAdFR (2001). Approximating Methods for Intractable Probabilistic Models: Applications in Neuroscience. PhD thesis, Technical University of Denmark.";

function graphBlocks(marginals: Marginals, edges: Table, caption: string): Block[] {
  const numbers = new Map(Object.keys(marginals).map((name, i) => [name, i]));
  if (numbers.size > MOST_DRAWN) return [];
  const pairs = edges.rows.map(
    ({ from, to }) => [from, to].map((name) => numbers.get(String(name)) ?? -1) as [number, number],
  );
  const nodes = Object.entries(marginals).map(([name, own]) => ({ name, bars: Object.entries(own) }));
  return [
    {
      type: "graph",
      nodes,
      edges: pairs.filter((pair) => !pair.includes(-1)),
      isDirected: Boolean(edges.rows[0]?.directed),
      caption,
    },
  ];
}

export const structureBlocks = (network: Network): Block[] =>
  graphBlocks(
    Object.fromEntries(network.variables.map(({ name }) => [name, {}])),
    edgesOf(numbered(network, "network")),
    "The graph.",
  );

export function presentInfer(result: NetworkInferResult): Presentation {
  const { method = "exact", separated, from } = result.about.options as unknown as NetworkInferOptions;
  const { marginals, mostProbable, tree, logEvidence } = result;
  const all = Object.entries(marginals);
  const likeliest = (own: Marginals[string]): string =>
    Object.entries(own)
      .sort((a, b) => b[1] - a[1])
      .slice(0, 4)
      .map(([state, p]) => `${state} ${p.toFixed(4)}`)
      .join(", ");
  const findings = [
    all.length > MOST_LISTED && `These are the first ${MOST_LISTED} of ${count(all.length)} variables.`,
    result.separated !== undefined && `${separated} and ${from} are ${result.separated ? "" : "not "}separated.`,
    result.cases && `These are without the ${count(result.cases.rows.length)} cases, whose answers are in cases.tsv.`,
    result.blanket && `The Markov blanket is ${result.blanket.join(", ") || "empty"}.`,
  ];
  const tables = (["joint", "cases", "samples"] as const).flatMap((key): Block[] =>
    result[key] ? [{ type: "table", table: result[key], caption: key, folded: key !== "joint" }] : [],
  );
  const section: Section = {
    heading: "Marginals",
    lead: `computed ${METHODS[method]}`,
    overview: all.slice(0, MOST_LISTED).map(([name, own]) => ({
      Variable: name,
      "Likeliest states": likeliest(own),
      ...(mostProbable && { "Best configuration": mostProbable[name] }),
    })),
    finding: findings.filter(Boolean).join(" ") || undefined,
    blocks: [
      ...graphBlocks(
        marginals,
        result.edges,
        "Each variable with the probabilities of its states. A variable that is certain is shaded.",
      ),
      {
        type: "table",
        table: result.probabilities,
        caption: "All marginals",
        folded: true,
      },
      ...tables,
    ],
  };
  return {
    title: "Inference in a network",
    facts: [
      ["Variables", count(all.length)],
      [method === "meanField" ? "Log evidence, at least" : "Log evidence", String(Number(logEvidence.toFixed(6)))],
      tree
        ? ["Junction tree", `${count(tree.entries)} entries, width ${tree.width}`]
        : ["Sweeps", `${count(result.iterations)}${result.converged ? "" : ", not converged"}`],
    ],
    sections: [section],
    methods: `Posterior probabilities were computed ${METHODS[method]}, using voxstat ${result.about.version}.`,
    references: [THESIS],
  };
}

export function presentLearn(result: NetworkLearnResult): Presentation {
  const { trace, hmm, network, logLikelihood, parameters, cases, restarts } = result;
  const { method = "exact", pseudoCount } = result.about.options as {
    method?: keyof typeof METHODS;
    pseudoCount?: number;
  };
  const isCounted = trace.length === 1;
  const states = hmm?.initial.map((_, i) => `state ${i}`) ?? [];
  const blocks: Block[] = hmm
    ? [
        {
          type: "matrix",
          values: hmm.transition.flat(),
          rows: states,
          columns: states,
          scale: "Probability",
          caption: "From each hidden state to the next.",
        },
        {
          type: "matrix",
          values: hmm.emission.flat(),
          rows: states,
          columns: hmm.symbols,
          scale: "Probability",
          caption: "What each hidden state emits.",
        },
      ]
    : structureBlocks(network);
  if (!isCounted)
    blocks.push({
      type: "curves",
      curves: [{ x: indices(trace.length), y: trace }],
      x: { label: "Iteration" },
      y: { label: "Log likelihood" },
      caption: "The best run.",
    });
  const overview = {
    "Log likelihood": logLikelihood.toFixed(3),
    Parameters: count(parameters),
    BIC: decimal(parameters * Math.log(cases) - 2 * logLikelihood),
    Iterations: count(result.iterations),
    Converged: result.converged ? "yes" : "no",
  };
  const how = isCounted
    ? "counting"
    : `EM, with the missing values inferred ${METHODS[method]}${restarts.length > 1 ? `, as the best of ${restarts.length} runs` : ""}`;
  return {
    title: hmm ? "A hidden Markov model" : "A fitted Bayesian network",
    facts: [
      [hmm ? "Sequences" : "Cases", decimal(cases)],
      hmm ? ["Hidden states", count(states.length)] : ["Variables", count(network.variables.length)],
    ],
    sections: [{ heading: "The fit", lead: `by ${how}`, overview: [overview], blocks }],
    methods: `The conditional probabilities were fitted by ${how}${pseudoCount ? `, with ${pseudoCount} added to every count` : ""}, using voxstat ${result.about.version}.`,
    references: [THESIS],
  };
}

export function presentConvert({ network, about, order }: ConvertNetworkResult): Presentation {
  const overview = {
    Variables: count(network.variables.length),
    Tables: count((network.factors ?? network.variables).length),
  };
  return {
    title: order ? "A Bayesian network" : "A Markov network",
    facts: [],
    sections: [
      {
        heading: "The network",
        lead: `as ${order ? "bif.bif, xmlbif.xml, " : ""}uai.uai and json.json`,
        overview: [overview],
        blocks: structureBlocks(network),
      },
    ],
    methods: `The network was read and checked by voxstat ${about.version}.`,
    references: [],
  };
}
