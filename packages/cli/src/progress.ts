import type { Watch } from "@firstpass/analysis/runner";

/** A progress bar on standard error. It draws nothing unless that is a terminal. */
export class ProgressBar {
  readonly watch: Watch = { onProgress: (...state) => this.update(...state), onLog: (line) => this.log(line) };
  private readonly started = Date.now();
  private drawn = 0;

  update(done: number, total: number, label: string): void {
    if (!process.stderr.isTTY || (done < total && Date.now() - this.drawn < 80)) return;
    this.drawn = Date.now();
    const filled = Math.round((24 * done) / Math.max(total, 1));
    const left = ((this.drawn - this.started) / 1000) * (total / done - 1);
    const estimate =
      done > 0 && left >= 2
        ? `, about ${left < 120 ? `${Math.round(left)} s` : `${Math.round(left / 60)} min`} left`
        : "";
    const line = `[${"#".repeat(filled).padEnd(24, "-")}] ${done}/${total} ${label}${estimate}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  log(line: string): void {
    this.clear();
    process.stderr.write(`${line}\n`);
  }

  clear(): void {
    if (this.drawn > 0) process.stderr.write("\r\x1b[K");
    this.drawn = 0;
  }
}
