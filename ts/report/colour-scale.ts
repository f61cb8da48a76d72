/** The colours of a thresholded map, and their legend. */
import { type Html, html } from "./html.ts";
import { decimal } from "./numbers.ts";

export const BACKGROUND = [16, 18, 24];
export const UNTESTED = [78, 84, 100];

/** What is not in colour is grey, by its value as a share of the largest magnitude. */
export const voxelGrey = (share: number): number[] => Array(3).fill(Math.round(110 + 75 * share));
export const surfaceGrey = (share: number): number[] => Array(3).fill(Math.round(170 + 55 * share));

/** The magnitudes and signs of the values that are drawn in colour. */
export interface Range {
  least: number;
  most: number;
  signs: Set<number>;
}

/** Red to yellow for positive values, blue to cyan for negative ones. */
const ramp = (share: number, sign: number): number[] =>
  (sign < 0 ? [30, 90 + 165 * share, 255] : [235 + 20 * share, 40 + 215 * share, 30]).map(Math.round);

export function colourOf(value: number, { least, most }: Range): number[] {
  return ramp((Math.abs(value) - least) / (most - least || 1), value);
}

export function legend(scale: string, { least, most, signs }: Range): Html[] {
  return [...signs].sort().map((sign) => {
    const gradient = [0, 1].map((share) => `rgb(${ramp(share, sign)})`).join(", ");
    return html` <span class="scale">${scale} ${decimal(sign * least)} <i style="background: linear-gradient(90deg, ${gradient})"></i> ${decimal(sign * most)}</span>`;
  });
}
