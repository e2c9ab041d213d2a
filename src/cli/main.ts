import { createCommand } from "./commands.js";
import { reportFailure } from "./failure.js";
import { EXIT, flushMessages, interruptSignal, watchProcess } from "./process.js";
import { COMMAND_NAMES } from "./summaries.js";

async function main(args: string[]): Promise<void> {
  const words = args[0] === "help" ? [...args.slice(1), "--help"] : args;
  const name = COMMAND_NAMES.find((each) => each === words[0]?.toLowerCase());
  const command = await createCommand(name);
  await command.parseAsync(name ? words.slice(1) : words, { from: "user" });
}

watchProcess();
process.on("uncaughtException", (error) => process.exit(reportFailure(error)));
main(process.argv.slice(2))
  .catch((error) => {
    const status = reportFailure(error);
    process.exitCode ??= interruptSignal().aborted ? EXIT.interrupted : status;
  })
  .finally(flushMessages);
