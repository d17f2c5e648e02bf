// The caller's own texts on a job or a crew, and which of them are an address or a telephone number.
import { make } from "./dom.js";
import { capital } from "./words.js";

const STREET = /address|addr\b|street|adres|anschrift|stra(ss|ß)e|direcci[oó]n|indirizzo|\brue\b/i;
const TOWN = /post.?code|postal|\bzip|\bplz\b|\bcity\b|\btown\b|\bort\b|\bstadt\b|\bville\b/i;
const PHONE = /phone|\bt[eé]l|mobil|\bcell|handy|rufn|\bgsm\b/i;
const NUMBER = /\+?\(?\d[\d ()./-]{3,}\d/;
const INTERNATIONAL = /^\+\d[\d ()./-]{6,}$/;

const entriesOf = (details) => Object.entries(details ?? {}).filter(([, text]) => text.trim());

const named = (details, pattern) => entriesOf(details).filter(([name]) => pattern.test(name.replaceAll("_", " "))).map(([, text]) => text);

/** The street, then the town. Empty where no detail is named as a street. */
export function addressOf(details) {
  const streets = named(details, STREET).filter((text) => !text.includes("@"));
  return streets.length ? [...new Set([...streets, ...named(details, TOWN)])].join(", ") : "";
}

/** As `tel:` takes it, or undefined. */
export function phoneOf(details) {
  const texts = [...named(details, PHONE), ...Object.values(details ?? {}).filter((text) => INTERNATIONAL.test(text))];
  const number = texts.map((text) => NUMBER.exec(text)?.[0]).find(Boolean);
  return number?.replace(/^(\+\d+) ?\(0\)/, "$1").replace(/[^\d+]/g, "");
}

export const detailList = (details) => make(
  "dl", { className: "details" },
  ...entriesOf(details).flatMap(([name, text]) => [make("dt", {}, capital(name)), make("dd", {}, text)]),
);

/** All that a search for a job should find it by. */
export const searchText = ({ id, location, details }) => plainLetters([id, location ?? "", ...Object.values(details ?? {})].join(" "));

export const plainLetters = (text) => text.toLowerCase().replaceAll("ß", "ss").normalize("NFD").replace(/\p{M}/gu, "");
