/** What the page and a Python worker say to each other. The Python side is `phone/bridge.py`. */

/** JSON in which each buffer is replaced by `{"$bytes": n}` or `{"$doubles": n}`. */
export interface Packed {
  json: string;
  buffers: Uint8Array[];
}

export type Request =
  { type: "start"; siteUrl: string } | { type: "call"; name: string; values: Packed };

/** Requests are answered in order. After `broken` nothing more is answered. */
export type Reply =
  | { type: "answer"; answer: Packed }
  | { type: "starting"; downloading: boolean }
  | { type: "broken"; message: string };

export function pack(value: unknown): Packed {
  const buffers: Uint8Array[] = [];
  const json = JSON.stringify(value, (_, part: unknown) => {
    if (!(part instanceof Uint8Array || part instanceof Float64Array)) return part;
    const count = buffers.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return { [part instanceof Uint8Array ? "$bytes" : "$doubles"]: count - 1 };
  });
  return { json, buffers };
}

export function unpack({ json, buffers }: Packed): unknown {
  return JSON.parse(json, (_, part: { $bytes?: number; $doubles?: number } | null) => {
    const bytes = buffers[part?.$bytes ?? part?.$doubles ?? -1];
    if (!bytes) return part;
    return part?.$doubles === undefined ? bytes : new Float64Array(bytes.slice().buffer);
  });
}
