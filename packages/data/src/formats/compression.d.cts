/** Loads fflate on first use. */
export function compression(): typeof import("fflate/browser");
