/** What the report and the command's summary show of a cohort's intensity priors. */
import type { LearnTissuePriorsResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Curves, Presentation, Section } from "../../report/presentation.ts";

type Row = LearnTissuePriorsResult["gaussians"]["rows"][number];

export const VB_REFERENCES = [
  "Blaiotta C, Cardoso MJ, Ashburner J (2016). Variational inference for medical image segmentation. Computer Vision and Image Understanding 151, 14–28.",
  "Ashburner J, Friston KJ (2005). Unified segmentation. NeuroImage 26, 839–851.",
];

/** Each tissue's, with its peak at 1. */
function densities(rows: Row[]): Curves {
  const low = Math.min(...rows.map(({ mean, sd }) => mean - 3 * sd));
  const high = Math.max(...rows.map(({ mean, sd }) => mean + 3 * sd));
  const x = Array.from({ length: 300 }, (_, i) => low + ((high - low) * i) / 299);
  const curves = [...new Set(rows.map(({ tissue }) => tissue))].map((label) => {
    const own = rows.filter(({ tissue }) => tissue === label);
    const y = x.map((at) =>
      own.reduce((sum, { share, mean, sd }) => sum + (share / sd) * Math.exp(-0.5 * ((at - mean) / sd) ** 2), 0),
    );
    const peak = Math.max(...y);
    return { label, x, y: y.map((value) => value / peak) };
  });
  const caption = "The intensities that the priors expect of each tissue, at the cohort's mean brightness.";
  return { type: "curves", curves, x: { label: "Intensity" }, y: { label: "Density over its peak" }, caption };
}

export function present({ gaussians, scales, trace, converged, about }: LearnTissuePriorsResult): Presentation {
  const channels = [...new Set(gaussians.rows.map(({ channel }) => channel))];
  const heads = scales.rows.length / channels.length;
  const section = (channel: number): Section => {
    const rows = gaussians.rows.filter((row) => row.channel === channel);
    const own = scales.rows.filter((row) => row.channel === channel);
    const sorted = own.map(({ scale }) => scale).sort((a, b) => a - b);
    return {
      heading: channels.length > 1 ? `Priors of channel ${channel + 1}` : "Priors",
      lead: "A Gaussian-Wishart law for each Gaussian, with the voxels that it is worth",
      overview: rows.map((row) => ({
        Tissue: row.tissue,
        Share: decimal(row.share),
        Mean: decimal(row.mean),
        SD: decimal(row.sd),
        "Weight of the mean": decimal(row.meanWeight),
        "Of the variance": decimal(row.df),
      })),
      finding: `The heads' scales run from ${decimal(sorted[0])} to ${decimal(sorted[heads - 1])}.`,
      blocks: [densities(rows), { type: "table", table: { ...scales, rows: own }, caption: "Scales", folded: true }],
    };
  };
  return {
    title: "Tissue priors",
    facts: [
      ["Heads", count(heads)],
      ["Passes", `${trace.length}${converged ? "" : ", not converged"}`],
    ],
    sections: channels.map(section),
    methods: `Gaussian-Wishart priors on tissue intensities were learned from ${count(heads)} heads by empirical Bayes, alternating with each head's variational segmentation (Blaiotta et al., 2016). Each scan had its own intensity scale. Computations used voxstat ${about.version}.`,
    references: VB_REFERENCES,
  };
}
