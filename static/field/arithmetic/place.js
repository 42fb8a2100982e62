// What can be read from a depth or an offset, as in density/methods/place.py. Its patterns and words come with the kit.

const without = (words, ...lists) => words.filter((word) => !lists.flat().includes(word));
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const within = (metres, most) => metres <= most + 1e-6;
const alike = (one, other, most) => one.length === other.length && one.every((length, index) => within(Math.abs(length - other[index]), most));

function plain(text, { tidying }) {
  const tidy = (start, steps) => steps.reduce((sofar, [pattern, put]) => sofar.replace(new RegExp(pattern, "g"), put), start);
  return tidy(tidy(text, tidying[0]).normalize("NFKC").toLowerCase(), tidying[1]).trim();
}

function figure(text) {
  const [whole, part = "0/1"] = text.replace(/^(?=\d+\/)/, "0 ").split(/[ -]/);
  const [top, bottom] = part.split("/");
  return Number(whole) + top / bottom;
}

function describe(text, units, origins, rules) {
  const tokens = [...plain(text, rules).matchAll(new RegExp(`${rules.length}|\\d+|\\p{L}+`, "gu"))];
  const word = ([text]) => (Object.hasOwn(rules.same_words, text) ? rules.same_words[text] : text);
  const onlyFigures = !without(tokens.filter((token) => !token[2]).map(word), rules.directions, origins, rules.empty_words).length;
  const [lengths, signs, words] = [[], [], []];
  for (const token of tokens) {
    const unit = token[3] ?? token[5];
    if (token[2] && (unit || onlyFigures)) {
      const key = Object.keys(rules.units).find((key) => new RegExp(`^(?:${rules.units[key]})$`).test(unit ?? ""));
      lengths.push(figure(token[2]) * rules.metres[key ?? (units === "us" ? "ft" : "m")] + figure(token[4] ?? "0") * rules.metres.in);
      signs.push(token[1]);
    } else words.push(...(token[0].match(/\d+/g) ?? [word(token)]));
  }
  if (onlyFigures && !lengths.length && words.some((each) => origins.includes(each))) lengths.push(0);
  return { lengths, sign: signs[0] ?? "", words: without(words, origins, rules.empty_words) };
}

export function sameLevel(one, other, units, most, rules) {
  const [first, second] = [one, other].map((text) => describe(text, units, rules.origins.depth, rules));
  if (!same(without(first.words, "below", "above"), without(second.words, "below", "above")) || first.lengths.length !== second.lengths.length) return false;
  if (!first.lengths.length) return same(first.words, second.words);
  const downward = ({ lengths, sign, words }) => (sign === "+" || words.includes("above") ? -lengths[0] : lengths[0]);
  const ways = [first, second].map(({ sign, words }) => (words.includes("below") ? "below" : sign)).sort();
  const apart = same(ways, ["", "-"]) ? first.lengths[0] + second.lengths[0] : Math.abs(downward(first) - downward(second));
  return within(apart, most) && alike(first.lengths.slice(1), second.lengths.slice(1), most);
}

export function sameOffset(one, other, units, most, rules) {
  const both = [one, other].map((text) => describe(text, units, rules.origins.offset, rules));
  const names = both.map(({ words }) => without(words, "left", "right"));
  const sides = both.map(({ words, sign }, index) => [without(words, names[index]), sign === "-"]);
  return alike(both[0].lengths, both[1].lengths, most) && same(...names) && (same(...sides) || both.some(({ lengths }) => same(lengths, [0])));
}
