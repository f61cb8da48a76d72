/** The commands that stand in for other tools. They parse their own words, whose syntax is not commander's. */
import type { Command } from "commander";
import { helpText } from "./arguments.ts";
import { FLAMEO_FLAGS, FLAMEO_USAGE } from "./flameo-flags.ts";
import { PALM_FLAGS, PALM_USAGE } from "./palm-flags.ts";
import { RANDOMISE_FLAGS, RANDOMISE_USAGE } from "./randomise-flags.ts";

const TOOLS = [
  {
    name: "randomise",
    description: "The permutation GLM with the flags and output files of FSL's randomise.",
    help: () => helpText(RANDOMISE_USAGE, RANDOMISE_FLAGS),
    load: async () => (await import("./randomise.ts")).randomise,
  },
  {
    name: "palm",
    description: "The permutation GLM with the flags and output files of PALM.",
    help: () => helpText(PALM_USAGE, PALM_FLAGS),
    load: async () => (await import("./palm.ts")).palm,
  },
  {
    name: "flameo",
    description: "Mixed effects with the flags and output files of FSL's flameo.",
    help: () => helpText(FLAMEO_USAGE, FLAMEO_FLAGS),
    load: async () => (await import("./flameo.ts")).flameo,
  },
];

export function compatibleCommands(program: Command, signal: AbortSignal): void {
  program.enablePositionalOptions();
  for (const { name, description, help, load } of TOOLS) {
    const command = program.command(name).description(description).configureHelp({ formatHelp: help });
    command.helpOption(false).passThroughOptions().allowUnknownOption().allowExcessArguments();
    command.action(async () => {
      const words = command.args;
      if (words.length === 0 || words.some((word) => /^(-h|--?help)$/.test(word)))
        command.help({ error: words.length === 0 });
      await (await load())(words, signal);
    });
  }
}
