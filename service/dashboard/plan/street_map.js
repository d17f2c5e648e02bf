// The routes' GeoJSON on a Leaflet map, above the operator's tiles or else the instance's own streets.
import { make } from "../dom.js";
import { same } from "../instance.js";
import { attachZoomButtons, wheelFactor } from "./gestures.js";
import "../vendor/leaflet/leaflet.js";

const { L } = globalThis;
const INK = "#1c2733";
const SHAPES = 1500; // more sites are painted on a canvas
const DRAWN_STREETS = 30_000;
const NAMES = 120;
const NAME_HEIGHT = 15;
const NAME_WIDTH = 160; // at most, as in the style sheet
const NAME_OFFSET = 8; // from the middle of its dot

const ruler = make("canvas").getContext("2d");

/** The operator's tiles, or else the streets of the instance's graph. */
export function addBackdrop(map, tiles, { network, locations = [] } = {}) {
  if (tiles.url) {
    L.tileLayer(tiles.url, { attribution: make("span", {}, tiles.attribution).innerHTML, maxZoom: 19 }).addTo(map);
  } else if (network?.edges?.length <= DRAWN_STREETS) {
    const points = new Map(locations.filter(({ lat }) => lat !== undefined).map(({ id, lat, lon }) => [String(id), [lat, lon]]));
    const lines = network.edges.map(({ from, to, shape = [] }) => [points.get(String(from)), ...shape, points.get(String(to))]);
    L.polyline(lines.filter((line) => line.every(Boolean)), { color: "#dbe2e9", weight: 5, interactive: false }).addTo(map);
  }
}

export class StreetMap {
  isShown = () => true;

  /** With a `crew`, it shows that one alone. */
  constructor(plan, frame, point, signal, { features, tiles, crew }) {
    const isOwn = ({ machine }) => !crew || same(machine, crew.id);
    const routes = features.filter(({ properties }) => properties.kind === "route" && isOwn(properties));
    const ends = new Set(routes.flatMap(({ properties }) => [properties.start_location, properties.end_location].map(String)));
    const sites = features.filter(({ properties: own }) =>
      own.kind !== "route" && (!crew || own.visits.some(isOwn) || ends.has(String(own.location))));
    const canvas = make("div", { className: "streets" }); // Leaflet uses an element only once
    frame.replaceChildren(canvas);
    this.map = L.map(canvas, {
      zoomControl: false, scrollWheelZoom: false, zoomSnap: 0, zoomAnimation: false, maxZoom: 19, preferCanvas: sites.length > SHAPES,
      dragging: !L.Browser.mobile, // one finger scrolls the page, and two move the map
    });
    this.map.attributionControl.setPrefix(false);
    this.bounds = L.geoJSON([...routes, ...sites]).getBounds();
    this.reset();
    addBackdrop(this.map, tiles, plan.instance);
    this.#addRoutes(plan, routes);
    this.sites = new Map(sites.map((site) => [String(site.properties.location), this.#addSite(site, point)]));
    this.names = L.layerGroup().addTo(this.map);
    this.ring = L.circleMarker([0, 0], { radius: 13, color: INK, weight: 2.5, fillColor: "#ffe27a", fillOpacity: 0.45, interactive: false, className: "marked" });
    this.map.on("moveend", () => this.#showNames());
    this.stress(crew);

    attachZoomButtons(frame, this);
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.map.setZoomAround(this.map.mouseEventToContainerPoint(event), this.map.getScaleZoom(wheelFactor(event)));
    });
    matchMedia("print").addEventListener("change", () => this.draw(), { signal });
    signal.addEventListener("abort", () => this.map.remove());
  }

  draw() {
    this.map.invalidateSize();
    this.reset();
  }

  zoom(factor) {
    this.map.setZoom(this.map.getScaleZoom(factor));
  }

  reset() {
    this.map.fitBounds(this.bounds, { paddingTopLeft: [24, 24], paddingBottomRight: [64, 24], maxZoom: 16, animate: false });
  }

  mark(location) {
    const site = this.sites.get(location);
    if (site) this.ring.setLatLng(site.getLatLng()).addTo(this.map);
    else this.ring.remove();
  }

  /** Without `routes`, all. Places without a visit, such as the depot, always show. */
  showOnly(routes) {
    this.isShown = ({ machine, shift }) => !routes || routes.some((route) => same(route.machine, machine) && route.shift === shift);
    const toggle = (layer, isShown) => (isShown ? layer.addTo(this.map) : layer.remove());
    for (const { line, owner, shift } of this.routes) toggle(line, this.isShown({ machine: owner.id, shift }));
    for (const site of this.sites.values()) toggle(site, site.isLandmark || !site.visits.length || site.visits.some(this.isShown)).bringToFront();
    this.#showNames();
  }

  /** Fades the routes of all other crews, and numbers this one's stops. */
  stress(crew) {
    this.crew = crew;
    for (const { line, owner } of this.routes) line.setStyle({ opacity: !crew || owner === crew ? 1 : 0.12 });
    this.#showNames();
  }

  #addRoutes({ crews }, routes) {
    // Where routes share a street, the later and narrower ones lie within the earlier.
    const weight = ({ position }) => (crews.length > 4 ? 2.5 : 2.5 + 2 * (crews.length - 1 - position));
    this.routes = routes.map((route) => {
      const owner = crews.find(({ id }) => same(id, route.properties.machine));
      const style = { color: owner.colour, weight: weight(owner), className: "route" };
      return { owner, shift: route.properties.shift, line: L.geoJSON(route, { style, interactive: false }).addTo(this.map) };
    });
  }

  #addSite({ geometry: { coordinates: [lon, lat] }, properties }, point) {
    const { kind, location, unassigned, visits } = properties;
    const look = kind !== "site" ? { radius: 7, fillColor: INK, color: "#fff" }
      : unassigned ? { radius: 6, fillColor: "#fff", color: "#c1121f", weight: 3 } : { radius: this.routes.length > 12 ? 3 : 4.5, fillColor: "#fff", color: INK };
    const site = L.circleMarker([lat, lon], { weight: 1.5, fillOpacity: 1, className: "site", ...look }).addTo(this.map);
    site.on("mouseover click", () => point({ location })).on("mouseout", () => point(null));
    if (site.getElement()) site.getElement().dataset.location = location;
    return Object.assign(site, { visits, isLandmark: kind !== "site", words: `${location}${unassigned ? " (left out)" : ""}` });
  }

  /** As many as fit without touching each other or a dot, starts and ends first. */
  #showNames() {
    const view = this.map.getBounds();
    const numbers = (site) => site.visits.filter((visit) => this.crew && same(visit.machine, this.crew.id) && this.isShown(visit)).map(({ step }) => step);
    const inView = [...this.sites.values()].filter((site) => this.map.hasLayer(site) && view.contains(site.getLatLng()));
    const wanted = inView.filter((site) => !this.crew || site.isLandmark || numbers(site).length);
    const named = wanted.length > NAMES ? wanted.filter((site) => site.isLandmark) : wanted.toSorted((one, other) => other.isLandmark - one.isLandmark);
    const pointOf = (site) => this.map.latLngToContainerPoint(site.getLatLng());
    const dots = wanted.length > NAMES ? [] : wanted.map((site) => L.bounds(pointOf(site).subtract([4, 4]), pointOf(site).add([4, 4])));
    const [frame, taken] = [L.bounds([0, 0], this.map.getSize()), []];
    ruler.font = `12px ${getComputedStyle(this.map.getContainer()).fontFamily}`;
    this.names.clearLayers();
    for (const site of named.slice(0, NAMES)) {
      const number = numbers(site).join(", ");
      const fits = ({ box }) => frame.contains(box) && ![...taken, ...(site.isLandmark ? [] : dots)].some((other) => other.overlaps(box));
      const spot = [(number && `${number}. `) + site.words, number].filter(Boolean).flatMap((words) => spotsFor(words, pointOf(site))).find(fits);
      if (!spot) continue;
      taken.push(spot.box);
      const icon = L.divIcon({ html: make("span", {}, spot.words), className: "place-name", iconSize: null, iconAnchor: pointOf(site).subtract(spot.box.min) });
      L.marker(site.getLatLng(), { icon, interactive: false, keyboard: false }).addTo(this.names);
    }
  }
}

/** Where a name could stand: right of its dot, left, above or below. */
function spotsFor(words, point) {
  const width = Math.min(NAME_WIDTH, ruler.measureText(words).width) + 3;
  const corners = [[NAME_OFFSET, -NAME_HEIGHT / 2], [-NAME_OFFSET - width + 3, -NAME_HEIGHT / 2], [-width / 2, -5 - NAME_HEIGHT], [-width / 2, 5]];
  return corners.map((corner) => ({ words, box: L.bounds(point.add(corner), point.add(corner).add([width, NAME_HEIGHT])) }));
}
