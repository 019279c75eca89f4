/** The part of node-av, FFmpeg's binding, that Roadbook uses. It loads on first use. */
import { pathToFileURL } from "node:url";
import { loadNow } from "../../core/lazy.ts";
import { optionalPackageFile } from "../optional_package.ts";
import { FormatError } from "../text.ts";

export interface Ratio {
  num: number;
  den: number;
}

export interface Packet {
  streamIndex: number;
  pts: bigint;
  dts: bigint;
  duration: bigint;
  alloc(): void;
  unref(): void;
  free(): void;
  rescaleTs(from: Ratio, to: Ratio): void;
}

export interface Frame {
  width: number;
  height: number;
  format: number;
  pts: bigint;
  bestEffortTimestamp: bigint;
  data: Uint8Array[];
  linesize: number[];
  alloc(): void;
  free(): void;
  getBuffer(): number;
  makeWritable(): number;
}

export interface Parameters {
  codecId: number;
  width: number;
  height: number;
  getCodedSideData(type: number): Uint8Array | null;
}

export interface Stream {
  index: number;
  codecpar: Parameters;
  timeBase: Ratio;
  nbFrames: bigint;
  avgFrameRate: Ratio;
  rFrameRate: Ratio;
}

export interface Container {
  streams: Stream[];
  oformat: { flags: number };
  openInputSync(path: string, format: null, options: unknown): number;
  findStreamInfoSync(): number;
  findBestStream(type: number): number;
  readFrameSync(packet: Packet): number;
  seekFrameSync(stream: number, timestamp: bigint, flags: number): number;
  closeInputSync(): void;
  allocOutputContext2(format: null, name: null, path: string): number;
  newStream(codec: null): Stream;
  openOutputSync(): number;
  writeHeaderSync(): number;
  interleavedWriteFrameSync(packet: Packet): number;
  writeTrailerSync(): number;
  closeOutputSync(): void;
  freeContext(): void;
}

export interface Coder {
  width: number;
  height: number;
  pixelFormat: number;
  timeBase: Ratio;
  framerate: Ratio;
  gopSize: number;
  maxBFrames: number;
  threadCount: number;
  flags: number;
  allocContext3(codec: unknown): void;
  parametersToContext(parameters: Parameters): number;
  parametersFromContext(parameters: Parameters): number;
  setOption(name: string, value: string): number;
  open2Sync(codec: unknown, options: null): number;
  sendPacketSync(packet: Packet | null): number;
  receiveFrameSync(frame: Frame): number;
  sendFrameSync(frame: Frame | null): number;
  receivePacketSync(packet: Packet): number;
  flushBuffers(): void;
  freeContext(): void;
}

export interface Scaler {
  getContext(w: number, h: number, format: number, toW: number, toH: number, toFormat: number, flags: number): void;
  scaleSync(from: Uint8Array[], strides: number[], y: number, h: number, to: Uint8Array[], toStrides: number[]): number;
  freeContext(): void;
}

interface NodeAv {
  FormatContext: new () => Container;
  CodecContext: new () => Coder;
  SoftwareScaleContext: new () => Scaler;
  Packet: new () => Packet;
  Frame: new () => Frame;
  Rational: new (num: number, den: number) => Ratio;
  Codec: { findDecoder(id: number): unknown; findEncoderByName(name: string): unknown };
  Dictionary: { fromObject(values: Record<string, string>): unknown };
  FFmpegError: { strerror(code: number): string };
  Log: { setLevel(level: number): void };
}

/** FFmpeg's own constants. */
export const AV = {
  MEDIA_VIDEO: 0,
  RGB24: 2,
  YUV444P: 5,
  SEEK_BACKWARD: 1,
  DISPLAY_MATRIX: 5,
  NO_TIMESTAMP: -(2n ** 63n),
  END_OF_FILE: -541478725,
  FORMAT_GLOBAL_HEADER: 0x40,
  CODEC_GLOBAL_HEADER: 1 << 22,
  /** Area averaging, full chroma, and the same bits on every machine. */
  EXACT_SCALING: 0x20 | 0x2000 | 0x4000 | 0x40000 | 0x80000,
  LOG_QUIET: -8,
} as const;

let loaded: NodeAv | undefined;

/** The binding, installed and loaded if need be. */
export function ffmpeg(): NodeAv {
  if (!loaded) {
    loaded = loadNow<NodeAv>(pathToFileURL(optionalPackageFile("node-av", "dist/lib/index.js")));
    loaded.Log.setLevel(AV.LOG_QUIET);
  }
  return loaded;
}

/** Passes on the result of an FFmpeg call, unless it is an error code. */
export function checked(code: number, fault: string): number {
  if (code < 0) throw new FormatError(`${fault} (${ffmpeg().FFmpegError.strerror(code)})`);
  return code;
}
