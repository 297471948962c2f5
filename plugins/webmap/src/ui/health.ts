import { byId, fill } from "../core/dom";
import { formatAge, formatClock, formatNumber } from "../core/format";
import { language } from "../core/preferences";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import { ownText } from "./entry";

/** Says, across the page and in its title, when the map is not live. */
export function showHealth({ stream, clock, feed }: Desk): void {
  const detail = () => {
    const { health, problem, lastHeard } = stream;
    if (health.value === "troubled") return ownText(problem.value ?? "");
    if (lastHeard === null) return say("never_connected");
    return say("lost_since", formatClock(lastHeard), formatAge(clock.now() - lastHeard));
  };
  const render = () => {
    const health = stream.health.value;
    const isDown = health === "lost" || health === "troubled";
    document.body.dataset.health = health;
    fill(byId("health"), say(health));
    byId("banner").hidden = !isDown;
    fill(byId("banner-title"), isDown ? say(`${health}_title`) : null);
    fill(byId("banner-detail"), isDown ? detail() : null);
    const alerts = feed.waiting.length > 0 ? `(${formatNumber(feed.waiting.length)}) ` : "";
    document.title = `${isDown ? `⚠ ${say(health)} · ` : ""}${alerts}${say("title")}`;
  };
  stream.health.on(render);
  stream.problem.on(render);
  clock.ticked.on(render);
  feed.changed.on(render);
  language.watch(render);
}
