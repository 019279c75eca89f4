/** The names by which PyTorch pickles its tensors. A tensor is a strided view of a storage. */
import { gather, sizeOf } from "../../core/indexing.ts";
import { NdArray } from "../../core/ndarray.ts";
import { decodeElements, DTYPE_OF_CODE } from "./elements.ts";
import { expectWellFormed, Global, isShape, type Rebuilder, toBytes } from "./values.ts";

/** The numpy type code of each storage class. */
export const STORAGE_CODES: Record<string, string> = {
  "torch.BoolStorage": "b1",
  "torch.ByteStorage": "u1",
  "torch.CharStorage": "i1",
  "torch.ShortStorage": "i2",
  "torch.IntStorage": "i4",
  "torch.LongStorage": "i8",
  "torch.HalfStorage": "f2",
  "torch.FloatStorage": "f4",
  "torch.DoubleStorage": "f8",
};

/** The number that opens a storage's bytes. */
export const STORAGE_MAGIC = 0x1950a86a20f9469cfc6cn;

// A storage is five pickles (the magic number, a version, the machine, a reference, a key), a count, then the elements.
const loadStorage: Rebuilder = ([content], context) => {
  const bytes = toBytes(content, context), parts: unknown[] = [];
  let at = 0;
  while (parts.length < 5) {
    const { value, end } = context.nested(bytes, at);
    parts.push(value);
    at = end;
  }
  const reference = parts[3];
  expectWellFormed(parts[0] === STORAGE_MAGIC && Array.isArray(reference), "a torch storage");
  const [, type, , , count] = reference, code = type instanceof Global ? STORAGE_CODES[type.name] : undefined;
  const elements = bytes.subarray(at + 8);
  expectWellFormed(code && Number.isInteger(count) && elements.length === count * Number(code[1]), "a torch storage");
  context.spend(count);
  return new NdArray(decodeElements(elements, code), [count], DTYPE_OF_CODE.get(code));
};

const rebuildTensor: Rebuilder = ([storage, offset, shape, strides], context) => {
  expectWellFormed(storage instanceof NdArray && typeof offset === "number" && isShape([offset]), "a torch tensor");
  expectWellFormed(isShape(shape) && isShape(strides) && shape.length === strides.length, "a torch tensor");
  context.spend(sizeOf(shape.filter((length) => length > 0)));
  const tensor = NdArray.zeros(shape, storage.dtype);
  if (tensor.size === 0) return tensor;
  const last = shape.reduce((sum, length, axis) => sum + (length - 1) * strides[axis], offset);
  expectWellFormed(last < storage.size, "the extent of a torch tensor");
  gather(storage.data, { offset, shape, strides }, tensor.data);
  return tensor;
};

/** What each of PyTorch's names makes. `null` marks a name that is only ever passed along. */
export const TORCH_NAMES: Record<string, Rebuilder | null> = {
  ...Object.fromEntries(Object.keys(STORAGE_CODES).map((name) => [name, null])),
  "torch.storage._load_from_bytes": loadStorage,
  "torch._utils._rebuild_tensor": rebuildTensor,
  "torch._utils._rebuild_tensor_v2": rebuildTensor,
  "torch._utils._rebuild_parameter": ([tensor]) => tensor ?? null,
  "torch.Size": ([lengths]) => lengths ?? [],
};
