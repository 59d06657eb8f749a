import { medianWallTime } from "../command.js";

export default {
  order: 140,
  job: "`firstpass check` on a spec and its 4,800 trials, wall time",
  // At most 5 and 3 times as long as Node alone.
  must: 1 / 5,
  aim: 1 / 3,
  peer: "`node -e 0`",
  ours: () => ({ seconds: medianWallTime(["dist/cli.js", "check", "specs/examples/dmc.yaml"], 21).seconds }),
  theirs: () => ({ seconds: medianWallTime(["-e", "0"], 21).seconds }),
};
