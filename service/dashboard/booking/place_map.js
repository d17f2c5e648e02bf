// A small map of the plan's stops, on which a click says where a new job is.
import { callForJson } from "../api.js";
import { make } from "../dom.js";
import { addBackdrop } from "../plan/street_map.js";

const { L } = globalThis;
const DOTS = 2000;
const DOT = { radius: 4.5, color: "#fff", weight: 1, fillOpacity: 1, interactive: false };

export class PlaceMap {
  #mark = L.circleMarker([0, 0], { radius: 9, color: "#1c2733", weight: 3, fillColor: "#ffe27a", fillOpacity: 1, interactive: false });

  /** Calls `pick` with the `{lat, lon}` of each click. */
  constructor(frame, plan, pick, signal) {
    const places = new Map(plan.instance.locations.filter(({ lat }) => lat !== undefined).map(({ id, lat, lon }) => [String(id), [lat, lon]]));
    const canvas = make("div", { className: "streets" });
    frame.replaceChildren(canvas);
    const map = L.map(canvas, { zoomSnap: 0, zoomAnimation: false, maxZoom: 19 });
    Object.assign(this, { map, plan, signal });
    map.attributionControl.setPrefix(false);
    map.fitBounds([...places.values()], { padding: [16, 16], maxZoom: 15, animate: false });
    const dot = ({ location, crew }) => L.circleMarker(places.get(String(location)), { ...DOT, fillColor: crew.colour });
    this.dots = L.featureGroup(plan.steps.filter(({ location }) => places.has(String(location))).slice(0, DOTS).map(dot)).addTo(map);
    map.on("click", ({ latlng }) => pick({ lat: Number(latlng.lat.toFixed(5)), lon: Number(latlng.wrap().lng.toFixed(5)) }));
    signal.addEventListener("abort", () => map.remove());
  }

  async addBackdrop() {
    const tiles = await callForJson("/v1/tiles");
    if (this.signal.aborted) return;
    addBackdrop(this.map, tiles, this.plan.instance);
    this.dots.bringToFront();
  }

  /** Without a point, none. */
  mark({ lat, lon } = {}) {
    if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180)) return this.#mark.remove();
    if (!this.map.getBounds().contains([lat, lon])) this.map.panTo([lat, lon], { animate: false });
    return this.#mark.setLatLng([lat, lon]).addTo(this.map);
  }
}
