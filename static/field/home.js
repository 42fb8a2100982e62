// The technician's home: the next test, and what each open sheet waits for.
import { isInstalled } from "../js/files.js";
import { ownChecks, work } from "./basis.js";
import { changedResults } from "./changed.js";
import { dateText } from "./dates.js";
import { button, h, verdictTag } from "./dom.js";
import { icon } from "./icons.js";
import { lotsBox } from "./lots-due.js";
import { formOf, isOpen, isTest, nameOf, openRows, projectOf, subjectOf, tickedIn, today } from "./sheets.js";
import { warningsIn } from "./showing.js";
import * as store from "./store.js";
import { whyRefused } from "./trouble.js";

const GROUPS = {
  returned: "Returned to you",
  "dry-weight": "Waiting for a dry weight",
  curve: "Waiting for a curve",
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
  const { headline, verdict, stage, warnings } = own ?? (waiting || sheet.server) ?? { stage: "readings" };
  const trouble = sheet.trouble || sheet.message || store.photosOf(sheet).some((photo) => photo.trouble);
  const group = trouble ? "trouble" : sheet.submit ? "queued" : isOpen(sheet) ? stage : later && !waiting ? "reviewed" : "sent";
  return { sheet, headline, verdict, warnings: own ? warningsIn(own) : warnings, group, provisional: Boolean(own) };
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

/** A sheet in a list: its number over its place, and its result at the right. */
const rowParts = (name, about, result, note) => [
  h("span.what", {}, h("strong", {}, name), " ", h("span", {}, about.filter(Boolean).join(" · "))),
  h("span.outcome", {}, result),
  note && h("span.note", {}, note),
];

function sheetRow({ sheet, headline, verdict, warnings, group, provisional }, rows) {
  const note = sheet.trouble ? whyRefused(sheet.trouble) ?? "Changed somewhere else. Open it to choose." : sheet.message || sheet.server?.note;
  const small = [warnings > 0 && `${warnings} warning${warnings > 1 ? "s" : ""}`, provisional && "Not sent"].filter(Boolean).join(" · ");
  const result = [h("span", {}, headline, " ", group === "returned" && verdict === "pass" && !warnings ? h("span.tag", {}, "Pass") : verdictTag(verdict, warnings), !provisional && sheet.server?.failed && h("span.tag.failed", {}, "Out of tolerance")), small && h("small", {}, small)];
  return h("div.line-item", {},
    h("a.row-link", { href: group === "sent" ? sheet.server.url : `#sheet/${sheet.uid}` },
      rowParts(nameOf(sheet), [subjectOf(sheet) + (sheet.retest ? " (retest)" : ""), projectOf(sheet)?.number], result, note)),
    verdict === "fail" && formOf(sheet) && ["queued", "sent"].includes(group) && retestLink(sheet, rows));
}

const box = (title, rows) => rows.length > 0 && h("section.box", {}, h("h2", {}, `${title} (${rows.length})`), rows);

/** `listed` by what each waits for, newest first. */
function groupsBox(title, listed, rows) {
  const groups = Object.entries(GROUPS).map(([key, name]) => [name, listed.filter(({ group }) => group === key).reverse()]).filter(([, each]) => each.length);
  return groups.length > 0 && h("section.box", {}, h("h2", {}, title), groups.map(([name, each]) => [h("h3", {}, `${name} (${each.length})`), each.map((row) => sheetRow(row, rows))]));
}

const menu = (title, links) => links.length > 0 && h("details.menu", {}, h("summary.btn.btn-link", {}, title, icon("chevron-down")), h("div", {}, links));

/** Today's tables that still have rows to submit. An earlier day's would give its date to new rows. */
function openTables(project) {
  const rows = openRows().filter((sheet) => sheet.project === project.id && sheet.entry.tested_on === today());
  return [...new Map(rows.map((sheet) => [sheet.table, sheet.kind]))].map(([id, kind]) => {
    const count = rows.filter((sheet) => sheet.table === id).length;
    return h("div.first", {}, h("a.btn.btn-outline-primary.next", { href: `#table/${project.id}/${kind}/${id}` }, `Continue the table on ${project.number} (${count})`));
  });
}

function projectRow(project) {
  const curves = tickedIn(project, project.other_forms ?? {}).filter(([, form]) => form.family === "curve" && !form.one_point);
  const todays = store.sheets().findLast((sheet) => sheet.project === project.id && sheet.kind === "visit" && sheet.entry.tested_on === today() && isOpen(sheet));
  const elsewhere = project.bench.filter(([name]) => !curves.some(([, form]) => form.name === name));
  return h("div.line-item.project", {},
    h("p", {}, h("strong", {}, project.number), ` ${project.name}`),
    h("div.methods", {}, tickedIn(project).map(([kind, form]) => h("a.btn.btn-outline-primary", { href: `#new/${project.id}/${kind}` }, `+ ${form.name}`))),
    h("div.actions", {},
      tickedIn(project).map(([kind, form]) => form.table_columns?.length > 0 && h("a.btn.btn-link", { href: `#table/${project.id}/${kind}`, "aria-label": `${form.name}, as a table` }, "As a table")),
      project.other_forms?.visit && h("a.btn.btn-link", { href: todays ? `#sheet/${todays.uid}` : `#new/${project.id}/visit` }, "Today's visit"),
      project.other_forms?.sample && h("a.btn.btn-link", { href: `#new/${project.id}/sample` }, "+ Sample"),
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
  const isTodays = ({ sheet }) => sheet.entry.tested_on === today();
  const todays = groupsBox("Today", rows.filter(isTodays), rows);
  const toStart = () => document.querySelector(".starting").scrollIntoView();
  const starting = h("div.starting", {},
    checksFirst && checksBox(kit),
    last && lotsBox(projectOf(last)),
    h("section.box", {}, h("h2", {}, "Start a test"), open.length ? open.map(projectRow) : h("p.empty", {}, "You are not on an open project. Ask a supervisor to add you.")),
    open.filter((project) => project.id !== last?.project).map(lotsBox),
    !checksFirst && checksBox(kit));
  const lists = h("div.lists", {},
    todays || h("section.box.nothing-yet", {}, h("h2", {}, "Today"), h("p.empty", {}, "No tests yet. Each one that you start is listed here.")),
    groupsBox("Earlier", rows.filter((row) => !isTodays(row)), rows),
    box("Open failures", failures.map((failure) =>
      h("div.line-item", {},
        h("div.row-link", {}, rowParts(failure.label, [subjectOf(failure), projectOf(failure).number], h("span", {}, failure.headline, " ", verdictTag("fail")), [failure.why, failure.state === "submitted" && ". Not yet approved."])),
        retestLink(failure, rows, failure.being_retested)))),
    box("At the bench, with a connection", kit.bench.map((draft) =>
      h("div.line-item", {}, h("a.row-link", { href: draft.url }, rowParts(draft.label, [draft.subject], "", draft.note))))));
  return [
    h("h1.visually-hidden", {}, "Field"),
    changedResults((sheet) => projectOf(sheet) && nextKind(sheet) && retestLink(sheet, rows, kit.failures.some(({ uid, being_retested }) => uid === sheet.uid && being_retested))),
    !window.isSecureContext && h("p.message.warning", {}, deviceNotes(device)),
    homeScreenNote(),
    box("Needs your attention", rows.filter(({ group }) => group === "trouble").map((row) => sheetRow(row, rows))),
    h("div.first", {},
      last && h("a.btn.btn-primary.next", { href: `#new/${last.project}/${nextKind(last)}` }, `Next test on ${projectOf(last).number}`),
      todays && button(last ? "Other…" : "New test…", toStart, last ? "btn-outline-primary.to-start" : "btn-primary.next.to-start")),
    open.map(openTables),
    // Where there is one column, the day's work comes first as soon as there is any.
    h("div.home", {}, todays ? [lists, starting] : [starting, lists]),
    h("div.foot", {},
      h("p.hint", {}, `Curves and calibrations as of ${dateText(kit.fetchedAt)}. `, window.isSecureContext && deviceNotes(device)),
      button([icon("refresh-cw"), "Fetch the latest"], device.refresh)),
  ];
}
