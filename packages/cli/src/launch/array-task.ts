import { program } from "./load.ts";

await (await program.arrayTask()).runArrayTask(process.argv.slice(2));
