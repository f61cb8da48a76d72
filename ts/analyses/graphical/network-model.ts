/** A network that is compiled once, for many questions. */
import { type Network, type Numbered, plain } from "../../data/network.ts";
import type { Matrix, Table } from "../../data/table.ts";
import { VoxstatError, type Warning } from "../../errors.ts";
import type { TreeSize } from "../../generated/types.ts";
import { Inputs } from "../../io/inputs.ts";
import { type NetworkInput, openNetwork } from "../../io/network/read.ts";
import type { FileInput } from "../../io/source.ts";
import type { TableInput } from "../../io/table/inputs.ts";
import { type ModelOptions, OpenModel } from "../../runtime/model.ts";
import { RUN_OPTIONS } from "../../runtime/run-options.ts";
import { checkedOptions, type OptionsSchema } from "../../runtime/schema.ts";
import type { WriteOptions } from "../results.ts";
import {
  casesIn,
  type EvidenceInput,
  type LikelihoodsInput,
  likelihoodsIn,
  observedIn,
  openCases,
  plainCases,
  type States,
} from "./evidence.ts";
import {
  type Answer,
  checkedSamples,
  graphOf,
  jointTable,
  type Marginals,
  marginalsOf,
  numbersOf,
  stateColumns,
  statesOf,
  statesTable,
} from "./queries.ts";

export interface CompileNetworkOptions extends ModelOptions {
  network: NetworkInput;
  /** The inverse temperature: all tables are raised to this power. Default: 1. */
  beta?: number;
}

export interface NetworkQuery {
  evidence?: EvidenceInput;
  likelihoods?: LikelihoodsInput;
  signal?: AbortSignal;
}

export interface NetworkBatch {
  logEvidence: Float64Array;
  /** A row per case, and a column for each of `columns`, such as `lung=yes`. */
  marginals: Matrix;
  columns: string[];
  /** If it was asked for: a row per case. */
  mostProbable?: Table;
  warnings: Warning[];
}

type Names = string | string[];

/** Up to these sizes, compiling and propagating take less than a millisecond. */
const QUICK = { variables: 120, entries: 1e5 };

const schemaOf = (names: string[], more: OptionsSchema["properties"] = {}, required: string[] = []): OptionsSchema => ({
  description: "",
  required,
  common: [],
  properties: { ...Object.fromEntries(names.map((name) => [name, { description: "" }])), ...more },
});
const COMPILE = schemaOf(
  ["network", "memory", "signal", "threads"],
  { backend: RUN_OPTIONS.backend, beta: { description: "", type: "number", minimum: 0, default: 1 } },
  ["network"],
);
const QUERY = schemaOf(["evidence", "likelihoods", "signal", "variables", "mostProbable"], {
  seed: { description: "", type: "integer", minimum: 0, maximum: 2 ** 32 - 1 },
});

/** Its methods may be called at any time, and are answered in turn. */
export class NetworkModel {
  constructor(
    private readonly numbered: Numbered,
    private readonly model: OpenModel,
    readonly tree: TreeSize,
    private readonly beta: number,
    readonly warnings: Warning[],
  ) {}

  /** The network, as a plain object. */
  get network(): Network {
    return plain(this.numbered);
  }

  /** `passes` is about how often the tree is gone through. */
  private async ask(options: NetworkQuery, query: object, passes = 1): Promise<Answer> {
    const { evidence, likelihoods, signal } = checkedOptions({ ...options }, QUERY) as NetworkQuery;
    const known = {
      observed: evidence && (await observedIn(this.numbered, evidence)),
      likelihoods: likelihoods && likelihoodsIn(this.numbered, likelihoods),
    };
    const isQuick = passes * (this.tree.entries + 200 * this.numbered.names.length) <= QUICK.entries;
    return this.model.ask({ ...known, ...query }, isQuick, signal);
  }

  private chosen(names: Names | undefined): number[] | undefined {
    return names === undefined ? undefined : numbersOf(this.numbered, names, "variables");
  }

  /** The probability of each state of each variable, or of `variables`. */
  async marginals(options: NetworkQuery & { variables?: Names } = {}): Promise<Marginals> {
    const variables = this.chosen(options.variables);
    return marginalsOf(this.numbered, (await this.ask(options, { variables })).marginals, variables);
  }

  /** A row for each combination of the variables' states, with its `probability`. */
  async joint(variables: Names, options: NetworkQuery = {}): Promise<Table> {
    const joint = numbersOf(this.numbered, variables, "variables");
    const passes = joint.reduce((size, own) => size * this.numbered.states[own].length, 1);
    return jointTable(
      this.numbered,
      joint,
      (await this.ask(options, { variables: [], joint }, passes)).joint ?? Float64Array.of(1),
    );
  }

  /** The natural logarithm of the evidence's probability, or of a Markov network's sum. */
  async logEvidence(options: NetworkQuery = {}): Promise<number> {
    return (await this.ask(options, { variables: [] })).logEvidence[0];
  }

  /** The best configuration, and the logarithm of its probability together with the evidence. */
  async mostProbable(options: NetworkQuery = {}): Promise<{ states: States; logProbability: number }> {
    const { best, logBest } = await this.ask(options, { variables: [], mostProbable: true });
    return { states: statesOf(this.numbered, best as Int32Array), logProbability: logBest[0] };
  }

  /** Independent configurations, given the evidence. */
  async sample(count: number, options: NetworkQuery & { seed?: number } = {}): Promise<Table> {
    const { samples } = await this.ask(
      options,
      { variables: [], samples: checkedSamples(this.numbered, count), seed: options.seed },
      count,
    );
    return statesTable(this.numbered, samples ?? new Int32Array());
  }

  /** Answers for each row of a table of observed states, on top of any `evidence`. */
  async batch(
    cases: TableInput,
    options: NetworkQuery & { variables?: Names; mostProbable?: boolean } = {},
  ): Promise<NetworkBatch> {
    const [inputs, variables] = [new Inputs(options.signal), this.chosen(options.variables)];
    const states =
      plainCases(this.numbered, (cases as Table)?.rows ?? cases) ??
      casesIn(this.numbered, await openCases("cases", cases, this.numbered, inputs), inputs);
    const { logEvidence, marginals, best } = await this.ask(
      options,
      { variables, cases: states, mostProbable: options.mostProbable },
      Infinity,
    );
    const columns = stateColumns(this.numbered, variables);
    return {
      logEvidence: Float64Array.from(logEvidence),
      marginals: { kind: "matrix", columns: columns.length, values: marginals },
      columns,
      ...(best && { mostProbable: statesTable(this.numbered, best) }),
      warnings: inputs.warnings(),
    };
  }

  /** Whether the graph makes two sets of variables independent, given a third. */
  async separated(first: Names, second: Names, given: Names = [], { deterministic = false } = {}): Promise<boolean> {
    const separation = [first, second, given].map((names) => numbersOf(this.numbered, names, "separated"));
    return Boolean((await this.ask({}, { separation, deterministic, skipsInference: true })).separated);
  }

  /** The variables that, once known, make one independent of all others. */
  async blanket(variable: string): Promise<string[]> {
    const { blanket } = await this.ask(
      {},
      { blanket: numbersOf(this.numbered, variable, "blanket")[0], skipsInference: true },
    );
    return (blanket ?? []).map((own) => this.numbered.names[own]);
  }

  /** Writes a result folder with the network in every format, which `restoreNetwork` opens. */
  async save(path: string, options?: WriteOptions): Promise<void> {
    const [{ convertNetwork }, { writeResult }] = [await import("./convert-network.ts"), await import("../results.ts")];
    const result = await convertNetwork({ network: this.network, backend: this.model.backend });
    await writeResult(
      { ...result, about: { ...result.about, options: { ...result.about.options, beta: this.beta } } },
      path,
      options,
    );
  }

  /** Frees the engine's memory. */
  dispose(): Promise<void> {
    return this.model.dispose();
  }
}

/** Builds a network's junction tree once, for any number of exact answers. */
export async function compileNetwork(options: CompileNetworkOptions): Promise<NetworkModel> {
  const { network, beta = 1, ...run } = checkedOptions({ ...options }, COMPILE) as unknown as CompileNetworkOptions;
  const inputs = new Inputs(run.signal);
  const own = await openNetwork(network, inputs);
  const model = new OpenModel("network", { network: graphOf(own), beta }, run);
  const isQuick =
    own.names.length <= QUICK.variables && own.values.length <= 2000 && own.scopes.length <= 2 * own.names.length;
  return new NetworkModel(own, model, await model.open<TreeSize>(isQuick, run.signal), beta, inputs.warnings());
}

/** Compiles the network of a saved model, or of any result that has one. */
export async function restoreNetwork(input: FileInput | File[], options: ModelOptions = {}): Promise<NetworkModel> {
  const { network, about } = await (await import("../results.ts")).readResult<"convertNetwork">(input);
  if (!network) throw new VoxstatError("INVALID_OPTION", `This result of ${about.analysis} holds no network.`);
  return compileNetwork({ ...options, network, beta: about.options.beta as number | undefined });
}
