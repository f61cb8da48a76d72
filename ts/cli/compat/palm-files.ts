/** A result under PALM's file names. */
import { holdsSurfaceData } from "../../data/image.ts";
import type { ResultMap } from "../../data/layout.ts";
import type { ContrastResult, PermutationGlmResult, PointwiseResult, SpatialResult } from "../../generated/types.ts";
import { invalid } from "./arguments.ts";
import { converted, mapOutput, matrixOutput, textOutput } from "./outputs.ts";
import type { Call, Plan } from "./palm-designs.ts";
import type { PalmArguments } from "./palm-flags.ts";
import type { Output } from "./session.ts";

const STATISTICS: Partial<Record<ContrastResult["type"], string>> = {
  t: "tstat",
  F: "fstat",
  v: "vstat",
  G: "gstat",
  r: "rstat",
  R2: "rsqstat",
  fisher: "npc_fisher",
  stouffer: "npc_stouffer",
  tippett: "npc_tippett",
  mudholkarGeorge: "npc_mudholkar-george",
};

function unitOf(map: ResultMap): string {
  if (!("kind" in map) || map.kind === "cifti") return "dat";
  if (map.kind === "surface") return map.onFaces ? "dpf" : "dpv";
  return holdsSurfaceData(map) ? "dpv" : "vox";
}

export class PalmFiles {
  private readonly ofP: (p: number) => number;
  private readonly isMass: boolean;

  constructor(
    private readonly given: PalmArguments,
    private readonly plan: Plan,
  ) {
    if (given.has("-logp") && given.has("-save1-p")) throw invalid("Give -logp or -save1-p, not both.");
    this.ofP = given.has("-logp") ? (p) => 0 - Math.log10(p) : given.has("-save1-p") ? (p) => 1 - p : (p) => p;
    this.isMass = given.choice("-Cstat", { extent: false, mass: true }) ?? false;
  }

  /** Such as `_c2`, or nothing if there is only one. */
  private index(letter: string, from0: number, count: number): string {
    return count > 1 || this.given.has("-verbosefilenames") ? `_${letter}${from0 + 1}` : "";
  }

  /** Whether NPC makes one test of the contrasts (`c`) or of the inputs (`m`). */
  private combinesOver(letter: string): boolean {
    const { given } = this;
    return letter === "c" ? given.has("-npccon") : given.has("-npc", "-npcmod") || !given.has("-npccon");
  }

  of(call: Call, result: PermutationGlmResult): Output[] {
    const masks = [result.mask, ...(result.otherMasks ?? [])];
    const perInput = result.contrasts.length / masks.length;
    const m = (input: number): string => this.index("m", input, masks.length);
    const d = this.index("d", call.design, this.plan.designs);
    const c = (i: number): string => this.index("c", call.firstContrast + (i % perInput), this.plan.contrasts);
    const ofCombined = (i: number): string =>
      (this.combinesOver("m") ? "" : m(i)) + d + (this.combinesOver("c") ? "" : c(i));
    return [
      ...result.contrasts.flatMap((test, i) => this.ofTest(test, m(test.input) + d + c(i), masks[test.input], false)),
      ...(result.combined ?? []).flatMap((test, i) => this.ofTest(test, ofCombined(i), masks[test.input], true)),
      ...result.contrasts.slice(0, perInput).flatMap(({ shuffles: { rows } }, i) => {
        return rows ? [matrixOutput(`${d}${c(i)}_permidx.csv`.slice(1), rows, ",")] : [];
      }),
    ];
  }

  private ofTest(test: ContrastResult, indices: string, mask: ResultMap, isCombined: boolean): Output[] {
    const { given } = this;
    const z = given.has("-zstat") ? test.z : undefined;
    const [statistic, unit] = [`${z ? "z" : ""}${STATISTICS[test.type]}`, unitOf(mask)];
    // PALM's Tippett statistic is the least p itself.
    const observed = (): ResultMap =>
      z ?? (test.type === "tippett" ? converted(test.statistic, mask, (value) => Math.exp(-value)) : test.statistic);
    const outputs = [mapOutput(`${unit}_${statistic}${indices}`, observed)];
    if (given.has("-savedof") && !isCombined) {
      const [{ df, dfMap }, stem] = [test, `${unit}_${statistic}_dof${indices}`];
      outputs.push(dfMap ? mapOutput(stem, () => dfMap) : textOutput(`${stem}.csv`, () => [[df].flat().join(",")]));
    }
    const clusters = this.isMass ? { clusterm: test.clusterMass } : { clustere: test.clusterExtent };
    const measures = { [unit]: test.pointwise, tfce: test.tfce, ...clusters };
    for (const [measure, inference] of Object.entries(measures))
      if (inference) outputs.push(...this.ofInference(inference, `${measure}_${statistic}`, indices, mask, isCombined));
    return outputs;
  }

  private ofInference(
    test: PointwiseResult | SpatialResult,
    stem: string,
    indices: string,
    mask: ResultMap,
    isCombined: boolean,
  ): Output[] {
    const { given } = this;
    const families = { "": test, c: test.acrossContrasts, m: test.acrossInputs, mc: test.acrossBoth };
    const pMaps: Record<string, ResultMap | undefined> = { uncp: given.has("-nouncorrected") ? undefined : test.p };
    for (const [letters, family] of Object.entries(families)) {
      if (isCombined && [...letters].some((letter) => this.combinesOver(letter))) continue;
      pMaps[`${letters}fwep`] = family?.pFwe;
      if (given.has("-fdr")) pMaps[`${letters}fdrp`] = family?.pFdr;
    }
    const outputs = Object.entries(pMaps).flatMap(([name, map]) =>
      map ? [mapOutput(`${stem}_${name}${indices}`, () => converted(map, mask, this.ofP))] : [],
    );
    if ("statistic" in test) outputs.push(mapOutput(stem + indices, () => test.statistic));
    if (given.has("-savemax")) outputs.push(textOutput(`${stem}_max${indices}.csv`, () => test.nullMaxima));
    return outputs;
  }
}
