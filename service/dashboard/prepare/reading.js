// How the files were read: each table's first rows, under menus for its kind and for the roles of its columns.
import { $, make, option } from "../dom.js";
import { count } from "../words.js";
import { chooseKind, chooseRole } from "./choices.js";
import { draft } from "./draft.js";

const KINDS = { jobs: "Jobs", crews: "Crews", places: "Places or depots", travel: "Travel times", ignore: "Not used" };
const PLACE = { lat: "Latitude", lon: "Longitude", x: "x", y: "y", point: "Both coordinates" };
const WINDOW = { window: "Window", from: "From", until: "Until", start_by: "Latest start" };
const prefixed = (prefix, word, labels) =>
  Object.fromEntries(Object.entries(labels).map(([role, label]) => [prefix + role, `${word}: ${label.toLowerCase()}`]));
/** Each role's label, under its heading in the menu. */
const ROLES = {
  "Who and what": {
    id: "Name", crew: "Crew", count: "Number of crews", skill: "Skill needed", skills: "Skills", has_skill: "Has this skill",
    allowed: "Allowed crews", forbidden: "Forbidden crews", prefers: "Preferred crew", group: "Same crew for each",
  },
  Work: {
    duration: "Work", seconds: "Work, seconds", minutes: "Work, minutes", hours: "Work, hours", unit: "Unit of the work",
    work_start: "Work starts", work_end: "Work ends", setup: "Parking time", priority: "Priority, highest first",
    rank: "Priority, 1 first", penalty: "Penalty if left out", pace: "Pace", work_factor: "Factor on work time",
  },
  Where: {
    location: "Place", ...PLACE, depot: "Is a depot", start: "Starts at", end: "Ends at", ...prefixed("end_", "End", PLACE), returns: "Returns",
  },
  When: {
    date: "Date", ...WINDOW, due: "Due", shift: "Shift", available: "Is at work", days_off: "Days off", break: "Break",
    break_from: "Break from", break_by: "Break by", overtime_from: "Overtime from", max_overtime: "Most overtime",
  },
  Goods: {
    delivery: "Amount to deliver", pickup: "Amount to pick up", capacity: "Capacity", stop_type: "Pickup or drop-off", shipment: "Shipment",
    ...prefixed("dropoff_", "Drop-off", { location: "Place", ...PLACE, duration: "Work", ...WINDOW }),
  },
  "Prices and limits": {
    fixed_cost: "Cost of a route", hourly_rate: "Hourly rate", distance_rate: "Rate by distance", overtime_rate: "Overtime rate",
    max_jobs: "Most jobs", max_duration: "Longest route", max_travel: "Most driving", max_distance: "Longest distance",
  },
  Travel: {
    to: "To", time: "Travel time", time_back: "Time back", distance: "Distance", oneway: "One-way", twoway: "Two-way",
    speed: "Speed in km/h", travel_factor: "Factor on driving",
  },
  Other: { detail: "Keep as text", ignore: "Not used" },
};

draft.addEventListener("open", () => {
  const focused = document.activeElement.id;
  const scrolled = new Map([...$("tables").querySelectorAll(".scrolls")].map((box) => [box.ariaLabel, box.scrollLeft]));
  $("reading").hidden = !draft.tables.length;
  $("tables").replaceChildren(...draft.tables.map(showTable));
  for (const box of $("tables").querySelectorAll(".scrolls")) box.scrollLeft = scrolled.get(box.ariaLabel) ?? 0;
  const warnings = draft.instance?.warnings ?? [];
  $("doubts").hidden = !warnings.length;
  $("doubts").querySelector("ul").replaceChildren(...warnings.map((warning) => make("li", {}, inPageWords(warning))));
  if (focused) $(focused)?.focus();
});

/** The service names its options, which are menus here. */
export const inPageWords = (sentence) =>
  sentence
    .replace(/in the option columns(: .*)?\.$/, "in its menu below.")
    .replace(/[Tt]he option kinds/, "the table’s menu below")
    .replace("in the option plain_times", "under “Add an option”")
    .replace("give the option aim as cost", "choose it in the settings");

function showTable(table, number) {
  const { file, kind, columns, roles, row_count: rows } = table;
  const kinds = Object.entries(KINDS).map(([one, label]) => option(one, label, one === kind));
  const onchange = guarded(kind ?? "", (chosen) => chooseKind(table, chosen));
  const kindMenu = make("select", { id: `kind-${number}`, ariaLabel: `${file} holds`, onchange }, ...(kind ? [] : [option("", "Not read yet")]), ...kinds);
  const title = make("div", { className: "bar" }, kindMenu, make("h3", {}, file), make("span", { className: "muted" }, count(rows, "row")));
  const classOf = ({ role, doubt }) => (doubt ? "doubted" : role === "ignore" || kind === "ignore" ? "unused" : "");
  const line = (tag, content) =>
    make("tr", {}, ...columns.map((column, k) => make(tag, { className: classOf(column), title: column.doubt ?? "" }, ...content(column, k))));
  const headings = line("th", ({ heading, doubt }) => [heading, ...(doubt ? [make("small", {}, " ⚠ check")] : [])]);
  const menus = roles.length ? [line("td", (_, k) => [roleMenu(table, number, k)])] : [];
  const lines = (columns[0]?.cells ?? []).slice(0, kind === "ignore" ? 1 : undefined).map((_, k) => line("td", ({ cells }) => [cells[k]]));
  const sheet = make("table", {}, make("thead", {}, headings, ...menus), make("tbody", {}, ...lines));
  return make("div", {}, title, make("div", { className: "scrolls", tabIndex: 0, role: "group", ariaLabel: `First rows of ${file}` }, sheet));
}

/** "Left out" is a guess, which is warned of. "Not used" is the user's word. */
function roleMenu(table, number, position) {
  const { heading, role, unit, given } = table.columns[position];
  const inUnit = role === "duration" && table.roles.includes(unit) ? unit : role;
  const shown = role === "ignore" && given !== "ignore" ? "" : (inUnit ?? "");
  const groups = Object.entries(ROLES).flatMap(([label, labels]) => {
    const options = Object.keys(labels).filter((one) => table.roles.includes(one)).map((one) => option(one, labels[one], one === shown));
    return options.length ? [make("optgroup", { label }, ...options)] : [];
  });
  const guess = option("", shown ? "Guess again" : role ? "Left out" : "Not read yet", !shown);
  const onchange = guarded(shown, (chosen) => chooseRole(table, position, chosen || undefined));
  const properties = { id: `role-${number}-${position}`, ariaLabel: `Meaning of ${heading}`, className: given && shown ? "chosen" : "", onchange };
  return make("select", properties, ...(shown && !given ? [] : [guess]), ...groups);
}

/** A change that goes through bubbles up, and the files are read again. */
const guarded = (shown, choose) => (event) => {
  if (draft.mayReadAgain()) return choose(event.target.value);
  event.target.value = shown;
  event.stopPropagation();
};
