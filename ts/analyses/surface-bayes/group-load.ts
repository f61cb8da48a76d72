/** From the results of several people to what the engine takes. */
import { host } from "#host";
import { layoutOf, type ResultMap, valuesOf } from "../../data/layout.ts";
import { assertSameSpace, type Space } from "../../data/space.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { SurfaceGlmResult, SurfaceGroupGlmOptions, SurfaceGroupGlmResult } from "../../generated/types.ts";
import type { Source } from "../../host/host.ts";
import type { Inputs } from "../../io/inputs.ts";
import { SUMMARY_FILE } from "../../io/result/summary.ts";
import { type FileInput, isFileInput, openSource } from "../../io/source.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { readResult } from "../results.ts";
import { readTruth } from "./truth.ts";

/** What is kept of a result. Its maps are let go. */
interface Subject extends Pick<SurfaceGlmResult, "statistics" | "hyperparameters" | "meshes"> {
  name: string;
  space: Space;
  tasks: string[];
  isWeak: boolean;
}

function spaceOf(map: ResultMap): Space {
  const { length } = valuesOf(map);
  if (!("kind" in map)) return { kind: "columns", length };
  if (map.kind === "cifti") return { kind: "cifti", length, axis: map.locations };
  if (map.kind === "surface") return { kind: "surface", length, structure: map.structure };
  const { kind, data, intent, ...geometry } = map;
  return { kind: "surface", length, geometry };
}

async function readSubject(given: FileInput | SurfaceGlmResult, label: string, sources: Source[]): Promise<Subject> {
  const input = typeof given === "string" ? given.replace(/(^|[\\/])summary\.json$/, "$1.") : given;
  const name = typeof given === "string" ? given : label;
  const result = isFileInput(input) ? await readResult<"surfaceGlm">(input) : input;
  if (result?.about?.analysis !== "surfaceGlm")
    throw fileError(name, "this is not a result of surfaceGlm.", "INVALID_OPTION");
  if (isFileInput(input)) {
    const isFolder = typeof input === "string" && !/\.zip$/i.test(input);
    sources.push(await (isFolder ? host.folder(input).open(SUMMARY_FILE) : openSource(input, label)));
  }
  const { statistics, hyperparameters, meshes, mask, tasks, warnings } = result;
  const isWeak = warnings.some(({ code }) => code === "WEAK_SIGNAL");
  return {
    name,
    statistics,
    hyperparameters,
    meshes,
    space: spaceOf(mask),
    tasks: tasks.map((task) => task.name),
    isWeak,
  };
}

function assertAlike(first: Subject, other: Subject): void {
  const advice = "All subjects must be on the same mesh.";
  assertSameSpace(first, other, advice);
  const [own, theirs] = [first, other].map(({ statistics }) => statistics.sheets);
  const isSame =
    own.length === theirs.length &&
    own.every(
      ({ faces }, i) =>
        faces.length === theirs[i].faces.length && faces.every((corner, j) => corner === theirs[i].faces[j]),
    );
  if (!isSame)
    throw new VoxstatError("SIZE_MISMATCH", `${first.name} and ${other.name} have different triangles. ${advice}`);
  if (JSON.stringify([...first.tasks].sort()) !== JSON.stringify([...other.tasks].sort())) {
    const [a, b] = [first, other].map(({ name, tasks }) => `${name} has the tasks ${tasks.join(", ")}`);
    throw new VoxstatError("SIZE_MISMATCH", `${a}, but ${b}. All subjects need the same ones.`);
  }
}

/** A subject's numbers, with its tasks in the given order. */
function inOrder({ statistics, hyperparameters, tasks }: Subject, wanted: string[]): object {
  const [order, size] = [wanted.map((name) => tasks.indexOf(name)), wanted.length];
  if (order.every((from, i) => from === i)) return { statistics, hyperparameters };
  const pick = <T>(values: T[]): T[] => order.map((from) => values[from]);
  const moved = (i: number): number => i - (i % size) + order[i % size];
  const runs = statistics.runs.map(({ cross, projection, present, ...rest }) => ({
    ...rest,
    cross: cross.map((_, i) => cross[moved(Math.floor(i / size)) * size + order[i % size]]),
    projection: projection.map((_, i) => projection[moved(i)]),
    present: pick(present),
  }));
  return {
    statistics: { ...statistics, runs },
    hyperparameters: hyperparameters.map((own) => ({
      ...own,
      kappaSquared: pick(own.kappaSquared),
      variance: pick(own.variance),
    })),
  };
}

export async function load(options: SurfaceGroupGlmOptions, inputs: Inputs): Promise<Loaded<SurfaceGroupGlmResult>> {
  const [subjects, sources] = [[] as Subject[], [] as Source[]];
  for (const [i, given] of [options.data].flat().entries()) {
    inputs.checkpoint();
    subjects.push(await readSubject(given, `data[${i}]`, sources));
    assertAlike(subjects[0], subjects[i]);
  }
  inputs.record("data", sources);
  if (subjects.length === 0)
    throw new VoxstatError("INVALID_OPTION", "`data` needs at least one result of surfaceGlm.");
  const weak = subjects
    .filter(({ isWeak }, i) => isWeak && [options.poolingWeights].flat()[i] !== 0)
    .map(({ name }) => name);
  if (weak.length > 0 && !options.poolLogarithms) {
    const message = `Some hyperparameters of ${weak.join(", ")} are poorly fixed, and may dominate the pooled ones. Consider \`poolLogarithms\` or \`poolingWeights\`.`;
    inputs.warn({ code: "WEAK_SIGNAL", message });
  }
  const [{ space, tasks, meshes, statistics }] = subjects;
  const { positions } = statistics;
  return {
    values: {
      data: { tasks, positions, each: subjects.map((subject) => inOrder(subject, tasks)) },
      truth: await readTruth(options.truth, space, positions, inputs),
    },
    expand: layoutOf(space, positions).expand,
    complete: (result) => ({ ...result, meshes }),
  };
}
