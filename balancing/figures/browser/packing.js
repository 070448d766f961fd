// Reads what `pack` in __init__.py wrote.

const TYPED_ARRAYS = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** A promise of the packed object, with a typed array for each NumPy array. */
export async function unpack(packed) {
  if (packed.startsWith("{")) return withTypedArrays(JSON.parse(packed));
  const stream = new Blob([bytes(packed)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return withTypedArrays(await new Response(stream).json());
}

function bytes(base64) {
  const text = atob(base64);
  const decoded = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) decoded[i] = text.charCodeAt(i);
  return decoded;
}

function withTypedArrays(value) {
  if (value.dtype in TYPED_ARRAYS && "base64" in value)
    return new TYPED_ARRAYS[value.dtype](bytes(value.base64).buffer);
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value))
    if (value[key] instanceof Object) value[key] = withTypedArrays(value[key]);
  return value;
}
