// The renderer has no Node, and runs the WASM engine itself.
import { permutationGlm } from "./node_modules/voxstat/dist/browser/index.js";

const [input, native, output] = ["#data", "#native", "output"].map((selector) => document.querySelector(selector));

async function significantIn(file) {
  if (native.checked) return window.analyseNatively(await file.arrayBuffer());
  const { contrasts } = await permutationGlm({ data: file, oneSample: true, tfce: true, shuffles: 1000 });
  return contrasts[0].tfce.significant;
}

input.onchange = async () => {
  output.value = "Working…";
  output.value = await significantIn(input.files[0]).then(
    (count) => `${count} voxels are significant.`,
    (error) => error.message,
  );
};
