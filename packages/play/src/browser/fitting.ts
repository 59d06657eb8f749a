// A fit in a worker: both ends of it.
import { fitStudy, withFitOverrides, type Fits } from "@firstpass/analysis/fit";
import { localRunner } from "@firstpass/analysis/runner";
import { openStudy, type Study } from "@firstpass/analysis/study";
import { Registry } from "@firstpass/core";
import { defaultPlugins } from "@firstpass/library/plugins";

type Request = Pick<Study, "spec" | "trials">;
export type Reply = { readonly log: string } | { readonly fits: Fits } | { readonly error: string };

export function messageOf(error: unknown): string {
  const { reason, message, place } = error as {
    reason?: string;
    message: string;
    place?: { file?: string; line?: number };
  };
  // In the page the spec has no file to name.
  return place?.file === "spec" && !place.line && reason ? reason : message;
}

export function serveFit(): void {
  const reply = (message: Reply): void => postMessage(message);
  addEventListener("message", async ({ data }: MessageEvent<Request>) => {
    try {
      const study = withFitOverrides(openStudy({ ...data, registry: new Registry(defaultPlugins) }), { verbose: 2 });
      reply({ fits: await fitStudy(study, localRunner({ onLog: (log) => reply({ log }) })) });
    } catch (error) {
      reply({ error: messageOf(error) });
    }
  });
}

/** `script` is the page's own. Gives the function that ends the worker, after which nothing more is heard. */
export function startFit(script: string, { spec, trials }: Study, hear: (reply: Reply) => void): () => void {
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(address);
  worker.onmessage = ({ data }: MessageEvent<Reply>) => hear(data);
  worker.onerror = ({ message }) =>
    hear({ error: `The fit stopped: ${message ?? "this browser would not start a worker"}.` });
  worker.postMessage({ spec, trials } satisfies Request);
  return () => {
    worker.onmessage = worker.onerror = null;
    worker.terminate();
    URL.revokeObjectURL(address);
  };
}
