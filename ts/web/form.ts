/** An analysis's form: the common options first, and the rest folded under their headings. */
import { allOptions } from "../runtime/run-options.ts";
import type { OptionsSchema } from "../runtime/schema.ts";
import { element, help } from "./dom.ts";
import { type Control, controlFor } from "./fields.ts";
import { inFormTerms, labelOf } from "./words.ts";

const NOT_IN_A_PAGE = ["backend", "checkpoint", "resume"];

export class Form {
  readonly elements: HTMLElement[];
  private readonly controls = new Map<string, Control>();
  private readonly groups: { details: HTMLDetailsElement; note: HTMLElement; names: string[] }[] = [];

  constructor(
    schema: OptionsSchema,
    private readonly onChange: () => void,
  ) {
    const { properties, common } = allOptions(schema);
    const field = (name: string): HTMLElement => {
      const control = controlFor(name, properties[name], () => this.changed());
      const about = Object.assign(help(inFormTerms(properties[name].description, properties)), { id: `about-${name}` });
      control.focus.id = `option-${name}`;
      control.focus.setAttribute("aria-describedby", about.id);
      this.controls.set(name, control);
      const label = element("label", { htmlFor: control.focus.id }, labelOf(name));
      const row = element(
        "div",
        { className: "field" },
        label,
        element("div", {}, element("div", { className: "control" }, ...control.parts), about),
      );
      row.dataset.option = name;
      return row;
    };

    const first = common.map(field);
    for (const [name, option] of Object.entries(properties)) {
      if (option["x-group"] || this.groups.length === 0) {
        const note = element("span", { className: "note" });
        this.groups.push({
          details: element("details", {}, element("summary", {}, option["x-group"] ?? "More options", note)),
          note,
          names: [],
        });
      }
      if (common.includes(name) || NOT_IN_A_PAGE.includes(name) || option["x-kind"] === "function") continue;
      const group = this.groups[this.groups.length - 1];
      group.names.push(name);
      group.details.append(field(name));
    }
    this.elements = [...first, ...this.groups.filter(({ names }) => names.length > 0).map(({ details }) => details)];
  }

  has(name: string): boolean {
    return this.controls.has(name);
  }

  /** The options that are not at their defaults. */
  values(): Record<string, unknown> {
    return Object.fromEntries(
      [...this.controls].map(([name, control]) => [name, control.get()]).filter(([, value]) => value !== undefined),
    );
  }

  /** Opens the groups that it changes. */
  set(values: Iterable<[string, unknown]>): void {
    for (const [name, value] of values) {
      this.controls.get(name)?.set(value);
      for (const { details, names } of this.groups) details.open ||= names.includes(name);
    }
    this.changed();
  }

  private changed(): void {
    const values = this.values();
    for (const { note, names } of this.groups)
      note.textContent = names
        .filter((name) => name in values)
        .map(labelOf)
        .join(", ");
    this.onChange();
  }
}
