/** What the report shows of any genome scan: its Manhattan and QQ plots, and its loci. */
import type { GwasOptions, GwasResult, ScanSummary } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation, Scatter, Section } from "../../report/presentation.ts";

export type Scanned = Pick<GwasResult, "scan" | "inflation" | "about">;

const HEADLINE_LOCI = 5;
const SCORE = "−log10 p";

/** Every chromosome gets the same width, around its number on the axis. */
function manhattan({ skyline: { rows }, threshold }: ScanSummary, suggestive: number): Scatter {
  const ends = new Map(rows.map(({ chromosome, position }) => [chromosome, Math.max(1, position)]));
  const names = [...ends.keys()];
  const places = new Map(names.map((name, i) => [name, i]));
  const place = ({ chromosome }: (typeof rows)[0]): number => places.get(chromosome) ?? 0;
  const marks = [{ value: -Math.log10(threshold), label: "significant" }];
  if (suggestive > threshold) marks.push({ value: -Math.log10(suggestive), label: "" });
  return {
    type: "scatter",
    isWide: true,
    points: {
      x: rows.map((row) => place(row) + 0.9 * (row.position / (ends.get(row.chromosome) ?? 1) - 0.5)),
      y: rows.map(({ minusLog10P }) => minusLog10P),
      highlight: rows.map((row) => place(row) % 2),
    },
    x: { label: "Chromosome", names },
    y: { label: SCORE, marks },
    caption: "The best test in each 500 kb. Any lower line is the suggestive level.",
  };
}

export function scanFacts({ scan, inflation }: Scanned): Presentation["facts"] {
  return [
    ["Subjects", `${count(scan.subjects)} of ${count(scan.samples)} genotyped`],
    ["Variants", count(scan.variants)],
    ["Inflation", decimal(inflation)],
  ];
}

export function scanSection(result: Scanned): Section {
  const [{ scan }, { suggestive = 0 }] = [result, result.about.options as Partial<GwasOptions>];
  const { loci, traits, statuses, expected, observed, threshold } = scan;
  const significant = loci.rows.filter((locus) => locus.significant).length;
  const hasTraits = traits.rows.length > 1;
  const hidden = [
    "otherAllele",
    "minusLog10P",
    !hasTraits && "trait",
    typeof loci.rows[0]?.beta !== "number" && "beta",
  ];
  const columns = loci.columns.filter((name) => !hidden.includes(name));
  const blocks: (Block | false)[] = [
    scan.skyline.rows.length > 0 && manhattan(scan, suggestive),
    expected.length > 0 && {
      type: "scatter",
      points: { x: expected, y: observed },
      x: { label: `Expected ${SCORE}` },
      y: { label: `Observed ${SCORE}` },
      diagonal: true,
      caption: "With no effect and no inflation the points follow the line.",
    },
    loci.rows.length > 0 && {
      type: "table",
      table: { ...loci, columns },
      caption: "The strongest loci",
    },
    hasTraits && { type: "table", table: traits, caption: "Traits" },
    { type: "table", table: statuses, caption: "Rows by status", folded: statuses.rows.length === 1 },
  ];
  return {
    heading: "Genome scan",
    lead: `A locus is significant at p ≤ ${pValue(threshold)}.`,
    overview: loci.rows.slice(0, HEADLINE_LOCI).map((locus) => ({
      Variant: locus.rsid,
      ...(hasTraits && { Trait: locus.trait }),
      Place: `${locus.chromosome}:${locus.position}`,
      ...(typeof locus.beta === "number" && { Allele: locus.effectAllele, Beta: decimal(locus.beta) }),
      p: pValue(10 ** -locus.minusLog10P),
    })),
    finding: `Significant loci: ${count(significant)}. Suggestive: ${count(loci.rows.length - significant)}.`,
    blocks: blocks.filter((block) => block !== false),
  };
}

/** The sentences on the genotypes, their filters and the covariates. */
export function scanMethods({ scan, inflation, about }: Scanned): string {
  const options = about.options as Partial<GwasOptions>;
  const limits = {
    "a call rate": options.minCallRate,
    "a minor allele frequency": options.minMaf,
    "an exact Hardy-Weinberg p": options.minHardyWeinbergP,
  };
  const filters = Object.entries(limits).flatMap(([what, limit]) => (limit ? [`${what} below ${limit}`] : []));
  const components = options.principalComponents ?? (options.eigenvec ? "the given" : 0);
  const covariates = [
    options.formula?.replace(/^.*~\s*/, ""),
    components && `${components} genetic principal components`,
  ].filter(Boolean);
  return [
    `We scanned ${count(scan.variants)} variants, coded additively, in ${count(scan.subjects)} subjects${covariates.length > 0 ? `, adjusting for ${covariates.join(" and ")}` : ""}.`,
    options.minSampleCallRate && `Subjects with a call rate below ${options.minSampleCallRate} were dropped.`,
    filters.length > 0 && `Variants with ${filters.join(", or ")} were not tested.`,
    `Missing calls were set to the variant's ${options.missingCalls}.`,
    `The threshold was p ≤ ${pValue(scan.threshold)}, and the genomic inflation ${decimal(inflation)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export const ZHANG =
  "Zhang J (2018). Advanced methods for discovering genetic markers associated with high dimensional imaging data. PhD thesis, University of North Carolina at Chapel Hill.";
