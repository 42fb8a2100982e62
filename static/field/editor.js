// One sheet. Every keystroke is stored, then worked on the tablet.
import { pinOnPlan } from "../js/pin.js";
import { fillTare, followPresets, moveOnWithEnter, setOptions, showApplicable, showMessages } from "../js/worksheet.js";
import { offered, workSheet } from "./arithmetic/working.js";
import { button, h, verdictTag } from "./dom.js";
import { photoBlock, positionButton } from "./evidence.js";
import { readEntry, sectionBlock } from "./lines.js";
import { planSource } from "./plans.js";
import { change, forget, formOf, optionsOf, presetOf, projectOf, today, withHistory } from "./sheets.js";
import * as store from "./store.js";
import { troubleBox } from "./trouble.js";

function caveat({ findings, problems, stage }) {
  const warnings = findings.filter(({ level }) => level === "warning").length;
  if (stage !== "ready" || Object.keys(problems).length) return "not finished";
  return warnings ? `provisional, with ${warnings} warning${warnings > 1 ? "s" : ""}` : "provisional";
}

export function editorScreen(opened, finish) {
  let sheet = opened;
  const [kit, project, layout, options] = [store.kit(), projectOf(sheet), formOf(sheet), optionsOf(sheet)];
  const form = h("form", { id: "sheet", autocomplete: "off", novalidate: true, submit: (event) => event.preventDefault() });
  const headline = h("strong", { id: "headline", "aria-live": "polite" });
  const urgent = h("p.message");
  const given = { ...sheet.given };

  function keep(changed = {}) {
    // A GPS fix can arrive after the sheet was left, when this form no longer holds its latest entry.
    if (!form.isConnected) return;
    sheet = change(sheet, { entry: { ...sheet.entry, ...readEntry(form) }, given: { ...given }, submit: false, ...changed });
    history.replaceState(null, "", `#sheet/${sheet.uid}`);
  }

  function show() {
    const worked = workSheet(kit, project, withHistory(sheet), options, today());
    const problems = { ...sheet.trouble?.problems, ...worked.problems };
    showApplicable(form);
    for (const line of worked.lines) {
      const row = form.querySelector(`[data-line="${line.column}"]`);
      if (!row || line.hidden) continue;
      const field = form.elements[line.column];
      const found = worked.findings.filter((each) => [line.name, line.column].includes(each.line) && each.code !== "incomplete");
      if (field.matches("output")) field.value = worked.values[line.name] ?? "";
      else field.setAttribute("aria-invalid", line.column in problems);
      if (line.shape === "number" && field.matches("input")) field.placeholder = worked.values[line.name] ?? "";
      if (line.shape === "link") setOptions(field, offered(sheet, line.name, options));
      if (line.tare_of) field.dataset.unit = line.unit;
      row.querySelector(".unit").textContent = line.choices ? "" : line.symbol;
      showMessages(row.querySelector(".messages"), line.column in problems ? [{ level: "error", message: problems[line.column] }] : found);
      const isEmpty = field.matches("output") ? !field.value : line.shape === "link" && field.length < 2;
      if (line.optional && !line.when) row.hidden = isEmpty && !found.length;
      if (line.column in problems || found.some(({ level }) => level !== "note")) row.closest("details").open = true;
    }
    for (const section of form.querySelectorAll("details.sheet:has(.lines)")) section.hidden = !section.querySelector(".line:not([hidden])");
    headline.replaceChildren(...(worked.headline ? [`${worked.headline} `, verdictTag(worked.verdict) || "", h("small.hint", {}, ` ${caveat(worked)}`)] : []));
    urgent.textContent = "";
    return worked;
  }

  function submit() {
    const worked = show();
    const errors = worked.findings.filter((found) => found.level === "error");
    const [badField] = Object.keys(worked.problems);
    if (!badField && !errors.length) {
      // A failure that is retyped before it could be sent still reaches the server's history.
      const failed = worked.verdict === "fail" && { entry: JSON.stringify({ ...sheet.entry, ...readEntry(form) }), figures: `${worked.headline}, ${worked.values.verdict_why}.` };
      keep({ submit: true, failed: store.held.sheets.get(sheet.uid)?.failed || failed || null });
      return finish();
    }
    urgent.className = "message error";
    urgent.textContent = `Not ready to submit. ${worked.problems[badField] ?? errors[0].message}`;
    const field = form.elements[badField ?? worked.lines.find((line) => line.name === errors[0].line)?.column];
    field?.closest("details").setAttribute("open", "");
    field?.focus();
  }

  const deleteIt = () => confirm("Delete this sheet from the tablet?") && forget(sheet).then(finish);
  form.append(
    ...layout.sections.map((section) => sectionBlock(section, sheet.entry, section.lines.some((line) => line.name === "latitude") && positionButton(form))),
    photoBlock(sheet, () => keep({ submit: sheet.submit })),
    h("div.actions", {}, sheet.server
      ? h("a.btn.btn-link", { href: sheet.server.url, "data-online": true }, "One-point, history or discard")
      : !sheet.sending && !sheet.failed && button("Delete this sheet", deleteIt, "btn-outline-danger")),
    h("div.bar", {}, urgent, headline, button("Done for now", finish), button("Submit", submit, "btn-primary")));
  form.addEventListener("input", ({ target }) => {
    if (!target.name) return;
    fillTare(form, target, kit.tares);
    keep();
    show();
  });
  followPresets(form, "area", (area) => presetOf(sheet, area), given);
  moveOnWithEnter(form);
  show();
  pinOnPlan(form, options.plan, planSource);

  const note = sheet.message || sheet.server?.note;
  return [
    h("h1", {}, `${sheet.server?.label ?? (sheet.retest ? "Retest" : "New test")}: ${layout.name}`),
    h("p.sub", {}, `${project.number} ${project.name}`),
    sheet.trouble && troubleBox(sheet, finish),
    note && h("div.alert.alert-warning.keep-lines", {}, note),
    form,
  ];
}
