// What a sheet rests on: the kit's curves and calibrations, and those made on this tablet since the kit was fetched.
import { workBench } from "./arithmetic/bench.js";
import { onePointMold, optionsIn, workSheet } from "./arithmetic/working.js";
import { dateText } from "./dates.js";
import { formOf, isTest, linkTo, nameOf, onePointOf, projectOf, subjectOf, today } from "./sheets.js";
import * as store from "./store.js";

const isNew = (sheet) => store.hasNews(sheet) || sheet.sentAt >= store.kit().fetchedAt;
const ownSheets = () => [...store.held.sheets.values()].filter(isNew).sort(store.byTime);
const isSubmitted = (sheet) => sheet.submit || (!store.hasNews(sheet) && ["submitted", "approved"].includes(sheet.server?.state));
const warning = (code, message, line) => ({ code, level: "warning", message, line });

/** Those of one item that the kit does not have, oldest first. A failed one counts though it is not submitted. */
export function ownChecks(kind, item, before = null) {
  const made = ownSheets().filter((each) => each.kind === kind && each.asked?.item === item && !(before && each.begunAt >= before.begunAt));
  return made.map((sheet) => ({ sheet, ...work(sheet) })).filter(({ sheet, failed, stage }) => isSubmitted(sheet) || (failed && stage === "ready"));
}

function withOwnChecks(option, line, day) {
  for (const [kind, without] of Object.entries(option.without ?? {})) {
    const { daily, name } = store.kit().check_forms?.[kind] ?? {};
    const own = name && ownChecks(kind, option.key).findLast(({ sheet }) => (daily ? sheet.entry.tested_on === day : sheet.entry.tested_on <= day));
    if (!own && !(daily && day !== store.kit().daily_checks[0]?.day)) continue;
    const found = !own ? [warning("no-valid-calibration", `This tablet knows of no ${name.toLowerCase()} for ${dateText(day)}. Enter one under Today's checks.`, line)]
      : own.failed ? [warning("out-of-tolerance", `Its last ${name.toLowerCase()} was out of tolerance. Repeat it.`, line)] : [];
    option = { ...option, ...without, readings: { ...without.readings, ...own?.figures }, findings: [...without.findings, ...found] };
  }
  return option;
}

function ownCurve(curve) {
  const [form, worked] = [formOf(curve), work(curve)];
  const option = { key: linkTo(curve), uid: curve.uid, label: `${nameOf(curve)} · ${subjectOf(curve)}`, effort: form.effort, findings: [], readings: { curve_mold_mm: worked.moldMm } };
  if (!form.one_point) option.sample = chosenIn(optionsOf(curve).logged_sample, curve.entry.logged_sample)?.uid ?? null;
  if (!form.one_point || worked.points.length > 0 && !worked.highest) return { ...option, pending: "This curve is new, so the result is calculated after sync." };
  if (!worked.highest) return { ...option, findings: [{ code: "no-curve", level: "error", message: "Its one-point has no finished run yet.", line: "curve" }] };
  return { ...option, readings: { ...option.readings, ...worked.highest, own_one_point: true, curve_number: "One-point" } };
}

function ownChoices(sheet, name, known) {
  const isUnknown = (each) => isSubmitted(each) && !known.some(({ uid }) => uid === each.uid);
  if (name === "logged_sample") {
    const samples = ownSheets().filter((each) => each.project === sheet.project && each.kind === "sample" && isUnknown(each));
    return samples.map((each) => ({ key: linkTo(each), uid: each.uid, label: `${nameOf(each)} · ${subjectOf(each)}` }));
  }
  if (name === "curve") {
    const curves = ownSheets().filter((each) => each.project === sheet.project && formOf(each)?.family === "curve" && !formOf(each).one_point && isUnknown(each));
    const point = onePointOf(sheet);
    return [...(point && formOf(point) && (isNew(point) || !known.some(({ uid }) => uid === point.uid)) ? [point] : []), ...curves].map(ownCurve);
  }
  return ownSheets().filter((each) => formOf(each)?.is_choice && isTest(formOf(sheet)) && formOf(each).item_type === name && isUnknown(each)).map((each) => {
    const bag = formOf(each).options.partner.find(({ key }) => key === each.entry.partner)?.label;
    const label = `${subjectOf(each)} with ${bag}, calibrated ${dateText(each.entry.tested_on)}`;
    return { key: linkTo(each), uid: each.uid, label, findings: [], madeAt: each.begunAt, pending: "This calibration is new, so the result is calculated after sync." };
  });
}

/** The choice that a key or a link names. */
export const chosenIn = (options, value) => options?.find(({ key, uid, pk }) => value && [key, pk, `uid:${uid}`].includes(value));

/**
 * What each link line may choose from. What is chosen goes by the name that the entry has for it. Any other record goes by
 * its uid, since a restored server may give its key to another.
 */
export function optionsOf(sheet) {
  const form = formOf(sheet);
  const known = isTest(form) ? optionsIn(store.kit(), projectOf(sheet), sheet.kind) : { ...form.options, logged_sample: (!form.one_point && projectOf(sheet)?.samples) || [] };
  const own = isTest(form) && sheet.server?.own_curve;
  if (own && !known.curve.some(({ key }) => key === own.key)) known.curve = [own, ...known.curve];
  return Object.fromEntries(Object.entries(known).map(([name, options]) => {
    const made = ownChoices(sheet, name, options);
    const chosen = chosenIn(options, sheet.entry[name]);
    const all = [...made, ...options.filter((option) => !made.some(({ uid }) => uid === option.uid))];
    const named = (option) => (option.uid ? { ...option, pk: option.key, key: option.uid === chosen?.uid ? sheet.entry[name] : linkTo(option) } : option);
    return [name, all.map((option) => withOwnChecks(named(option), name, sheet.entry.tested_on))];
  }));
}

/** As `StandardCount.baseline`: each day's first passing count, and its own day's only where the baseline began that day. */
function earlierCounts(sheet, { readings, daily_counts }) {
  if (!readings.earlier_density_counts) return readings;
  // An earlier release's kit gives its counts no days.
  let counts = daily_counts ?? readings.earlier_density_counts.map((density_count, at) => ({ day: "", density_count, moisture_count: readings.earlier_moisture_counts[at] }));
  const day = sheet.entry.tested_on;
  for (const { figures, failed, sheet: { entry } } of ownChecks(sheet.kind, sheet.asked?.item, sheet)) {
    if (failed || entry.tested_on > day) continue;
    if (entry.new_baseline_reason) counts = [];
    if (!counts.some((each) => each.day === entry.tested_on)) counts = [...counts, { day: entry.tested_on, ...figures }];
  }
  const before = counts.filter((each) => each.day < day).sort((one, other) => one.day.localeCompare(other.day));
  const baseline = before.length ? before : counts.filter((each) => each.day === day);
  return { ...readings, earlier_density_counts: baseline.map((each) => each.density_count), earlier_moisture_counts: baseline.map((each) => each.moisture_count) };
}

/** Whether two entries make the same choice on each of these link lines, by whichever name. */
export const sameChoices = (names, one, other, options) =>
  names.every((name) => (chosenIn(options[name], one[name]) ?? one[name] ?? "") === (chosenIn(options[name], other[name]) ?? other[name] ?? ""));

/** The test before this one, and the failures that it would close, each with the corrections that it took. */
function othersOf(sheet, options) {
  const [kit, project] = [store.kit(), projectOf(sheet)];
  const described = (each) => ({ label: nameOf(each), ...workSheet(kit, project, each, optionsOf(each)) });
  const isLive = (each) => !["discarded", "void", "superseded"].includes(each.server?.state);
  const earlier = store.sheets().filter((each) => each.project === sheet.project && each.begunAt < sheet.begunAt && isLive(each) && isTest(formOf(each)));
  const shared = (formOf(sheet).corrections ?? []).flatMap((each) => each.asked_again_by);
  const isOfItsSeries = ({ kind, entry }) => kind === sheet.kind && entry.tested_on === sheet.entry.tested_on && sameChoices(shared, entry, sheet.entry, options);
  const series = shared.length > 0 ? earlier.filter(isOfItsSeries) : [];
  const before = series.length > 0 ? described(series.at(-1)) : null;
  for (const { name, answer } of before ? formOf(sheet).corrections.filter((each) => each.carried && !before.taken[each.name]) : []) {
    const had = series.findLast(({ entry }) => entry[answer]);
    const given = had && described(had).taken[name];
    if (given) Object.assign(before, { label: "an earlier test of its day", taken: { ...before.taken, [name]: given } });
  }
  const firstOf = (uid) => (store.held.sheets.get(uid)?.retest ? firstOf(store.held.sheets.get(uid).retest) : uid);
  const first = sheet.retest && firstOf(sheet.retest);
  const failures = first ? earlier.filter((each) => firstOf(each.uid) === first).reverse().map(described).filter(({ verdict }) => verdict === "fail") : [];
  const listed = first && !store.held.sheets.has(first) && kit.failures.find(({ uid }) => uid === first);
  const taken = listed?.corrections ?? sheet.server?.retested_corrections;
  return { before, failures: taken ? [...failures, { label: listed?.label ?? "the test that failed", taken }] : failures };
}

/** A sheet's provisional results. */
export function work(sheet, options = optionsOf(sheet)) {
  const [kit, project, form] = [store.kit(), projectOf(sheet), formOf(sheet)];
  if (isTest(form)) {
    const failed = sheet.retest && (store.held.sheets.get(sheet.retest) ?? kit.failures.find(({ uid }) => uid === sheet.retest));
    const then = failed?.entry ?? sheet.server?.retested;
    const retested = then && { ...then, curve: chosenIn(options.curve, then.curve)?.key ?? then.curve };
    return workSheet(kit, project, { ...sheet, retested, others: () => othersOf(sheet, options), failedAs: sheet.failed?.figures ?? sheet.server?.failed_as }, options, today());
  }
  const [item, served] = [form.items?.find(({ key }) => key === sheet.asked?.item), store.held.sheets.get(sheet.asked?.test)];
  const given = { ...(item && earlierCounts(sheet, item)), ...(served && { needed_mold_mm: onePointMold(served), earliest: served.entry.tested_on }) };
  return workBench(kit, project, { ...form, options }, sheet, given, today());
}
