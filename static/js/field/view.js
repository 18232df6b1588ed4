// What is on the screen: one unit, or the command post.
import { picture } from "./briefing.js";
import { activeJob } from "./projection.js";

/** Null before the first briefing. `unit` and `job` are missing in the command post's view. */
export function currentView() {
  const all = picture();
  if (!all) return null;
  const hasPost = all.units.length !== 1;
  const unit = hasPost ? all.units.find(({ id }) => location.hash === `#unit-${id}`) : all.units[0];
  return { ...all, hasPost, unit, job: unit && activeJob(unit) };
}
