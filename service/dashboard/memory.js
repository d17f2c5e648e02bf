// What the browser keeps over a reload. Its storage may be full or forbidden, and the pages work without it.

export class Memory {
  /** `kind` is "sessionStorage", which ends with the tab, or "localStorage". */
  constructor(kind, name) {
    Object.assign(this, { kind, name: `openshop-${name}` });
  }

  read() {
    try {
      return JSON.parse(window[this.kind].getItem(this.name)) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Without a value, it forgets. */
  write(value) {
    try {
      window[this.kind].removeItem(this.name); // an old value would pass for the one that did not fit
      if (value !== undefined) window[this.kind].setItem(this.name, JSON.stringify(value));
    } catch {
      // Nothing is kept.
    }
  }
}
