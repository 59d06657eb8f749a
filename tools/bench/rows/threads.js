import { medianWallTime, wallTime } from "../command.js";
import { publicData } from "../support.js";

const fit = (threads) => [
  "dist/cli.js",
  "fit",
  "specs/examples/dmc.yaml",
  publicData("ulrich-flanker.csv"),
  "--json",
  "--threads",
  threads,
];

export default {
  order: 130,
  job: "16 participants on two threads, wall time of the whole command",
  must: 1.6,
  aim: 1.9,
  peer: "one thread",
  ours() {
    const { seconds, stdout } = medianWallTime(fit("2"), 5);
    const accurate = stdout === wallTime(fit("1")).stdout;
    return { seconds, accurate, accuracy: accurate ? "identical output" : "the output differs" };
  },
  theirs: () => ({ seconds: medianWallTime(fit("1"), 5).seconds }),
};
