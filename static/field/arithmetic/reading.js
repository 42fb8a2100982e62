// From what is typed to readings, with the checks that the server makes of an entry.
import { BLANK, exact } from "./exact.js";
import { TypingError, isWord, parseNumber, readStation } from "./numbers.js";

const EARLIEST = "1950";
const DEGREES = { latitude: 90, longitude: 180 };

export function inUnits(line, named, unitTable) {
  const chosen = line.unit_by === "units" ? line.shown_in : named[line.unit_by];
  const unit = chosen || line.own_unit;
  return { ...line, unit, symbol: unitTable[unit]?.symbol ?? "", places: chosen && chosen !== line.own_unit ? unitTable[chosen].places : line.places };
}

/** Writes the line from what the choices carry in, and returns that. */
function carry(sheet, line, carried) {
  const stem = line.own_unit ? line.name.slice(0, -line.own_unit.length) : line.name;
  const unit = line.own_unit && Object.keys(sheet.unitTable).find((key) => stem + key in carried);
  const given = carried[stem + (unit ?? "")];
  if (line.setting) return given ?? line.default;
  const value = unit ? sheet.convert(exact(given), unit, line.own_unit) : given;
  if (typeof given === "string") sheet.values[line.name] = unit && unit !== line.unit ? sheet.digits(line.name, value) : given;
  return value;
}

function checkDay(line, text, today) {
  if (!text && line.name === "tested_on") throw new TypingError("The date is needed.");
  if (text && !/^\d{4}-/.test(text) || (text && text < EARLIEST) || text > "2200") throw new TypingError("This year cannot be right. Check the date.");
  if (today && text.slice(0, 10) > today && (line.name === "tested_on" || line.shape === "moment")) throw new TypingError("This is in the future.");
}

function readTyped(sheet, readings, line, text, { siteUnits, today }) {
  const length = [...(line.shape === "notes" ? text : text.replace(/\s+/g, " "))].length;
  if (length > line.longest && (!line.words_in || isWord(text))) throw new TypingError(`This has ${length} characters; the maximum is ${line.longest}.`);
  if (["date", "moment"].includes(line.shape)) checkDay(line, text, today);
  if (line.shape === "station" && text) readStation(text, siteUnits);
  if (line.shape !== "number") return text;
  if (!text || (line.words_in && isWord(text))) return BLANK;
  const digits = parseNumber(text, line.signed);
  if (Math.abs(digits) > DEGREES[line.name]) throw new TypingError(`A ${line.name} is in degrees, from −${DEGREES[line.name]} to ${DEGREES[line.name]}.`);
  const places = Math.max(line.places, digits.split(".")[1]?.length ?? 0);
  readings.lastDigit[line.name] = sheet.convert(exact(1).over(10 ** places), line.unit, line.own_unit);
  return sheet.convert(exact(digits), line.unit, line.own_unit);
}

/** Adds what cannot be read to `problems`, by field. `prefix` starts the names of one run's fields. */
export function readLines(sheet, lines, entry, carried, problems, { prefix = "", ...where }) {
  const readings = { ...carried, lastDigit: {} };
  for (const line of lines.filter(({ source }) => source !== "worked")) {
    const applies = !line.when || line.when.slice(1).includes(entry[line.when[0]]);
    const text = line.source === "typed" && applies ? (entry[prefix + line.column] ?? "").trim() : "";
    let value = "";
    try {
      const isCarried = line.source === "carried" || (line.shape === "number" && !text);
      value = isCarried ? carry(sheet, line, carried) : readTyped(sheet, readings, line, text, where);
    } catch (problem) {
      if (!(problem instanceof TypingError)) throw problem;
      problems[prefix + line.column] = problem.message;
    }
    readings[line.name] = line.shape === "number" ? exact(value) : value;
  }
  return readings;
}
