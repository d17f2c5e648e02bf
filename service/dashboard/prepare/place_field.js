// A place by its name. Where travel goes by coordinates, it may be a new one.
import { make } from "../dom.js";
import { placesOf, same } from "../instance.js";
import { withLocation } from "./edits.js";
import { numberField, textField } from "./fields.js";

const DEGREES = { lat: "Latitude", lon: "Longitude" };
const PLANE = { x: "x", y: "y" };
const AXES = { haversine: DEGREES, roads: DEGREES, euclidean: PLANE, manhattan: PLANE };
const PAIR = /^\s*(-?\d+\.\d+)[\s,;]+(-?\d+\.\d+)\s*$/; // as a map puts it on the clipboard

/** A field whose `addTo` puts its coordinates into an instance. `nameForNew` names a place that has only those. */
export function placeField(instance, label, value, properties, nameForNew) {
  const name = textField(label, value, { suggestions: placesOf(instance), ...properties });
  const known = () => instance.locations?.find(({ id }) => same(id, name.read()));
  const axes = Object.entries(AXES[instance.network?.type] ?? {}).map(([axis, words]) => [axis, numberField(words, undefined, { min: "" })]);
  const hasCoordinates = () => axes.length > 0 && axes.every(([, field]) => field.read() !== undefined);
  let filledFrom;
  const fill = () => {
    for (const [axis, { input }] of axes) {
      if (known() || filledFrom) input.value = known()?.[axis] ?? "";
      input.required = name.read() !== undefined;
    }
    filledFrom = known();
  };
  const setCoordinates = (values) => {
    [name.input.value, filledFrom] = ["", undefined];
    axes.forEach(([, { input }], k) => Object.assign(input, { value: values[k] }));
  };
  fill();
  name.input.oninput = fill;
  name.input.onchange = () => nameForNew && axes.length && PAIR.test(name.input.value) && setCoordinates(PAIR.exec(name.input.value).slice(1));

  const read = () => name.read() ?? (nameForNew && hasCoordinates() ? nameForNew() : undefined);
  const location = () => (hasCoordinates() && read() !== undefined
    ? { ...known(), id: known()?.id ?? read(), ...Object.fromEntries(axes.map(([axis, field]) => [axis, field.read()])) }
    : known());
  const choose = (id) => {
    name.input.value = id;
    name.input.dispatchEvent(new Event("input", { bubbles: true }));
  };
  /** On a graph or a matrix no place can be added, so the nearest one is taken. */
  const pick = ({ lat, lon }) => {
    const apart = (place) => Math.hypot(place.lat - lat, (place.lon - lon) * Math.cos((lat * Math.PI) / 180));
    const nearer = (best, place) => (apart(place) < apart(best) ? place : best);
    if (axes[0]?.[0] !== "lat") return choose(instance.locations.filter((place) => place.lat !== undefined).reduce(nearer).id);
    setCoordinates([lat, lon]);
    return choose("");
  };
  return {
    node: make("div", { className: "fields" }, name.node, ...axes.map(([, { node }]) => node)),
    read, location, choose, pick,
    isComplete: () => (axes.length ? hasCoordinates() : read() !== undefined),
    addTo: (edited) => (axes.length && location() ? withLocation(edited, location()) : edited),
  };
}
