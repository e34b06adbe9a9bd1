// An IndexedDB database as JSON and back, knowing nothing of what logspool keeps in it.

/** Runs in the page. Gives `{ version, keyPaths, stores: { name: [key, value][] } }` as JSON text. */
async function dump(name) {
  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const database = await done(indexedDB.open(name));
  const transaction = database.transaction([...database.objectStoreNames]);
  const stores = {};
  const keyPaths = {};
  const base64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  for (const storeName of database.objectStoreNames) {
    const objects = transaction.objectStore(storeName);
    if (objects.indexNames.length) throw new Error("A dump can't hold an index");
    if (objects.keyPath) keyPaths[storeName] = objects.keyPath;
    const [keys, values] = await Promise.all([objects.getAllKeys(), objects.getAll()].map(done));
    stores[storeName] = keys.map((key, index) => [key, values[index]]);
  }
  database.close();
  return JSON.stringify({ version: database.version, keyPaths, stores }, (key, value) => {
    if (value instanceof Map) return { $map: [...value] };
    if (value instanceof Uint8Array) return { $bytes: base64(value) };
    if (value instanceof ArrayBuffer) return { $buffer: base64(new Uint8Array(value)) };
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: `${value}` };
    if (Object(value) === value && !Array.isArray(value) && value.constructor !== Object) {
      throw new Error(`A dump can't hold the ${value.constructor.name} in "${key}"`);
    }
    return value;
  });
}

/** Runs in the page. */
function restore(name, json) {
  const bytes = (base64) => Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  const { version, keyPaths, stores } = JSON.parse(json, (_, value) => {
    if (value?.$map) return new Map(value.$map);
    if (value?.$bytes) return bytes(value.$bytes);
    if (value?.$buffer) return bytes(value.$buffer).buffer;
    return value?.$number ? Number(value.$number) : value;
  });
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = () => {
    for (const [storeName, pairs] of Object.entries(stores)) {
      const keyPath = keyPaths?.[storeName];
      const objects = request.result.createObjectStore(storeName, { keyPath });
      for (const [key, value] of pairs) objects.put(value, keyPath ? undefined : key);
    }
  };
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result.close());
    request.onerror = () => reject(request.error);
  });
}

export const dumpDatabase = async (page, name) => JSON.parse(await page.evaluate(dump, name));

export const restoreDatabase = (page, name, json) => page.evaluate(restore, name, json);
