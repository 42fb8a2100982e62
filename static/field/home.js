// The technician's home: the next test, and what each open sheet waits for.
import { button, h, verdictTag } from "./dom.js";
import { workSheet } from "./arithmetic/working.js";
import { formOf, isOpen, optionsOf, projectOf, tickedIn, today } from "./sheets.js";
import * as store from "./store.js";
import { whyRefused } from "./trouble.js";

const GROUPS = {
  trouble: "Needs your attention",
  returned: "Returned to you",
  "dry-weight": "Waits for a dry weight",
  curve: "Waits for a curve",
  readings: "Unfinished",
  ready: "Ready to submit",
  queued: "Queued for submission",
  sent: "Submitted",
};

/** The server's result once it has the sheet as it stands; until then the tablet's own. */
function standing(sheet) {
  const own = store.hasNews(sheet) && formOf(sheet) ? workSheet(store.kit(), projectOf(sheet), sheet, optionsOf(sheet)) : null;
  const later = sheet.sentAt < store.kit().fetchedAt && !isOpen(sheet);
  const waiting = later && store.kit().submitted[sheet.uid];
  const { headline, verdict, stage } = own ?? (waiting || sheet.server) ?? { stage: "readings" };
  const trouble = sheet.trouble || sheet.message || store.photosOf(sheet).some((photo) => photo.trouble);
  const group = trouble ? "trouble" : sheet.submit ? "queued" : isOpen(sheet) ? stage : later && !waiting ? "reviewed" : "sent";
  return { sheet, headline, verdict, group, provisional: Boolean(own) };
}

function place(sheet) {
  const { area, station, offset, location } = sheet.entry;
  return [projectOf(sheet)?.areas?.find(({ key }) => key === area)?.label, station, offset, location].filter(Boolean).join(", ") || "No place yet";
}

/** The sheet's own method, while its project still offers that. */
const nextKind = (sheet) => (formOf(sheet) && !formOf(sheet).unticked ? sheet.kind : tickedIn(projectOf(sheet))[0]?.[0]);

function retestLink(failed, rows, beingRetested = false) {
  const { uid } = failed;
  const others = tickedIn(projectOf(failed)).filter(([kind]) => kind !== nextKind(failed));
  const begun = beingRetested || rows.some(({ sheet, group }) => sheet.retest === uid && group !== "reviewed");
  return begun ? h("span.hint", {}, "Retest under way") : h("div.actions", {},
    h("a.btn.btn-outline-primary", { href: `#retest/${uid}/${nextKind(failed)}` }, "Retest"),
    others.length > 0 && h("details.menu", {}, h("summary.btn.btn-outline-primary", {}, "By another method ▾"), h("div", {}, others.map(([kind, form]) => h("a", { href: `#retest/${uid}/${kind}` }, form.name)))));
}

function sheetRow({ sheet, headline, verdict, group, provisional }, rows) {
  const note = sheet.trouble ? whyRefused(sheet.trouble) ?? "Changed somewhere else. Open it to choose." : sheet.message || sheet.server?.note;
  return h("div.heading.line-item", {},
    h("a.row-link", { href: group === "sent" ? sheet.server.url : `#sheet/${sheet.uid}` },
      h("span", {}, h("strong", {}, sheet.server?.label ?? "New test"), ` ${place(sheet)}${sheet.retest ? " (retest)" : ""} · ${projectOf(sheet)?.number ?? ""}`),
      h("span", {}, headline, " ", verdictTag(verdict), " ", provisional && h("span.tag.waiting", {}, "Not sent")),
      note && h("span.hint", {}, note)),
    verdict === "fail" && formOf(sheet) && ["queued", "sent"].includes(group) && retestLink(sheet, rows));
}

const box = (title, rows) => rows.length > 0 && h("section.box", {}, h("h2", {}, `${title} (${rows.length})`), rows);

function projectRow(project) {
  return h("div.line-item", {},
    h("strong", {}, `${project.number} ${project.name}`),
    h("div.actions", {},
      tickedIn(project).map(([kind, form]) => h("a.btn.btn-primary", { href: `#new/${project.id}/${kind}` }, `+ ${form.name}`)),
      tickedIn(project).map(([, form]) => form.table && h("a.btn.btn-outline-primary", { href: form.table, "data-online": true, "aria-label": `${form.name}, as a table` }, "As a table")),
      h("details.menu", { "data-online": true }, h("summary.btn.btn-outline-primary", {}, "Curve ▾"), h("div", {}, project.bench.map(([name, href]) => h("a", { href }, name))))));
}

function checkRow({ label, word, day, url }) {
  const [look, said] = day !== today() || word === "missing" ? ["waiting", "None today"] : word === "valid" ? ["valid", "Passed"] : ["failed", "Failed"];
  return h("div.line-item", {}, h("a.row-link", { href: url }, h("strong", {}, label), h(`span.tag.${look}`, {}, said)));
}

function deviceNotes(device) {
  return [
    !window.isSecureContext && "This address is plain HTTP, so the app cannot start with no signal. Entry works while the page stays open, and what you type is kept. Ask the lab's admin for HTTPS.",
    window.isSecureContext && (device.startsOffline ? "Ready to start with no signal." : "Not yet ready to start with no signal."),
    window.isSecureContext && !device.persistent && "Add this app to the home screen, so that the browser keeps its storage.",
  ].filter(Boolean).join(" ");
}

export function homeScreen(device) {
  const kit = store.kit();
  const rows = store.sheets().map(standing);
  const open = kit.projects.filter((project) => !project.closed);
  const last = store.sheets().findLast((sheet) => sheet.edits && open.includes(projectOf(sheet)) && nextKind(sheet));
  const failures = kit.failures.filter((failure) => projectOf(failure) && nextKind(failure) && !rows.some(({ sheet, group }) => sheet.uid === failure.uid && group !== "reviewed"));
  return [
    h("h1.visually-hidden", {}, "Field"),
    !window.isSecureContext && h("p.message.warning", {}, deviceNotes(device)),
    last && h("a.btn.btn-primary.next", { href: `#new/${last.project}/${nextKind(last)}` }, `Next test on ${projectOf(last).number}`),
    h("section.box", {}, h("h2", {}, "Start a test"), open.length ? open.map(projectRow) : h("p.empty", {}, "You are not on an open project. Ask a supervisor to add you.")),
    kit.daily_checks.length > 0 && h("section.box", { "data-online": true }, h("h2", {}, "Today's checks"), kit.daily_checks.map(checkRow)),
    Object.entries(GROUPS).map(([group, title]) => box(title, rows.filter((row) => row.group === group).map((row) => sheetRow(row, rows)))),
    box("Open failures", failures.map((failure) =>
      h("div.heading.line-item", {},
        h("span", {}, verdictTag("fail"), ` ${failure.label} ${place(failure)} · ${projectOf(failure).number}`, h("div.hint", {}, failure.why, failure.state === "submitted" && ". Not yet approved.")),
        retestLink(failure, rows, failure.being_retested)))),
    box("At the bench, with a connection", kit.bench.map((draft) =>
      h("div.line-item", {}, h("a.row-link", { href: draft.url }, h("span", {}, h("strong", {}, draft.label), ` ${draft.subject}`), h("span.hint", {}, draft.note))))),
    h("p.hint", {}, `Curves and calibrations as of ${new Date(kit.fetchedAt).toLocaleString()}. `, window.isSecureContext && deviceNotes(device)),
    button("Fetch the latest", device.refresh),
  ];
}
