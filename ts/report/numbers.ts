/** Numbers as a reader wants them. */

export function count(value: number): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: 0 });
}

/** About four digits. */
export function decimal(value: number): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || value === 0) return String(Math.abs(value) === 0 ? 0 : value);
  if (size >= 1e9 || size < 1e-4) return value.toExponential(2);
  return size >= 1000 ? count(value) : String(Number(value.toPrecision(4)));
}

export function pValue(p: number): string {
  if (p < 1e-307) return "< 1e-307";
  return p < 1e-4 ? p.toExponential(1) : p.toFixed(4);
}
