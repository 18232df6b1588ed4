// Names and texts in IndexedDB, which needs no HTTPS.
const NAME = "turnout-field";
const TABLE = "kept";
// Some versions of Safari never answer a request to open.
const PATIENCE_MS = 8000;

let opening = null;

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("IndexedDB does not answer")), PATIENCE_MS);
  });
}

/** Without strict durability, a transaction may complete before its data is on the disk. */
async function attempt(mode, work) {
  const transaction = (await (opening ??= open())).transaction(TABLE, mode, { durability: "strict" });
  const result = work(transaction.objectStore(TABLE));
  transaction.commit?.();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/** iPads drop the connection while a page is in the background, so a failure gets a new one. */
function transact(mode, work) {
  return attempt(mode, work).catch(() => {
    opening = null;
    return attempt(mode, work);
  });
}

export async function readAll() {
  const [names, texts] = await transact("readonly", (table) => [table.getAllKeys(), table.getAll()]);
  return new Map(names.result.map((name, index) => [name, texts.result[index]]));
}

/** All of the changes or none. A text of null deletes its name. */
export function write(changes) {
  return transact("readwrite", (table) => {
    for (const [name, text] of changes) {
      if (text === null) table.delete(name);
      else table.put(text, name);
    }
  });
}
