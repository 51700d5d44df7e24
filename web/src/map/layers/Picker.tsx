import type { LeafletMouseEvent } from "leaflet";
import { useEffect } from "preact/hooks";
import { type Place, wrapLongitude } from "../../community/link/place";
import { useView } from "./MapView";

const FINGER_PX = 10;

/** Turns a tap on the map into a place, as uncertain as a fingertip is wide at that zoom. */
export function Picker({ onPick }: { onPick: (place: Place) => void }) {
  const { map } = useView();
  useEffect(() => {
    const pick = ({ latlng, containerPoint }: LeafletMouseEvent) => {
      const errorM = latlng.distanceTo(
        map.containerPointToLatLng(containerPoint.add([FINGER_PX, 0])),
      );
      onPick({ lat: latlng.lat, lon: wrapLongitude(latlng.lng), errorM, source: "pin" });
    };
    map.on("click", pick);
    return () => void map.off("click", pick);
  }, [map, onPick]);
  return null;
}
