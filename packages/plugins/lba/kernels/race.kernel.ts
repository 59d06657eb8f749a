// Each export is one kind of runner, at `count` times. If it `wins` it writes its density to `out`; otherwise it
// multiplies `out` by its survival. A result that has lost too many digits, to cancellation or to underflow, is NaN,
// and the caller works it out in logarithms. The work is split into short loops, whose turns the processor can overlap.
import { fillTable } from "./normal-table";

export { ballistic } from "./ballistic";
export { exGaussian, lognormal, wald } from "./point-start";

fillTable();
