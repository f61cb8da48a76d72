/** Saves a job's progress as it works, and takes it up again. */
import { fileError, messageOf } from "../../errors.ts";
import type { Folder } from "../../host/host.ts";
import type { Range } from "../crew.ts";
import type { Job } from "../job.ts";
import { decodeSaved, encodeSaved, type Saved, type Shard } from "./file.ts";
import { difference, originOf } from "./origin.ts";

const SAVE_MS = 20_000;
/** Less progress than this is replaced without asking. */
const WORTH_SECONDS = 60;

export const fileName = (stem: string, shard?: Shard): string =>
  `${stem}${shard ? `-${shard.index}-of-${shard.count}` : ""}.voxstat`;

/** Fails if saved work belongs to another job. */
export async function checkOwner(job: Job, { origin }: Saved, name: string, advice: string): Promise<void> {
  const differs = difference(await originOf(job), origin, job.analysis.schema);
  if (differs) throw fileError(name, `this belongs to another job: ${differs}. ${advice}`, "INVALID_SHARDS");
}

export class ProgressFile {
  private readonly name: string;
  private earlier: { saved: Saved; path: string } | undefined;

  constructor(
    private readonly folder: Folder,
    private readonly shard?: Shard,
  ) {
    this.name = fileName("progress", shard);
  }

  /** Looks for saved progress before any input is read. */
  async open({ resume, force }: { resume?: boolean; force?: boolean }): Promise<void> {
    await this.folder.prepare();
    if ((force && !resume) || !(await this.folder.list()).includes(this.name)) return;
    const source = await this.folder.open(this.name);
    const saved = await decodeSaved(source);
    if (resume) this.earlier = { saved, path: source.name };
    else if (saved.seconds > WORTH_SECONDS) {
      const cause = `this holds ${Math.round(saved.seconds)} s of unfinished work.`;
      throw fileError(source.name, `${cause} Set \`resume\` to carry on, or delete it.`, "OUTPUT_EXISTS");
    }
  }

  /** Does the job's work, or this shard's. Gives a function that makes the bytes of all that is done. */
  async work(job: Job): Promise<() => Promise<Uint8Array>> {
    const { earlier, shard } = this;
    if (earlier) {
      await checkOwner(job, earlier.saved, earlier.path, "Give the same options, or delete it.");
      await job.crew.absorb(earlier.saved.work);
    }
    await job.rows?.keepIn(this.folder, fileName("rows", shard), earlier?.saved.work.written ?? 0, Boolean(shard));
    const began = performance.now() - 1000 * (earlier?.saved.seconds ?? 0);
    const origin = originOf(job);
    origin.catch(() => {});
    // Rows are of no use without progress that accounts for them, and that needs the inputs' hashes.
    if (job.rows) await origin;
    const bytes = async (): Promise<Uint8Array> =>
      encodeSaved({
        origin: await origin,
        shard,
        seconds: (performance.now() - began) / 1000,
        work: await job.crew.snapshot(),
      });

    let [saving, wasSaved] = [Promise.resolve(), false];
    const save = (): Promise<void> => {
      wasSaved = true;
      saving = saving
        .then(async () => this.folder.commit([{ name: this.name, bytes: await bytes() }]))
        .catch((error) =>
          job.warn({ code: "PROGRESS_NOT_SAVED", message: `Progress could not be saved. ${messageOf(error)}` }),
        );
      return saving;
    };
    job.onCancel = save;
    const timer = setInterval(save, SAVE_MS);
    const share = (units: number): Range =>
      shard ? ([shard.index - 1, shard.index].map((i) => Math.floor((i * units) / shard.count)) as Range) : [0, units];
    await job.crew.work(share).finally(() => clearInterval(timer));
    job.onCancel = undefined;
    // So that a failure to write a long run's result loses nothing.
    if (wasSaved) await save();
    return bytes;
  }

  /** Also removes what a save that was killed half-way left behind. A shard's rows stay for the merge. */
  async remove(): Promise<void> {
    const own = (await this.folder.list()).filter((name) => name === this.name || name.startsWith(`.${this.name}.`));
    await this.folder.commit([], this.shard ? own : [...own, fileName("rows")]);
  }
}
