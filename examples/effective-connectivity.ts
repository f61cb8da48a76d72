/** A network of two regions, and two subgroups that differ in how houses change the link between them. */
import type { DcmModel } from "../ts/analyses/dcm/model.ts";

export const TWO_REGIONS: DcmModel = {
  name: "two regions",
  regions: ["occipital", "temporal"],
  connections: ["occipital -> temporal"],
  driving: { face: ["occipital"], house: ["occipital"] },
  modulations: { house: ["occipital -> temporal"] },
};

export const subgroupMeans = (): string =>
  "occipital->temporal,house:occipital->temporal,face:occipital,house:occipital\n0.5,-0.3,0.8,0.8\n0.2,0.4,0.8,0.8\n";
