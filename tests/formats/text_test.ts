import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readBytes } from "../../lib/core/files.ts";
import { parseJson, readJson } from "../../lib/formats/json.ts";
import { decodeText } from "../../lib/formats/text.ts";
import { escapeXml, parseXml } from "../../lib/formats/xml.ts";

const TEXT = "name = Straße 7\nlimit = 50\n";
const utf32 = (text) => new Uint8Array(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);

Deno.test("text reads the same in every Unicode encoding, marked or not, with any line ends", () => {
  for (
    const text of [TEXT, `\ufeff${TEXT}`, TEXT.replaceAll("\n", "\r\n"), TEXT.replaceAll("\n", "\r"), `${TEXT}\x1a`]
  ) {
    const wide = () => Buffer.from(text, "utf16le");
    for (const bytes of [Buffer.from(text), wide(), wide().swap16(), utf32(text), Buffer.from(utf32(text)).swap32()]) {
      assert.equal(decodeText(bytes), TEXT);
    }
  }
});

Deno.test("a legacy code page is taken from the declaration or the option, and else guessed aloud", () => {
  const declared = Buffer.from('<?xml version="1.0" encoding="windows-1251"?><a>\xc4\xe0</a>', "latin1");
  assert.equal(parseXml(decodeText(declared)).text, "Да");
  assert.equal(decodeText(Uint8Array.of(0x93, 0xb9), { encoding: "Shift_JIS" }), "道");
  const original = console.error, warnings = [];
  console.error = (_format, line) => warnings.push(line);
  try {
    assert.equal(decodeText(Buffer.from(`\n${TEXT}`, "latin1")), `\n${TEXT}`);
  } finally {
    console.error = original;
  }
  assert.match(warnings[0], /Line 2 .* Windows-1252/);
});

Deno.test("binary data, broken UTF-16, unknown encodings and oversized files are refused", () => {
  assert.throws(() => decodeText(Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13)), /binary data/);
  assert.throws(() => decodeText(Uint8Array.of(0xff, 0xfe, 65)), /not valid utf-16le/);
  assert.throws(() => decodeText(Uint8Array.of(65), { encoding: "morse" }), /"morse" is not known/);
  assert.throws(() => readBytes(new URL(import.meta.url), "a test", 10), /text_test.ts": it has \d+ bytes/);
});

Deno.test("JSON may have comments, trailing commas and Python's non-finite numbers", () => {
  const text = '{ // note\n "a": [1, NaN, -Infinity,], /* x */ "b": "// NaN, ]", }';
  assert.deepEqual(parseJson(text), { a: [1, NaN, -Infinity], b: "// NaN, ]" });
  assert.throws(() => parseJson(String.raw`["C:\data"]`), /in a path, write \//);
  assert.throws(() => parseJson("[,]"), /not valid JSON/);
  assert.throws(() => parseJson('{\n"long enough key": 1,\n"b": oops, "and more to follow": 2}'), /line 3/);
  assert.throws(() => parseJson("[".repeat(300) + "]".repeat(300)), /deeper than 200/);
  assert.throws(
    () => readJson(new URL(import.meta.url), "a config"),
    /Cannot read a config from ".*": it is not valid/,
  );
});

Deno.test("XML entities are never expanded, and faults name their line", () => {
  for (const definition of ['"text"', 'SYSTEM "other.xml"']) {
    assert.throws(() => parseXml(`<!DOCTYPE a [<!ENTITY e ${definition}>]>\n<a>&e;</a>`), /line 2.*never expanded/);
  }
  assert.throws(() => parseXml("\n<a>\n<b></a>"), /line 3/);
  assert.throws(() => parseXml("<a>".repeat(300)), /deeper than 200/);
  assert.throws(() => parseXml("{}"), /not XML/);
});

Deno.test("escaped text comes back from XML as it went in", () => {
  const property = fc.property(fc.string({ unit: "grapheme" }), fc.string(), (a, b) => {
    assert.equal(parseXml(`<a v="${escapeXml(`${a}\n${b}`)}"/>`).attributes.v, `${a}\n${b}`);
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("any JSON value reads back, also with comments and commas wherever they may stand", () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: fc.constantFrom(..."a\"\\/*,[]{}'N é") }), (value) => {
      const text = JSON.stringify(value, null, 1), noted = text.replace(/(?<![[{,])\n(?= *[\]}])/g, ",\n");
      assert.deepEqual(parseJson(text), JSON.parse(text));
      assert.deepEqual(parseJson(noted.replaceAll("\n", " /* \"[ */ // '}\n")), JSON.parse(text));
    }),
    { seed: 1, numRuns: 300 },
  );
});
