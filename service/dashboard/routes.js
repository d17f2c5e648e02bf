// A solution's routes as the pictures show them: a row and a colour for each machine, with all its shifts.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"];

export const colour = (machine) => COLOURS[machine] ?? `hsl(${(machine * 137.5) % 360} 62% ${34 + 10 * (machine % 3)}%)`;

/** Solutions of format 1 lack the fields of a working day. */
export function withDefaults(solution) {
  const { depot, makespan } = solution;
  const plain = { shift: 0, departure: 0, start_location: depot, end_location: depot, breaks: [] };
  return { cost: makespan, unassigned: [], ...solution, routes: solution.routes.map((route) => ({ ...plain, ...route })) };
}

/** Each `{id, routes, steps}`, without its idle routes. */
export function crewsOf(solution) {
  const crews = new Map(solution.routes.map(({ machine }) => [machine, []]));
  for (const route of solution.routes) if (route.steps.length) crews.get(route.machine).push(route);
  return [...crews].map(([id, routes]) => ({ id, routes, steps: routes.flatMap(({ steps }) => steps) }));
}
