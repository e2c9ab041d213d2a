// The folded stacks that flame-graph tools read: `main;load_table;fill 33554432`.

import type { CallStacks } from "../../model/call-stacks.js";
import type { CallNode } from "../../results/size/call-stacks.js";
import { callTree } from "../../results/size/call-stacks.js";
import { withoutRuntime } from "../../results/size/fewer-frames.js";
import { printable } from "../../support/errors.js";
import { needsStacks } from "../outputs.js";

export function renderFolded(stacks: CallStacks | undefined): string {
  if (!stacks) throw needsStacks();
  const lines: string[] = [];
  const visit = ({ name, own, children }: CallNode, callers: string): void => {
    // A semicolon would split the frame, as in Rust's [u8; 4].
    const path = callers + printable(name).replaceAll(";", ":");
    if (own > 0) lines.push(`${path} ${own}\n`);
    for (const child of children) visit(child, `${path};`);
  };
  for (const root of callTree(withoutRuntime(stacks), "bytes").children) visit(root, "");
  return lines.join("");
}
