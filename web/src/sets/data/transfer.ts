/** Sets to and from the files on this device. */
import { download } from "../../base/download";
import { t } from "../../base/i18n";
import { asThesisZip, type Bytes, openFile, openFolder, type SetFile, SUFFIX } from "./files";
import { titleOf } from "./wording";

/** The readers' own limit, applied before anything is read into memory. */
const MAX_BYTES = 128 * 2 ** 20;
const THESIS_FILE = /^(SortedCleanVectors\d\d|earthquakeset)(\.txt)*$/i;

async function bytesOf(file: File): Promise<Bytes> {
  return new Uint8Array(await file.arrayBuffer());
}

function refuseIfTooLarge(files: File[]): void {
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  if (bytes > MAX_BYTES) throw new Error(t("sets.error.too-large"));
}

async function readFile(file: File): Promise<SetFile> {
  refuseIfTooLarge([file]);
  return openFile(await bytesOf(file), file.name);
}

async function readFolder(files: File[], title: string): Promise<SetFile> {
  const wanted = files.filter((file) => THESIS_FILE.test(file.name));
  refuseIfTooLarge(wanted);
  const entries = wanted.map(async (file) => [file.name, await bytesOf(file)] as const);
  return openFolder(Object.fromEntries(await Promise.all(entries)), title);
}

/** One set for each file, unless the files are the thesis's folder. One bad file refuses all. */
export async function readChosen(files: File[]): Promise<SetFile[]> {
  const folder = files[0]?.webkitRelativePath.split("/")[0];
  if (folder || (files.length > 1 && files.some((file) => THESIS_FILE.test(file.name)))) {
    return [await readFolder(files, folder || t("sets.thesisTitle"))];
  }
  return Promise.all(files.map(readFile));
}

export function fileName(about: { title: string }, suffix: string): string {
  const words = titleOf(about).match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["set"];
  return [...words.join("-")].slice(0, 60).join("") + suffix;
}

export function exportSet({ data, summary }: SetFile): void {
  download(fileName(summary.about, SUFFIX), data, "application/octet-stream");
}

export async function exportThesis({ data, summary }: SetFile): Promise<void> {
  download(fileName(summary.about, ".zip"), await asThesisZip(data), "application/zip");
}
