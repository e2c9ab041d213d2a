// What `pagecurve size --help` prints: the usual flags, by task. The list of all its flags is behind --help-all.
import type { Command } from "commander";
import { print } from "./process.js";

const BY_TASK = `Usage: pagecurve size [options] -- PROGRAM [ARG...]
       pagecurve size [options] --pid PID | --cgroup NAME | SAVED.pct

Find the memory limit that a program needs on Linux.

A job that runs to its end. Try this first:
    pagecurve size --native -- python3 job.py
  --native            run it at full speed, and sample its memory
  --runs N            measure it this many times, and advise for the highest
  --verify            run it again under the advised limit
  --search            find the smallest limit that is fast enough, by running it
                      Both need a cgroup: run them as root, or under systemd

A server that you start:
    pagecurve size --search --load 'wrk -d10s http://localhost/' -- ./server
  --load COMMAND      a shell command that drives it. The run ends with that
  --ready COMMAND     repeated until it succeeds, before the load

A service or a container that is running:
    pagecurve size --cgroup nginx.service --duration 10min -o report.html
  --cgroup NAME       watch a container, a systemd unit, a pod or a cgroup.
                      For several, repeat it or give a pattern: 'app-*.service'
  --pid PID           watch a process and its descendants
  --duration TIME     end after 60s, 10min or 1h. Ctrl-C also gives a result
  --squeeze           take its cached pages, step by step, until that costs

What each smaller limit costs, and which code holds the memory. With none of the
flags above, the program is traced under Valgrind, which is many times slower:
    pagecurve size --stacks -o report.html -- ./app
  --stacks            record call stacks
  --save FILE.pct     keep the trace, to give to size again

The limit:
  --max-slowdown 5%   the most time that a trace or a search lets paging add
  --margin 10%        the safety margin that is added to the need
  --backing KIND      the machine's swap: none (the default), zram, ssd or hdd
  --budget SIZE       exit with status 3 if the limit is larger than this

The output:
  -o FILE             also write a file: .html .json .csv .svg .png .folded
  --json, --csv       print the result in that form

For every flag, and the charts: pagecurve size --help-all
`;

export function addHelpByTask(command: Command): void {
  const listAll = command.outputHelp;
  command.outputHelp = () => void print(BY_TASK);
  command
    .optionsGroup("Options:")
    .helpOption("-h, --help", "show the usual flags, by task")
    .option("--help-all", "show this list of every flag")
    .on("option:help-all", () => {
      command.outputHelp = listAll;
      command.help();
    });
}
