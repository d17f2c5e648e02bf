// The map as the service draws it, for places without a latitude and a longitude.
import { callForPicture } from "../api.js";
import { makeShape } from "../dom.js";
import { attachGestures, clamp, pictureWidth } from "./gestures.js";

export class DrawnMap {
  constructor(plan, frame, point, signal) {
    Object.assign(this, { plan, signal, frame, sites: new Map() });
    frame.className = "picture";
    attachGestures(frame, this);
    frame.onmousemove = frame.onclick = ({ target }) => {
      const location = target.closest(".site")?.dataset.location;
      point(location === undefined ? null : { location });
    };
    this.reset();
  }

  async draw() {
    const picture = await callForPicture(`${this.plan.path}/map.svg?width=${pictureWidth(this.frame)}`);
    if (this.signal.aborted) return;
    this.frame.replaceChildren(picture);
    this.sites = new Map([...picture.querySelectorAll(".site")].map((site) => [site.dataset.location, site]));
    this.reset();
    this.stress(this.crew);
  }

  zoom(factor, x, y) {
    const grown = clamp(this.scale * factor, 1, 40) / this.scale;
    this.#show(this.scale * grown, x + (this.x - x) * grown, y + (this.y - y) * grown);
  }

  move(dx, dy) {
    this.#show(this.scale, this.x + dx, this.y + dy);
  }

  reset() {
    this.#show(1, 0, 0);
  }

  mark(location) {
    this.frame.querySelector(".marked")?.remove();
    this.sites.get(location)?.firstChild.append(makeShape("circle", { r: 13, class: "marked" }));
  }

  /** The picture has one line for all of a crew's days, so it is the other days' places that fade. */
  showOnly(routes) {
    const visited = new Set(routes?.flatMap((route) => [route.start_location, route.end_location, ...route.steps.map(({ location }) => location)]).map(String));
    for (const [location, site] of this.sites) site.classList.toggle("faded", Boolean(routes) && !visited.has(location));
  }

  /** Fades the routes of all other crews. */
  stress(crew) {
    this.crew = crew;
    for (const route of this.frame.querySelectorAll(".route")) {
      route.classList.toggle("faded", Boolean(crew) && route.dataset.machine !== String(crew.position));
    }
  }

  #show(scale, x, y) {
    Object.assign(this, { scale, x: clamp(x, 1 - scale, 0), y: clamp(y, 1 - scale, 0) });
    this.frame.classList.toggle("zoomed", scale > 1);
    this.frame.style.setProperty("--pin", 1 / scale);
    const scene = this.frame.querySelector(".scene");
    if (!scene) return;
    const { width, height } = this.frame.firstChild.viewBox.baseVal;
    scene.setAttribute("transform", `translate(${this.x * width} ${this.y * height}) scale(${scale})`);
  }
}
