import { posteriorSides } from "../posterior.js";

export default {
  order: 100,
  job: "LBA posterior, 500 trials",
  must: 10,
  aim: 50,
  peer: "ggdmc",
  ...posteriorSides("cran-lba-sampling", 7),
};
