/** The SDK's names and messages as the form shows them. */
import { kebab } from "../runtime/names.ts";

export function labelOf(name: string): string {
  const words = kebab(name)
    .replaceAll("-", " ")
    .replace(/\b(tfce|glm|fdr|fwhm|id|f)\b/g, (word) => word.toUpperCase());
  return words[0].toUpperCase() + words.slice(1);
}

/** Messages name options in backquotes. */
export function inFormTerms(text: string, options: object): string {
  return text.replace(/`([^`]+)`/g, (_, name: string) => `“${Object.hasOwn(options, name) ? labelOf(name) : name}”`);
}
