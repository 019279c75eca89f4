import { Buffer } from "node:buffer";
import { FormatError } from "../text.ts";

/** Reads the numbers and strings of a pickle in turn, and never past its end. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #buffer: Buffer;
  readonly #view: DataView;

  /** `at` is the offset of the next byte. */
  constructor(bytes: Uint8Array, public at: number) {
    this.#bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Moves past `count` bytes, and returns where they start. */
  skip(count: number): number {
    const start = this.at;
    if (count > this.#bytes.length - start) throw new FormatError("the pickle is cut short");
    this.at = start + count;
    return start;
  }

  uint8(): number {
    return this.#bytes[this.skip(1)];
  }

  uint16(): number {
    return this.#view.getUint16(this.skip(2), true);
  }

  uint32(): number {
    return this.#view.getUint32(this.skip(4), true);
  }

  uint64(): number {
    return this.uint32() + this.uint32() * 2 ** 32;
  }

  int32(): number {
    return this.#view.getInt32(this.skip(4), true);
  }

  /** A big-endian double. */
  float64(): number {
    return this.#view.getFloat64(this.skip(8));
  }

  /** A little-endian signed integer of `count` bytes: a number where that is exact. */
  integer(count: number): number | bigint {
    const unsigned = this.bytes(count).reduceRight((sum, byte) => sum << 8n | BigInt(byte), 0n);
    const value = BigInt.asIntN(8 * count, unsigned);
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }

  /** A view of the next bytes. */
  bytes(count: number): Uint8Array {
    return this.#bytes.subarray(this.skip(count), this.at);
  }

  text(count: number, encoding: "utf8" | "latin1" = "utf8"): string {
    return this.#buffer.toString(encoding, this.skip(count), this.at);
  }

  /** The text up to the next line feed. */
  line(): string {
    const end = this.#bytes.indexOf(10, this.at);
    return this.text(end < 0 ? Infinity : end + 1 - this.at).slice(0, -1);
  }
}
