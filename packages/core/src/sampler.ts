import type { Component } from "./common.ts";

/** Draws from a posterior. */
export type Sampler = Component;
