// Reports that the service does not have yet. A boiler room has no signal, so they wait on the phone.
import { post } from "../api.js";

export class Outbox {
  constructor(path, memory) {
    Object.assign(this, { path, memory, reports: memory.read() ?? [] });
  }

  add(report) {
    this.#keep([...this.reports, report]);
  }

  /** In their order. One that is refused goes to `refused`. An outage is thrown, and the rest wait. */
  send(refused) {
    this.sending ??= this.#sendAll(refused).finally(() => {
      this.sending = undefined;
    });
    return this.sending;
  }

  forget() {
    this.#keep([]);
  }

  async #sendAll(refused) {
    while (this.reports.length) {
      const [report] = this.reports;
      await post(`${this.path}/reports`, report).catch((problem) => {
        if (![403, 422].includes(problem.status)) throw problem;
        refused(new Error(`The report on ${report.job} was refused. ${problem.errors[0]?.detail ?? problem.message}`));
      });
      this.#keep(this.reports.slice(1));
    }
  }

  #keep(reports) {
    this.reports = reports;
    this.memory.write(reports.length ? reports : undefined);
  }
}
