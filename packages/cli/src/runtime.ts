/** What only an ES module at the top of dist/ can supply. Each entry sets it before anything runs. */
export interface Runtime {
  /** The URL of dist/, where the entries of workers and array tasks lie. */
  folder: string;
  importModule(url: string): Promise<unknown>;
}

export const runtime = {} as Runtime;
