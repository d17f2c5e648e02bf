// The work that the form will send. Its events: "open" for other work, and "change" for that and for each edit.
import { withoutNulls } from "../instance.js";

class Draft extends EventTarget {
  tables = [];

  /** `tables` are those of the files, as they were read. */
  open({ instance, batch, tables = [], hasQuestions = false }) {
    Object.assign(this, { instance: instance && withoutNulls(instance), batch, tables, hasQuestions, isEdited: false });
    this.dispatchEvent(new Event("open"));
    this.dispatchEvent(new Event("change"));
  }

  mayReadAgain() {
    return !this.isEdited || confirm("The files are read again, and your edits are lost. Go on?");
  }

  edit(instance) {
    Object.assign(this, { instance, isEdited: true });
    this.dispatchEvent(new Event("change"));
  }
}

export const draft = new Draft();
