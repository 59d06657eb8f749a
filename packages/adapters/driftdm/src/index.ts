export { driftdm as default } from "./reader.ts";
