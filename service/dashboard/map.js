import { callForPicture } from "./api.js";
import { $, makeShape } from "./dom.js";
import { attachGestures, clamp, pictureWidth } from "./gestures.js";
import { reporting } from "./problems.js";

export class RouteMap {
  constructor(solution, point, signal) {
    Object.assign(this, { solution, signal, frame: $("map"), sites: new Map() });
    this.frame.replaceChildren();
    attachGestures(this.frame, this);
    this.frame.onmousemove = this.frame.onclick = ({ target }) => {
      const location = target.closest(".site")?.dataset.location;
      point(location === undefined ? null : { location }, "map");
    };
    this.reset();
  }

  draw = reporting(async () => {
    const picture = await callForPicture(`/v1/solutions/${this.solution.id}/map.svg?width=${pictureWidth(this.frame)}`);
    if (this.signal.aborted) return;
    this.frame.replaceChildren(picture);
    this.sites = new Map([...picture.querySelectorAll(".site")].map((site) => [site.dataset.location, site]));
    this.reset();
  });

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
