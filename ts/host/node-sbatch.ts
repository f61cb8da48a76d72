/** Calls Slurm's `sbatch`. */
import { execFile } from "node:child_process";
import { cancellation, VoxstatError } from "../errors.ts";

/** Resolves to what it prints. No shell is involved. */
export function sbatch(args: string[], signal?: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile("sbatch", args, { signal }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (signal?.aborted) return reject(cancellation(signal));
      const message =
        error.code === "ENOENT"
          ? "sbatch is not on the PATH. Submit from a login node of the cluster."
          : stdout.trim()
            ? `Slurm job ${stdout.trim()} failed. The slurm-*.log files in the result's folder say why.`
            : `sbatch refused the job: ${stderr.trim()}`;
      reject(new VoxstatError("SUBMIT_FAILED", message));
    });
  });
}
