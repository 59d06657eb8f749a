export { call } from "./verbs/call.ts";
export { check } from "./verbs/check.ts";
export { fit } from "./verbs/fit.ts";
export { predict } from "./verbs/predict.ts";
export { score } from "./verbs/score.ts";
export { ComputeError, InputError, isDiffusion, isInvalid } from "@firstpass/core";
export type * from "@firstpass/core";
