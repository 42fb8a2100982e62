// One sheet being worked, as in labsite/worksheet/sheet.py.
import { BLANK, exact } from "./exact.js";

export class Sheet {
  values = {};
  findings = [];

  constructor(lines, unitTable, units) {
    this.lines = Object.fromEntries(lines.map((line) => [line.name, line]));
    this.unitTable = unitTable;
    this.units = units;
    this.water = units === "us" ? this.convert(exact("62.4"), "pcf", "kg_m3") : exact(1000);
  }

  convert(value, from, to) {
    return from && to && from !== to ? value.times(this.unitTable[from].size).over(this.unitTable[to].size) : value;
  }

  digits(name, value) {
    const line = this.lines[name];
    return this.convert(exact(value), line.own_unit, line.unit).text(line.places);
  }

  printed(name, value) {
    return this.convert(exact(this.digits(name, value)), this.lines[name].unit, this.lines[name].own_unit);
  }

  show(name, value) { return `${this.digits(name, value)} ${this.lines[name].symbol}`.trim(); }
  says(name, value) { return `${this.lines[name].title} is ${this.show(name, value)}`; }

  /** Writes a line, and returns its printed value. */
  put(name, value) {
    if (value.known) this.values[name] = this.digits(name, value);
    return this.printed(name, value);
  }

  /** Writes a net mass or volume. Returns it unrounded, or blank where it is not above zero. */
  putNet(name, value, check) {
    this.put(name, value);
    return this.positive(name, value, check);
  }

  positive(name, value, check = name) {
    if (!this.printed(name, value).atMost(0)) return value;
    this.impossible(`${this.says(name, value)}, but must be above zero. Check the readings.`, check);
    return BLANK;
  }

  need(readings, ...names) {
    for (const name of names) {
      if (!(readings[name]?.known ?? readings[name])) this.missing(name);
    }
  }

  missing(name, message = `${this.lines[name].title} is missing.`) {
    if (!this.findings.some(({ line }) => line === name)) this.error("incomplete", message, name);
  }

  impossible(message, line) { this.error("impossible-reading", message, line); }
  error(code, message, line) { this.find(code, "error", message, line); }
  warn(code, message, line) { this.find(code, "warning", message, line); }
  note(code, message, line) { this.find(code, "note", message, line); }

  find(code, level, message, line) {
    this.findings.push({ code, level, message: this.units === "us" ? message.replaceAll("relative density", "specific gravity") : message, line });
  }
}
