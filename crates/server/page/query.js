// The query editor and the table of results.

import { abbreviated, byId, count, failure, fill, link, literal, make, note, place, request } from "./parts.js";

const FIRST_QUERY = `# rdf:, rdfs:, owl: and xsd: need no PREFIX.
SELECT ?class ?label (COUNT(?individual) AS ?instances)
WHERE {
  ?class a owl:Class FILTER isIRI(?class)
  OPTIONAL { ?class rdfs:label ?label }
  OPTIONAL { ?individual a ?class }
}
GROUP BY ?class ?label
ORDER BY DESC(?instances) LIMIT 100`;
const MOST_ROWS = 1000;
const MOST_BYTES = 32 << 20;

const [text, results, outcome, stop, download] = ["text", "results", "outcome", "stop", "download"].map(byId);
let running;

export function showQuery(query) {
  document.title = "Surnia";
  text.value = query ?? (text.value || FIRST_QUERY);
  text.focus();
}

/** The body as text. A larger one than a page can show is broken off, which also stops the query. */
async function bodyOf(response) {
  const [reader, chunks] = [response.body.getReader(), []];
  for (let bytes = 0, chunk; !(chunk = await reader.read()).done; chunks.push(chunk.value)) {
    if ((bytes += chunk.value.length) > MOST_BYTES) {
      reader.cancel();
      throw new Error("The answer is larger than 32 MiB. Add a LIMIT, or ask the endpoint /sparql from a program.");
    }
  }
  return new Blob(chunks).text();
}

const ask = (body, Accept, signal) => request("sparql", { method: "POST", headers: { Accept }, body, signal });

async function run() {
  running?.abort();
  const [own, started, query] = [(running = new AbortController()), performance.now(), text.value];
  history.replaceState(null, "", query.length < 8000 ? place({ query }) : "#");
  [stop.hidden, download.hidden] = [false, true];
  fill(outcome, "Running…");
  const form = new URLSearchParams({ query, infer: byId("infer").checked });
  download.onclick = () => save(form);
  try {
    const response = await ask(form, "application/sparql-results+json, application/n-triples", own.signal);
    const body = await bodyOf(response);
    const size = response.headers.get("Content-Type").includes("json") ? showRows(JSON.parse(body)) : showTriples(body);
    fill(outcome, `${size} in ${Math.round(performance.now() - started)} ms`);
  } catch (error) {
    if (running !== own) return;
    fill(outcome, own.signal.aborted && "Stopped");
    fill(results, !own.signal.aborted && failure(error));
  }
  stop.hidden = true;
}

function cell(value) {
  if (!value) return "";
  if (value.type === "uri") return link({ term: `<${value.value}>`, name: abbreviated(value.value) });
  if (value.type === "bnode") return link({ term: `_:${value.value}`, name: `_:${value.value}` });
  return literal(value.value, value["xml:lang"], value.datatype);
}

const rest = (all) => all.length > MOST_ROWS && note(`The first ${MOST_ROWS.toLocaleString("en")} are shown.`);

function showRows({ head, results: found, boolean }) {
  if (!found) {
    fill(results, make("div", { className: "card verdict" }, String(boolean)));
    return "Answered";
  }
  const rows = found.bindings.map((row) => head.vars.map((name) => (Object.hasOwn(row, name) ? row[name] : null)));
  const table = make(
    "table",
    {},
    make("thead", {}, make("tr", {}, head.vars.map((name) => make("th", { scope: "col" }, `?${name}`)))),
    make("tbody", {}, rows.slice(0, MOST_ROWS).map((row) => make("tr", {}, row.map((it) => make("td", {}, cell(it)))))),
  );
  fill(results, make("div", { className: "card" }, table), rest(rows));
  download.hidden = false;
  return count(rows.length, "row");
}

function showTriples(body) {
  const lines = body.split("\n").filter(Boolean);
  const listing = make("pre", { className: "card listing" }, lines.slice(0, MOST_ROWS).join("\n"));
  fill(results, lines.length > 0 && listing, rest(lines));
  return count(lines.length, "triple");
}

/** Asks the query again, for the server's CSV. */
async function save(form) {
  try {
    const href = URL.createObjectURL(await (await ask(form, "text/csv")).blob());
    make("a", { href, download: "results.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    fill(results, failure(error));
  }
}

byId("run").onclick = run;
stop.onclick = () => running.abort();
text.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
};
