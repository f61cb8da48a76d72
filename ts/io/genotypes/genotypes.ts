/** Genotypes as a scan reads them: samples, and variants in blocks. */

/** Dosages in memory, such as imputed ones. */
export interface Dosages {
  /** A row per variant: each sample's copies of the counted allele, from 0 to 2, with NaN or null if missing. */
  dosages: ArrayLike<number | null>[];
  /** The samples' IDs. Without them, the tables' rows are taken as the samples in order. */
  samples?: (string | number)[];
  /** A row per variant. Default: chromosome 0, and its number from 1 as position. */
  variants?: {
    chromosome: string | number;
    position: number;
    rsid?: string;
    effectAllele?: string;
    otherAllele?: string;
  }[];
}

export interface Samples {
  /** The file's name, for messages. */
  source: string;
  count: number;
  /** None for dosages without IDs. */
  ids?: string[];
  families?: string[];
  /** False for a sample whose father or mother is named. */
  areFounders?: boolean[];
}

/** The engine's `Piece`. */
export interface Piece {
  first: number;
  bim: Uint8Array;
  bed?: Uint8Array;
  dosages?: Float64Array;
}

/** Some consecutive variants. */
export interface Block {
  /** The index of the first among all. */
  first: number;
  read(): Promise<Piece>;
}

export interface Genotypes {
  samples: Samples;
  variants: number;
  bytesPerVariant: number;
  /** The blocks from one variant up to another. They depend on nothing but the files and these two. */
  blocks(start: number, end: number): Block[];
}

const BLOCK_BYTES = 1 << 24;

/** The engine's tables of sums pay off over about a thousand variants. */
export const variantsPerBlock = (bytesPerVariant: number): number =>
  Math.max(16, Math.min(1024, Math.floor(BLOCK_BYTES / bytesPerVariant)));
