// Everything that the command, its workers and its array tasks run. It is bundled as one script; see launch/load.ts.
export { runtime } from "./runtime.ts";

export const command = (): Promise<typeof import("./main.ts")> => import("./main.ts");
export const worker = (): Promise<typeof import("./worker.ts")> => import("./worker.ts");
export const arrayTask = (): Promise<typeof import("./array-task.ts")> => import("./array-task.ts");
