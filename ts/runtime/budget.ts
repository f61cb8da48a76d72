/** Shares out the memory that a run may use. */
import { VoxstatError } from "../errors.ts";

/** What an engine may use beside its inputs, as it is told. */
export interface Room {
  bytes: number;
  threads: number;
  spent: number;
  stored: number;
  engines: number;
}

/** A WASM instance can address 4 GiB, some of which is lost to fragmentation. */
const WASM_BYTES = 3.7e9;
/** What an engine, and each of its threads, would like for results and batches. */
const [ENGINE_BYTES, THREAD_BYTES] = [170e6, 130e6];
/** The share in which data are gathered on their way to a scratch file. */
const STAGING_SHARE = 1 / 8;
const UNITS = "kmgt";

/** Bytes, from a number or from text such as `2GB`, `500 MB` or `1.5GiB`. */
export function parseBytes(amount: string | number): number {
  const [, size, unit, binary] = /^(\d+\.?\d*|\.\d+) ?(?:([kmgt])(i)?)?b?$/i.exec(String(amount).trim()) ?? [];
  const bytes = Number(size) * (binary ? 1024 : 1000) ** (unit ? 1 + UNITS.indexOf(unit.toLowerCase()) : 0);
  if (bytes >= 1e5) return bytes;
  throw new VoxstatError("INVALID_OPTION", `\`memory\` must be a size with its unit, such as 2GB, not "${amount}".`);
}

export class Budget {
  /** Natively 1. Each WASM engine has one thread, and fewer are run when memory is short. */
  readonly engines: number;
  private resident = 0;
  private staged = 0;
  private refused = 0;

  /** `largestMessage` is the most data that should be copied to a WASM engine. */
  constructor(
    private readonly limit: number,
    private readonly isWasm: boolean,
    private readonly threads: number,
    private readonly largestMessage: number,
  ) {
    this.engines = isWasm ? Math.max(1, Math.min(threads, Math.floor(limit / (ENGINE_BYTES + THREAD_BYTES)))) : 1;
  }

  /** Each WASM engine holds a copy of the data, and a second while it arrives. */
  private spent(resident: number): number {
    return this.staged + resident * (this.isWasm ? 1 + 2 * this.engines : 1);
  }

  /** Whether data of this size may be held in memory. If so they are counted from now on. */
  admits(bytes: number): boolean {
    const reserve = Math.min(this.limit / 2, this.engines * ENGINE_BYTES + this.threads * THREAD_BYTES);
    const resident = this.resident + bytes;
    const fits = this.spent(resident) <= this.limit - reserve && !(this.isWasm && resident > this.largestMessage);
    if (fits) this.resident = resident;
    else this.refused += bytes;
    return fits;
  }

  /** Counted as spent from now on, because there is no telling when it is freed. */
  staging(): number {
    this.staged = Math.min(256e6, this.limit * STAGING_SHARE);
    return this.staged;
  }

  room(): Room {
    const [spent, { engines }] = [this.spent(this.resident), this];
    const share = (this.limit - spent) / engines;
    const host = { spent, stored: this.spent(this.refused) - this.staged, engines };
    if (!this.isWasm) return { bytes: share, threads: this.threads, ...host };
    return { bytes: Math.min(share, WASM_BYTES - this.resident), threads: 1, ...host };
  }
}
