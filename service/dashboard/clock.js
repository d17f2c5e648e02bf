// Times on a plan's own clock, whatever the reader's time zone. A wall time is text such as 2027-03-01T08:00:00.
import { figure } from "./words.js";

const SECONDS_PER = { seconds: 1, minutes: 60, hours: 3600 };
const MOMENT = /^(\d{4})-?(\d\d)-?(\d\d).(\d\d):?(\d\d)?:?(\d\d(?:[.,]\d+)?)?(?:Z|([+-])(\d\d):?(\d\d)?)$/i;
const DAY_NAMES = new Intl.DateTimeFormat("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
const LAST_DAY = Date.UTC(9999, 11, 30);
export const DAY = 864e5;

export class Clock {
  /** From an instance or a solution. */
  constructor({ start_time: start, time_unit: unit, time_zone: timeZone, makespan = 0 }) {
    this.unit = unit;
    this.seconds = SECONDS_PER[unit];
    this.start = this.seconds && readMoment(start);
    this.zone = timeZone && new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
    this.onlyDate = this.date(0) === this.date(makespan) ? this.date(0) : null;
  }

  /** A time in an instance may be a number or a moment. */
  number(time) {
    return typeof time === "string" ? this.at(readMoment(time)?.at) : time;
  }

  /** The time at so many milliseconds since 1970. */
  at(epoch) {
    return (epoch - this.start?.at) / 1000 / this.seconds;
  }

  /** The time by the reader's own clock, to the minute. NaN where the plan has no clock. */
  get present() {
    return this.at(Math.floor(Date.now() / 60_000) * 60_000);
  }

  /** undefined where there is no clock, or no such date. */
  wall(time) {
    const epoch = Math.round(this.start?.at / 1000 + this.number(time) * this.seconds) * 1000;
    return Math.abs(epoch) < LAST_DAY ? isoText(epoch + this.#offsetAt(epoch)) : undefined;
  }

  date(time) {
    return this.wall(time)?.slice(0, 10);
  }

  /** A wall time with its offset, as the API takes it. */
  moment(wall) {
    const naive = Date.parse(`${wall}Z`);
    return withOffset(wall, this.#offsetAt(naive - this.#offsetAt(naive)));
  }

  /** With its day, unless that is `today`. */
  when(time, today = this.onlyDate) {
    const wall = this.wall(time);
    if (!wall) return typeof time === "string" ? time : figure(time);
    return (wall.slice(0, 10) === today ? "" : `${this.dayName(time)} `) + wall.slice(11, this.unit === "seconds" ? 19 : 16);
  }

  span(from, to, today = this.onlyDate) {
    return `${this.when(from, today)}–${this.when(to, this.date(from))}`;
  }

  /** A job's window, as it would be promised. */
  window({ from, start_by: startBy, end_by: endBy }, today = this.onlyDate) {
    const opens = this.number(from) > 0 ? from : undefined;
    const until = (time) => (opens === undefined ? `by ${this.when(time, today)}` : this.span(opens, time, today));
    if (startBy !== undefined) return `start ${until(startBy)}${endBy === undefined ? "" : `, done by ${this.when(endBy, today)}`}`;
    if (endBy !== undefined) return until(endBy);
    return opens === undefined ? "any time" : `from ${this.when(opens, today)}`;
  }

  dayName(time) {
    return this.date(time) ? DAY_NAMES.format(new Date(this.date(time))).replace(",", "") : "";
  }

  /** `round` is Math.floor or Math.ceil where the length is a promise. */
  length(time, round = Math.round) {
    const seconds = time * this.seconds;
    if (!seconds) return figure(time, round);
    if (seconds < 1) return `${figure(seconds, round)} s`;
    const grain = seconds < 600 || this.unit === "seconds" ? 1 : 60;
    const whole = grain * round(Number((seconds / grain).toPrecision(12)));
    const parts = [[Math.floor(whole / 3600), "h"], [Math.floor(whole / 60) % 60, "min"], [whole % 60, "s"]];
    return parts.filter(([amount]) => amount).map(([amount, unit]) => `${figure(amount)}\u00a0${unit}`).join(" ");
  }

  /** A sum or a difference, to the minute. It is empty where that leaves nothing. */
  roughly(time, round = Math.round) {
    const grain = this.seconds ? (this.unit === "seconds" ? 1 : this.minutes(1)) : 0.01;
    const rounded = grain * round(Number((time / grain).toPrecision(12)));
    return rounded ? this.length(rounded) : "";
  }

  /** So many minutes as a length. Without a unit, they are taken for the unit. */
  minutes(amount) {
    return (amount * 60) / (this.seconds ?? 60);
  }

  #offsetAt(epoch) {
    const shown = this.zone && Date.parse(`${this.zone.format(epoch).replace(" ", "T")}Z`);
    return shown ? shown - epoch : (this.start?.offset ?? 0);
  }
}

/** A moment of the service's, such as when a plan was published, on the reader's own clock. */
export function whenItWas(moment) {
  const date = new Date(moment);
  const day = date.toDateString() === new Date().toDateString() ? {} : { weekday: "short", day: "numeric", month: "short" };
  return date.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit" });
}

export const isoText = (epoch) => new Date(epoch).toISOString().slice(0, 19);

/** A wall time as a moment in the reader's time zone. */
export const localMoment = (wall) => withOffset(wall, -60_000 * new Date(wall).getTimezoneOffset());

const withOffset = (wall, offset) => wall + (offset < 0 ? "-" : "+") + isoText(Math.abs(offset)).slice(11, 16);

function readMoment(text) {
  const found = MOMENT.exec(text ?? "");
  if (!found) return undefined;
  const [year, month, day, hour, minute, second, , hours, minutes] = found.slice(1).map((part) => Number(part?.replace(",", ".") ?? 0));
  const offset = (found[7] === "-" ? -60_000 : 60_000) * (60 * hours + minutes);
  return { at: Date.UTC(year, month - 1, day, hour, minute) + 1000 * second - offset, offset };
}
