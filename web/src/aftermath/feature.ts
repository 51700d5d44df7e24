import type { Feature } from "../ui/features";
import { Card, showAfterAlarms } from "./Card";

export default { slots: { above: Card }, start: showAfterAlarms } satisfies Feature;
