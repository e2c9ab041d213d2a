import { Command } from "commander";
import { packageVersion } from "../support/package.js";
import { overview } from "./overview.js";
import { complain, print } from "./process.js";
import { type CommandName, SUMMARIES } from "./summaries.js";

/** A run loads the code of its own command only. */
const DEFINITIONS: Record<CommandName, () => Promise<(command: Command) => void>> = {
  analyze: async () => (await import("./commands/analyze.js")).defineAnalyze,
  size: async () => (await import("./commands/size.js")).defineSize,
  run: async () => (await import("./commands/run.js")).defineRun,
  report: async () => (await import("./commands/report.js")).defineReport,
  compare: async () => (await import("./commands/compare.js")).defineCompare,
  explain: async () => (await import("./commands/explain.js")).defineExplain,
  generate: async () => (await import("./commands/generate.js")).defineGenerate,
  convert: async () => (await import("./commands/convert.js")).defineConvert,
  mix: async () => (await import("./commands/mix.js")).defineMix,
  sweep: async () => (await import("./commands/sweep.js")).defineSweep,
};

class RootCommand extends Command {
  override outputHelp(): void {
    void print(overview());
  }
}

/** The parser for one command. With no name it is `analyze`, but has `--version`, and its help lists the commands. */
export async function createCommand(name?: CommandName): Promise<Command> {
  const command = (name ? new Command(`pagecurve ${name}`) : new RootCommand("pagecurve"))
    .description(SUMMARIES[name ?? "analyze"])
    .exitOverride()
    .configureOutput({ writeOut: (text) => void print(text), outputError: printUsageError });
  const define = await DEFINITIONS[name ?? "analyze"]();
  define(command);
  return name ? command : command.version(packageVersion());
}

function printUsageError(text: string): void {
  const message = text.replace(/^error: /, "").trim();
  complain("error", message.replaceAll("\n", " "));
}
