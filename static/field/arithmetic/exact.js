// Exact fractions, as in labsite/worksheet/exact.py. A blank spreads through arithmetic and passes no limit.

let halfUp = false;

/** Which way an exact half goes from now on. */
export const setRounding = (rule) => (halfUp = rule === "half-up");

class Exact {
  constructor(top, bottom) {
    this.known = top !== undefined && bottom !== 0n;
    if (this.known) [this.top, this.bottom] = bottom < 0n ? [-top, -bottom] : [top, bottom];
  }

  #with(other, how) {
    const right = exact(other);
    return this.known && right.known ? new Exact(...how(this.top, this.bottom, right.top, right.bottom)) : BLANK;
  }

  plus(other) { return this.#with(other, (a, b, c, d) => [a * d + c * b, b * d]); }
  minus(other) { return this.#with(other, (a, b, c, d) => [a * d - c * b, b * d]); }
  times(other) { return this.#with(other, (a, b, c, d) => [a * c, b * d]); }
  over(other) { return this.#with(other, (a, b, c, d) => [a * d, b * c]); }
  below(other) { return this.minus(other).top < 0n; }
  above(other) { return this.minus(other).top > 0n; }
  atMost(other) { return this.minus(other).top <= 0n; }
  atLeast(other) { return this.minus(other).top >= 0n; }
  equals(other) { return this.minus(other).top === 0n; }
  abs() { return this.below(0) ? this.times(-1) : this; }
  otherwise(fallback) { return this.known ? this : exact(fallback); }

  /** By the rule in force. Half up is away from zero. */
  rounded(places) {
    if (!this.known) return this;
    const [scale, sign] = [10n ** BigInt(places), this.top < 0n ? -1n : 1n];
    const [doubled, divisor] = [2n * sign * this.top * scale + this.bottom, 2n * this.bottom];
    const digits = doubled / divisor;
    return new Exact(sign * (halfUp || doubled % divisor ? digits : digits - (digits % 2n)), scale);
  }

  text(places) {
    if (!this.known) return "";
    const { top } = this.rounded(places);
    const digits = String(top < 0n ? -top : top).padStart(places + 1, "0");
    return (top < 0n ? "-" : "") + (places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
  }
}

export const BLANK = new Exact();

/** From a whole number, or from text such as "2716.1" or "5/8". Never from a binary fraction. */
export function exact(value) {
  if (value instanceof Exact) return value;
  if (value === undefined || value === null || value === "") return BLANK;
  if (typeof value === "number") return new Exact(BigInt(value), 1n);
  const [decimal, divisor = "1"] = value.split("/");
  const [whole, fraction = ""] = decimal.split(".");
  return new Exact(BigInt(whole + fraction), 10n ** BigInt(fraction.length) * BigInt(divisor));
}
