/** Reads NIfTI-1, NIfTI-2 and Analyze headers. nifti-reader-js parses the fields; their meaning is settled here. */
import { NIFTI1, NIFTI2 } from "nifti-reader-js";
import { affineOf } from "../../data/affine.ts";
import type { NiftiForms } from "../../data/image.ts";
import { fileError, type Warning } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import type { ByteReader } from "../source.ts";
import { analyzeAffine } from "./analyze.ts";
import { type ImageHeader, type StoredType, viewOf } from "./header.ts";
import { DATA_TYPES, INTENTS, REFUSED_TYPES, SECONDS_PER_UNIT } from "./nifti-codes.ts";
import { affineOfForms } from "./nifti-forms.ts";

type Fields = NIFTI1 | NIFTI2;
type Warn = (code: string, text: string) => void;

const MAX_EXTENSION_BYTES = 2 ** 28;

/** 348 or 540 if the file starts as these headers do, in either byte order. */
export function niftiHeaderSize(start: Uint8Array): number | undefined {
  if (start.length < 4) return undefined;
  return [348, 540].find((size) => [true, false].some((little) => viewOf(start).getInt32(0, little) === size));
}

export async function readNiftiHeader(reader: ByteReader, size: number, source: Source): Promise<ImageHeader> {
  const { name } = source;
  const bytes = await reader.read(size);
  if (bytes.length < size) throw fileError(name, `the file ends after ${bytes.length} bytes, inside its header.`);
  const magic = String.fromCharCode(...(size === 348 ? bytes.subarray(344, 347) : bytes.subarray(4, 7)));
  const isAnalyze = !(size === 348 ? /^n[+i]1$/ : /^n[+i]2$/).test(magic);
  if (isAnalyze && size === 540) throw fileError(name, "the NIfTI-2 header is damaged: its magic string is missing.");

  // Given exactly the header, the library stays away from extensions, on which it can fail.
  const fields = size === 348 ? new NIFTI1() : new NIFTI2();
  fields.readHeader(bytes.buffer as ArrayBuffer);
  const warnings: Warning[] = [];
  const warn: Warn = (code, text) => warnings.push({ code, message: `${name}: ${text}` });
  const isPair = isAnalyze || magic[1] === "i";
  const dataOffset = dataOffsetOf(fields, isPair ? 0 : size + 4, name, warn);
  const shape = shapeOf(fields, bytes, name);
  const common = { type: typeOf(fields, name), littleEndian: fields.littleEndian, dataOffset, isPair, warnings };
  const stored = { ...common, scaling: scalingOf(fields, name), shape };
  if (isAnalyze) {
    const affine = await analyzeAffine(fields, viewOf(bytes), shape, source, warn);
    return { ...stored, format: "analyze", affine, isCifti: false, extensions: [] };
  }

  const extensions = await readExtensions(reader, isPair ? Number.POSITIVE_INFINITY : dataOffset, fields, warn);
  const isCifti = fields.intent_code >= 3000 && fields.intent_code < 3100 && extensions.some(({ code }) => code === 32);
  const forms = formsOf(fields, viewOf(bytes));
  const intent = INTENTS.find(({ code }) => code === fields.intent_code);
  const tr = shape[3] > 1 ? fields.pixDims[4] * SECONDS_PER_UNIT[fields.xyzt_units & 0x38] : 0;
  return {
    ...stored,
    ...(isCifti && { shape: shape.slice(4) }),
    format: "nifti",
    affine: affineOfForms(forms, shape, isCifti ? () => {} : warn),
    forms,
    isCifti,
    extensions,
    intent: intent && { name: intent.name, df: [fields.intent_p1, fields.intent_p2].slice(0, intent.parameters) },
    tr: tr > 0 ? tr : undefined,
  };
}

function shapeOf({ dims, littleEndian }: Fields, bytes: Uint8Array, name: string): number[] {
  if (!(dims[0] >= 1 && dims[0] <= 7)) throw fileError(name, `the header is damaged: it gives ${dims[0]} dimensions.`);
  const shape = dims.slice(1, dims[0] + 1);
  // FreeSurfer keeps a length beyond 16 bits in the old glmin field.
  if (shape[0] === -1 && bytes.length === 348) shape[0] = viewOf(bytes).getInt32(144, littleEndian);
  if (!shape.every((length) => Number.isSafeInteger(length) && length > 0)) {
    throw fileError(name, `the header is damaged: it gives the size ${shape.join(" × ")}.`);
  }
  return shape;
}

function typeOf({ datatypeCode }: Fields, name: string): StoredType {
  const type = DATA_TYPES.get(datatypeCode);
  if (type) return type;
  const kind = REFUSED_TYPES[datatypeCode] ?? `of unknown type ${datatypeCode}`;
  throw fileError(name, `its voxels are ${kind}. Convert it to real numbers of 8 to 64 bits.`, "UNSUPPORTED_FORMAT");
}

function dataOffsetOf({ vox_offset: stored }: Fields, least: number, name: string, warn: Warn): number {
  if (!(Math.abs(stored) <= Number.MAX_SAFE_INTEGER))
    throw fileError(name, `the header is damaged: its data offset is ${stored}.`);
  if (stored >= least) return Math.floor(stored);
  warn("OFFSET_CORRECTED", `the data offset ${stored} is impossible, so ${least} was used.`);
  return least;
}

function scalingOf({ scl_slope: slope, scl_inter: intercept }: Fields, name: string): ImageHeader["scaling"] {
  if (slope === 0 || !Number.isFinite(slope) || (slope === 1 && intercept === 0)) return undefined;
  if (!Number.isFinite(intercept))
    throw fileError(name, `the header scales by ${slope} but its intercept is ${intercept}.`);
  return { slope, intercept };
}

function formsOf(fields: Fields, view: DataView): NiftiForms {
  // The library exposes the sform only when it prefers it to the qform.
  const sformElement = (index: number): number =>
    view.byteLength === 348
      ? view.getFloat32(280 + 4 * index, fields.littleEndian)
      : view.getFloat64(400 + 8 * index, fields.littleEndian);
  return {
    qformCode: fields.qform_code,
    quaternion: [fields.quatern_b, fields.quatern_c, fields.quatern_d],
    offset: [fields.qoffset_x, fields.qoffset_y, fields.qoffset_z],
    pixdim: [fields.pixDims[0] < 0 ? -1 : 1, ...fields.pixDims.slice(1, 4)],
    sformCode: fields.sform_code,
    sform: affineOf((row, column) => sformElement(4 * row + column)),
    unit: fields.xyzt_units & 7,
  };
}

async function readExtensions(
  reader: ByteReader,
  end: number,
  fields: Fields,
  warn: Warn,
): Promise<ImageHeader["extensions"]> {
  const extensions: ImageHeader["extensions"] = [];
  if (!(await reader.read(4))[0]) return extensions;
  const limit = Math.min(end, MAX_EXTENSION_BYTES);
  while (reader.position + 8 <= end) {
    const start = viewOf(await reader.read(8));
    if (start.byteLength < 8) break;
    const length = start.getInt32(0, fields.littleEndian) - 8;
    const fits = length >= 0 && reader.position + length <= limit && extensions.length < 10_000;
    const content = fits ? await reader.read(length) : undefined;
    if (content?.length !== length) {
      warn(
        "EXTENSION_DAMAGED",
        "a header extension has an impossible size and was skipped. The voxels are not affected.",
      );
      break;
    }
    extensions.push({ code: start.getInt32(4, fields.littleEndian), content });
  }
  return extensions;
}
