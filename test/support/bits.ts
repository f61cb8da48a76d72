/** Text that is equal exactly when two results hold the same bits. */
export const bits = (value) =>
  JSON.stringify(value, (_, item) =>
    ArrayBuffer.isView(item) ? Buffer.from(item.buffer, item.byteOffset, item.byteLength).toString("base64") : item,
  );
