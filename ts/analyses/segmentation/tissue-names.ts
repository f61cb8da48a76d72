/** What reports call the tissues. */

const NAMES = new Map([
  ["gm", "Grey matter"],
  ["wm", "White matter"],
  ["csf", "CSF"],
  ["bone", "Bone"],
  ["soft", "Soft tissue"],
  ["air", "Air"],
]);

export const nameOf = (tissue: string): string => NAMES.get(tissue) ?? tissue;
