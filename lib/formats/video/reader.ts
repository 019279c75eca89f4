import { existsSync } from "node:fs";
import { StateError } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { NdArray } from "../../core/ndarray.ts";
import { FormatError, reading } from "../text.ts";
import {
  AV,
  checked,
  type Coder,
  type Container,
  ffmpeg,
  type Frame,
  type Packet,
  type Scaler,
  type Stream,
} from "./ffmpeg.ts";
import { type Orientation, orientationOf, upright } from "./orientation.ts";

/** The most pixels that a frame may have on a side. */
export const MAX_VIDEO_SIDE = 8192;

/** Up to this many frames ahead, decoding on is cheaper than seeking. */
const DECODE_AHEAD = 12;

/** Decodes the frames of a video file, in any order. It holds one frame at a time. */
export class VideoReader implements Disposable {
  /** The file. */
  readonly path: string;
  readonly #container: Container;
  readonly #decoder: Coder;
  readonly #packet: Packet;
  readonly #frame: Frame;
  #stream!: Stream;
  #orientation: Orientation | null = null;
  #scaler: { key: string; context: Scaler } | undefined;
  /** The number of the frame that is held: -1 before the first, and `Infinity` past the last. */
  #position = -1;
  /** The timestamps of the first packet of the file, and of the first since the last seek. */
  #first: { pts: bigint; dts: bigint } | undefined;
  #entry: { pts: bigint; dts: bigint } | undefined;
  #closed = false;

  /** Opens a file in any format that FFmpeg reads. */
  constructor(path: PathLike) {
    const av = ffmpeg();
    this.path = toPath(path);
    this.#container = new av.FormatContext();
    this.#decoder = new av.CodecContext();
    this.#packet = new av.Packet();
    this.#frame = new av.Frame();
    this.#packet.alloc();
    this.#frame.alloc();
    try {
      reading(path, "a video", () => this.#open());
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #open(): void {
    const av = ffmpeg(), container = this.#container;
    if (!existsSync(this.path)) throw new FormatError("there is no such file");
    // A playlist in disguise must not make FFmpeg reach the network.
    const options = av.Dictionary.fromObject({ protocol_whitelist: "file" });
    checked(container.openInputSync(this.path, null, options), "it is not a video");
    checked(container.findStreamInfoSync(), "its streams cannot be read");
    this.#stream = container.streams[checked(container.findBestStream(AV.MEDIA_VIDEO), "it has no pictures")];
    this.#orientation = orientationOf(this.#stream.codecpar.getCodedSideData(AV.DISPLAY_MATRIX));
    if (Math.max(this.width, this.height) > MAX_VIDEO_SIDE) {
      throw new FormatError(`its frames are ${this.width}×${this.height}, and the limit is ${MAX_VIDEO_SIDE} a side`);
    }
    const codec = av.Codec.findDecoder(this.#stream.codecpar.codecId);
    if (!codec) throw new FormatError("FFmpeg has no decoder for its codec");
    this.#decoder.allocContext3(codec);
    checked(this.#decoder.parametersToContext(this.#stream.codecpar), "its header is damaged");
    this.#decoder.threadCount = 1;
    checked(this.#decoder.open2Sync(codec, null), "its decoder does not start");
    if (!this.#advance()) throw new FormatError("it has no frames");
  }

  /** Columns of pixels, as a player shows them. */
  get width(): number {
    return this.#stream.codecpar[this.#orientation?.sideways ? "height" : "width"];
  }

  /** Rows of pixels, as a player shows them. */
  get height(): number {
    return this.#stream.codecpar[this.#orientation?.sideways ? "width" : "height"];
  }

  /** The number of frames that the header gives, or `null` if it gives none. */
  get frameCount(): number | null {
    return Number(this.#stream.nbFrames) || null;
  }

  /** Frames a second, on average. */
  get frameRate(): number {
    const { avgFrameRate, rFrameRate } = this.#stream;
    return avgFrameRate.num / avgFrameRate.den || rFrameRate.num / rFrameRate.den;
  }

  /** The number of the frame that was read last. */
  get frameNum(): number {
    return this.#position;
  }

  /** The time of that frame, in seconds from the first. */
  get time(): number {
    const { pts } = this.#frame, start = this.#first!.pts;
    if (pts === AV.NO_TIMESTAMP || start === AV.NO_TIMESTAMP) return this.#position / this.frameRate;
    return Number(pts - start) * this.#tick;
  }

  get #tick(): number {
    return this.#stream.timeBase.num / this.#stream.timeBase.den;
  }

  /** Decodes the next frame, and says whether there was one. */
  #advance(): boolean {
    const decoder = this.#decoder, packet = this.#packet;
    for (let code; (code = decoder.receiveFrameSync(this.#frame)) < 0;) {
      if (code === AV.END_OF_FILE) return false;
      if (this.#container.readFrameSync(packet) < 0) {
        if (decoder.sendPacketSync(null) < 0) return false;
        continue;
      }
      const ours = packet.streamIndex === this.#stream.index;
      if (ours) this.#entry ??= { pts: packet.pts, dts: packet.dts };
      this.#first ??= this.#entry;
      const sent = ours ? decoder.sendPacketSync(packet) : 0;
      packet.unref();
      checked(sent, `it is damaged near frame ${this.#position + 1}`);
    }
    this.#position++;
    return true;
  }

  /** Moves to a key frame at or near `index`, and decodes it. */
  #seek(index: number): void {
    const first = this.#first!, ticksPerFrame = 1 / (this.frameRate * this.#tick);
    const start = first.dts === AV.NO_TIMESTAMP ? 0n : first.dts;
    const target = start + BigInt(Math.round(index * ticksPerFrame));
    checked(this.#container.seekFrameSync(this.#stream.index, target, AV.SEEK_BACKWARD), "it allows no seeking");
    this.#decoder.flushBuffers();
    this.#entry = undefined;
    this.#position = -1;
    if (!this.#advance()) this.#position = Infinity;
    else if (index > 0) {
      const timed = first.pts !== AV.NO_TIMESTAMP && this.#frame.pts !== AV.NO_TIMESTAMP;
      const ticks = timed ? this.#frame.pts - first.pts : this.#entry!.dts - first.dts;
      this.#position = Math.round(Number(ticks) / ticksPerFrame);
    }
  }

  /** Decodes frame `index`, counted from 0, and says whether the video has it. */
  moveTo(index: number): boolean {
    if (this.#closed) throw new StateError(`Cannot read "${this.path}": it is closed.`);
    return reading(this.path, "a video", () => {
      // At an uneven rate a time does not tell a frame's number, so frames are counted from the start.
      const even = () =>
        Math.abs(this.#stream.rFrameRate.num / this.#stream.rFrameRate.den / this.frameRate - 1) < 1e-6;
      if (index > this.#position + DECODE_AHEAD && even()) this.#seek(index);
      for (let back = 0; index < this.#position; back = back * 4 + 4) {
        const target = even() ? Math.max(0, index - back) : 0;
        this.#seek(target);
        if (target === 0) break;
      }
      while (this.#position < index) if (!this.#advance()) this.#position = Infinity;
      return this.#position === index;
    });
  }

  /** Frame `index` in RGB and upright, of shape (height, width, 3). Shrinking averages over areas. */
  read(index: number, [height, width]: readonly number[] = [this.height, this.width]): NdArray<"uint8"> {
    return reading(this.path, "a video", () => {
      if (!this.moveTo(index)) throw new FormatError(`it ends before frame ${index}`);
      const frame = this.#frame, turn = this.#orientation;
      const [rows, columns] = turn?.sideways ? [width, height] : [height, width];
      const key = [frame.width, frame.height, frame.format, columns, rows].join();
      if (this.#scaler?.key !== key) {
        this.#scaler?.context.freeContext();
        this.#scaler = { key, context: new (ffmpeg().SoftwareScaleContext)() };
        this.#scaler.context.getContext(
          frame.width,
          frame.height,
          frame.format,
          columns,
          rows,
          AV.RGB24,
          AV.EXACT_SCALING,
        );
      }
      const size = width * height * 3, padded = new Uint8Array(size + 64); // The scaler may write a vector past the end.
      const code = this.#scaler.context.scaleSync(frame.data, frame.linesize, 0, frame.height, [padded], [columns * 3]);
      checked(code, "its pixels cannot be converted to RGB");
      return new NdArray<"uint8">(turn ? upright(padded, height, width, turn) : padded.slice(0, size), [
        height,
        width,
        3,
      ]);
    });
  }

  /** Closes the file. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#scaler?.context.freeContext();
    this.#frame.free();
    this.#packet.free();
    this.#decoder.freeContext();
    this.#container.closeInputSync();
  }

  /** Closes the file. */
  [Symbol.dispose](): void {
    this.close();
  }
}
