/** Writes little-endian, single-file NIfTI: version 1, or 2 if a dimension needs more than 16 bits. */
import { bytesOf } from "../../data/arrays.ts";
import type { Image, NiftiForms } from "../../data/image.ts";
import { STEPS, stepsOf } from "../../data/probabilities.ts";
import { viewOf } from "./header.ts";
import { DATA_TYPES, INTENTS, SECONDS } from "./nifti-codes.ts";
import { affineOfForms, formsOfAffine, sameAffine } from "./nifti-forms.ts";

type Kind = "u8" | "i16" | "i32" | "i64" | "f32" | "f64";

/** Each field's offset and type in NIfTI-1, then in NIfTI-2. */
const FIELDS = {
  size: [0, "i32", 0, "i32"],
  magic: [344, "u8", 4, "u8"],
  dim: [40, "i16", 16, "i64"],
  intentParameters: [56, "f32", 80, "f64"],
  intentName: [328, "u8", 508, "u8"],
  intent: [68, "i16", 504, "i32"],
  datatypeAndBits: [70, "i16", 12, "i16"],
  pixdim: [76, "f32", 104, "f64"],
  dataOffset: [108, "f32", 168, "i64"],
  slope: [112, "f32", 176, "f64"],
  units: [123, "u8", 500, "i32"],
  formCodes: [252, "i16", 344, "i32"],
  forms: [256, "f32", 352, "f64"],
} as const;

function put(view: DataView, offset: number, kind: Kind, value: number): void {
  if (kind === "u8") view.setUint8(offset, value);
  else if (kind === "i16") view.setInt16(offset, value, true);
  else if (kind === "i32") view.setInt32(offset, value, true);
  else if (kind === "i64") view.setBigInt64(offset, BigInt(value), true);
  else if (kind === "f32") view.setFloat32(offset, value, true);
  else view.setFloat64(offset, value, true);
}

/** The stored forms, unless the affine was changed since they were read. */
function formsFor({ forms, affine, shape }: Image): NiftiForms {
  const stored = forms && affineOfForms(forms, shape, () => {});
  return stored && sameAffine(stored, affine) ? forms : formsOfAffine(affine);
}

/** What makes a NIfTI-2 file the carrier of another format. */
interface Payload {
  intent: { code: number; name: string };
  extension: { code: number; content: Uint8Array };
}

const codesOf = (text: string): number[] => [...text].map((letter) => letter.charCodeAt(0));

export function encodeNifti(image: Image, payload?: Payload): Uint8Array {
  const { shape, intent, tr } = image;
  const steps = image.storedAsBytes ? stepsOf(image.data) : undefined;
  const data = steps ?? image.data;
  const isWide = payload !== undefined || shape.some((length) => length > 32767);
  const size = isWide ? 540 : 348;
  const extensionSize = payload ? 16 * Math.ceil((8 + payload.extension.content.length) / 16) : 0;
  const dataOffset = size + 4 + extensionSize;
  const forms = formsFor(image);
  const datatype = [...DATA_TYPES].find(([, type]) => data instanceof type)?.[0] ?? 2;
  const values: Record<keyof typeof FIELDS, number[]> = {
    size: [size],
    magic: codesOf(isWide ? "n+2\0\r\n\x1a\n" : "n+1\0"),
    dim: [shape.length, ...shape, 1, 1, 1, 1, 1, 1].slice(0, 8),
    intentParameters: intent?.df.slice(0, 3) ?? [],
    intentName: codesOf(payload?.intent.name ?? ""),
    intent: [payload?.intent.code ?? INTENTS.find(({ name }) => name === intent?.name)?.code ?? 0],
    datatypeAndBits: [datatype, 8 * data.BYTES_PER_ELEMENT],
    pixdim: [...forms.pixdim, tr ?? 0, 1, 1, 1].map((step, axis) => (axis === 0 ? step : Math.abs(step) || 1)),
    dataOffset: [dataOffset],
    slope: [steps ? 1 / STEPS : 1],
    units: [forms.unit | (tr ? SECONDS : 0)],
    formCodes: payload ? [] : [forms.qformCode, forms.sformCode],
    forms: [...forms.quaternion, ...forms.offset, ...forms.sform.slice(0, 3).flat()],
  };

  const bytes = new Uint8Array(dataOffset + data.byteLength);
  for (const [field, [offset1, kind1, offset2, kind2]] of Object.entries(FIELDS)) {
    const [offset, kind] = isWide ? [offset2, kind2] : [offset1, kind1];
    const width = Number(kind.slice(1)) / 8;
    for (const [i, value] of values[field as keyof typeof FIELDS].entries())
      put(viewOf(bytes), offset + i * width, kind, value);
  }
  if (payload) {
    bytes.set(bytesOf(Int32Array.of(1, extensionSize, payload.extension.code)), size);
    bytes.set(payload.extension.content, size + 12);
  }
  bytes.set(bytesOf(data), dataOffset);
  return bytes;
}
