// What has changed in a crew's plan since the crew last said that it had seen it, over any number of replans.
import { keyOf } from "../instance.js";

const NOTED_MINUTES = 5; // a smaller move is no news

/** A number that stands for a job's place, details and window, so that the phone need not keep them. */
function checksum({ location, details, window }) {
  return [...JSON.stringify([location, details, window])].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 2 ** 32, 0);
}

export class News {
  constructor(memory) {
    Object.assign(this, { memory, seen: memory.read() });
  }

  acknowledge(steps) {
    this.seen = steps.map((step) => ({ job: step.job, skill: step.skill, start: step.start_at ?? step.start, content: checksum(step) }));
    this.memory.write(this.seen);
  }

  /** Each `{job, skill, words}`, with a `mark` for the card of a step that the crew still has. */
  since(steps, clock) {
    if (!this.seen) this.acknowledge(steps);
    const before = new Map(this.seen.map((step) => [keyOf(step), step]));
    const kept = new Set(steps.map(keyOf));
    const changeOf = (step) => {
      const old = before.get(keyOf(step));
      if (!old) return { words: `is new, at ${clock.when(step.start)}.`, mark: "New" };
      const isMoved = !step.fixed && Math.abs(clock.number(old.start) - step.start) >= clock.minutes(NOTED_MINUTES);
      const isEdited = old.content !== checksum(step);
      const moved = `is now at ${clock.when(step.start)}, not ${clock.when(old.start)}`;
      if (isMoved) return { words: `${moved}${isEdited ? ", and has new details" : ""}.`, mark: `Was ${clock.when(old.start)}` };
      return isEdited && { words: "has new details.", mark: "Changed" };
    };
    const changed = steps.map((step) => ({ job: step.job, skill: step.skill, ...changeOf(step) })).filter(({ words }) => words);
    const gone = this.seen.filter((step) => !kept.has(keyOf(step))).map(({ job, skill }) => ({ job, skill, words: "is no longer yours." }));
    return [...changed.filter(({ mark }) => mark === "New"), ...gone, ...changed.filter(({ mark }) => mark !== "New")];
  }

  forget() {
    this.memory.write(undefined);
  }
}
