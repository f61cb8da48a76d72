/** Recognises the surface formats by their content. CIFTI and MGH are images to this module. */
import type { Source } from "../../host/host.ts";
import { viewOf } from "../image/header.ts";
import { niftiHeaderSize } from "../image/nifti-header.ts";
import { withReader } from "../source.ts";
import { CURV_MAGIC, QUAD_MAGIC, TRIANGLE_MAGIC, uint24 } from "./freesurfer.ts";

export type SurfaceFormat = "gifti" | "triangles" | "quadrangles" | "curv" | "annot" | "label";

const MAGIC: Record<number, SurfaceFormat> = {
  [TRIANGLE_MAGIC]: "triangles",
  [QUAD_MAGIC]: "quadrangles",
  [CURV_MAGIC]: "curv",
};

export async function surfaceFormatOf(source: Source): Promise<SurfaceFormat | undefined> {
  // Half of an Analyze pair may start with anything.
  if (/\.img(\.gz)?$/i.test(source.name)) return undefined;
  const start = await withReader(source, (reader) => reader.read(64));
  if (niftiHeaderSize(start)) return undefined;
  const text = new TextDecoder().decode(start).trimStart();
  if (/^<(\?xml|!DOCTYPE GIFTI|!--|GIFTI)/.test(text)) return "gifti";
  if (text.startsWith("#!ascii label") || /\.label$/i.test(source.name)) return "label";
  // An annotation's pairs start with the vertices 0 and 1.
  const isCounting = start.length >= 16 && viewOf(start).getInt32(4) === 0 && viewOf(start).getInt32(12) === 1;
  if ((isCounting && viewOf(start).getInt32(0) > 1) || /\.annot(\.gz)?$/i.test(source.name)) return "annot";
  return MAGIC[uint24(start, 0)] ?? (source.size > 6 && source.size === 6 + 2 * uint24(start, 0) ? "curv" : undefined);
}
