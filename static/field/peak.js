// A Proctor's peak while its runs are typed. The tablet has no copy of the fit, so it asks the server's entry page.
import { ask } from "./asking.js";

const PAUSE_MS = 300;
const RETRY_MS = 5000;

function withAnswer(worked, { headline, printed, messages }) {
  const calculated = worked.lines.filter((line) => line.source === "worked" && !line.per_row && printed[line.column]);
  const isNew = ({ level, code }) => level === "warning" && !worked.findings.some((found) => found.code === code);
  return {
    ...worked,
    headline: headline || worked.headline,
    detail: headline ? "Peak of the curve" : "No peak yet",
    values: { ...Object.fromEntries(calculated.map((line) => [line.name, printed[line.column]])), ...worked.values },
    findings: [...worked.findings, ...Object.values(messages).flat().filter(isNew)],
  };
}

/**
 * Returns a function that adds the peak to what the tablet calculated of a sheet. An answer serves only the very entry
 * that it was asked for. `show` is called when there is news.
 */
export function followPeak(form, show) {
  let [asked, answer, isUnanswered, timer] = ["", null, false, 0];

  async function fetchPeak(sheet, entry) {
    if (!form.isConnected) return;
    const query = new URLSearchParams({ project: sheet.project, test: sheet.asked?.test ?? "" });
    const fields = { ...sheet.entry, action: "preview" };
    const reply = await ask(`/records/new/${sheet.kind}/?${query}`, fields).catch(() => null);
    if (entry !== asked) return;
    // A field that the server cannot read, such as a sample that is not yet sent, may be one that moves the peak.
    answer = reply?.printed && !reply.invalid.length ? reply : null;
    isUnanswered = !answer;
    clearTimeout(timer);
    if (isUnanswered) timer = setTimeout(fetchPeak, RETRY_MS, sheet, entry);
    show();
  }

  return (sheet, worked) => {
    const entry = worked.awaitsPeak && !Object.keys(worked.problems).length ? JSON.stringify(sheet.entry) : "";
    if (entry !== asked) {
      [asked, answer] = [entry, null];
      clearTimeout(timer);
      if (entry) timer = setTimeout(fetchPeak, PAUSE_MS, sheet, entry);
    }
    if (!entry) return worked;
    if (answer) return withAnswer(worked, answer);
    const isOnItsWay = navigator.onLine && !isUnanswered;
    return { ...worked, detail: isOnItsWay ? "Peak: Calculating…" : "Peak: Calculated after sync" };
  };
}
