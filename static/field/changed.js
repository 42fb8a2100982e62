// Tells the technician that the server's result is not the one that this tablet showed.
import { button, h } from "./dom.js";
import { dismissed, isFieldTest, mayRetest } from "./results.js";
import { isOpen, nameOf, projectOf, subjectOf } from "./sheets.js";
import * as store from "./store.js";

const WORDS = { pass: "Pass", fail: "Fail" };
const TELL = " If you gave that to anyone, tell them now.";
const fails = (sheet) => sheet.differs.now.verdict === "fail";
const look = (sheet) => (fails(sheet) ? "alert-danger" : "alert-warning");

/** Failures first. */
function changedSheets() {
  const changed = store.sheets().filter((sheet) => sheet.differs && sheet.server);
  return changed.sort((one, other) => fails(other) - fails(one));
}

function inWords({ headline, verdict }, server) {
  if (!isFieldTest(server)) return verdict === "fail" ? "out of tolerance" : "within tolerance";
  if (verdict) return `${headline} ${WORDS[verdict]}`;
  return headline ? `${headline}, with no Pass or Fail` : "no result";
}

const title = (sheet) =>
  `${nameOf(sheet)} ${fails(sheet) && sheet.differs.was.verdict !== "fail" ? "now fails" : "has a different result"}`;

function notice(sheet, retestLink) {
  const { uid, server, differs } = sheet;
  const dismiss = () => store.update("sheets", uid, (row) => dismissed(row, differs.now));
  return h(
    `section.alert.${look(sheet)}.fs-5`,
    { role: "alert" },
    h("h2.fs-2.fw-bold", {}, title(sheet)),
    h("p.mb-2", {}, [subjectOf(sheet), projectOf(sheet)?.number].filter(Boolean).join(" · ")),
    h("p.fs-2.mb-1", {}, "The server's result: ", h("strong", {}, inWords(differs.now, server))),
    h("p", {}, `This tablet showed ${inWords(differs.was, server)}.`, differs.was.headline && TELL),
    h(
      "div.actions",
      {},
      mayRetest(sheet) && retestLink(sheet),
      h("a.btn.btn-outline-primary", { href: isOpen(sheet) ? `#sheet/${uid}` : server.url }, "Open the sheet"),
      button("Dismiss", dismiss),
    ),
  );
}

/** For the home screen, which knows how to start a retest. */
export const changedResults = (retestLink) => changedSheets().map((sheet) => notice(sheet, retestLink));

/** Over an open sheet there is room for one line, which leads to the home screen. */
export function showChangedLine(isEditing) {
  const [first, ...rest] = isEditing ? changedSheets() : [];
  const words = first ? `${title(first)}${rest.length ? `, and ${rest.length} more changed` : ""}. Tap to see.` : "";
  const place = document.getElementById("changed");
  if (place.textContent === words) return;
  place.replaceChildren(first ? h(`a.alert.${look(first)}.d-block.fs-5.fw-bold.my-1.py-2`, { href: "#" }, words) : "");
}
