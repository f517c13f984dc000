// The state of the store, and which view the address names.

import { showEntity } from "./entity.js";
import { api, badge, byId, count, failure, fill, make } from "./parts.js";
import { showQuery } from "./query.js";
import { markInTree } from "./tree.js";

async function showStatus() {
  const [summary, details] = byId("status").children;
  try {
    const { consistent, complete, gaps, clashes, input_triples, inferred_triples, writable } = await api("health");
    const [verdict, tone, meaning] = {
      true: ["consistent", "good", "No contradiction follows from the triples."],
      false: ["inconsistent", "bad", "The triples contradict each other. What is inferred is what the rules derive."],
      null: ["consistency unknown", "warm", "No contradiction was found, but the search was not complete."],
    }[consistent];
    fill(summary, badge(verdict, tone), complete ? badge("complete", "good") : badge("may be incomplete", "warm"));
    fill(
      details,
      make("p", {}, meaning),
      clashes.map((clash) => make("pre", { className: "error" }, clash)),
      make("p", {}, complete ? "Every entailed triple that was asked for is here." : "Entailed triples may be missing:"),
      !complete && make("ul", {}, gaps.map((gap) => make("li", {}, gap))),
    );
    const numbers = [count(input_triples, "asserted", "asserted"), count(inferred_triples, "inferred", "inferred")];
    fill(byId("counts"), [...numbers, writable ? "writable" : "read-only"].join(" · "));
  } catch (error) {
    fill(summary, badge("no connection", "bad"));
    fill(details, failure(error));
  }
}

function route() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const term = parameters.get("term");
  byId("query").hidden = term !== null;
  byId("entity").hidden = term === null;
  markInTree();
  if (term === null) showQuery(parameters.get("query"));
  else showEntity(term);
}

addEventListener("hashchange", route);
setInterval(() => document.hidden || showStatus(), 10_000);
showStatus();
route();
