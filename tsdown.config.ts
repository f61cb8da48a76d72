import { defineConfig } from "tsdown";

// Libraries are bundled, so the package installs with no dependencies, and `require` works with ESM-only ones.
const shared = { platform: "node", target: "node20", fixedExtension: false, deps: { onlyBundle: false } } as const;

export default defineConfig([
  { ...shared, entry: { index: "ts/index.ts" }, format: "cjs", dts: true },
  {
    ...shared,
    entry: { index: "ts/index.ts", cli: "ts/cli/main.ts", "node-worker": "ts/host/node-worker.ts" },
    format: "esm",
    dts: { entry: "ts/index.ts" },
  },
  {
    entry: { viewer: "ts/report/viewer/main.ts" },
    platform: "browser",
    target: "es2022",
    format: "iife",
    minify: true,
    dts: false,
    // NiiVue's Zarr reader, with 1.4 MB of codecs, is of no use offline.
    deps: { onlyBundle: false, neverBundle: ["zarrita"] },
    outputOptions: { entryFileNames: "[name].js", globals: { zarrita: "Object" } },
  },
]);
