// gzip, of any number of members: https://www.rfc-editor.org/rfc/rfc1952
import { load } from "../../support/load.js";
import { TRAILING_BYTES } from "./codec.js";

export async function* decompress(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const inflater = load("node:zlib").createGunzip({ chunkSize: 1 << 18 });
  let resume = (): void => {};
  inflater.on("close", () => resume());

  /** Node takes a zero after a member for the end. That is right for padding, but would hide whatever follows it. */
  async function feed(): Promise<void> {
    let offered = 0;
    for await (const chunk of chunks) {
      if (!inflater.destroyed && inflater.bytesWritten === offered) {
        await new Promise<void>((resolve) => {
          resume = resolve;
          inflater.write(chunk, () => resolve());
        });
      }
      const unused = chunk.subarray(Math.max(0, inflater.bytesWritten - offered));
      if (unused.some((byte) => byte !== 0)) throw new Error(TRAILING_BYTES);
      offered += chunk.length;
    }
    inflater.end();
  }

  const fed = feed();
  fed.catch((error) => inflater.destroy(error));
  yield* inflater;
  await fed;
}
