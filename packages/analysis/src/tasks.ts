import type { Task } from "./runner.ts";

/** The task of this name, for a worker that was sent only the name. */
export async function loadTask(name: string): Promise<Task<unknown, unknown>> {
  return ((await import(`./tasks/${name}.ts`)) as { default: Task<unknown, unknown> }).default;
}
