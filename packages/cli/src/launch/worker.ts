import { workerData } from "node:worker_threads";
import { program } from "./load.ts";

const work: unknown = await (await program.worker()).startWorker(workerData);

export default work;
