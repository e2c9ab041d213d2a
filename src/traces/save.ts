// Keeping a trace while it is analyzed.
import { isEventBatch, type TraceBatch } from "../model/events.js";
import { sliceRecords } from "../model/records.js";
import type { Reading, Trace } from "../model/trace.js";
import { causeOf } from "../support/errors.js";
import { Handoff } from "../support/handoff.js";

/** Takes a file's bytes to their end. */
export type Sink = (bytes: AsyncIterable<Uint8Array>) => Promise<void>;

/**
 * `trace`, which is also written to `sink` as a .pct while it is read. The file has every record up to where the
 * reading stops, including those that `only` and `skip` leave out, so the same options give the same result from it.
 * If the sink fails, the reading goes on with a warning.
 */
export function saving(trace: Trace, sink: Sink): Trace {
  return { name: trace.name, read: (reading) => readAndSave(trace, sink, reading) };
}

async function* readAndSave(trace: Trace, sink: Sink, reading: Reading): AsyncGenerator<TraceBatch> {
  const { encodePct } = await import("./formats/pct/encode.js");
  const { findings, selection, options } = reading;
  const save = (batches: AsyncIterable<TraceBatch>): Promise<void> =>
    sink(encodePct(batches, reading)).catch((error) => findings.warn({ kind: "notSaved", cause: causeOf(error) }));
  let file: Handoff<TraceBatch, void> | undefined;
  let whole = false;
  try {
    for await (const batch of trace.read(reading)) {
      try {
        yield batch;
      } finally {
        // Only once the reader has seen a batch is it known whether the limit falls inside it.
        const end = selection.limitReachedAt;
        // Begun only now, so that a program that never starts leaves an older file alone.
        file ??= new Handoff(save);
        await file.push(end === undefined || isEventBatch(batch) ? batch : sliceRecords(batch, 0, end));
      }
    }
    whole = true;
  } finally {
    if (options.signal?.aborted || !(whole || selection.limitReachedAt !== undefined))
      findings.warn({ kind: "endedEarly" });
    file?.end();
    await file?.outcome;
  }
}
