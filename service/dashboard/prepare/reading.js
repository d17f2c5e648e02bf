// How the files were read: each table's first rows, under a menu of what each column could be.
import { $, make, option, row } from "../dom.js";
import { count } from "../words.js";
import { draft } from "./draft.js";

const ROLES = {
  id: "Job’s name", location: "Place", lat: "Latitude", lon: "Longitude", x: "x", y: "y", point: "Both coordinates",
  duration: "Work", seconds: "Work, seconds", minutes: "Work, minutes", hours: "Work, hours", skill: "Skill",
  unit: "Unit", crew: "Crew", date: "Date", window: "Window", from: "From", until: "Until", start_by: "Latest start",
  due: "Due", penalty: "Penalty", skills: "Skills", start: "Starts at", end: "Ends at", shift: "Shift", break: "Break",
  break_from: "Break from", break_by: "Break by", to: "To", time: "Travel time", time_back: "Time back",
  oneway: "One-way", twoway: "Two-way", ignore: "Not used",
};
const REPEATABLE = ["duration", "seconds", "minutes", "hours", "window", "skills", "time", "ignore"];
let choices = [];

/** As parts of the import's option `columns`. */
export const chosenRoles = () => choices.map(({ role, name }) => `${role}=${name}`);

/** But for those in the files that are `kept`. A workbook's table has its sheet after the file's name. */
export function forgetRoles(kept) {
  choices = choices.filter(({ file }) => kept.some(({ name }) => file === name || file.startsWith(`${name}, `)));
}

draft.addEventListener("open", () => {
  const focused = document.activeElement.id;
  $("reading").hidden = !draft.tables.length;
  $("tables").replaceChildren(...draft.tables.map(showTable));
  const warnings = draft.instance?.warnings ?? [];
  $("doubts").hidden = !warnings.length;
  $("doubts").lastElementChild.replaceChildren(...warnings.map((warning) => make("li", {}, warning)));
  if (focused) $(focused)?.focus();
});

function showTable(table, number) {
  const { file, columns, row_count: rows } = table;
  const head = make("thead", {}, row("th", ...columns.map(({ heading }) => heading)), row("td", ...columns.map((_, k) => menu(table, number, k))));
  const lines = (columns[0]?.cells ?? []).map((_, k) =>
    make("tr", {}, ...columns.map(({ cells, role }) => make("td", { className: role === "ignore" ? "unused" : "" }, cells[k]))),
  );
  return make(
    "div", {},
    make("p", { className: "muted" }, `${file}: ${count(rows, "row")}`),
    make("div", { className: "scrolls" }, make("table", {}, head, make("tbody", {}, ...lines))),
  );
}

function menu({ file, roles, columns }, number, position) {
  const { heading, role, unit } = columns[position];
  // The option's own syntax has commas and equals signs, so such a heading goes by its position.
  const isPlain = !/[,=]/.test(heading) && columns.filter((other) => other.heading === heading).length === 1;
  const names = [...(isPlain ? [heading] : []), `#${position + 1}`];
  const isThis = (choice) => choice.file === file && choice.position === position;
  const shown = role === "duration" && roles.includes(unit) ? unit : (role ?? choices.find(isThis)?.role ?? "");
  const offered = roles.includes(shown) ? roles : [shown, ...roles];
  const options = offered.map((one) => option(one, ROLES[one] ?? (one || "Not read yet"), one === shown));
  const onchange = (event) => {
    const { value } = event.target;
    const name = names.find((one) => !alsoChanged(file, one, value).length) ?? names[0];
    const others = alsoChanged(file, name, value);
    if ((others.length && !confirm(`This also changes ${others.join(" and ")}. Go on?`)) || !draft.mayReadAgain()) {
      event.target.value = shown;
      return event.stopPropagation();
    }
    const isRival = (choice) => choice.file === file && choice.role === value && !REPEATABLE.includes(value);
    choices = [...choices.filter((choice) => !isThis(choice) && !isRival(choice)), ...(value ? [{ file, position, name, role: value }] : [])];
  };
  return make("select", { id: `role-${number}-${position}`, ariaLabel: `Meaning of ${heading}`, onchange }, ...options);
}

/** The option names no table, so it holds for each one that has such a column and such a role. */
function alsoChanged(file, name, role) {
  const plain = (heading) => heading.toLowerCase().replace(/\(.*\)|[^\p{L}\p{N}]/gu, "");
  const isNamed = ({ heading }, k) => (name.startsWith("#") ? name === `#${k + 1}` : plain(heading) === plain(name));
  return draft.tables.filter((table) => table.file !== file && table.roles.includes(role)).flatMap((table) => {
    const column = table.columns.find(isNamed);
    return column && column.role !== role ? [`“${column.heading}” in ${table.file}`] : [];
  });
}
