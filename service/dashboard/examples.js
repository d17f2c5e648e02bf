// Made-up instances, the same on every visit.

function generator(seed) {
  return (low, high) => {
    seed = (seed * 48271) % 2147483647;
    return low + (seed % (high - low + 1));
  };
}

const SITES = ["Bakery", "School", "Clinic", "Mill", "Library", "Station", "Market", "Harbour", "Chapel", "Theatre", "Stadium", "Brewery", "Museum", "Hotel"];

/** A crooked grid of streets, some of them one-way. */
function town(seed, crews, skipping) {
  const random = generator(seed);
  const [columns, rows] = [13, 9];
  const names = new Map([[58, "Yard"]]);
  while (names.size <= SITES.length) {
    const junction = random(0, columns * rows - 1);
    if (![0, 1, -1].some((step) => names.has(junction + step))) names.set(junction, SITES[names.size - 1]);
  }
  const id = (junction) => names.get(junction) ?? junction;
  const locations = Array.from({ length: columns * rows }, (_, k) => ({
    id: id(k),
    lat: (520000 + 60 * Math.floor(k / columns) + random(-14, 14)) / 1e4,
    lon: (100000 + 100 * (k % columns) + random(-22, 22)) / 1e4,
  }));
  const edges = [];
  const street = (from, to, oneWay) => {
    const time = random(2, 4);
    edges.push({ from: id(from), to: id(to), time }, ...(oneWay ? [] : [{ from: id(to), to: id(from), time }]));
  };
  locations.forEach((_, k) => {
    if (k % columns) street(k - 1, k, Math.floor(k / columns) % 4 === 2);
    const onRim = [0, columns - 1].includes(k % columns);
    if (k >= columns && (onRim || random(0, 3))) street(k - columns, k, false);
  });
  const duration = (crew) => (skipping && crew && !random(0, 2) ? null : 5 * random(2, 6));
  return {
    time_unit: "minutes",
    machines: crews.map((crew) => ({ id: crew })),
    jobs: SITES.map((site) => ({ id: site, location: site, durations: crews.map((_, crew) => duration(crew)) })),
    locations,
    network: { type: "graph", directed: true, edges },
  };
}

function field(seed, size) {
  const random = generator(seed);
  const locations = Array.from({ length: size }, (_, k) => ({ id: `Meter ${k + 1}`, x: random(0, 9000), y: random(0, 5500) }));
  return {
    time_unit: "minutes",
    machines: [{ id: "Reader" }, { id: "Fitter" }],
    jobs: locations.map(({ id }) => ({ id, location: id, durations: [random(1, 6), random(1, 6)] })),
    locations,
    network: { type: "euclidean", speed: 250 },
  };
}

const morning = () => `${new Date(Date.now() + 864e5).toISOString().slice(0, 10)}T08:00:00Z`;

export const EXAMPLES = {
  "Two crews in a town": () => ({ name: "Two crews in a town", ...town(11, ["Survey", "Repair"]), start_time: morning() }),
  "Three trades from one yard": () => ({
    name: "Three trades from one yard",
    ...town(23, ["Electrician", "Plumber", "Painter"], true),
    depot: "Yard",
    start_time: morning(),
  }),
  "500 water meters": () => ({ name: "500 water meters", ...field(5, 500) }),
  "A batch of 200 districts": () => ({
    instances: Array.from({ length: 200 }, (_, k) => ({ name: `District ${k + 1}`, ...field(k + 1, 40) })),
  }),
};
