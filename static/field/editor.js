// One sheet. Every keystroke is stored, then calculated on the tablet.
import { keepClearOfBar } from "../js/clear-of-bar.js";
import { followLots } from "../js/lots.js";
import { pinOnPlan } from "../js/pin.js";
import { addRowsOnTap, addSignKeys, askAgain, fillTare, followPresets, moveOnWithEnter, showMessages } from "../js/worksheet.js";
import { onePointMold } from "./arithmetic/working.js";
import { optionsOf, work } from "./basis.js";
import { button, h, set } from "./dom.js";
import { photoBlock, positionButton } from "./evidence.js";
import { addMenu, changedIn, lineRow, readEntry, rowField, sectionBlock } from "./lines.js";
import { countLine, showCount } from "./lot-count.js";
import { earlierPins } from "./lot-tests.js";
import { followPeak } from "./peak.js";
import { planSource } from "./plans.js";
import { pointsPlot } from "./plot.js";
import { shownFor } from "./results.js";
import { carriedBlock, gridBlock, lacksCarried, partsOf } from "./routine.js";
import { forget, formOf, isTest, linesOf, linkTo, nameOf, onePointOf, projectOf, subjectOf, tickedIn } from "./sheets.js";
import { errorsIn, failureNote, resultParts, showLines, warningsIn } from "./showing.js";
import { notCarriedNotes, presetOf, startSheet } from "./starting.js";
import * as store from "./store.js";
import { troubleBox } from "./trouble.js";
import { change } from "./typing.js";

const TALL = "(min-height: 1000px)";

/** What marks a sheet for submission. A failure that is retyped before it could be sent still reaches the server's history. */
export function queued(sheet, worked) {
  const figures = worked.verdict === "fail" ? `${worked.headline}, ${worked.values.verdict_why}.` : worked.failed && `${worked.detail}.`;
  return { submit: true, shown: shownFor(sheet, worked), failed: sheet.failed || (figures && { entry: JSON.stringify(sheet.entry), figures }) || null };
}

export function editorScreen(opened, finish) {
  let sheet = opened;
  const [project, layout] = [projectOf(sheet), formOf(sheet)];
  const isRoutine = isTest(layout) || Boolean(layout.items && !layout.rows);
  const form = h(isRoutine ? "form.routine" : "form", { id: "sheet", autocomplete: "off", novalidate: true, submit: (event) => event.preventDefault() });
  const [title, result, messages, plot] = [h("span"), h("div.result", { "aria-live": "polite" }), h("div.messages", { "aria-live": "polite" }), h("div")];
  const [given, parts] = [{ ...sheet.given }, isRoutine && partsOf(layout)];
  const withPeak = followPeak(form, show);
  const count = countLine();
  let typed = sheet.entry;

  function keep(more = {}) {
    // A GPS fix can arrive after the sheet was left, when this form no longer holds its latest entry.
    if (!form.isConnected) return;
    const now = readEntry(form);
    sheet = change(sheet, changedIn(now, typed), { given: { ...given }, submit: false, ...more });
    typed = now;
    history.replaceState(null, "", `#sheet/${sheet.uid}`);
  }

  function show() {
    const options = optionsOf(sheet);
    const worked = withPeak(sheet, work(sheet, options));
    showMessages(messages, showLines(form, sheet, { ...worked, problems: { ...sheet.trouble?.problems, ...worked.problems } }, options));
    result.replaceChildren(...resultParts(worked));
    result.parentElement.dataset.verdict = worked.failed || worked.verdict === "fail" ? "fail" : warningsIn(worked) ? "warned" : worked.isJudged ? "pass" : worked.verdict;
    if (worked.points) plot.replaceChildren(worked.points.length ? pointsPlot(worked.points) : "");
    if (isTest(layout)) showCount(count, projectOf(sheet) ?? project, sheet);
    set(title, "textContent", nameOf(sheet));
    return worked;
  }

  function submit() {
    keep();
    const worked = show();
    const [fault] = errorsIn(worked);
    if (!fault) {
      keep(queued(sheet, worked));
      return finish();
    }
    showMessages(messages, [{ level: "error", message: `Not ready to submit. ${fault}` }]);
    const first = worked.findings.find(({ level }) => level === "error");
    const line = worked.lines.find(({ name }) => name === first?.line);
    const field = form.elements[Object.keys(worked.problems)[0] ?? (line?.per_row ? rowField(layout.rows, first.row ?? 1, line) : line?.column)];
    field?.closest("details")?.setAttribute("open", "");
    field?.focus();
  }

  function toOnePoint(kind) {
    keep();
    let point = onePointOf(sheet);
    if (!point) {
      point = change(startSheet(sheet.project, kind, { asked: { test: sheet.uid } }), {});
      change(sheet, { curve: linkTo(point) });
    }
    location.assign(point.server && point.server.state !== "draft" ? `#sheet/${sheet.uid}` : `#sheet/${point.uid}`);
  }

  const section = (each) => sectionBlock(each, sheet.entry, layout.rows, each.lines.some(({ name }) => name === "latitude") && positionButton(form));
  const pinLines = linesOf(layout).filter((line) => line.hidden).map((line) => lineRow(line, sheet.entry));
  const pinBlock = parts && pinLines.length > 0 && h("details.sheet.fold.pin-block", { open: matchMedia(TALL).matches }, h("summary", {}, "Place it on the plan"), pinLines);
  const [pointKind] = (onePointMold(sheet) && tickedIn(project, project.other_forms ?? {}).find(([, each]) => each.one_point)) || [];
  const isUsed = () => store.sheets().some((each) => each.asked?.test === sheet.uid || each.retest === sheet.uid);
  const deleteIt = () => (isUsed() ? alert("Its one-point or its retest needs it. Delete that first.") : confirm("Delete this sheet from the tablet?") && forget(sheet).then(finish));
  form.append(h("div", {},
    parts ? [carriedBlock(parts.carried, sheet.entry), gridBlock(parts.place, sheet.entry), gridBlock(parts.readings, sheet.entry), pinBlock] : [],
    (parts ? parts.rare : layout.sections).flatMap((each, index, all) => [section(each), index === all.findLastIndex(({ lines }) => lines.some((line) => line.per_row)) && plot]),
    h("div.extras", {},
      addMenu(),
      pointKind && button(onePointOf(sheet) ? "Open its one-point" : "Start a one-point", () => toOnePoint(pointKind)),
      photoBlock(sheet, () => keep({ submit: sheet.submit }))),
    parts && h("div.calculated", {}, parts.calculated.map(section)),
    h("div.actions", {}, sheet.server
      ? h("a.btn.btn-link", { href: sheet.server.url, "data-online": true }, "History, or discard")
      : !sheet.sending && !sheet.failed && button("Delete this sheet", deleteIt, "btn-outline-danger"))),
  h("div.bar", {}, messages, result, button("Done for now", finish), button("Submit", submit, "btn-primary")));
  if (isTest(layout)) form.querySelector('[data-line="station"]').before(count);
  form.addEventListener("input", ({ target }) => {
    if (!target.name) return;
    fillTare(form, target, store.kit().tares);
    keep();
    show();
  });
  if (isTest(layout)) followPresets(form, "area", (area) => presetOf(sheet, area), given);
  for (const behaviour of [moveOnWithEnter, addRowsOnTap, addSignKeys]) behaviour(form);
  const worked = show();
  askAgain(form, layout, given);
  if (parts && lacksCarried(parts.carried, worked, sheet.entry)) form.querySelector(".carried-over").open = true;
  const lots = project?.lots ?? [];
  followLots(form, lots);
  pinOnPlan(form, optionsOf(sheet).plan, planSource, { lots, earlier: () => earlierPins(projectOf(sheet) ?? project, sheet) });
  keepClearOfBar(form);

  const note = sheet.message || sheet.server?.note;
  const failed = store.held.sheets.get(sheet.retest) ?? store.kit().failures.find(({ uid }) => uid === sheet.retest);
  const failedAs = failed?.server?.label ?? failed?.label ?? failed?.entry.field_number;
  const about = [sheet.retest && (failedAs ? `Retest of ${failedAs}` : "Retest"), (sheet.server || sheet.entry.field_number) && layout.name, layout.items && subjectOf(sheet), sheet.asked?.test && subjectOf(sheet), project?.number];
  return [
    h("h1.sheet-title", {}, title, h("small", {}, about.filter(Boolean).join(" · "))),
    sheet.trouble && troubleBox(sheet, finish),
    note && h("div.alert.alert-warning.keep-lines", {}, !sheet.message && sheet.server.stage === "returned" && h("strong", {}, "Returned: "), note),
    notCarriedNotes(sheet),
    failureNote([worked]),
    form,
  ];
}
