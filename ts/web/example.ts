/** A simulated study for each analysis, as the files that a user would bring. */
import { pValues, regions, symptoms, waves } from "../../examples/multiplicity.ts";
import { seeded } from "../../examples/random.ts";
import { simulateStudy } from "../../examples/study.ts";
import type { Options } from "../generated/analyses.ts";
import { checkedImage, type ImageValue } from "../io/image/in-memory.ts";
import { encodeImage } from "../io/image/write.ts";

const imageFile = async (image: ImageValue, name: string): Promise<File[]> => [
  new File([(await encodeImage(checkedImage(image, name), name)) as BlobPart], name),
];

/** Women and carriers are more often at risk. */
function riskTable(subjects: number): File[] {
  const { uniform } = seeded(3);
  const rows = Array.from({ length: subjects }, () => {
    const [isFemale, isCarrier] = [uniform() < 0.5, uniform() < 0.4];
    const isAtRisk = uniform() < 0.2 + 0.3 * Number(isFemale) + 0.3 * Number(isCarrier);
    return `${isAtRisk ? "risk" : "control"},${isFemale ? "F" : "M"},${isCarrier ? "e4" : "other"}\n`;
  });
  return [new File(["group,sex,apoe\n", ...rows], "participants.csv")];
}

export const examples: Record<keyof Options, () => Promise<Record<string, unknown>>> = {
  stepDown: async () => ({ data: [new File([regions()], "regions.csv")], group: "group" }),
  curveStepDown: async () => ({ data: [new File([waves()], "waves.csv")], group: "group" }),
  binaryStepDown: async () => ({
    data: [new File([symptoms()], "symptoms.csv")],
    group: "arm",
    formula: "~ age",
    cut: "age",
  }),
  adjustP: async () => ({ p: [new File([pValues()], "p-values.csv")] }),
  async permutationGlm() {
    const [{ data, mask }, { normal }] = [simulateStudy(), seeded(2)];
    const rows = Array.from(
      { length: data.shape[3] },
      (_, i) => `${Math.round(40 + 10 * normal())},${i < 10 ? "F" : "M"}\n`,
    );
    return {
      data: await imageFile(data, "contrasts.nii"),
      mask: await imageFile(mask, "mask.nii"),
      covariates: [new File(["age,sex\n", ...rows], "participants.csv")],
      formula: "~ age + sex",
      oneSample: true,
      tfce: true,
      shuffles: 1000,
    };
  },
  async parametricBootstrap() {
    const { shuffles, tfce, ...study } = await examples.permutationGlm();
    return study;
  },
  async conditionalPermutation() {
    const [{ data, mask }, covariates] = [simulateStudy(40), riskTable(40)];
    // The planted effect stays in those at risk, and changes sign in the others.
    for (const [i, row] of (await covariates[0].text()).trim().split("\n").slice(1).entries()) {
      const map = data.data.subarray(i * mask.data.length, (i + 1) * mask.data.length);
      if (row.startsWith("control")) map.set(map.map((value) => -value));
    }
    return {
      data: await imageFile(data, "contrasts.nii"),
      mask: await imageFile(mask, "mask.nii"),
      covariates,
      group: "group",
      formula: "~ sex + apoe",
      shuffles: 1000,
    };
  },
  conditionalAssignments: async () => ({
    covariates: riskTable(160),
    group: "group",
    formula: "~ sex + apoe",
    shuffles: 1000,
  }),
};
