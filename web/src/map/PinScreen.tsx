import { useEffect, useState } from "preact/hooks";
import { t } from "../base/i18n";
import { navigate } from "../base/router";
import { WhatIsSent } from "../community/Joining";
import { membership } from "../community/link/membership";
import { parsePoint, type Place } from "../community/link/place";
import { describePoint, describeSentPlace, settleAt } from "../community/link/whereabouts";
import { Field, Notice, Screen } from "../ui/controls";
import { OwnPlace } from "./layers/MapLayers";
import { MapView, useView } from "./layers/MapView";
import { Picker } from "./layers/Picker";
import { TownSearch } from "./TownSearch";

const DISTRICT_ZOOM = 11;
const TYPED_ERROR_M = 100;
const TOWN_ERROR_M = 3000;
// Beyond this the countdown would be more than a second or so out.
const WORST_ERROR_M = 5000;

/** Closes in on a pin that is still too rough, and goes to one that was typed or searched for. */
function FollowPin({ pin }: { pin: Place }) {
  const { map, near } = useView();
  useEffect(() => {
    if (pin.errorM > WORST_ERROR_M) map.setView(near(pin), map.getZoom() + 3);
    else if ([TYPED_ERROR_M, TOWN_ERROR_M].includes(pin.errorM))
      map.setView(near(pin), Math.max(map.getZoom(), DISTRICT_ZOOM));
  }, [map, pin]);
  return <OwnPlace place={pin} />;
}

export default function PinScreen() {
  const member = membership.value;
  const [pin, setPin] = useState<Place | null>(null);
  const [text, setText] = useState("");
  const usable = pin && pin.errorM <= WORST_ERROR_M ? pin : null;

  const pick = (place: Place) => {
    setPin(place);
    setText(describePoint(place));
  };
  const type = (typed: string) => {
    const point = parsePoint(typed);
    setText(typed);
    setPin(point && { ...point, errorM: TYPED_ERROR_M, source: "pin" });
  };
  const save = (event: Event) => {
    event.preventDefault();
    if (!usable) return;
    settleAt(usable);
    navigate("/community");
  };

  return (
    <Screen title={t("map.pin.title")} back="/community">
      <p>{t("map.pin.help")}</p>
      <TownSearch
        onChoose={({ lat, lon }) => pick({ lat, lon, errorM: TOWN_ERROR_M, source: "pin" })}
      />
      <MapView label={t("map.pin.title")} centre={member?.place} zoom={DISTRICT_ZOOM}>
        <Picker onPick={pick} />
        {pin ? <FollowPin pin={pin} /> : member && <OwnPlace place={member.place} />}
      </MapView>
      <form class="stack" onSubmit={save}>
        <Field label={t("map.pin.coordinates")}>
          <input
            type="text"
            value={text}
            placeholder="37.984, 23.728"
            autocomplete="off"
            maxLength={60}
            onInput={({ currentTarget }) => type(currentTarget.value)}
          />
        </Field>
        {text && (
          <Notice kind={usable ? "good" : "warning"}>
            {usable ? describeSentPlace(usable) : t(pin ? "map.pin.rough" : "map.pin.invalid")}
          </Notice>
        )}
        <button type="submit" class="primary" disabled={!usable}>
          {t(member ? "common.save" : "map.pin.join")}
        </button>
      </form>
      {!member && (
        <section class="card">
          <h2>{t("community.sent.title")}</h2>
          <WhatIsSent />
        </section>
      )}
    </Screen>
  );
}
