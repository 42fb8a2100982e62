// The technician's home: the next test, and what each open sheet waits for.
import { isInstalled } from "../js/files.js";
import { ownChecks, work } from "./basis.js";
import { changedResults } from "./changed.js";
import { button, h, verdictTag } from "./dom.js";
import { formOf, isOpen, isTest, nameOf, projectOf, subjectOf, tickedIn, today } from "./sheets.js";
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
  const own = store.hasNews(sheet) && formOf(sheet) ? work(sheet) : null;
  const later = (sheet.sentAt ?? 0) < store.kit().fetchedAt && !isOpen(sheet);
  const waiting = later && store.kit().submitted[sheet.uid];
  const { headline, verdict, stage } = own ?? (waiting || sheet.server) ?? { stage: "readings" };
  const trouble = sheet.trouble || sheet.message || store.photosOf(sheet).some((photo) => photo.trouble);
  const group = trouble ? "trouble" : sheet.submit ? "queued" : isOpen(sheet) ? stage : later && !waiting ? "reviewed" : "sent";
  return { sheet, headline, verdict, group, provisional: Boolean(own) };
}

/** The sheet's own method, while its project still offers that. */
const nextKind = (sheet) => (formOf(sheet) && !formOf(sheet).unticked ? sheet.kind : tickedIn(projectOf(sheet))[0]?.[0]);

function retestLink(failed, rows, beingRetested = false) {
  const { uid } = failed;
  const others = tickedIn(projectOf(failed)).filter(([kind]) => kind !== nextKind(failed));
  const begun = beingRetested || rows.some(({ sheet, group }) => sheet.retest === uid && group !== "reviewed");
  return begun ? h("span.hint", {}, "Retest under way") : h("div.actions", {},
    h("a.btn.btn-outline-primary", { href: `#retest/${uid}/${nextKind(failed)}` }, "Retest"),
    menu("By another method", others.map(([kind, form]) => h("a", { href: `#retest/${uid}/${kind}` }, form.name))));
}

function sheetRow({ sheet, headline, verdict, group, provisional }, rows) {
  const note = sheet.trouble ? whyRefused(sheet.trouble) ?? "Changed somewhere else. Open it to choose." : sheet.message || sheet.server?.note;
  return h("div.heading.line-item", {},
    h("a.row-link", { href: group === "sent" ? sheet.server.url : `#sheet/${sheet.uid}` },
      h("span", {}, h("strong", {}, nameOf(sheet)), " ", [subjectOf(sheet) + (sheet.retest ? " (retest)" : ""), projectOf(sheet)?.number].filter(Boolean).join(" · ")),
      h("span", {}, headline, " ", verdictTag(verdict), !provisional && sheet.server?.failed && h("span.tag.failed", {}, "Out of tolerance"), " ", provisional && h("span.tag.waiting", {}, "Not sent")),
      note && h("span.hint", {}, note)),
    verdict === "fail" && formOf(sheet) && ["queued", "sent"].includes(group) && retestLink(sheet, rows));
}

const box = (title, rows) => rows.length > 0 && h("section.box", {}, h("h2", {}, `${title} (${rows.length})`), rows);

const menu = (title, links) => links.length > 0 && h("details.menu", {}, h("summary.btn.btn-outline-primary", {}, `${title} ▾`), h("div", {}, links));

function projectRow(project) {
  const curves = tickedIn(project, project.other_forms ?? {}).filter(([, form]) => form.family === "curve" && !form.one_point);
  const todays = store.sheets().findLast((sheet) => sheet.project === project.id && sheet.kind === "visit" && sheet.entry.tested_on === today() && isOpen(sheet));
  const elsewhere = project.bench.filter(([name]) => !curves.some(([, form]) => form.name === name));
  return h("div.line-item", {},
    h("strong", {}, `${project.number} ${project.name}`),
    h("div.actions", {},
      tickedIn(project).map(([kind, form]) => h("a.btn.btn-primary", { href: `#new/${project.id}/${kind}` }, `+ ${form.name}`)),
      tickedIn(project).map(([kind, form]) => form.table_columns?.length > 0 && h("a.btn.btn-outline-primary", { href: `#table/${project.id}/${kind}`, "aria-label": `${form.name}, as a table` }, "As a table")),
      project.other_forms?.visit && h("a.btn.btn-outline-primary", { href: todays ? `#sheet/${todays.uid}` : `#new/${project.id}/visit` }, "Today's visit"),
      project.other_forms?.sample && h("a.btn.btn-outline-primary", { href: `#new/${project.id}/sample` }, "+ Sample"),
      menu("Curve", [...curves.map(([kind, form]) => h("a", { href: `#new/${project.id}/${kind}` }, form.name)), ...elsewhere.map(([name, href]) => h("a", { href, "data-online": true }, name))])));
}

function checkStanding({ word, day, kind, item }) {
  const own = kind && ownChecks(kind, item).findLast(({ sheet }) => sheet.entry.tested_on === today());
  return own ? (own.failed ? "failed" : "valid") : day === today() ? word : "missing";
}

function checkRow(check) {
  const { label, url, kind, item } = check;
  const [look, said] = { missing: ["waiting", "None today"], valid: ["valid", "Passed"] }[checkStanding(check)] ?? ["failed", "Failed"];
  return h("div.line-item", {}, h("a.row-link", { href: kind ? `#check/${kind}/${item}` : url }, h("strong", {}, label), h(`span.tag.${look}`, {}, said)));
}

function checksBox({ daily_checks, check_forms = {} }) {
  const others = Object.entries(check_forms).filter(([, form]) => !form.daily);
  const links = others.flatMap(([kind, form]) => form.items.map(({ key, label }) => h("a", { href: `#check/${kind}/${key}` }, `${form.name}: ${label}`)));
  return daily_checks.length + links.length > 0 && h("section.box", {}, h("h2", {}, "Today's checks"), daily_checks.map(checkRow), h("div.actions", {}, menu("Calibrate", links)));
}

/** On an iPad or an iPhone, Safari and the home-screen app each have storage of their own. */
function homeScreenNote() {
  if (navigator.standalone !== false) return false;
  const first = store.unsent().length ? "First send what is here: it does not move to that app. " : "";
  return h("p.message.warning", {}, `${first}For the field, tap Share, then Add to Home Screen. Open that app and sign in while you still have a connection: it starts empty.`);
}

function deviceNotes(device) {
  return [
    !window.isSecureContext && "This address is plain HTTP, so the app cannot start with no signal. Entry works while the page stays open, and what you type is kept. Ask the lab's admin for HTTPS.",
    window.isSecureContext && (device.startsOffline ? "Ready to start with no signal." : "Not yet ready to start with no signal."),
    window.isSecureContext && !device.persistent && !isInstalled() && "Add this app to the home screen, so that the browser keeps its storage.",
  ].filter(Boolean).join(" ");
}

export function homeScreen(device) {
  const kit = store.kit();
  const rows = store.sheets().map(standing);
  const open = kit.projects.filter((project) => !project.closed);
  const last = store.sheets().findLast((sheet) => sheet.edits && isTest(formOf(sheet)) && open.includes(projectOf(sheet)) && nextKind(sheet));
  const failures = kit.failures.filter((failure) => projectOf(failure) && nextKind(failure) && !rows.some(({ sheet, group }) => sheet.uid === failure.uid && group !== "reviewed"));
  const checksFirst = kit.daily_checks.length > 0 && kit.daily_checks.every((check) => checkStanding(check) === "missing");
  return [
    h("h1.visually-hidden", {}, "Field"),
    changedResults((sheet) => projectOf(sheet) && nextKind(sheet) && retestLink(sheet, rows, kit.failures.some(({ uid, being_retested }) => uid === sheet.uid && being_retested))),
    !window.isSecureContext && h("p.message.warning", {}, deviceNotes(device)),
    homeScreenNote(),
    last && h("a.btn.btn-primary.next", { href: `#new/${last.project}/${nextKind(last)}` }, `Next test on ${projectOf(last).number}`),
    checksFirst && checksBox(kit),
    h("section.box", {}, h("h2", {}, "Start a test"), open.length ? open.map(projectRow) : h("p.empty", {}, "You are not on an open project. Ask a supervisor to add you.")),
    !checksFirst && checksBox(kit),
    Object.entries(GROUPS).map(([group, title]) => box(title, rows.filter((row) => row.group === group).map((row) => sheetRow(row, rows)))),
    box("Open failures", failures.map((failure) =>
      h("div.heading.line-item", {},
        h("span", {}, verdictTag("fail"), ` ${failure.label} ${subjectOf(failure)} · ${projectOf(failure).number}`, h("div.hint", {}, failure.why, failure.state === "submitted" && ". Not yet approved.")),
        retestLink(failure, rows, failure.being_retested)))),
    box("At the bench, with a connection", kit.bench.map((draft) =>
      h("div.line-item", {}, h("a.row-link", { href: draft.url }, h("span", {}, h("strong", {}, draft.label), ` ${draft.subject}`), h("span.hint", {}, draft.note))))),
    h("p.hint", {}, `Curves and calibrations as of ${new Date(kit.fetchedAt).toLocaleString()}. `, window.isSecureContext && deviceNotes(device)),
    button("Fetch the latest", device.refresh),
  ];
}
