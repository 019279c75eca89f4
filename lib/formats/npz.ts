/** numpy's `.npy` arrays, and the `.npz` archives that hold them. */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { FileError, messageOf } from "../core/errors.ts";
import { sizeOf } from "../core/indexing.ts";
import { NdArray } from "../core/ndarray.ts";
import { codeOf, decodeElements, DTYPE_OF_CODE, encodeElements } from "./pickle/elements.ts";

/** The most bytes that the arrays of one archive may unpack to. */
const MAX_NPZ_BYTES = 2 ** 30;

/** The most files in one archive. */
const MAX_NPZ_FILES = 10_000;

const MAGIC = "\x93NUMPY";

function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

function decodeNpy(bytes: Uint8Array): NdArray {
  if (bytes.length < 12 || latin1(bytes.subarray(0, 6)) !== MAGIC) throw new Error("is not a numpy array");
  const view = new DataView(bytes.buffer, bytes.byteOffset),
    [from, size] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = latin1(bytes.subarray(from, from + Math.min(size, 10_000))), body = bytes.subarray(from + size);
  const [, order, code] = header.match(/'descr':\s*'([<>|=])(\w+)'/) ?? [], dtype = DTYPE_OF_CODE.get(code);
  const shape = header.match(/'shape':\s*\(([\d,\sL]*)\)/)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!dtype) throw new Error(`holds ${code ? `the type "${code}"` : "records"}, and not plain numbers`);
  if (body.length !== sizeOf(shape) * Number(code[1])) throw new Error("is cut short, or longer than its shape");
  const data = decodeElements(body, code, order === ">");
  return /'fortran_order':\s*True/.test(header)
    ? new NdArray(data, shape.toReversed(), dtype).transpose()
    : new NdArray(data, shape, dtype);
}

/** The checksums in an archive's directory, which the unpacker does not look at. */
function checksumsOf(bytes: Uint8Array): Set<number> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), sums = new Set<number>(), mark = "PK\x01\x02";
  for (let at = zip.indexOf(mark); at >= 0 && at + 20 <= zip.length; at = zip.indexOf(mark, at + 4)) {
    sums.add(zip.readUInt32LE(at + 16));
  }
  return sums;
}

/** The arrays of an archive, by name. `source` names it in errors. */
export function decodeNpz(bytes: Uint8Array, source: string): Map<string, NdArray> {
  let files: Record<string, Uint8Array>, total = 0, count = 0;
  try {
    files = unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        if ((total += originalSize) > MAX_NPZ_BYTES) throw new Error(`it unpacks to over ${MAX_NPZ_BYTES} bytes`);
        if (++count > MAX_NPZ_FILES) throw new Error(`it has over ${MAX_NPZ_FILES} files`);
        return name.endsWith(".npy") && !name.startsWith("__MACOSX/");
      },
    });
  } catch (cause) {
    throw new FileError(`Cannot read ${source} as a whole .npz archive: ${messageOf(cause)}.`, { cause });
  }
  const checksums = checksumsOf(bytes);
  return new Map(
    Object.entries(files).map(([name, file]) => {
      try {
        if (!checksums.has(crc32(file))) throw new Error("is damaged: its checksum is wrong");
        return [name.slice(0, -4), decodeNpy(file)];
      } catch (cause) {
        throw new FileError(`Cannot read ${source}: "${name}" ${messageOf(cause)}.`, { cause });
      }
    }),
  );
}

function encodeNpy(array: NdArray): Uint8Array {
  const shape = array.shape.map((length) => `${length},`).join(" "), body = encodeElements(array);
  const fields = `{'descr': '<${codeOf(array.dtype)}', 'fortran_order': False, 'shape': (${shape})}`;
  const header = `${fields.padEnd(Math.ceil((fields.length + 11) / 64) * 64 - 11)}\n`;
  const head = `${MAGIC}\x01\x00${String.fromCharCode(header.length & 255, header.length >> 8)}${header}`;
  const bytes = new Uint8Array(head.length + body.length);
  bytes.set(Array.from(head, (letter) => letter.charCodeAt(0)));
  bytes.set(body, head.length);
  return bytes;
}

/** An archive of these arrays, which `numpy.load` reads. The same arrays always give the same bytes. */
export function encodeNpz(arrays: Record<string, NdArray>): Uint8Array {
  const files = Object.entries(arrays).map(([name, array]) => [`${name}.npy`, encodeNpy(array)]);
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0) });
}
