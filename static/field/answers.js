// What becomes of a sheet when the server answers. Each is a function of the stored row.
import { shownFor, withResult } from "./results.js";
import { fromServer, isOpen } from "./sheets.js";
import { hasNews } from "./store.js";

const MOST_SENDS = 30;
const KEPT_MS = 14 * 24 * 3600_000;

/** `isHeld` says that it is open on the screen. */
export function afterSend(row, sending, answer, isHeld) {
  // Another tab has dealt with it.
  if (row?.sending?.send !== sending.send) return row;
  const [now, typedSince] = [{ ...row, sending: null }, row.edits > sending.edits];
  if (answer.outcome !== "saved") return { ...now, trouble: typedSince ? null : answer };
  if (now.failed?.entry === sending.failed_entry) now.failed = null;
  Object.assign(now, { sentAt: Date.now(), isResent: false, trail: [...(row.trail ?? []), { send: sending.send, from: sending.version }].slice(-MOST_SENDS) });
  if (sending.opening) return { ...now, version: answer.version, server: answer.server, openedWith: sending.edits };
  if (!typedSince) Object.assign(now, withResult(now, answer.server), { shown: null });
  // A table's row keeps its entry as it was typed, since the table compares that with its top.
  if (typedSince || isHeld || (row.table && isOpen(answer))) return { ...now, version: answer.version, sentEdits: sending.edits, server: answer.server, submit: typedSince && now.submit, message: typedSince ? "" : answer.message };
  return { ...fromServer(answer.server, now), message: answer.message };
}

/** The server has gone back to before this sheet's last change. It goes again, from the version that the server should have. */
function sendAgain(row, found, lost) {
  const { server } = row;
  if (["discarded", "void", "superseded"].includes(server.state) && !hasNews(row)) return undefined;
  if (server.revision && !found) {
    const message = `The server was restored from a backup, and has lost this correction of ${server.label}. Ask a supervisor to start it again.`;
    return row.trouble ? row : { ...row, edits: row.edits + 1, trouble: { outcome: "refused", message } };
  }
  // The key of a lost curve or calibration may be given to another.
  const byUid = Object.entries(server.links ?? {}).filter(([column]) => row.entry[column] === server.entry[column]).map(([column, uid]) => [column, `uid:${uid}`]);
  const asItWas = !hasNews(row) && { submit: server.state !== "draft", expects: `${server.headline} ${server.verdict}`.trim() };
  const entry = { ...row.entry, ...Object.fromEntries(byUid) };
  return {
    ...row, ...asItWas,
    entry,
    shown: asItWas ? shownFor({ entry }, server) : row.shown,
    edits: row.edits + 1,
    version: found ? (lost[0]?.from ?? row.version) : 0,
    server: found ? server : undefined,
    trail: found ? row.trail?.filter((each) => !lost.includes(each)) : [],
    trouble: null,
    isResent: true,
  };
}

/** `found` is what the server holds of it, asked when it was at `version`. `isBusy` says that it is open, or has photos to send. */
export function afterHeld(row, version, found, isBusy) {
  if (!row?.server || row.version !== version || row.sending || (row.isResent && hasNews(row) && found)) return row;
  const trail = row.trail ?? [];
  const lost = trail.slice(trail.findLastIndex(({ send }) => found && !found.lost.includes(send)) + 1);
  if (!found || lost.length || found.version < row.version) return sendAgain(row, found, lost);
  if (found.server && !hasNews(row)) row = withResult(row, found.server);
  if (isBusy || hasNews(row)) return row;
  if (!found.visible || (!isOpen(row) && !row.differs && Date.now() - (row.changedAt ?? row.sentAt) > KEPT_MS)) return undefined;
  const isSame = !found.server || (found.version === row.version && JSON.stringify(found.server) === JSON.stringify(row.server));
  return isSame ? row : fromServer(found.server, found.version === row.version ? row : { ...row, message: "" });
}
