// The field page starts once what the tablet has kept is in memory. A top-level await in store.js
// would be shorter, but Safari mishandles one that several modules import (WebKit bug 242740).
import * as store from "./store.js";

store.open().then(() => import("./main.js"));
