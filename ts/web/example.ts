/** A simulated study for each analysis, as the files that a user would bring. */
import { seeded } from "../../examples/random.ts";
import { simulateStudy } from "../../examples/study.ts";
import type { Options } from "../generated/analyses.ts";
import { checkedImage, type ImageValue } from "../io/image/in-memory.ts";
import { encodeImage } from "../io/image/write.ts";

const imageFile = async (image: ImageValue, name: string): Promise<File[]> => [
  new File([(await encodeImage(checkedImage(image, name), name)) as BlobPart], name),
];

export const examples: Record<keyof Options, () => Promise<Record<string, unknown>>> = {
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
};
