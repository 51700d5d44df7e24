/** GeoNames' towns, which the server also names earthquakes by. Fetched when a map first opens. */

import townsUrl from "../../../../backend/quakewake/geography/towns.json?url";
import type { Point } from "../../community/link/place";

type Row = [name: string, lat: number, lon: number, country: string, ...aliases: string[]];

export interface Town extends Point {
  name: string;
  country: string;
  aliases: string[];
}

let towns: Town[] | undefined;
let searchable: string[] | undefined;

/** The largest first. */
export async function loadTowns(): Promise<Town[]> {
  if (towns) return towns;
  const rows = (await (await fetch(townsUrl)).json()) as Row[];
  towns ??= rows.map(([name, lat, lon, country, ...aliases]) => ({
    name,
    lat,
    lon,
    country,
    aliases,
  }));
  return towns;
}

/** Without case, accents or punctuation, so that "izmit" finds İzmit and "laquila" L'Aquila. */
function plain(text: string): string {
  return text
    .toLowerCase()
    .normalize("NFKD")
    .replaceAll("ı", "i")
    .replaceAll("ς", "σ")
    .replaceAll(/[^\p{L}\p{N}|]/gu, "");
}

/** Towns of exactly that name, then those that begin with it, then those that contain it. */
export function findTowns(all: Town[], typed: string, most: number): Town[] {
  const wanted = plain(typed.replaceAll("|", ""));
  if (!wanted) return [];
  const names = (searchable ??= all.map((town) =>
    plain(`|${[town.name, ...town.aliases].join("|")}|`),
  ));
  const matches = [`|${wanted}|`, `|${wanted}`, wanted].flatMap((part) =>
    all.filter((_, index) => names[index]?.includes(part)).slice(0, most),
  );
  return [...new Set(matches)].slice(0, most);
}
