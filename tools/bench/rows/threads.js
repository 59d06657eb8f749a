import { wallTime, wallTimeTogether } from "../command.js";
import { publicData } from "../support.js";

const eight = (from) => Array.from({ length: 8 }, (_, i) => from + i).join();

/**
 * A job on one thread, on two, and as two processes with half of it each, which shows what the machine's second core
 * can give. Each is the quickest of three runs. They alternate, since a machine's speed drifts.
 */
async function race(verb, spec, data, ...more) {
  const job = ["dist/cli.js", verb, `specs/examples/${spec}`, publicData(data), "--json", ...more];
  const on = (threads, ...subjects) => [...job, "--subject", subjects.join(), "--threads", threads];
  const rounds = [];
  while (rounds.length < 3) {
    const whole = ["1", "2"].map((threads) => wallTime(on(threads, eight(1), eight(9))));
    rounds.push([...whole, await wallTimeTogether([on("1", eight(1)), on("1", eight(9))])]);
  }
  return [0, 1, 2].map((way) => rounds.map((round) => round[way]).sort((a, b) => a.seconds - b.seconds)[0]);
}

/** Each thread compiles the program anew, which outweighs a short job. So a short one is timed beside the long one. */
async function measure() {
  const long = await race("sample", "dmc.yaml", "ulrich-flanker.csv", "--ess", "400");
  const short = await race("fit", "dmc.yaml", "ulrich-flanker.csv");
  const accurate = [long, short].every(([one, two]) => one.stdout === two.stdout);
  const fits = (way) => `16 DMC fits take ${short[way].seconds.toFixed(2)} s`;
  const note = `${fits(1)}; two separate processes take ${long[2].seconds.toFixed(1)} s for the posteriors`;
  return {
    one: { seconds: long[0].seconds, note: fits(0) },
    two: { seconds: long[1].seconds, accurate, accuracy: accurate ? "identical output" : "the output differs", note },
  };
}

let measured;

export default {
  order: 130,
  job: "16 participants' DMC posteriors on two threads, wall time of the command",
  must: 1.6,
  aim: 1.9,
  peer: "one thread",
  ours: async () => (await (measured ??= measure())).two,
  theirs: async () => (await (measured ??= measure())).one,
};
