import { ArgumentError, FileError } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { AV, type Coder, type Container, ffmpeg, type Frame, type Packet, type Scaler, type Stream } from "./ffmpeg.ts";

/** How to encode a video. */
export interface VideoOptions {
  width: number;
  height: number;
  /** Frames a second. */
  frameRate: number;
  /** x264's constant rate factor: 0 loses only the rounding of colours, and 23 is its usual. */
  crf?: number;
  /** The most frames from one key frame to the next. Few make seeking fast. */
  keyInterval?: number;
  /** The most frames in a row that depend on a later one. */
  bFrames?: number;
}

/** Encodes RGB frames as H.264 with full chroma, in the container that the file's extension names. */
export class VideoWriter implements Disposable {
  readonly #path: string;
  readonly #container: Container;
  readonly #encoder: Coder;
  readonly #stream: Stream;
  readonly #scaler: Scaler;
  readonly #frame: Frame;
  readonly #packet: Packet;
  #count = 0;
  #closed = false;

  constructor(path: PathLike, { width, height, frameRate, crf = 12, keyInterval = 10, bFrames = 0 }: VideoOptions) {
    const av = ffmpeg(), codec = av.Codec.findEncoderByName("libx264"), rate = Math.max(1, Math.round(frameRate));
    this.#path = toPath(path);
    const container = this.#container = new av.FormatContext(), encoder = this.#encoder = new av.CodecContext();
    this.#check(container.allocOutputContext2(null, null, this.#path));
    encoder.allocContext3(codec);
    Object.assign(encoder, { width, height, pixelFormat: AV.YUV444P, gopSize: keyInterval, maxBFrames: bFrames });
    Object.assign(encoder, { timeBase: new av.Rational(1, rate), framerate: new av.Rational(rate, 1), threadCount: 1 });
    if (container.oformat.flags & AV.FORMAT_GLOBAL_HEADER) encoder.flags |= AV.CODEC_GLOBAL_HEADER;
    // Not as a dictionary for open2Sync, which frees it a second time.
    this.#check(encoder.setOption("crf", String(crf)));
    this.#check(encoder.setOption("preset", "veryfast"));
    this.#check(encoder.open2Sync(codec, null));
    this.#stream = container.newStream(null);
    this.#check(encoder.parametersFromContext(this.#stream.codecpar));
    this.#stream.timeBase = encoder.timeBase;
    this.#check(container.openOutputSync());
    this.#check(container.writeHeaderSync());
    this.#scaler = new av.SoftwareScaleContext();
    this.#scaler.getContext(width, height, AV.RGB24, width, height, AV.YUV444P, AV.EXACT_SCALING);
    this.#packet = new av.Packet();
    this.#packet.alloc();
    this.#frame = new av.Frame();
    this.#frame.alloc();
    Object.assign(this.#frame, { width, height, format: AV.YUV444P });
    this.#check(this.#frame.getBuffer());
  }

  #check(code: number): void {
    if (code < 0) throw new FileError(`Cannot write "${this.#path}": ${ffmpeg().FFmpegError.strerror(code)}.`);
  }

  /** Adds a frame of shape (height, width, 3). */
  write(image: NdArray<"uint8">): void {
    const frame = this.#frame, { width, height } = frame;
    if (image.dtype !== "uint8" || image.shape.join() !== `${height},${width},3`) {
      throw new ArgumentError(`Cannot add ${image} to a video of uint8 frames of shape (${height}, ${width}, 3).`);
    }
    const padded = new Uint8Array(image.size + 64); // The scaler may read a vector past the end.
    padded.set(image.data);
    this.#check(frame.makeWritable());
    this.#check(this.#scaler.scaleSync([padded], [width * 3], 0, height, frame.data, frame.linesize));
    frame.pts = BigInt(this.#count++);
    this.#send(frame);
  }

  #send(frame: Frame | null): void {
    const packet = this.#packet;
    this.#check(this.#encoder.sendFrameSync(frame));
    while (this.#encoder.receivePacketSync(packet) >= 0) {
      packet.duration = 1n;
      packet.rescaleTs(this.#encoder.timeBase, this.#stream.timeBase);
      packet.streamIndex = this.#stream.index;
      this.#check(this.#container.interleavedWriteFrameSync(packet));
    }
  }

  /** Finishes the file. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.#send(null);
      this.#check(this.#container.writeTrailerSync());
    } finally {
      this.#container.closeOutputSync();
      this.#container.freeContext();
      this.#encoder.freeContext();
      this.#scaler.freeContext();
      this.#frame.free();
      this.#packet.free();
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
