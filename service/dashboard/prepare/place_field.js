// A place by its name. Where travel goes by coordinates, it may be a new one.
import { make } from "../dom.js";
import { placesOf, same } from "../instance.js";
import { withLocation } from "./edits.js";
import { numberField, textField } from "./fields.js";

const DEGREES = { lat: "Latitude", lon: "Longitude" };
const PLANE = { x: "x", y: "y" };
const AXES = { haversine: DEGREES, roads: DEGREES, euclidean: PLANE, manhattan: PLANE };

/** A field whose `addTo` puts its coordinates into an instance. */
export function placeField(instance, label, value, properties) {
  const name = textField(label, value, { suggestions: placesOf(instance), ...properties });
  const known = () => instance.locations?.find(({ id }) => same(id, name.read()));
  const axes = Object.entries(AXES[instance.network?.type] ?? {}).map(([axis, words]) => [axis, numberField(words, undefined, { min: "" })]);
  let filledFrom;
  const fill = () => {
    for (const [axis, { input }] of axes) {
      if (known() || filledFrom) input.value = known()?.[axis] ?? "";
      input.required = name.read() !== undefined;
    }
    filledFrom = known();
  };
  fill();
  name.input.oninput = fill;
  const addTo = (edited) => {
    if (!axes.length || name.read() === undefined) return edited;
    return withLocation(edited, { id: known()?.id ?? name.read(), ...Object.fromEntries(axes.map(([axis, field]) => [axis, field.read()])) });
  };
  return { node: make("div", { className: "fields" }, name.node, ...axes.map(([, { node }]) => node)), read: name.read, addTo };
}
