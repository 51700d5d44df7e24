import { t } from "../base/i18n";
import { hasServer } from "../base/server";
import { features } from "./features";
import { Icon } from "./Icon";

export function Menu({ except }: { except?: string }) {
  const items = features
    .flatMap((feature) => feature.menu ?? [])
    .filter((item) => item.path !== except && (hasServer || !item.needsServer))
    .sort((one, other) => one.order - other.order);
  return (
    <nav aria-label={t("common.menu")}>
      <ul class="list menu">
        {items.map((item) => (
          <li key={item.path}>
            <a href={`#${item.path}`}>
              <Icon name={item.icon} />
              <span>
                {t(item.label)}
                <small>{t(item.hint)}</small>
              </span>
              <Icon name="next" />
            </a>
          </li>
        ))}
      </ul>
    </nav>
  );
}
