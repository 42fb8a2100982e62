// Numbers and stations as people type them, as in labsite/worksheet/numbers.py and stations.py.

export class TypingError extends Error {}

export const isWord = (text) => /\p{L}/u.test(text);

/** Returns plain decimal text. */
export function parseNumber(typed, signed = false) {
  const shown = `“${typed.trim().slice(0, 30)}”`;
  const plain = [...typed].map((char) => (/\p{No}/u.test(char) ? char : char.normalize("NFKC"))).join("")
    .replace(/[\u200b-\u200f\ufeff]/g, "").replaceAll("−", "-").replaceAll("’", "'")
    .trim().replace(/\s+/g, " ").replace(/ ?([.,+-]) ?/g, "$1");
  const [, sign, body] = plain.match(/^([+-]?)([0-9.,' ]{1,60})$/) ?? [];
  if (!body || !/\d/.test(body)) throw new TypingError(`${shown} is not a number. Type digits, such as 2716.1.`);
  if (/^[1-9]\d{0,2},\d{3}$/.test(body)) {
    throw new TypingError(`Is ${shown} ${body.replace(",", "")} or ${body.replace(",", ".")}? Type the one that you mean.`);
  }
  const last = body.match(/[.,]/g)?.at(-1);
  const [whole, fraction = ""] = last && body.split(last).length === 2 ? body.split(last) : [body];
  if (!/^(\d*|[1-9]\d{0,2}([.,' ])\d{3}(\2\d{3})*)$/.test(whole) || !/^(\d*|(\d{3} )+\d{1,3})$/.test(fraction)) {
    throw new TypingError(`${shown} has a mark or a space out of place. Type it like 2716.1.`);
  }
  const [units, decimals] = [whole.replace(/\D/g, "").replace(/^0+/, "") || "0", fraction.replaceAll(" ", "").replace(/0+$/, "")];
  const negative = sign === "-" && (units !== "0" || decimals !== "");
  if (units.length > 6) throw new TypingError("This is too large: a reading is under 1 000 000. Check the digits and the unit.");
  if (decimals.length > 6) throw new TypingError("This has more than 6 decimals. Type what the instrument shows.");
  if (negative && !signed) throw new TypingError("This is negative. A reading is zero or more.");
  return `${negative ? "-" : ""}${units}${decimals ? "." : ""}${decimals}`;
}

/** Returns metres or feet along the road. */
export function readStation(typed, units) {
  const [digits, example] = units === "us" ? [2, "108+16"] : [3, "10+816"];
  const plain = typed.trim().replace(/^(sta(tion)?\.?|km)|\s/gi, "").replace(",", ".").replace("−", "-");
  if (!new RegExp(`^-?(\\d{1,7}|\\d{1,${7 - digits}}\\+\\d{${digits}}(\\.\\d{1,3})?)$`).test(plain)) {
    throw new TypingError(`Type the station like ${example}, with ${digits} digits after the +. The + may be left out.`);
  }
  return Number(plain.replace("+", ""));
}
