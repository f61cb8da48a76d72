/** What the report and the command's summary show of classic random-field inference. */
import { valuesOf } from "../../data/layout.ts";
import type { RftOptions, RftResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { mapBlocks, passing } from "../study/map-figures.ts";
import { tested, thresholdMarks } from "../study/variables.ts";
import { countsOf, lawName, SYMBOLS, unitsOf, widths } from "./classic-words.ts";

type Settings = RftOptions & { alpha: number };

const SOUGHT = { upper: "positive effects (upper tail)", lower: "negative effects (lower tail)", both: "both tails" };

const isSigned = ({ distribution }: RftResult): boolean => distribution === "t" || distribution === "z";

function forming(result: RftResult, { convention }: Settings): string {
  const symbol = convention === "fsl" ? "z" : SYMBOLS[result.distribution];
  const turned = { upper: symbol, lower: `−${symbol}`, both: `|${symbol}|` }[result.tail];
  return `${turned} > ${decimal(result.set.clusterThreshold)}`;
}

function figures(result: RftResult, { alpha }: Settings): Block[] {
  const { statistic: map, mask, pFwe, pCluster, pFdr, threshold, tail } = result;
  const [scale, highlight] = [SYMBOLS[result.distribution], passing(pFwe, alpha)];
  if ("kind" in map) {
    const caption = `${scale} in colour where p ≤ ${alpha}, corrected at the peak level, over the unthresholded map in grey.`;
    const thresholds = { tests: ["Peak level", "Cluster level", "Voxels, FDR"], alpha };
    return mapBlocks({ map, mask, highlight, p: [pFwe, pCluster, pFdr], scale, caption, thresholds }, result);
  }
  const curves = [{ x: Array.from(map, (_, i) => i), y: tested(map, mask), highlight }];
  const y = { label: scale, marks: thresholdMarks(threshold, tail) };
  const caption = `${scale} along the curve, with dots where p ≤ ${alpha}, corrected.`;
  return [{ type: "curves", curves, x: { label: "Point, counted from 0" }, y, caption }];
}

function overview(result: RftResult, { alpha }: Settings): Record<string, string>[] {
  const [{ clusters, peaks, set }, [unit]] = [result, unitsOf(result.mask)];
  const least = (values: ArrayLike<number>): string => pValue(Array.from(values).reduce((a, b) => Math.min(a, b), 1));
  const passed = (rows: { pFdr: number; pFwe: number }[], key: "pFdr" | "pFwe", noun: string): string =>
    `${count(rows.filter((row) => row[key] <= alpha).length)} of ${count(rows.length)} ${noun}`;
  const row = (Level: string, Threshold: string, p: string, Significant: string) => ({
    Level,
    Threshold,
    "Least p": p,
    Significant,
  });
  const sized = (size: number | null): string => (size === null ? "" : `${count(size)} ${unit}`);
  const voxels = `${count(result.significant)} ${unit}`;
  const lowest = result.peakFdrThreshold === null ? "" : decimal(result.peakFdrThreshold);
  return [
    row("Peak, FWE", decimal(result.threshold), least(valuesOf(result.pFwe)), voxels),
    row("Peak, FDR", lowest, least(peaks.rows.map(({ pFdr }) => pFdr)), passed(peaks.rows, "pFdr", "listed peaks")),
    ...(["pFwe", "pFdr"] as const).map((key) =>
      row(
        key === "pFwe" ? "Cluster, FWE" : "Cluster, FDR",
        sized(key === "pFwe" ? set.criticalSize : set.smallestFdr),
        least(clusters.rows.map((own) => own[key])),
        passed(clusters.rows, key, "clusters"),
      ),
    ),
    row("Set", "", pValue(set.p), ""),
  ];
}

function methods(result: RftResult, settings: Settings): string {
  const [{ alpha, convention, conjunction, minimumOf = 1 }, [unit, mm]] = [settings, unitsOf(result.mask)];
  const isStated = [
    settings.fwhm,
    settings.resels,
    settings.smoothness,
    settings.reselSize,
    settings.dlh,
    settings.rpv,
  ];
  const isSmall = settings.smallVolume ?? settings.sphere ?? settings.box;
  return [
    `The ${lawName(result)} map was assessed by random field theory, with the conventions of ${convention === "fsl" ? "FSL" : "SPM"}${isSigned(result) ? `, in a ${result.tail === "both" ? "two" : "one"}-sided test` : ""}.`,
    (conjunction || minimumOf > 1) &&
      `It was the minimum of several maps, tested against the ${conjunction === "all" ? "conjunction" : "global"} null.`,
    `The smoothness, ${isStated.some(Boolean) ? "as supplied" : "estimated from the standardised residuals"}, was ${widths(result.fwhmMm)}${mm} FWHM, and the ${isSmall ? "small volume" : "search region"} of ${count(result.locations)} ${unit} held ${decimal(result.resels.findLast(Boolean) ?? 0)} resels.`,
    `At a family-wise error rate of ${alpha}, the height threshold was ${decimal(result.threshold)}; clusters were formed at ${forming(result, settings)}${result.fwhmMm.length === 3 ? ` with ${result.connectivity}-connectivity` : ""}, and their critical size was ${count(result.set.criticalSize)} ${unit}.`,
    `Computations used voxstat ${result.about.version}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function present(result: RftResult): Presentation {
  const [settings, [unit, mm]] = [result.about.options as unknown as Settings, unitsOf(result.mask)];
  const [{ clusters, peaks, set }, places] = [result, "kind" in result.mask];
  const tables: Block[] = [
    { type: "table", table: clusters, caption: `Clusters at ${forming(result, settings)}`, places },
    { type: "table", table: peaks, caption: "Peaks", places },
  ];
  return {
    title: "Random field theory",
    facts: [
      [`Searched ${unit}`, count(result.locations)],
      ["Smoothness (FWHM)", `${widths(result.fwhmMm)}${mm}`],
      ["Resel counts", countsOf(result.resels)],
      ["Resel size", `${decimal(result.reselSize)} ${unit}`],
      ["Convention", String(settings.convention).toUpperCase()],
      ["Error rate", String(settings.alpha)],
    ],
    sections: [
      {
        heading: result.contrasts.join(" and ") || "Statistic map",
        lead: `${lawName(result)}, ${isSigned(result) ? SOUGHT[result.tail] : "effects in any direction"}`,
        overview: overview(result, settings),
        finding: `Clusters at ${forming(result, settings)}: ${count(set.clusters)}. Noise would give ${decimal(set.expectedClusters)}, and its clusters average ${decimal(set.expectedSize)} ${unit}.`,
        blocks: [...figures(result, settings), ...(clusters.rows.length > 0 ? tables : [])],
      },
    ],
    methods: methods(result, settings),
    references: [],
  };
}
