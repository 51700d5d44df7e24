/** A key to the map. Each swatch is drawn with the class of the layer it explains. */
export function Legend({ items }: { items: (readonly [className: string, label: string])[] }) {
  return (
    <ul class="map-legend small">
      {items.map(([className, label]) => (
        <li key={className}>
          <svg viewBox="0 0 20 20" aria-hidden="true">
            <circle class={className} cx="10" cy="10" r="8" />
          </svg>
          {label}
        </li>
      ))}
    </ul>
  );
}
