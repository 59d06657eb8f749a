// The build runs this to store the compiled program, with the functions that a usual command calls.
import { writeFileSync } from "node:fs";
import { cache, program, script } from "./load.ts";

const { main } = await program.command();
await main(["check", "specs/examples/dmc.yaml"]);
await main(["fit", "specs/examples/dmc.yaml", "--subject", "1"]);
await program.worker();
writeFileSync(cache, script.createCachedData());
