// What the user has said of the tables, in the form of a saved reading. The service finds its tables by their
// headings, so the choices also hold for a corrected file, whatever its name.
const REPEATABLE = /^(duration|seconds|minutes|hours|(dropoff_)?(window|from|until|start_by)|delivery|pickup|skills|has_skill|available|shift|break|capacity|time|detail|ignore)$/;
let chosen = [];

const asSaved = ({ file, kind, columns }) => ({ file, kind, columns: columns.map(({ heading, given }) => ({ heading, role: given ?? undefined })) });

function savedFor(table) {
  if (!chosen.some(({ file }) => file === table.file)) chosen.push(asSaved(table));
  return chosen.find(({ file }) => file === table.file);
}

export function chooseKind(table, kind) {
  // Another table that was said to be of this kind is guessed again, so two can swap.
  chosen = chosen.filter((other) => other.file !== table.file && (other.kind !== kind || kind === "ignore"));
  chosen.push({ file: table.file, kind, columns: table.columns.map(({ heading }) => ({ heading })) });
}

/** Without a `role`, it is guessed again. */
export function chooseRole(table, position, role) {
  const saved = savedFor(table);
  const known = new Map(saved.columns.map((column, k) => [`${k} ${column.heading}`, column.role]));
  saved.columns = table.columns.map(({ heading, given }, k) => {
    const own = given ?? known.get(`${k} ${heading}`);
    return { heading, role: k === position ? role : own === role && !REPEATABLE.test(role) ? undefined : own };
  });
}

/** Follows the choices to the `tables` that the service matched them with. Those of a kind that is absent wait for it. */
export function followTables(tables) {
  const matched = tables.filter(({ kind_given: isGiven }) => isGiven);
  const waiting = chosen.filter(({ kind }) => !tables.some((table) => table.kind === kind));
  // A table that was not reached shows no roles, and keeps those that it was sent with.
  const sent = (table) => table.columns.every(({ role }) => !role) && chosen.find(({ file, kind }) => kind === table.kind && (kind !== "ignore" || file === table.file));
  chosen = [...matched.map((table) => (sent(table) ? { ...sent(table), file: table.file } : asSaved(table))), ...waiting];
}

export function useTables(tables) {
  chosen = tables;
}

/** As a file for the import, or nothing where there are no choices. */
export const chosenFiles = () => (chosen.length ? [new File([JSON.stringify({ openshop_reading: 1, tables: chosen })], "Your choices")] : []);
