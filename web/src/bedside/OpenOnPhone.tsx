/** For a computer, which has no sensor: the way to the phone, and something to try meanwhile. */
import { useEffect, useState } from "preact/hooks";
import { t } from "../base/i18n";
import { api, hasServer } from "../base/server";
import { Icon } from "../ui/Icon";
import { QrCode } from "../ui/QrCode";

const LOOPBACK = /^(localhost|127\.|\[::1\])/;

function NeedsLan() {
  const [before, after] = t("desktop.loopback").split("{command}");
  return (
    <p>
      {before}
      <code>quakewake serve --lan</code>
      {after}
    </p>
  );
}

export default function OpenOnPhone({ onTry }: { onTry?: () => void }) {
  const [address, setAddress] = useState(new URL(".", document.baseURI).href);
  useEffect(() => {
    if (!hasServer) return;
    api<{ phone_url: string | null }>("server").then(
      (server) => server.phone_url && setAddress(server.phone_url),
      () => undefined, // the page's own address stands
    );
  }, []);
  return (
    <section class="card">
      <h2>{t("desktop.title")}</h2>
      <div class="to-phone">
        <QrCode text={address} label={t("desktop.qr")} />
        <div class="stack">
          {LOOPBACK.test(new URL(address).host) ? <NeedsLan /> : <p>{t("desktop.scan")}</p>}
          <code>{address}</code>
        </div>
      </div>
      <a class="button" href="#/replay" onClick={onTry}>
        <Icon name="replay" />
        {t("desktop.replay")}
      </a>
    </section>
  );
}
