import { version } from "@firstpass/analysis/version";
import { Command, CommanderError } from "commander";
import { fail } from "./failure.ts";
import { verbs } from "./verbs.ts";

export async function main(args: readonly string[]): Promise<void> {
  const wanted = args[0] === "help" ? args[1] : args[0];

  const program = new Command("firstpass")
    .description("Exact, fast evidence-accumulation models of choices and response times.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Run it with --help to see what it takes.")
    .addHelpText(
      "after",
      "\nA model is a YAML or JSON spec, or an .R, .Rmd, .qmd, .py or .ctl script.\nStart with: firstpass init data.csv --model ddm",
    );

  // A reader such as head may close the pipe early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : fail(error)));

  try {
    for (const [verb, summary] of Object.entries(verbs)) {
      const command = program.command(verb).summary(summary);
      if (verb === wanted)
        ((await import(`./commands/${verb}.ts`)) as { default(command: Command): void }).default(command);
    }
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : fail(error);
  }
}
