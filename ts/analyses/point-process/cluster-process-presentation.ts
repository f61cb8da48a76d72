/** What the report and the command's summary show of the cluster process. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type {
  CentreEllipsoidRow,
  ClusterProcessGroup,
  ClusterProcessOptions,
  ClusterProcessResult,
  PosteriorInterval,
} from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { corpusFacts, corpusSentence, droppedBlocks } from "../meta/words.ts";
import { CHAIN_REFERENCE, chainSection, chainSentence } from "../study/chains.ts";
import { mapBlocks } from "../study/map-figures.ts";

const MOST_LISTED = 10;
const MOST_DRAWN = 4;
/** The root of the 95% quantile of χ² with three degrees of freedom. */
const REACH = 2.7955;

const tenths = (value: number | null): string => value?.toFixed(1) ?? "";
const whole = (value: number | null): string => (value === null ? "" : count(value));
const place = (row: Record<"x" | "y" | "z", number | null>): Record<string, string> => ({
  x: tenths(row.x),
  y: tenths(row.y),
  z: tenths(row.z),
});
const interval = ({ mean, lower, upper }: PosteriorInterval, digits: number): string =>
  `${mean.toFixed(digits)} (95% interval ${lower.toFixed(digits)} to ${upper.toFixed(digits)})`;

/** The columns of the Cholesky factor span the ellipsoid. */
function axesOf({ xx, xy, xz, yy, yz, zz }: CentreEllipsoidRow): number[][] {
  const root = (value: number): number => Math.sqrt(Math.max(value, 1e-12));
  const first = [xx, xy, xz].map((own) => own / root(xx));
  const second = [0, yy - first[1] ** 2, yz - first[1] * first[2]].map((own) => own / root(yy - first[1] ** 2));
  const third = [0, 0, root(zz - first[2] ** 2 - second[2] ** 2)];
  return [first, second, third].map((axis) => axis.map((own) => REACH * own));
}

/** In colour where the map is over so many times its mean. */
function picture(map: ResultMap, times: number, scale: string, what: string, result: ClusterProcessResult): Block[] {
  const values = valuesOf(map);
  let sum = 0;
  for (const own of values) if (own > 0) sum += own;
  const highlight = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) if (values[i] > (times * sum) / result.locations) highlight[i] = 1;
  const caption = `${what}, in colour where over ${times} times the brain's mean.`;
  return mapBlocks({ map, mask: result.mask, highlight, p: [], scale, caption }, result);
}

function closeUps({ name, intensity, centreIntensity }: ClusterProcessGroup, result: ClusterProcessResult): Block[] {
  if (!("shape" in intensity && "shape" in centreIntensity)) return [];
  const levels = [
    ["centre", centreIntensity, "the centre", "Its 95% credible ellipsoid, on the intensity of population centres."],
    ["studies", intensity, "the studies", "Where 95% of their activation centres lie, on the intensity of those."],
  ] as const;
  return levels.map(([level, image, whose, caption]) => {
    const rows = result.ellipsoids.rows.filter((row) => row.group === name && row.level === level);
    const ellipsoids = rows.slice(0, MOST_DRAWN).map((row) => ({
      label: `${row.name}: ${whose}`,
      centre: [row.x, row.y, row.z],
      axes: axesOf(row),
    }));
    return { type: "ellipsoids", image, mask: valuesOf(result.mask), ellipsoids, caption };
  });
}

function groupSection(group: ClusterProcessGroup, result: ClusterProcessResult): Section {
  const { name, studies, checks } = group;
  const rows = result.centres.rows.filter((row) => row.group === name);
  const isFixed = result.about.options.clusterSizeShape === undefined;
  const passed = checks.rows.filter((row) => row.passed).length;
  return {
    heading: result.groups.length > 1 ? `Population centres in ${name}` : "Population centres",
    lead: `${interval(group.centreCount, 1)}${rows.length > MOST_LISTED ? `, of which these are the ${MOST_LISTED} surest` : ""}`,
    overview: rows.slice(0, MOST_LISTED).map((row) => ({
      "No.": row.name.replace("centre ", ""),
      ...place(row),
      Probability: row.probability.toFixed(2),
      "Centre, mm³": count(row.volume),
      "Studies, mm³": count(row.studyVolume),
    })),
    finding: `The volumes are of 95% ellipsoids. A new study has ${interval(group.newStudy, 2)} activation centres, and ${(100 * group.backgroundShare.mean).toFixed(0)}% of them are background. ${count(passed)} of ${count(studies)} experiments pass the L-function check.${isFixed ? " The number of centres follows the priors." : ""}`,
    blocks: [
      ...picture(group.centreIntensity, 10, "Centres a voxel", "The intensity of population centres", result),
      { type: "table", table: { ...result.centres, rows }, caption: "All centres", places: true, folded: true },
      ...picture(group.intensity, 2, "Activation centres a voxel", "The intensity of activation centres", result),
      ...closeUps(group, result),
      { type: "table", table: checks, caption: "Each experiment's check", folded: true },
    ],
  };
}

function regionSection({ regions, groups }: ClusterProcessResult): Section {
  const surest =
    regions.rows.length > 2 * MOST_LISTED ? regions.rows.toSorted((a, b) => b.centres - a.centres) : undefined;
  return {
    heading: "Regions",
    lead: `the place and ellipsoids are given exactly one centre${surest ? "; these regions have the most" : ""}`,
    overview: (surest?.slice(0, MOST_LISTED) ?? regions.rows).map((row) => ({
      Region: groups.length > 1 ? `${row.region}, ${row.group}` : row.region,
      "At least one": row.probability.toFixed(3),
      "Exactly one": row.exactlyOne.toFixed(3),
      ...place(row),
      "Centre, mm³": whole(row.volume),
      "Studies, mm³": whole(row.studyVolume),
    })),
    blocks: [{ type: "table", table: regions, caption: "With expected counts and R-hat", folded: true }],
  };
}

function comparisonSection({ comparisons }: ClusterProcessResult): Section {
  return {
    heading: "Differences in place",
    lead: "given that each group has exactly one centre in the region",
    overview: comparisons.rows.slice(0, 2 * MOST_LISTED).map((row) => ({
      Region: row.region,
      Groups: row.groups,
      ...place(row),
      "Ellipsoid leaves out 0": row.differs ? "yes" : "no",
      "Further than": `${row.distance} mm`,
      Probability: row.probability.toFixed(3),
    })),
    blocks: [{ type: "table", table: comparisons, caption: "All comparisons", folded: true }],
  };
}

function sensitivitySection({ sensitivity, groups }: ClusterProcessResult): Section {
  const rows = sensitivity.rows.filter((row) => row.region === sensitivity.rows[0].region);
  return {
    heading: "Other priors",
    lead: "each from one chain",
    overview: rows.map((row) => ({
      Prior: groups.length > 1 ? `${row.scenario}, ${row.group}` : row.scenario,
      Centres: tenths(row.centres),
      SD: tenths(row.centresSd),
      "Background share": row.backgroundShare.toFixed(2),
    })),
    blocks: [{ type: "table", table: sensitivity, caption: "With each region's centre", folded: true }],
  };
}

export function present(result: ClusterProcessResult): Presentation {
  const options = result.about.options as unknown as ClusterProcessOptions;
  const isFixed = options.clusterSizeShape === undefined;
  const chains = chainSection(result);
  const sections = [
    ...result.groups.map((group) => groupSection(group, result)),
    ...(result.regions.rows.length > 0 ? [regionSection(result)] : []),
    ...(result.comparisons.rows.length > 0 ? [comparisonSection(result)] : []),
    ...(result.sensitivity.rows.length > 0 ? [sensitivitySection(result)] : []),
    { ...chains, blocks: [...chains.blocks, ...droppedBlocks(result)] },
  ];
  const sentences = [
    corpusSentence(result),
    `We fitted a Bayesian hierarchical cluster process (Kang et al., 2011)${result.groups.length > 1 ? " to each group separately" : ""}, in which foci lie about study centres and those about population centres, by reversible-jump Markov chain Monte Carlo.`,
    `The priors expected ${options.expectedCentres} population centres and ${options.activationsPerStudy} activation centres a study, a share of ${options.clusteredShare} of them in clusters.`,
    `The peaks of a study centre had a gamma prior of mean ${options.peaksPerCentre} and shape ${options.peaksShape}.`,
    isFixed
      ? "These fixed the size of a cluster, on which the number of centres depends."
      : `The sizes of a cluster and of the background had gamma priors of shape ${options.clusterSizeShape}.`,
    chainSentence(result),
    `Computations used voxstat ${result.about.version}.`,
  ];
  return {
    title: "Hierarchical cluster process",
    facts: [
      ...corpusFacts(result),
      ["Cluster size", isFixed ? "fixed by the priors" : "learnt"],
      ["Converged", result.converged ? "yes" : "no"],
    ],
    sections,
    methods: sentences.join(" "),
    references: [
      "Kang J, Johnson TD, Nichols TE, Wager TD (2011). Meta analysis of functional neuroimaging data via Bayesian spatial point processes. Journal of the American Statistical Association 106, 124-134.",
      CHAIN_REFERENCE,
    ],
  };
}
