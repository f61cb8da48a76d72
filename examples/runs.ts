/** A simulated fMRI run of six regions, of which the first answers to faces and the second to houses. */
import { seeded } from "./random.ts";

const [FRAMES, TR, BLOCK, CYCLE, LAG] = [160, 2, 16, 32, 5];
const REGIONS = ["fusiform", "parahippocampal", "motor", "auditory", "precuneus", "insula"];

export function blockEvents(): string {
  const rows = Array.from(
    { length: (FRAMES * TR) / CYCLE },
    (_, i) => `${i * CYCLE + 8}\t${BLOCK}\t${i % 2 ? "house" : "face"}\n`,
  );
  return `onset\tduration\ttrial_type\n${rows.join("")}`;
}

export function regionRun(): string {
  const [{ normal }, noise] = [seeded(11), REGIONS.map(() => 0)];
  const rows = Array.from({ length: FRAMES }, (_, frame) => {
    const since = frame * TR - 8 - LAG;
    const active = since >= 0 && since % CYCLE < BLOCK ? Math.floor(since / CYCLE) % 2 : -1;
    const cells = REGIONS.map((_, region) => {
      noise[region] = 0.3 * noise[region] + 6 * normal();
      return (1000 + noise[region] + (region === active ? 12 : 0)).toFixed(1);
    });
    return `${cells.join(",")}\n`;
  });
  return `${REGIONS.join(",")}\n${rows.join("")}`;
}
