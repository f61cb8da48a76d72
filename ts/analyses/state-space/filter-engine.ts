/** Requests to the engine's open filter, and the rounds of quadrature for the caller's own likelihood. */
import type { Matrix } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import type { KalmanMoments, KalmanOptions, KalmanParameters, KalmanState } from "../../generated/types.ts";
import { type ModelOptions, OpenModel } from "../../runtime/model.ts";
import type { EngineModel } from "./model-input.ts";

/** ln p(reading | projection), where the projection is wᵀx plus the channel's offset. −Infinity is allowed. */
export type LogDensityFunction = (reading: number, projection: number, channel: number) => number;

export interface Steps {
  data: Matrix;
  features?: Matrix;
}

export interface Filtered {
  state: KalmanState;
  filtered: KalmanMoments;
  probability?: Matrix;
  /** What each reading did, with the caller's own likelihood: four numbers each. */
  tilts?: Float64Array;
}

interface Round {
  state: KalmanState;
  placement: object;
  nodes: Float64Array;
  tilt: number[] | null;
}

/** So many multiplications take less than a millisecond. */
const QUICK = 3e5;

/** A copy, since a view would take its whole buffer along to a worker. */
export function rowsBetween({ columns, values }: Matrix, from: number, to: number): Matrix {
  return { kind: "matrix", columns, values: values.slice(from * columns, to * columns) };
}

export class FilterEngine {
  private constructor(
    readonly engine: OpenModel,
    readonly model: KalmanParameters,
    /** Null under a flat prior. */
    readonly initial: KalmanState | null,
    private readonly logDensity?: LogDensityFunction,
  ) {}

  static async open(
    setUp: { model: EngineModel; channels?: number; states?: number },
    { likelihood = "gaussian", logDensity }: Pick<KalmanOptions, "likelihood" | "logDensity">,
    run: ModelOptions,
  ): Promise<FilterEngine> {
    if (logDensity !== undefined && (typeof logDensity !== "function" || likelihood !== "gaussian"))
      throw new VoxstatError("INVALID_OPTION", "`logDensity` must be a function, and takes the place of `likelihood`.");
    const engine = new OpenModel("kalmanFilter", { ...setUp, likelihood, hasOwnDensity: Boolean(logDensity) }, run);
    const { model, state } = await engine.open<{ model: KalmanParameters; state: KalmanState | null }>(
      false,
      run.signal,
    );
    return new FilterEngine(engine, model, state, logDensity);
  }

  /** The state before any reading. */
  start(): KalmanState {
    if (this.initial) return this.initial;
    throw new VoxstatError("INVALID_DATA", "Filtering step by step needs an initialCovariance, not a flat prior.");
  }

  private ask<Answer>(request: object, steps: number, signal?: AbortSignal): Promise<Answer> {
    const [states, channels] = [this.model.initialMean.length, this.model.offset.length];
    return this.engine.ask(request, steps * (states + channels + 10) ** 2 * (states + 10) <= QUICK, signal);
  }

  async predict(state: KalmanState, signal?: AbortSignal): Promise<KalmanState> {
    return (await this.ask<Filtered>({ state, predicts: true }, 1, signal)).state;
  }

  /** `predicts` says whether the first row belongs to the next step, or to the current one. */
  filter(state: KalmanState, steps: Steps, predicts: boolean, signal?: AbortSignal): Promise<Filtered> {
    if (this.logDensity) return this.filterOwn(state, steps, predicts, signal);
    return this.ask({ state, predicts, ...steps }, steps.data.values.length / steps.data.columns, signal);
  }

  private async filterOwn(
    from: KalmanState,
    { data, features }: Steps,
    predicts: boolean,
    signal?: AbortSignal,
  ): Promise<Filtered> {
    const [length, columns] = [data.values.length / data.columns, from.mean.length];
    if (features && features.values.length !== length * features.columns)
      throw new VoxstatError("SIZE_MISMATCH", "`features` needs a row for each row of `data`.");
    const blank = (): Matrix => ({ kind: "matrix", columns, values: new Float64Array(length * columns) });
    const [mean, variance, tilts] = [blank(), blank(), new Float64Array(4 * data.values.length)];
    let state = from;
    for (let t = 0; t < length; t++) {
      if (predicts || t > 0) state = await this.predict(state, signal);
      const step = { data: rowsBetween(data, t, t + 1), features: features && rowsBetween(features, t, t + 1) };
      for (const [channel, reading] of step.data.values.entries()) {
        if (Number.isNaN(reading)) continue;
        const done = await this.integrate(state, step, channel, signal);
        tilts.set(done.tilt ?? [], 4 * (t * data.columns + channel));
        state = done.state;
      }
      state = { ...state, isUpdated: true };
      mean.values.set(state.mean, t * columns);
      for (let i = 0; i < columns; i++) variance.values[t * columns + i] = state.covariance[i * (columns + 1)];
    }
    return { state, filtered: { mean, variance }, tilts };
  }

  private async integrate(state: KalmanState, step: Steps, channel: number, signal?: AbortSignal): Promise<Round> {
    const reading = step.data.values[channel];
    const logAt = (projection: number): number => {
      const log = this.logDensity?.(reading, projection, channel);
      if (typeof log === "number" && log < Infinity) return log;
      throw new VoxstatError(
        "INVALID_OPTION",
        `\`logDensity\` gave ${log} for the reading ${reading} at ${projection}.`,
      );
    };
    for (let round: object = { channel }; ; ) {
      const answer = await this.ask<Round>({ state, predicts: false, ...step, round }, 1, signal);
      if (answer.tilt) return answer;
      round = { channel, placement: answer.placement, logs: answer.nodes.map(logAt) };
    }
  }
}
