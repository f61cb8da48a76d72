/** Text in a result that is written as a file of its own. */

export interface TextFile {
  kind: "text";
  /** The file name's ending, without the dot. */
  ending: string;
  text: string;
}

export const isTextFile = (value: unknown): value is TextFile =>
  (value as TextFile | undefined)?.kind === "text" && /^\w+$/.test((value as TextFile).ending ?? "");
