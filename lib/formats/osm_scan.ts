/** A quick walk through the plain XML that map editors write. Anything else is left to the real parser. */
import type { XmlAttributes } from "./xml.ts";

const DECLARATION = /^\s*(<\?xml version=(["'])1\.0\2( encoding=(["'])[a-z][\w.-]*\4)?[ \t\n]*\?>)?/i;

/** What a parser would change in a value, or refuse. */
const UNUSUAL = String.raw`<&\0-\x1f\ud800-\udfff\ufffe\uffff`;

const ATTRIBUTE = String.raw`[ \t\n]+[a-z_]+=(?:"[^"${UNUSUAL}]*"|'[^'${UNUSUAL}]*')`;

/** Whitespace and then a whole tag. */
const TAG = new RegExp(String.raw`[ \t\n]*<(?:/[a-zA-Z]+|[a-zA-Z]+(?:${ATTRIBUTE})*[ \t\n]*/?)>`, "y");

const SLASH = 47, CLOSE = 62, SPACE = 32;

/**
 * Calls `open` for each element, with those of its attributes that OSM gives a meaning to. Returns false, perhaps after
 * some calls, if the text is not plain.
 */
export function scanPlainOsm(
  text: string,
  open: (name: string, attributes: XmlAttributes, depth: number) => void,
): boolean {
  if (text.includes("&")) return false;
  const parents: string[] = [];
  let at = DECLARATION.exec(text)![0].length;
  do {
    TAG.lastIndex = at;
    if (!TAG.test(text) || parents.length > 8) return false;
    const end = TAG.lastIndex, start = text.indexOf("<", at) + 1;
    if (text.charCodeAt(start) === SLASH) {
      if (parents.pop() !== text.slice(start + 1, end - 1)) return false;
      at = end;
      continue;
    }
    for (at = start; text.charCodeAt(at) > CLOSE;) at++;
    const name = text.slice(start, at);
    let id, lat, lon, ref, k, v, type, role, action, old;
    while (true) {
      while (text.charCodeAt(at) <= SPACE) at++;
      if (text.charCodeAt(at) <= CLOSE) break;
      const equals = text.indexOf("=", at), last = text.indexOf(text[equals + 1], equals + 2);
      // The longest names are those of bookkeeping, such as "visible" and "version".
      if (equals - at <= 6) {
        const key = text.slice(at, equals), value = text.slice(equals + 2, last);
        if (key === "ref") old = ref, ref = value;
        else if (key === "id") old = id, id = value;
        else if (key === "lat") old = lat, lat = value;
        else if (key === "lon") old = lon, lon = value;
        else if (key === "k") old = k, k = value;
        else if (key === "v") old = v, v = value;
        else if (key === "type") old = type, type = value;
        else if (key === "role") old = role, role = value;
        else if (key === "action") old = action, action = value;
        if (old !== undefined) return false;
      }
      at = last + 1;
    }
    open(name, { id, lat, lon, ref, k, v, type, role, action }, parents.length);
    if (text.charCodeAt(at) !== SLASH) parents.push(name);
    at = end;
  } while (parents.length > 0);
  return /^[ \t\n]*$/.test(text.slice(at));
}
