/** Plain data with typed arrays in it, as bytes. This file must run in a browser too. */

const TYPES = [Uint8Array, Uint32Array, Float32Array];

/** What stands in the JSON for an array: its type, where it starts after the JSON, and its length. */
interface Slot {
  $array: [type: number, offset: number, length: number];
}

const aligned = (bytes: number): number => Math.ceil(bytes / 4) * 4;

/** The length of a JSON text, the text, and then the arrays that it names. */
export function pack(value: object): Uint8Array<ArrayBuffer> {
  const arrays: [Uint8Array, number][] = [];
  let size = 0;
  const text = new TextEncoder().encode(JSON.stringify(value, (_, item) => {
    const type = TYPES.findIndex((Type) => item instanceof Type), offset = size;
    if (type < 0) return item;
    arrays.push([new Uint8Array(item.buffer, item.byteOffset, item.byteLength), offset]);
    size += aligned(item.byteLength);
    return { $array: [type, offset, item.length] } satisfies Slot;
  }));
  const start = 4 + aligned(text.length), bytes = new Uint8Array(start + size);
  new DataView(bytes.buffer).setUint32(0, text.length);
  bytes.set(text, 4);
  for (const [array, offset] of arrays) bytes.set(array, start + offset);
  return bytes;
}

/** What was packed. Its arrays are views of `buffer`. */
export function unpack<Value>(buffer: ArrayBuffer): Value {
  const length = new DataView(buffer).getUint32(0), start = 4 + aligned(length);
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)), (_, item: Slot | null) => {
    if (!item?.$array) return item;
    const [type, offset, count] = item.$array;
    return new TYPES[type](buffer, start + offset, count);
  });
}
