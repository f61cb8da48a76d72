/** Which tissue each label of a label volume stands for. */
import { fileError, VoxstatError } from "../../errors.ts";

const MOST_TISSUES = 32;
const USUAL_NAMES = ["gm", "wm", "csf", "bone", "soft", "air"];

export interface LabelMapping {
  /** The code of a whole-number label that was found in `file`. */
  codeOf(label: number, file: string): number;
  /** Once all labels have been seen: each tissue's name and labels, and each code's tissue if it is not the code itself. */
  finish(): { tissues: [name: string, labels: string][]; tissueOf?: number[] };
}

/** A tissue for each label, ascending but for 0, which is the background and comes last. */
export function discoveredMapping(): LabelMapping {
  const seen: number[] = [];
  return {
    codeOf(label, file) {
      if (!seen.includes(label) && seen.push(label) > MOST_TISSUES)
        throw fileError(file, `there are over ${MOST_TISSUES} labels. Group them with \`tissues\`.`, "INVALID_DATA");
      return seen.indexOf(label);
    },
    finish() {
      const labels = [...seen].sort((a, b) => Number(a === 0) - Number(b === 0) || a - b);
      const isUsual = /^1,2,3,4,5,[06]$/.test(labels.join());
      return {
        tissues: labels.map((label, t) => [isUsual ? USUAL_NAMES[t] : `label ${label}`, String(label)]),
        tissueOf: seen.map((label) => labels.indexOf(label)),
      };
    },
  };
}

/** From items such as `csf=1+8`, `soft=4-6` and `air=*`. */
export function statedMapping(items: string[]): LabelMapping {
  const refuse = (cause: string): VoxstatError => new VoxstatError("INVALID_OPTION", `\`tissues\` ${cause}`);
  if (items.length < 2 || items.length > MOST_TISSUES)
    throw refuse(`must list 2 to ${MOST_TISSUES} tissues, not ${items.length}.`);
  const tissues: [string, string][] = [];
  const spans: { low: number; high: number; tissue: number }[] = [];
  let rest: number | undefined;
  for (const [tissue, item] of items.entries()) {
    const [, name, labels] = /^([^=]*[^=\s])\s*=([^=]+)$/.exec(item.trim()) ?? [];
    const malformed = refuse(`has "${item}". Write a name and its labels, such as csf=1+8, soft=4-6 or air=*.`);
    if (!name) throw malformed;
    if (tissues.some(([other]) => other === name)) throw refuse(`names ${name} twice.`);
    const terms = labels.split("+").map((term) => term.trim());
    tissues.push([name, terms.join("+")]);
    for (const term of terms) {
      if (term === "*") {
        if (rest !== undefined) throw refuse("may have only one *.");
        rest = tissue;
        continue;
      }
      const [, from, to = from] = /^(-?\d+)(?:\s*-\s*(\d+))?$/.exec(term) ?? [];
      const [low, high] = [Number(from), Number(to)];
      if (!(low <= high)) throw malformed;
      const clash = spans.find((span) => span.tissue !== tissue && span.low <= high && low <= span.high);
      if (clash)
        throw refuse(`gives label ${Math.max(low, clash.low)} to both ${tissues[clash.tissue][0]} and ${name}.`);
      spans.push({ low, high, tissue });
    }
  }
  return {
    codeOf(label, file) {
      const tissue = spans.find(({ low, high }) => low <= label && label <= high)?.tissue ?? rest;
      if (tissue !== undefined) return tissue;
      throw fileError(
        file,
        `label ${label} belongs to none of \`tissues\`. Add it, or give one tissue a *.`,
        "INVALID_DATA",
      );
    },
    finish: () => ({ tissues }),
  };
}
