// The result that a sheet last showed, and what the technician must be told when the server's is another.
import { hasNews } from "./store.js";

const WITHDRAWN = ["discarded", "void", "superseded"];

/** From what the tablet calculated, or from the server's state of a sheet. */
export const resultOf = ({ headline = "", verdict = "", failed = false }) => ({
  headline,
  verdict: failed ? "fail" : verdict,
});

/** It names the entry, since it says nothing of the sheet once that is typed on again. */
export const shownFor = (sheet, worked) => ({ ...resultOf(worked), entry: JSON.stringify(sheet.entry) });

/** By its own lines, since its project's forms may have left the kit. */
export const isFieldTest = (server) => "specification" in server.entry;

/** The tablet gives a figure for a field test alone. Of a check it says only whether it failed. */
function isSame(one, other, server) {
  return one.verdict === other.verdict && (!isFieldTest(server) || one.headline === other.headline);
}

/** A result that was awaited is no surprise, unless it is a failure. */
function isAwaited(was, now) {
  return !was.verdict && now.verdict !== "fail" && ["", now.headline].includes(was.headline);
}

/**
 * Compares the server's state of a sheet with the result that the row last showed. `differs` stays on the row until it
 * is dismissed, and follows any later change. Where there is nothing to tell, the very same row comes back.
 */
export function withResult(row, server) {
  const before = row.shown ?? row.server;
  if (!before || WITHDRAWN.includes(server.state)) return row;
  const [was, now] = [resultOf(before), resultOf(server)];
  const told = row.differs;
  if (!told) return isSame(was, now, server) || isAwaited(was, now) ? row : { ...row, differs: { was, now } };
  if (isSame(told.now, now, server)) return row;
  return { ...row, differs: { was: isSame(told.was, now, server) ? told.now : told.was, now } };
}

/** What is dismissed counts as shown, so that it is not told again while the sheet is open or has photos to send. */
export function dismissed(row, now) {
  if (JSON.stringify(row?.differs?.now) !== JSON.stringify(now)) return row;
  return { ...row, differs: null, shown: hasNews(row) ? row.shown : now };
}

export const mayRetest = ({ differs, server }) =>
  differs.now.verdict === "fail" && isFieldTest(server) && !WITHDRAWN.includes(server.state);
