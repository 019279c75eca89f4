/**
 * Messages over pipes. One is: two little-endian 32-bit lengths, that many bytes of JSON, and that many of arrays.
 * The JSON is `[tree, parts]`, with `[dtype, bytes]` for each array. Each array starts on a multiple of 8.
 * A long reply is put on the shelf, a file that Python maps. The pipe then carries only 0 and the reply's length.
 */
import { type DType, dtypeOf, storageOf, type TypedArray } from "../../core/dtype.ts";
import type { Packed } from "../../vector/portable.ts";

const HEADER = 8, encoder = new TextEncoder(), decoder = new TextDecoder();
/** A pipe takes fresh pages for all that it carries, so the shelf is quicker from this many bytes on. */
const LONG = 1 << 14;
const padded = (length: number): number => Math.ceil(length / 8) * 8;

type Layout = [tree: unknown, parts: [dtype: DType, bytes: number][]];

/** The two pipes to Python. A reply follows each request, so a read never runs into the next message. */
export class Frames {
  readonly #replies: Deno.FsFile;
  readonly #shelf: Deno.FsFile;
  #last: { text: Uint8Array; layout: Layout } | null = null;
  #buffer = new Uint8Array(1 << 16);
  #header = new DataView(this.#buffer.buffer);

  /** Requests come on standard input. Replies have a pipe of their own, so that envs may print. */
  constructor(replies: string, shelf: string) {
    this.#replies = Deno.openSync(replies, { write: true });
    this.#shelf = Deno.openSync(shelf, { write: true });
  }

  #reserve(size: number): void {
    if (size <= this.#buffer.length) return;
    const larger = new Uint8Array(2 * size);
    larger.set(this.#buffer);
    this.#buffer = larger;
    this.#header = new DataView(larger.buffer);
  }

  /** Step after step has the same text, and only its arrays differ. */
  #parse(text: Uint8Array): Layout {
    const last = this.#last;
    let same = last?.text.length === text.length;
    for (let i = 0; same && i < text.length; i++) same = text[i] === last!.text[i];
    return same ? last!.layout : (this.#last = { text: text.slice(), layout: JSON.parse(decoder.decode(text)) }).layout;
  }

  /** The next request, or null once Python has gone. */
  read(): Packed | null {
    for (let size = HEADER, got = 0; got < size;) {
      const count = Deno.stdin.readSync(this.#buffer.subarray(got));
      if (count === null) return null;
      got += count;
      if (got >= HEADER) size = HEADER + padded(this.#header.getUint32(0, true)) + this.#header.getUint32(4, true);
      this.#reserve(size);
    }
    const textSize = this.#header.getUint32(0, true), text = this.#buffer.subarray(HEADER, HEADER + textSize);
    const [tree, parts] = this.#parse(text);
    let at = HEADER + padded(textSize);
    const arrays = parts.map(([dtype, bytes]) => {
      const Storage = storageOf(dtype) as unknown as new (buffer: ArrayBuffer) => TypedArray, from = at;
      at += padded(bytes);
      return new Storage(this.#buffer.buffer.slice(from, from + bytes));
    });
    return { tree, arrays };
  }

  /** Sends a reply. */
  write({ tree, arrays }: Packed): void {
    const text = JSON.stringify([tree, arrays.map((array) => [dtypeOf(array), array.byteLength])]);
    const bytes = arrays.reduce((sum, array) => sum + padded(array.byteLength), 0);
    this.#reserve(HEADER + padded(3 * text.length) + bytes);
    const buffer = this.#buffer, header = this.#header, { written } = encoder.encodeInto(text, buffer.subarray(HEADER));
    header.setUint32(0, written, true);
    header.setUint32(4, bytes, true);
    let at = HEADER + padded(written);
    for (const array of arrays) {
      buffer.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
      at += padded(array.byteLength);
    }
    if (at < LONG) return this.#send(this.#replies, at);
    this.#shelf.seekSync(0, Deno.SeekMode.Start);
    this.#send(this.#shelf, at);
    header.setUint32(0, 0, true);
    header.setUint32(4, at, true);
    this.#send(this.#replies, HEADER);
  }

  #send(file: Deno.FsFile, length: number): void {
    for (let sent = 0; sent < length;) sent += file.writeSync(this.#buffer.subarray(sent, length));
  }
}
