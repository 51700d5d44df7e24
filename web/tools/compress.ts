/** Writes NAME.br and NAME.gz beside each file, for the server to send as they are. */
import * as fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as zlib from "node:zlib";
import { cached, digest, filesIn } from "./files.ts";

const LEAST_BYTES = 500;
const { BROTLI_PARAM_LGWIN, BROTLI_PARAM_QUALITY, BROTLI_MAX_QUALITY } = zlib.constants;
const BROTLI = { params: { [BROTLI_PARAM_LGWIN]: 24, [BROTLI_PARAM_QUALITY]: BROTLI_MAX_QUALITY } };

async function compress(file: string): Promise<void> {
  const data = fs.readFileSync(file);
  if (data.length < LEAST_BYTES || file.endsWith(".png")) return;
  const folder = await cached(`compressed-${digest(data)}`, async (out) => {
    fs.writeFileSync(join(out, "br"), await promisify(zlib.brotliCompress)(data, BROTLI));
    fs.writeFileSync(join(out, "gz"), await promisify(zlib.gzip)(data, { level: 9 }));
  });
  for (const suffix of ["br", "gz"]) fs.copyFileSync(join(folder, suffix), `${file}.${suffix}`);
}

export async function compressSite(site: string): Promise<void> {
  await Promise.all(filesIn(site).map((name) => compress(join(site, name))));
}
