import { posteriorSides } from "../posterior.js";

export default {
  order: 110,
  job: "Hierarchical LBA, 8 x 200 trials",
  must: 10,
  aim: 50,
  peer: "ggdmc",
  ...posteriorSides("cran-lba-hierarchical", 3),
};
