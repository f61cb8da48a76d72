#!/usr/bin/env node
/** The `voxstat` command. */
import { version } from "../../package.json";

if (process.argv.length === 3 && process.argv[2] === "--version") {
  console.log(version);
} else {
  const { main } = await import("./program.ts");
  process.exitCode = await main(process.argv.slice(2));
}
