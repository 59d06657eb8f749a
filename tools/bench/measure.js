import { Skip } from "./support.js";

/** Measures both sides of a row, and prints the outcome as one line of JSON. */
export async function measure({ ours, theirs, ...row }) {
  const side = async (work) => {
    try {
      return await work();
    } catch (error) {
      if (error instanceof Skip) return { skipped: error.message };
      throw error;
    }
  };
  const outcome = { ...row, ours: await side(ours) };
  outcome.theirs = process.argv.includes("--no-peers") ? { skipped: "--no-peers" } : await side(theirs);
  console.log(JSON.stringify(outcome));
}
