// What to do about a sheet that the server did not take. The entry stays until the technician decides.
import { button, h } from "./dom.js";
import { withResult } from "./results.js";
import { forget, fromServer, sendAsNew } from "./sheets.js";
import * as store from "./store.js";
import { dropNote } from "./typing.js";

const isAboutFields = (trouble) => Object.keys(trouble.problems ?? {}).length > 0;
export const whyRefused = (trouble) => (isAboutFields(trouble) ? "It is kept on this tablet. Correct the marked fields, and it will be sent." : trouble.message);

export function troubleBox(sheet, finish) {
  const { trouble } = sheet;
  const latest = () => store.held.sheets.get(sheet.uid);
  const then = (act) => async () => {
    await act();
    finish();
  };
  // A retest that the server never took may have been refused for being one.
  const retest = sheet.server ? sheet.retest : "";
  const asNew = button(sheet.retest && !retest ? "Send it as a new test, not a retest" : "Send mine as a new test", then(() => sendAsNew(latest(), retest)));
  if (trouble.outcome === "refused") {
    const remove = () => confirm("Delete what you typed here? It has not reached the server.") && then(() => forget(sheet))();
    return h("div.alert.alert-danger", { role: "alert" },
      h("p", {}, h("strong", {}, "The server did not take this sheet. "), whyRefused(trouble)),
      !isAboutFields(trouble) && h("div.actions", {},
        button("Try again", then(() => store.amend("sheets", sheet.uid, { trouble: null })), "btn-primary"), asNew, button("Delete", remove, "btn-outline-danger")));
  }
  const { server, changes } = trouble;
  const canChange = ["draft", "submitted"].includes(server.state);
  const keepMine = () => store.amend("sheets", sheet.uid, { version: server.version, server, trail: [], trouble: null });
  const takeTheirs = () => (dropNote(sheet.uid), store.put("sheets", fromServer(server, { ...withResult(latest(), server), trail: [] })));
  return h("div.alert.alert-warning", { role: "alert" },
    h("p", {}, h("strong", {}, `${server.label} was changed somewhere else. `), canChange ? "Choose which to keep. You can first correct yours below." : `It is now ${server.state}. If yours is right, tell a supervisor.`),
    h("table.table.table-sm.changes", {},
      h("thead", {}, h("tr", {}, ["Line", "On the server", "Yours"].map((text) => h("th", {}, text)))),
      h("tbody", {}, changes.map((row) => h("tr", {}, row.map((text) => h("td", {}, text || "–")))))),
    h("div.actions", {}, canChange ? button("Keep mine", then(keepMine), "btn-primary") : asNew, button("Keep the server's", then(takeTheirs))));
}
