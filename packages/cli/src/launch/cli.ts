#!/usr/bin/env node
import { program } from "./load.ts";

await (await program.command()).main(process.argv.slice(2));
