// What other features draw on the board's map.
import { operationSlug } from "../core/api.js";
import { addAlerts } from "../map/alerts.js";
import { addClosures } from "../map/closures.js";
import { clickClaims, map } from "./map.js";
import { dispatches } from "./picture.js";

const closures = addClosures(map, operationSlug, { editable: dispatches });
clickClaims.push(() => closures.drawing);

addAlerts(map, operationSlug, { editable: dispatches });
