export { fromPoint, fromRange, rule } from "./wiener-series";
export { accumulate, fitPanels, grid, interpolateRun, layNodes, windowDensities, windowTail } from "./wiener-table";
