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

export class StreetMap {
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
    if (tiles.url) L.tileLayer(tiles.url, { attribution: make("span", {}, tiles.attribution).innerHTML, maxZoom: 19 }).addTo(this.map);
    else this.#addStreets(plan.instance);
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

  /** Fades the routes of all other crews, and numbers this one's stops. */
  stress(crew) {
    this.crew = crew;
    for (const { line, owner } of this.routes) line.setStyle({ opacity: !crew || owner === crew ? 1 : 0.12 });
    this.#showNames();
  }

  #addStreets({ network, locations = [] } = {}) {
    if (!network?.edges || network.edges.length > DRAWN_STREETS) return;
    const points = new Map(locations.filter(({ lat }) => lat !== undefined).map(({ id, lat, lon }) => [String(id), [lat, lon]]));
    const lines = network.edges.map(({ from, to, shape = [] }) => [points.get(String(from)), ...shape, points.get(String(to))]);
    L.polyline(lines.filter((line) => line.every(Boolean)), { color: "#dbe2e9", weight: 5, interactive: false }).addTo(this.map);
  }

  #addRoutes({ crews }, routes) {
    // Where routes share a street, the later and narrower ones lie within the earlier.
    const weight = ({ position }) => (crews.length > 4 ? 2.5 : 2.5 + 2 * (crews.length - 1 - position));
    this.routes = routes.map((route) => {
      const owner = crews.find(({ id }) => same(id, route.properties.machine));
      const style = { color: owner.colour, weight: weight(owner), className: "route" };
      return { owner, line: L.geoJSON(route, { style, interactive: false }).addTo(this.map) };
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

  /** As many as fit without touching each other, starts and ends first. */
  #showNames() {
    const [view, taken] = [this.map.getBounds(), []];
    const numbers = (site) => site.visits.filter(({ machine }) => this.crew && same(machine, this.crew.id)).map(({ step }) => step);
    const inView = [...this.sites.values()].filter((site) => view.contains(site.getLatLng()) && (!this.crew || site.isLandmark || numbers(site).length));
    const named = inView.length > NAMES ? inView.filter((site) => site.isLandmark) : inView.toSorted((one, other) => other.isLandmark - one.isLandmark);
    this.names.clearLayers();
    for (const site of named.slice(0, NAMES)) {
      const words = (numbers(site).length ? `${numbers(site).join(", ")}. ` : "") + site.words;
      const corner = this.map.latLngToContainerPoint(site.getLatLng());
      const box = L.bounds(corner, corner.add([Math.min(160, 12 + 6.8 * words.length), 13]));
      if (taken.some((other) => other.overlaps(box))) continue;
      taken.push(box);
      const icon = L.divIcon({ html: make("span", {}, words), className: "place-name", iconSize: null, iconAnchor: [-9, 9] });
      L.marker(site.getLatLng(), { icon, interactive: false, keyboard: false }).addTo(this.names);
    }
  }
}
