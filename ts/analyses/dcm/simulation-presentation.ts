/** What the report of `simulateDcm` shows. */
import type { SimulateDcmResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import { connectionsOf, FRISTON, reader, seriesCharts } from "./sections.ts";

export function present(result: SimulateDcmResult): Presentation {
  const { regions, data, signal, truth, about } = result;
  const { scans, snr, spread, seed } = about.options;
  const clusters = new Set(truth.rows.map(({ cluster }) => cluster)).size;
  const noisy = (scan: number, region: number): number => Number(data.rows[scan][regions[region]]);
  const series = { ...(snr !== undefined && { Data: noisy }), Signal: reader(signal) };
  return {
    title: "Simulated dynamic causal model",
    facts: [
      ["Regions", regions.join(", ")],
      ["Connections", count(connectionsOf(result).length)],
    ],
    sections: [
      {
        heading: "The series",
        lead: "What was simulated",
        overview: [
          {
            Subjects: count(truth.rows.length),
            Clusters: count(clusters),
            Scans: String(scans),
            SNR: String(snr ?? "no noise"),
          },
        ],
        blocks: [
          ...seriesCharts(regions, Number(scans), series, "the first subject"),
          { type: "table", table: truth, caption: "The true parameters", folded: true },
        ],
      },
    ],
    methods: `BOLD series of ${scans} scans in ${regions.length} regions were simulated from a dynamic causal model (Friston et al., 2003; voxstat ${about.version}, seed ${seed}), for ${truth.rows.length} subjects in ${clusters} clusters. Connections varied within a cluster with a standard deviation of ${spread}.${snr === undefined ? "" : ` White noise was added at a signal-to-noise ratio of ${snr}.`}`,
    references: [FRISTON],
  };
}
