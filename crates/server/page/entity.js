// The page of one entity: its triples, which of them are inferred, and why.

import { api, badge, byId, count, failure, faint, fill, link, literal, make, note, place } from "./parts.js";

const page = byId("entity");
/** So many values of a predicate are shown at first, so that it does not push the others out of sight. */
const SHOWN_AT_FIRST = 15;
let asked = 0;

export async function showEntity(term) {
  const own = ++asked;
  try {
    const { name, outgoing, incoming, uses } = await api("api/entity", { term });
    if (own !== asked) return;
    document.title = `${name} · Surnia`;
    const pairs = place({ query: `SELECT ?subject ?object\nWHERE { ?subject ${term} ?object }\nLIMIT 1000` });
    fill(
      page,
      make("h1", {}, name),
      make("p", { className: "iri" }, make("code", {}, term.replace(/^<|>$/g, ""))),
      uses > 0 && make("p", {}, make("a", { href: pairs }, `The predicate of ${count(uses, "triple")}`)),
      facts("Facts", outgoing, (predicate, other) => [term, predicate, other]),
      facts("Referred to by", incoming, (predicate, other) => [other, predicate, term]),
    );
  } catch (error) {
    if (own === asked) fill(page, failure(error));
  }
  page.parentElement.scrollTop = 0;
}

/** A table with a row for each predicate. `triple` puts a predicate and a value together with the entity. */
function facts(title, groups, triple) {
  const row = ({ predicate, values, total }) => {
    const pattern = triple(predicate.term, "?x");
    const [more, isAskable] = [`${(total - values.length).toLocaleString("en")} more`, !pattern.some((it) => it[0] === "_")];
    const all = place({ query: `SELECT ?x\nWHERE { ${pattern.join(" ")} }\nLIMIT 10000` });
    const items = values.map((value) => fact(value, triple(predicate.term, value.term)));
    const rest = total > values.length && make("li", {}, isAskable ? make("a", { href: all }, `… ${more}`) : faint(more));
    const list = make("ul");
    const unfold = make("button", { className: "more", onclick: () => fill(list, items, rest) }, `… ${count(total, "value")} in all`);
    fill(list, items.length > SHOWN_AT_FIRST + 1 ? [items.slice(0, SHOWN_AT_FIRST), make("li", {}, unfold)] : [items, rest]);
    return make("tr", {}, make("th", { scope: "row" }, link(predicate)), make("td", {}, list));
  };
  const table = make("table", { className: "facts" }, groups.map(row));
  return groups.length > 0 && [make("h2", {}, title), make("div", { className: "card" }, table)];
}

function fact(value, [s, p, o]) {
  const [, language, datatype] = value.term.match(/"(?:@([^"]*)|\^\^<([^"]*)>)$/) ?? [];
  const item = make("li", {}, value.term.startsWith('"') ? literal(value.name, language, datatype) : link(value));
  if (!value.inferred) return item;
  const [why, panel] = [make("button", { className: "why", ariaExpanded: false }, "why?"), make("div", { className: "explanation", hidden: true })];
  why.onclick = async () => {
    why.ariaExpanded = panel.hidden;
    panel.hidden = !panel.hidden;
    if (panel.hidden || (panel.hasChildNodes() && !panel.querySelector(".error"))) return;
    fill(panel, note("Looking for the reasons…"));
    fill(panel, await api("api/why", { s, p, o }).then(explanation).catch(failure));
  };
  item.append(badge("inferred", "warm"), why, panel);
  return item;
}

function explanation({ axioms, steps, gaps }) {
  const axiom = ({ text, depth }) => {
    const line = make("code", {}, text);
    line.style.marginLeft = `${Math.min(depth, 8)}rem`;
    return line;
  };
  const premise = ({ text, asserted }) => make("code", { className: "premise" }, text, !asserted && " (inferred)");
  const condition = (text) => make("code", { className: "premise" }, text);
  const step = ({ conclusion, engine, rule, premises, conditions }) =>
    make("li", {}, make("code", {}, conclusion, " ", faint(rule ? `by rule ${rule}` : `by the engine ${engine}`)), premises.map(premise), conditions.map(condition));
  const derivation = [make("summary", {}, `Derivation in ${count(steps.length, "step")}`), make("ol", {}, steps.map(step))];
  return [
    axioms.length > 0 && [make("h3", {}, "It follows from"), axioms.map(axiom)],
    steps.some((it) => it.rule) && make("details", { open: axioms.length === 0 }, derivation),
    axioms.length + steps.length === 0 && note("No reason was found."),
    gaps.map(note),
  ];
}
