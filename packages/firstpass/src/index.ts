// The public surface. Everything named here is kept working in every later release.
export { call, type CallOptions } from "./verbs/call.ts";
export { check } from "./verbs/check.ts";
export { compare, type CompareOptions } from "./verbs/compare.ts";
export { conform, type ConformOptions } from "./verbs/conform.ts";
export { crosscheck, type CrosscheckOptions } from "./verbs/crosscheck.ts";
export { describe, type DescribeOptions } from "./verbs/describe.ts";
export { exportScript, type Export, type ExportOptions } from "./verbs/export.ts";
export { fit, type FitOptions } from "./verbs/fit.ts";
export { init, type InitOptions } from "./verbs/init.ts";
export { plugins, type Listing, type PluginsOptions } from "./verbs/plugins.ts";
export { port, type Port, type PortOptions } from "./verbs/port.ts";
export { predict, type PredictOptions } from "./verbs/predict.ts";
export { recover, type RecoverOptions } from "./verbs/recover.ts";
export { report, type ReportOptions } from "./verbs/report.ts";
export { sample, type SampleOptions } from "./verbs/sample.ts";
export { score, type ScoreOptions } from "./verbs/score.ts";
export { simulate, type SimulateOptions } from "./verbs/simulate.ts";
export { toDmcfunUnits, toDriftdmUnits } from "@firstpass/dmc/units";

export type { DataInput, ModelInput, ModelOptions, NamedContent } from "./options.ts";
export type { Spec } from "@firstpass/spec";
export type { Check } from "@firstpass/analysis/check";
export type { Comparison } from "@firstpass/analysis/compare";
export type { Conformance } from "@firstpass/conformance";
export type { Crosscheck } from "@firstpass/analysis/crosscheck";
export type { Description } from "@firstpass/analysis/describe";
export type { Fit, Fits } from "@firstpass/analysis/fit";
export type { Draft } from "@firstpass/analysis/init";
export type { Prediction } from "@firstpass/analysis/predict";
export type { Recovery } from "@firstpass/analysis/recover";
export type { Sample } from "@firstpass/analysis/sample";
export type { Score } from "@firstpass/analysis/score";
export type { Simulated } from "@firstpass/analysis/simulate-output";

// For writing plugins.
export { ComputeError, InputError, isDiffusion, isInvalid } from "@firstpass/core";
export type {
  Cell,
  CellTrials,
  ChainSetup,
  Chains,
  Component,
  Cost,
  Curve,
  Design,
  Diffusion,
  Distribution,
  DistributionFunction,
  Field,
  Formula,
  Hierarchy,
  Interval,
  Invalid,
  LogDensity,
  Minimum,
  Model,
  ModelContext,
  ModelDefinition,
  ModelParameter,
  Objective,
  Observed,
  Optimizer,
  Options,
  Place,
  Plugin,
  Point,
  Population,
  Posterior,
  PreparedCost,
  Prior,
  PriorDistribution,
  Process,
  Random,
  RValue,
  Sampler,
  Search,
  SolveRequest,
  Solver,
  Unknown,
  Values,
  Variability,
  Varying,
} from "@firstpass/core";
