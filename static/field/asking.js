// One request to the server.
import { cookie } from "../js/device.js";
import { user } from "./store.js";

const TIMEOUT_MS = 45_000;
/** A request gets the time that it would need at 8 kbit/s. */
const MS_PER_BYTE = 1;

/** Its message is `no-signal`, `signed-out` or `server-fault`. */
export class Halt extends Error {}

export async function ask(path, fields) {
  const options = { redirect: "manual", headers: { "X-CSRFToken": cookie("csrftoken"), "X-Hardpan-User": user } };
  if (fields) {
    Object.assign(options, { method: "POST", body: new FormData() });
    for (const [name, value] of Object.entries(fields)) options.body.append(name, value);
  }
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), TIMEOUT_MS + MS_PER_BYTE * (fields?.file?.size ?? 0));
  try {
    const response = await fetch(path, { ...options, signal: stop.signal });
    if (response.type === "opaqueredirect" || [403, 409].includes(response.status)) throw new Halt("signed-out");
    if (response.status >= 500) throw new Halt("server-fault");
    return response.ok ? await response.json() : { outcome: "refused", status: response.status, message: `The server answered ${response.status}.` };
  } catch (problem) {
    throw problem instanceof Halt ? problem : new Halt("no-signal");
  } finally {
    clearTimeout(timer);
  }
}
