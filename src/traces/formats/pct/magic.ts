/** The first bytes of every .pct. */
export const MAGIC = Buffer.from("\x89PCT\r\n\x1a\n", "latin1");
