import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licence of every package that one of `paths` belongs to. */
export function licences(paths) {
  const folders = paths.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const packagesByLicence = new Map();
  for (const folder of [...new Set(folders)].sort()) {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (file === undefined) throw new Error(`${folder} has no licence file to pass on`);
    const licence = readFileSync(join(folder, file), "utf8").trim();
    packagesByLicence.set(licence, [...(packagesByLicence.get(licence) ?? []), folder.split("node_modules/").at(-1)]);
  }
  const notices = [...packagesByLicence].map(([licence, names]) => `== ${names.join(", ")} ==\n\n${licence}`);
  return `This code includes these packages.\n\n${notices.join("\n\n")}\n`;
}
