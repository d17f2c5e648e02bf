// `make clients` checks this against the types that openapi-typescript generates. It needs no cast.
import type { components, operations } from "../../../build/clients/api";

type Schemas = components["schemas"];

export const plain: Schemas["Instance"] = { jobs: [{ durations: [30, 45] }] };

export const day: Schemas["Instance"] = {
  skills: ["repair"],
  machines: [{ id: "van", shifts: [{ until: 480 }], costs: { fixed: 50 }, capacity: { kg: 500 } }],
  jobs: [{ id: "pump", location: "A", durations: { repair: 30 }, details: { phone: "01632 960123" } }],
  network: { type: "graph", edges: [{ from: "yard", to: "A", time: 12 }] },
  depot: "yard",
  objective: { travel: 1 },
  options: { paths: true },
};

export const update: Schemas["Update"] = {
  now: 60,
  jobs: [{ id: "mast", location: "A", durations: [20], windows: [{ from: 120 }] }],
  network: { type: "euclidean" },
  amend: { jobs: [{ id: "pump", windows: null, due: 300 }], crews: [{ id: "van", max_steps: 9 }] },
  objective: { changes: 5 },
};

// @ts-expect-error: an update's jobs are typed, so a misspelt field is caught
export const mistake: Schemas["Update"] = { jobs: [{ id: "mast", duration: 20 }] };

export function check(solution: Schemas["Solution"]): Schemas["VerifyRequest"] {
  return { instance: { ...day, previous: solution }, solution };
}

export function starts(solution: Schemas["Solution"]): number[] {
  return solution.routes.flatMap((route) => route.steps.map((step) => step.start));
}

export function places(map: operations["getRoutes"]["responses"][200]["content"]["application/geo+json"]) {
  return map.features.flatMap(({ geometry }) => (geometry?.type === "Point" ? [geometry.coordinates] : []));
}
