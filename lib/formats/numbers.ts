/** Numbers in text files, where some languages write a comma for the decimal point. */

const WITH_COMMA = /^\s*[+-]?\d*,\d+(e[+-]?\d+)?\s*$/i;

/** Whether the mark in a number could part thousands as well as decimals, as in "1,234". */
export function couldBeThousands(text: string): boolean {
  return /^\s*[+-]?[1-9]\d{0,2}[,.]\d{3}\s*$/.test(text);
}

/** The number that a text spells, with a point or a comma before its decimals, or NaN. A blank is not zero. */
export function parseDecimal(text: string | undefined): number {
  const value = Number(text);
  if (value === 0 && text!.trim() === "") return NaN;
  if (!Number.isNaN(value) || !text) return value;
  const signed = text.replace("\u2212", "-");
  return Number(WITH_COMMA.test(signed) ? signed.replace(",", ".") : signed);
}

/** As {@linkcode parseDecimal}, for a quantity that may run to thousands: "1,234" is NaN. */
export function parseNumber(text: string | undefined): number {
  return text?.includes(",") && couldBeThousands(text) ? NaN : parseDecimal(text);
}
