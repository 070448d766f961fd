// Keeps a visitor's work in their browser, at the requests of browser_store.py.
//
// Version 1 of the database has two stores. "works" holds records {id, name, manifest, files, used},
// whose files are {digest, size}. "files" holds each content once, as an ArrayBuffer under its digest.

const DATABASE = "balancing";
const VERSION = 1;
// Beyond either limit, the work that was used longest ago is forgotten.
const MOST_BYTES = 300e6;
const MOST_WORKS = 200;
const REPEAT = 1500; // milliseconds, after which an answer that the server missed is sent again

const otherTabs = new BroadcastChannel(DATABASE);
let latest; // the arguments of the last call of `mount`
let begun; // the number of the last request
let queue = Promise.resolve();

const outcome = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Call `use(works, files)` in one transaction, and wait until that is complete. */
async function transact(mode, use) {
  const opening = indexedDB.open(DATABASE, VERSION);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("works", { keyPath: "id" });
    opening.result.createObjectStore("files");
  };
  const database = await outcome(opening);
  try {
    const transaction = database.transaction(["works", "files"], mode);
    const complete = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const used = use(transaction.objectStore("works"), transaction.objectStore("files"));
    return (await Promise.all([used, complete]))[0];
  } finally {
    database.close();
  }
}

const newestFirst = async (works) =>
  (await outcome(works.getAll())).sort((one, other) => other.used - one.used);

async function listKept() {
  const records = await transact("readonly", newestFirst).catch(() => []);
  return records.map(({ id, name }) => [id, name]);
}

async function transfer(query, options) {
  const response = await fetch(`${latest.data.transfer}${query}`, options);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.arrayBuffer();
}

/** Drop the records that are beyond the limits or lack a file, and the files of no record. */
async function tidy(works, files) {
  const present = new Set(await outcome(files.getAllKeys()));
  let sizes = new Map();
  for (const [rank, record] of (await newestFirst(works)).entries()) {
    const grown = new Map([...sizes, ...record.files.map(({ digest, size }) => [digest, size])]);
    const bytes = [...grown.values()].reduce((sum, size) => sum + size, 0);
    const isWhole = record.files.every(({ digest }) => present.has(digest));
    if (isWhole && rank < MOST_WORKS && bytes <= MOST_BYTES) sizes = grown;
    else works.delete(record.id);
  }
  for (const digest of present) if (!sizes.has(digest)) files.delete(digest);
}

const ACTIONS = {
  async list() {},

  async save({ record }) {
    const present = await transact("readonly", (_, files) => outcome(files.getAllKeys()));
    const contents = new Map();
    for (const { digest } of record.files)
      if (!present.includes(digest)) contents.set(digest, await transfer(`?digest=${digest}`));
    await transact("readwrite", (works, files) => {
      for (const [digest, content] of contents) files.put(content, digest);
      works.put({ ...record, used: Date.now() });
      return tidy(works, files);
    });
    otherTabs.postMessage("changed");
  },

  async fetch({ id }) {
    const [record, ...contents] = await transact("readwrite", async (works, files) => {
      const found = await outcome(works.get(id));
      if (!found) return [];
      works.put({ ...found, used: Date.now() });
      return Promise.all([found, ...found.files.map(({ digest }) => outcome(files.get(digest)))]);
    });
    if (record) await transfer("", { method: "PUT", body: new Blob(contents) });
    return { manifest: record?.manifest };
  },

  async forget() {
    await transact("readwrite", (works, files) => [works.clear(), files.clear()]);
    otherTabs.postMessage("changed");
  },
};

async function carryOut(request) {
  // A browser may have no room, or refuse to store at all. The server sees that from the list.
  const result = await ACTIONS[request.action](request).catch(console.warn);
  const answer = { ...result, to: request.number, kept: await listKept() };
  if (request.action === "list" && !answer.kept.length) return; // as the server assumes
  const sendUntilHeard = () => {
    if (latest.data.request?.number !== request.number) return;
    latest.send("answer", answer);
    setTimeout(sendUntilHeard, REPEAT);
  };
  sendUntilHeard();
}

otherTabs.onmessage = async () => latest?.send("answer", { kept: await listKept() });

export default function mount(given) {
  latest = given;
  const { request } = given.data;
  if (!request || request.number === begun) return;
  begun = request.number;
  queue = queue.then(() => carryOut(request));
}
