/** Puts a module of this package into a page with all that it imports, three.js included: no build, and no network. */
import { existsSync } from "node:fs";
import { stripTypeScriptTypes } from "node:module";
import { gzipSync } from "node:zlib";
import { base64, type Html, script } from "../html.ts";

const IMPORT = /^(\s*(?:import|export)\b[^;"'`()=]*?\bfrom\s*)["']([^"']+)["']/gm;
const DOC_COMMENT = /^\s*\/\*\*[^]*?\*\/|^\/\/# sourceMappingURL=.*/gm;

function locate(specifier: string, from: URL): URL {
  // The WebGPU build has all of the plain one that add-ons use.
  if (!specifier.startsWith(".")) {
    return new URL(import.meta.resolve(specifier === "three" ? "three/webgpu" : specifier));
  }
  const url = new URL(specifier, from);
  // In a packed copy of the package, most modules have become JavaScript.
  return existsSync(url) ? url : new URL(url.href.replace(/\.ts$/, ".js"));
}

/** The code of a module and of all that it imports, which name each other "m0", "m1" and so on. */
export function link(entry: URL): string[] {
  const urls = [entry.href], modules: string[] = [];
  for (const href of urls) {
    const url = new URL(href), text = Deno.readTextFileSync(url);
    const code = (href.endsWith(".ts") ? stripTypeScriptTypes(text) : text).replace(DOC_COMMENT, "");
    modules.push(code.replace(IMPORT, (_, start: string, specifier: string) => {
      const target = locate(specifier, url).href;
      return `${start}"m${urls.includes(target) ? urls.indexOf(target) : urls.push(target) - 1}"`;
    }));
  }
  return modules;
}

const linked = new Map<string, string>();

/** A script that runs `start` of the module at `path`, which is relative to this file. It is given `data`, if any. */
export function program(path: string, data: Uint8Array = new Uint8Array()): Html {
  const packed = (bytes: Uint8Array | string): string => base64(gzipSync(bytes));
  if (!linked.has(path)) linked.set(path, packed(JSON.stringify(link(locate(path, new URL(import.meta.url))))));
  return script(`(async () => {
  const open = (text) => new Response(new Blob([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))])
    .stream().pipeThrough(new DecompressionStream('gzip')));
  const modules = await open('${linked.get(path)}').json();
  const urls = modules.map((code, i) => ['m' + i, URL.createObjectURL(new Blob([code], { type: 'text/javascript' }))]);
  const textContent = JSON.stringify({ imports: Object.fromEntries(urls) });
  document.head.append(Object.assign(document.createElement('script'), { type: 'importmap', textContent }));
  await (await import('m0')).start(await open('${packed(data)}').arrayBuffer());
})()`);
}
