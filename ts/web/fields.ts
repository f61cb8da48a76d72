/** The control for one option, made from its schema. */
import { listed } from "../data/frame.ts";
import { pathOf } from "../io/source.ts";
import { type OptionSchema, typed, typedList } from "../runtime/schema.ts";
import { button, element } from "./dom.ts";
import { choose, inOrder } from "./files.ts";
import { labelOf } from "./words.ts";

export interface Control {
  /** What the label points to. */
  focus: HTMLElement;
  parts: HTMLElement[];
  /** Undefined while the option is at its default. */
  get(): unknown;
  set(value: unknown): void;
}

export function controlFor(name: string, schema: OptionSchema, changed: () => void): Control {
  if (schema["x-kind"]) return fileControl(name, schema, changed);
  if (schema.type === "boolean") {
    const box = element("input", { type: "checkbox", checked: schema.default === true, onchange: changed });
    const set = (value: unknown) => Object.assign(box, { checked: Boolean(value ?? schema.default) });
    return {
      focus: box,
      parts: [box],
      get: () => (box.checked === Boolean(schema.default) ? undefined : box.checked),
      set,
    };
  }
  const choices = schema.enum
    ?.filter((value) => value !== schema.default)
    .map((value) => element("option", { value: String(value) }, String(value)));
  const input = choices
    ? element(
        "select",
        { onchange: changed },
        element("option", { value: "" }, String(schema.default ?? "default")),
        ...choices,
      )
    : element("input", {
        placeholder: String(schema.default ?? ""),
        oninput: changed,
        spellcheck: false,
        autocomplete: "off",
        autocapitalize: "off",
      });
  const parsed = (text: string): unknown => (schema.type === "array" ? typedList(text, schema) : typed(text, schema));
  return {
    focus: input,
    parts: [input],
    get: () => (input.value.trim() === "" ? undefined : parsed(input.value.trim())),
    set: (value) => Object.assign(input, { value: String(value ?? "") }),
  };
}

function fileControl(name: string, { "x-kind": kind, tsType }: OptionSchema, changed: () => void): Control {
  let files: File[] = [];
  const [names, label] = [element("span", { className: "files" }), labelOf(name)];
  const column =
    kind === "column" || kind === "text"
      ? element("input", {
          placeholder: kind === "text" ? "name=value, …" : "a column's name",
          oninput: changed,
          spellcheck: false,
        })
      : undefined;
  const take = (chosen: File[]): void => {
    set(chosen);
    changed();
  };
  // A mask may be the two files of a pair.
  const takesList = kind === "files" || tsType === "MaskInput";
  const pick = button("Choose…", () => choose({ multiple: takesList }, take), { ariaLabel: `Choose ${label}` });
  const clear = button(
    "Clear",
    () => {
      take([]);
      pick.focus();
    },
    { hidden: true, ariaLabel: `Clear ${label}` },
  );

  function set(value: unknown): void {
    files = Array.isArray(value) ? inOrder(value).slice(0, takesList ? undefined : 1) : [];
    names.textContent =
      (files.length > 1 ? `${files.length} files, in this order: ` : "") + listed(files.map(pathOf), 4);
    names.title = listed(files.map(pathOf), 200);
    clear.hidden = files.length === 0;
    if (column) Object.assign(column, { hidden: files.length > 0, value: typeof value === "string" ? value : "" });
  }
  const get = (): unknown =>
    files.length === 0 ? column?.value.trim() || undefined : files.length > 1 || kind === "files" ? files : files[0];
  return { focus: column ?? pick, parts: [...(column ? [column] : []), pick, names, clear], get, set };
}
