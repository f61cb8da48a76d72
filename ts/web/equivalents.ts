/** The command line and the SDK call that do what the form says. */

import { pathOf } from "../io/source.ts";
import { kebab, quoted } from "../runtime/names.ts";
import { button, element } from "./dom.ts";

const plain = (value: unknown): unknown => {
  if (value instanceof File) return pathOf(value);
  return Array.isArray(value) ? (value.length === 1 ? plain(value[0]) : value.map(plain)) : value;
};

function commandLine(name: string, options: [string, unknown][]): string {
  const flags = options.map(([option, value]) => {
    if (typeof value === "boolean") return `--${value ? "" : "no-"}${kebab(option)}`;
    const items = [plain(value)].flat().map(String);
    const words =
      [value].flat()[0] instanceof File ? items.map((path) => path.replace(/^-/, "./-")) : [items.join(",")];
    return `--${kebab(option)} ${words.map(quoted).join(" ")}`;
  });
  return [`voxstat ${kebab(name)}`, ...flags, "--out result"].join(" \\\n  ");
}

function sdkCall(name: string, options: [string, unknown][], lists: string[]): string {
  const lines = options.map(
    ([option, value]) =>
      `  ${option}: ${JSON.stringify(lists.includes(option) ? [plain(value)].flat() : plain(value))},\n`,
  );
  return `import { ${name} } from "voxstat";\n\nconst result = await ${name}({\n${lines.join("")}});`;
}

function listing(heading: string, id: string, code: string): HTMLElement[] {
  const text = element("pre", { id, tabIndex: 0 }, code);
  const copy = button(
    "Copy",
    async () => {
      getSelection()?.selectAllChildren(text);
      copy.textContent =
        (await navigator.clipboard?.writeText(code).then(
          () => "Copied",
          () => undefined,
        )) ?? "Selected";
    },
    { ariaLabel: `Copy: ${heading}` },
  );
  return [element("div", { className: "code" }, element("h2", { className: "heading" }, heading), copy), text];
}

/** `lists` are the options that take a list even of one. */
export function equivalents(name: string, values: Record<string, unknown>, lists: string[]): HTMLElement[] {
  const options = Object.entries(values);
  return [
    ...listing("The same on the command line", "command", commandLine(name, options)),
    ...listing("In the SDK", "call", sdkCall(name, options, lists)),
  ];
}
