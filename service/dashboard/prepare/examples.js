// Made-up days, the same on every visit but for their date.
import { DAY, isoText, localMoment } from "../clock.js";

function generator(seed) {
  return (low, high) => {
    seed = (seed * 48271) % 2147483647;
    return low + (seed % (high - low + 1));
  };
}

const SITES = ["Bakery", "School", "Clinic", "Mill", "Library", "Station", "Market", "Harbour", "Chapel", "Theatre", "Stadium", "Brewery", "Museum", "Hotel"];
const SURNAMES = "Albers Behr Claasen Demir Ebert Falk Groth Hahn Ilic Jansen Kaya Lorenz Moll Nowak Otte Pohl Quast Roth Sommer Thiel Ulrich Voss".split(" ");

/** A crooked grid of streets, some of them one-way. */
function town(random) {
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
  return { time_unit: "minutes", locations, network: { type: "graph", directed: true, edges } };
}

/** Places strewn over the east of Hamburg, within so many kilometres of its middle. */
function city(random, names, reach) {
  const near = (middle, perKilometre) => Number((middle + (random(-1000, 1000) / 1000) * reach * perKilometre).toFixed(4));
  const locations = names.map((id) => ({ id, lat: near(53.6, 0.007), lon: near(10.06, 0.015) }));
  return { time_unit: "minutes", locations, network: { type: "haversine", speed_kmh: 22 } };
}

const numbered = (name, size) => Array.from({ length: size }, (_, k) => `${name} ${k + 1}`);

const lunch = (from) => [{ duration: 30, from, start_by: from + 90 }];

/** On the next day, or the next Monday. */
function morning(hour, onMonday) {
  const ahead = onMonday ? 8 - (new Date().getUTCDay() || 7) : 1;
  return localMoment(`${isoText(Date.now() + ahead * DAY).slice(0, 10)}T0${hour}:00:00`);
}

/** Its telephone numbers are from a range that is kept free for fiction. */
function heatingFirm() {
  const random = generator(41);
  const pick = (words) => words[random(0, words.length - 1)];
  const streets = ["Alder Way", "Beech Road", "Canal Street", "Dyke Lane", "Elm Close", "Ferry Road", "Glebe Walk", "Heath Drive", "Mill Lane", "Pond Street"];
  const customers = [...SITES, ...SURNAMES, ...SURNAMES.map((name) => `${name} & Co`), "Gym", "Nursery"];
  const notes = ["Key at the neighbour’s", "Boiler is in the loft", "Ring twice", "Mind the dog", "Park in the yard"];
  const job = (id, k) => {
    const from = 120 * random(0, 2);
    return {
      id, location: id, durations: { [k % 4 ? "service" : "gas"]: 5 * random(6, 12) },
      ...(k % 2 === 0 && { windows: [{ from, start_by: from + 120 }] }), ...(k < 3 && { priority: 1 }),
      details: { address: `${random(1, 90)} ${pick(streets)}`, phone: `040 66969 ${100 + k}`, ...(k % 3 === 0 && { note: pick(notes) }) },
    };
  };
  const technician = (id, k) => ({
    id, skills: k < 3 ? ["service", "gas"] : ["service"], shifts: [{ until: 540, overtime_from: 480, breaks: lunch(210) }],
    costs: { per_time: k < 3 ? 0.7 : 0.6, per_distance: 0.4, per_overtime: 0.3 }, details: { phone: `040 66969 ${900 + k}` },
  });
  return {
    ...city(random, ["Workshop", ...customers], 6), start_time: morning(8), depot: "Workshop", skills: ["service", "gas"],
    machines: ["Ada", "Ben", "Cem", "Dora", "Emil", "Fay", "Gus"].map(technician), jobs: customers.map(job), options: { time_limit: 2 },
  };
}

function utility() {
  const random = generator(23);
  const rules = {
    School: { windows: [{ from: 60, end_by: 240 }] }, Bakery: { windows: [{ from: 270 }] }, Clinic: { due: 60 },
    Hotel: { windows: [{ from: 180, end_by: 420 }] },
  };
  const shifts = [{ until: 540, breaks: lunch(210) }];
  return {
    ...town(random), start_time: morning(8), depot: "Yard", skills: ["survey", "repair"], order: ["survey", "repair"],
    machines: [{ id: "Surveyor", skills: ["survey"], shifts }, ...numbered("Van", 2).map((id) => ({ id, skills: ["repair"], shifts }))],
    jobs: SITES.map((id) => ({ id, location: id, durations: { survey: 5 * random(2, 4), repair: 5 * random(5, 12) }, ...rules[id] })),
  };
}

function homeCare() {
  const random = generator(7);
  const patients = SURNAMES.map((name, k) => `${k % 2 ? "Mr" : "Ms"} ${name}`);
  const carers = { Ada: ["nursing", "care"], Ben: ["nursing", "care"], Cem: ["care", "lifting"], Dora: ["care", "lifting"] };
  const jobs = patients.map((id, k) => {
    const from = 30 * random(0, 8);
    const durations = k % 5 ? { [k % 3 ? "care" : "nursing"]: 5 * random(4, 9) } : { nursing: 30, lifting: 30 };
    return { id, location: id, durations, windows: [{ from }], due: from + 60, ...(k % 5 === 0 && { exclusive: false }) };
  });
  const together = ({ id: job }) => ({ first: { job, skill: "nursing" }, then: { job, skill: "lifting" }, after: "start", max_gap: 0 });
  return {
    ...city(random, ["Office", ...patients], 4), start_time: morning(7), depot: "Office", skills: ["nursing", "care", "lifting"],
    machines: Object.entries(carers).map(([id, skills]) => ({ id, skills, shifts: [{ until: 480 }] })),
    jobs, links: jobs.filter((job) => job.exclusive === false).map(together), objective: { makespan: 0, travel: 1 },
  };
}

function week() {
  const [random, flats, skills] = [generator(3), numbered("Flat", 16), ["wiring", "plaster", "paint"]];
  const shifts = [0, 1, 2, 3, 4].map((day) => ({ from: 1440 * day, until: 1440 * day + 510, breaks: lunch(1440 * day + 210) }));
  const dries = (job) => ({ first: { job, skill: "plaster" }, then: { job, skill: "paint" }, min_gap: 720 });
  return {
    ...city(random, ["Workshop", ...flats], 6), start_time: morning(8, true), depot: "Workshop", skills, order: skills,
    machines: ["Electrician", "Plasterer", "Painter"].map((id, k) => ({ id, skills: [skills[k]], shifts })),
    jobs: flats.map((id) => ({ id, location: id, durations: skills.map(() => 15 * random(3, 8)) })),
    links: flats.map(dries),
  };
}

function thesis() {
  const random = generator(11);
  return {
    ...town(random), start_time: morning(8), machines: [{ id: "Survey" }, { id: "Repair" }],
    jobs: SITES.map((id) => ({ id, location: id, durations: [5 * random(2, 6), 5 * random(2, 6)] })),
  };
}

function wholeCity() {
  const [random, calls, skills] = [generator(19), numbered("Call", 300), ["gas", "water", "power", "meters"]];
  const shifts = [{ until: 540, breaks: lunch(210) }];
  const job = (id, k) => {
    const from = 120 * random(0, 2);
    return { id, location: id, durations: { [skills[k % 4]]: 5 * random(4, 11) }, ...(k % 3 === 0 && { windows: [{ from, end_by: from + 240 }] }) };
  };
  return {
    ...city(random, ["Yard", ...calls], 8), start_time: morning(8), depot: "Yard", skills,
    machines: numbered("Van", 40).map((id, k) => ({ id, skills: [skills[k % 4], skills[(k + 1) % 4]], shifts })),
    jobs: calls.map(job), objective: { makespan: 10, travel: 1 }, options: { time_limit: 10 },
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

const DAYS = {
  "A heating firm: 60 jobs, 7 technicians": heatingFirm,
  "A utility: survey, then repair": utility,
  "Home care with double visits": homeCare,
  "A week of renovations": week,
  "The thesis’s case: two crews, any depot": thesis,
  "A city: 40 crews and 300 calls": wholeCity,
};

export const EXAMPLES = {
  ...Object.fromEntries(Object.entries(DAYS).map(([name, day]) => [name, () => ({ name, ...day() })])),
  "A batch of 200 districts": () => ({
    instances: Array.from({ length: 200 }, (_, k) => ({ name: `District ${k + 1}`, ...field(k + 1, 40) })),
  }),
};
