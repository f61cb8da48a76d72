/** What the report and the command's summary show of the hidden Markov model of activation. */
import { valuesOf } from "../../data/layout.ts";
import type { HmmActivationOptions, HmmActivationResult, HmmExample } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { mapBlocks } from "../study/map-figures.ts";
import { unitOf } from "../study/words.ts";

type Result = HmmActivationResult;

const [LIKELY, SHOWN_ROWS] = [0.95, 12];
const PAPER =
  "Højen-Sørensen PAdFR, Hansen LK, Rasmussen CE (2000). Bayesian modelling of fMRI time series. Advances in Neural Information Processing Systems 12, 754-760.";
const DELAY = "Onsets include the haemodynamic delay, which the model cannot tell from a late start";

function figures(
  { series, values, activation, signal, signalSd }: HmmExample,
  rank: number,
  { tr, variables, trials }: Result,
): Block[] {
  const name = variables?.rows[series * trials.length].variable ?? `the clearest location, number ${rank + 1}`;
  const [x, axis] = [values.map((_, scan) => scan * (tr ?? 1)), { label: tr ? "Seconds" : "Scan" }];
  const [lower, upper] = [-2, 2].map((width) => signal.map((own, scan) => own + width * signalSd[scan]));
  const curves = [
    { label: "signal", x, y: signal, band: { lower, upper } },
    { label: "data", x, y: values },
  ];
  return [
    {
      type: "curves",
      curves,
      x: axis,
      y: { label: "Value" },
      caption: `The signal of ${name}, with two posterior SDs.`,
    },
    {
      type: "curves",
      curves: [{ x, y: activation }],
      x: axis,
      y: { label: "Probability", marks: [{ value: 0.5, label: "" }] },
      caption: `When ${name} was active.`,
    },
  ];
}

function mapSection(result: Result): Pick<Section, "overview" | "blocks"> {
  const { trials, mask } = result;
  const likely = trials.map(({ active }) => Uint8Array.from(valuesOf(active), (own) => Number(own >= LIKELY)));
  const caption = `The probability of any activation${trials.length > 1 ? " in the first trial" : ""}, in colour from ${LIKELY}.`;
  return {
    overview: likely.slice(0, SHOWN_ROWS).map((flags, k) => ({
      Trial: String(k + 1),
      [`Active ${unitOf(mask)}, at ${LIKELY}`]: count(flags.reduce((sum, flag) => sum + flag, 0)),
    })),
    blocks: mapBlocks(
      { map: trials[0].active, mask, highlight: likely[0], p: [], scale: "Probability", caption },
      result,
    ),
  };
}

export function present(result: Result): Presentation {
  const [{ variables, trials, examples, mask, tr, maxLength, draws }, options] = [
    result,
    result.about.options as Partial<HmmActivationOptions>,
  ];
  const own = variables ? undefined : mapSection(result);
  const overview = variables?.rows.slice(0, SHOWN_ROWS).map((row) => ({
    Series: String(row.variable),
    ...(trials.length > 1 && { Trial: String(row.trial) }),
    [tr ? "Onset (s)" : "Onset (scan)"]: Number(row.onset) < 0 ? "none" : decimal(Number(row.onset) * (tr ?? 1)),
    "Filter (scans)": decimal(Number(row.length)),
    Noise: decimal(Number(row.noise)),
    "Effective draws": count(Number(row.ess)),
  }));
  const table: Block[] = variables ? [{ type: "table", table: variables, caption: "Posterior means" }] : [];
  const blocks = [
    ...(own?.blocks ?? []),
    ...examples.flatMap((example, rank) => figures(example, rank, result)),
    ...table,
  ];
  const rest = options.restPrior ?? (variables ? 0 : 0.5);
  return {
    title: "Hidden activation",
    facts: [
      [variables ? "Series" : `Fitted ${unitOf(mask)}`, count(Array.from(valuesOf(mask)).filter(Boolean).length)],
      ["Trials", count(trials.length)],
      ["Draws of each", count(draws)],
    ],
    sections: [
      {
        heading: "Activation",
        lead: `${DELAY}. The noise is taken as white, so drifts and autocorrelated noise count as activation too`,
        overview: overview ?? own?.overview ?? [],
        blocks,
      },
    ],
    methods: `Each trial was modelled as a binary Markov chain convolved with an unknown filter of up to ${maxLength} scans, plus an offset, a linear trend and white noise (Højen-Sørensen et al., 2000)${rest > 0 ? `, with a prior probability of ${rest} for no activation` : ""}. The filter, the line and the noise were integrated out, and the states and the filter's length were sampled by ${options.chains} Markov chains, with ${count(draws)} draws in all after a warm-up of ${options.warmup} iterations. ${DELAY}.`,
    references: [PAPER],
  };
}
