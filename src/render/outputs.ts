// What each kind of result must be able to show. The chart libraries are loaded only for the forms that draw.
import { UsageError } from "../support/errors.js";
import type { PictureOptions } from "./charts/options.js";
import type { Style } from "./terminal/layout.js";

export interface ComparisonOutputs {
  text(style: Style): string;
  svg(options: PictureOptions): Promise<string>;
  html(): Promise<string>;
  /** A sentence for each figure that grew by more than was allowed. */
  overGrowth: string[];
}

export interface Outputs extends Omit<ComparisonOutputs, "overGrowth"> {
  /** In pieces. */
  csv(): Iterable<string>;
  folded(): string;
  /** What a reader must know before trusting the figures. */
  caveats: string[];
  /** Completes the sentence "the result is ...", or is undefined if the result can pass a check. */
  doubt: string | undefined;
  /** What the result needs, for each part of it that does not fit in `budget` bytes. */
  needsOver(budget: number): string[];
}

export function needsStacks(): UsageError {
  return new UsageError("a .folded file needs call stacks. Record them with: pagecurve size --stacks -- PROGRAM");
}
