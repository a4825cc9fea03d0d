// Only commander and the command table load here, so that --help answers at once.
import { Command, CommanderError } from "commander";
import { packagePath, softwareVersion } from "../package.js";
import { COMMANDS, FOOTER } from "./command-list.js";

function buildProgram(): Command {
  const program = new Command("ambirig")
    .description("Measure Ambisonic decoders and the chains that play them.")
    .version(softwareVersion())
    .option("--json", "print one JSON document on stdout, on failure too")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText(
      "after",
      `${FOOTER}\n\nManual: ${packagePath("README.md")}\nExample rigs: ${packagePath("rigs")}`,
    )
    .showHelpAfterError("Run `ambirig --help`, or `ambirig <command> --help` for examples.")
    .exitOverride();

  for (const { usage, summary, flags, examples } of COMMANDS) {
    const command = program.command(usage).description(summary);
    for (const [flag, description] of flags) command.option(flag, description);
    command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  ambirig ${line}`).join("\n")}`);
    command.action(async () => {
      const { execute } = await import("./execute.js");
      await execute(usage, command.args, command.optsWithGlobals());
    });
  }

  return program;
}

/** Runs one command line, given without the program's own name. It prints, and sets the exit status. */
export async function runProgram(args: string[]): Promise<void> {
  try {
    await buildProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) {
      process.exitCode = 2;
      const message =
        error.code === "commander.help" ? "Name a command." : error.message.replace(/^error: /, "");
      const document = JSON.stringify({ error: { code: "usage", message }, findings: [] });
      if (args.includes("--json")) process.stdout.write(`${document}\n`);
    }
  }
}
