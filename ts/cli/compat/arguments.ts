/** Another tool's flags: how they are declared, what the user gave, and the help text. */
import { suggestion, VoxstatError } from "../../errors.ts";
import { RUN_OPTIONS } from "../../runtime/run-options.ts";

export interface Flag {
  /** The values that follow it, as the help shows them: `<required> [optional]`. */
  takes?: string;
  help: string;
  repeats?: boolean;
  /** It has no effect without one of these. */
  needs?: string[];
}

export type Flags = Record<string, Flag>;

export interface Use<Name extends string = string> {
  flag: Name;
  values: string[];
}

export const RUN_FLAGS = {
  "--threads": { takes: "<count>", help: RUN_OPTIONS.threads.description },
  "--backend": { takes: "<native|wasm>", help: RUN_OPTIONS.backend.description },
} satisfies Flags;

export const invalid = (message: string): VoxstatError => new VoxstatError("INVALID_OPTION", message);

export const isFlag = (word: string): boolean => word.startsWith("-") && Number.isNaN(Number(word));

export function numberIn(text: string, flag: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw invalid(`${flag} takes a number, not "${text}".`);
  return Number(text);
}

/** The SDK's value for one of a tool's words, in any letter case and with or without hyphens. */
export function choiceIn<T>(text: string, flag: string, choices: Record<string, T>): T {
  const plain = (word: string): string => word.toLowerCase().replaceAll("-", "");
  const found = Object.keys(choices).find((word) => plain(word) === plain(text));
  if (found === undefined)
    throw invalid(`${flag} ${text} is not supported. Choose one of ${Object.keys(choices).join(", ")}.`);
  return choices[found];
}

/** A parsed command line. */
export class Arguments<Name extends string> {
  readonly uses: Use<Name>[] = [];

  constructor(
    command: string,
    private readonly flags: Record<Name, Flag>,
    words: string[],
  ) {
    const rest = [...words];
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      const [, name, attached] = word.match(/^(--[^=]+)=(.*)$/s) ?? [word, word];
      if (!name.startsWith("-")) throw invalid(`"${word}" belongs to no flag. See voxstat ${command} --help.`);
      if (!Object.hasOwn(flags, name)) {
        const hint = name.length > 3 ? suggestion(name, Object.keys(flags)) : "";
        throw invalid(`voxstat ${command} does not support ${name}.${hint} See voxstat ${command} --help.`);
      }
      this.add(name as Name, attached, rest);
    }
  }

  private add(flag: Name, attached: string | undefined, rest: string[]): void {
    const { takes = "", repeats } = this.flags[flag];
    const [least, most] = [/</g, /[<[]/g].map((opening) => takes.match(opening)?.length ?? 0);
    const values = attached === undefined ? [] : [attached];
    while (values.length < most && rest.length > 0 && !isFlag(rest[0]) && !Object.hasOwn(this.flags, rest[0]))
      values.push(...rest.splice(0, 1));
    if (values.length > most) throw invalid(`${flag} takes no value.`);
    if (values.length < least || values.includes("")) throw invalid(`${flag} must be followed by ${takes}.`);
    if (most > 0 && !repeats && this.has(flag)) throw invalid(`${flag} is given twice.`);
    this.uses.push({ flag, values });
  }

  has(...flags: Name[]): boolean {
    return this.uses.some(({ flag }) => flags.includes(flag));
  }

  /** The values of each use. */
  all(flag: Name): string[][] {
    return this.uses.filter((use) => use.flag === flag).map(({ values }) => values);
  }

  text(flag: Name): string | undefined {
    return this.all(flag)[0]?.[0];
  }

  required(flag: Name): string {
    const text = this.text(flag);
    if (text === undefined) throw invalid(`${flag} is required. ${this.flags[flag].help}`);
    return text;
  }

  number(flag: Name): number | undefined {
    const text = this.text(flag);
    return text === undefined ? undefined : numberIn(text, flag);
  }

  choice<T>(flag: Name, choices: Record<string, T>): T | undefined {
    const text = this.text(flag);
    return text === undefined ? undefined : choiceIn(text, flag, choices);
  }

  /** A warning for each flag that lacks the one it modifies. */
  idle(): string[] {
    return this.uses.flatMap(({ flag }) => {
      const { needs } = this.flags[flag];
      return needs && !this.has(...(needs as Name[])) ? [`${flag} has no effect without ${needs.join(" or ")}.`] : [];
    });
  }
}

export function helpText(introduction: string, flags: Flags): string {
  const terms = Object.entries(flags).map(([name, { takes, help }]) => [`${name} ${takes ?? ""}`, help]);
  const width = Math.max(...terms.map(([term]) => term.length));
  return `${introduction}\n\n${terms.map(([term, help]) => `  ${term.padEnd(width)}  ${help}\n`).join("")}`;
}
