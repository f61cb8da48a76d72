/** What the report of `gaussianPotential` shows. */
import type { GaussianPotentialResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { THESIS } from "../graphical/network-presentation.ts";

const MOST_SHOWN = 30;

export function present({ variables, canonical, moment, about }: GaussianPotentialResult): Presentation {
  const { length } = variables;
  const overview = variables.slice(0, MOST_SHOWN).map((name, i) => ({
    Variable: name,
    ...(moment && {
      Mean: decimal(moment.mean[i]),
      SD: decimal(Math.sqrt(moment.covariance.values[i * (length + 1)])),
    }),
    Information: decimal(canonical.information[i]),
  }));
  const [scale, { values }] = moment ? ["covariance", moment.covariance] : ["precision", canonical.precision];
  const matrix: Block = {
    type: "matrix",
    values,
    rows: variables,
    columns: variables,
    scale,
    caption: `The ${scale}.`,
  };
  const mass = moment ? moment.logMass.toFixed(4) : "not finite";
  return {
    title: "Gaussian potential",
    facts: [
      ["Variables", count(length)],
      ["Log of the integral", mass],
    ],
    sections: [
      {
        heading: "The result",
        lead: moment ? "a multiple of a normal density" : "an improper potential",
        overview: length > 0 ? overview : [{ "Log of the value": mass }],
        blocks: length > 1 && length <= MOST_SHOWN ? [matrix] : [],
      },
    ],
    methods: `Gaussian potentials were combined exactly in canonical form (Højen-Sørensen 2001), using voxstat ${about.version}.`,
    references: [THESIS],
  };
}
