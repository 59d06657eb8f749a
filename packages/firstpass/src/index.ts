export { check } from "./verbs/check.ts";
export { predict } from "./verbs/predict.ts";
export { score } from "./verbs/score.ts";
