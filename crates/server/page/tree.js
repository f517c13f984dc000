// The class tree, which loads a level at a time, and its search.

import { api, byId, count, failure, faint, fill, link, make, note } from "./parts.js";

/** The first levels open by themselves while they have no more classes than this together. */
const OPEN_AT_FIRST = 24;
const ANCESTORS_SHOWN = 2;

const [tree, search] = ["tree", "search"].map(byId);
let asked = 0;

export function markInTree() {
  for (const anchor of tree.querySelectorAll(".node a")) anchor.ariaCurrent = anchor.hash === location.hash ? "page" : null;
}

function row(node, toggle, isMatch) {
  const instances = node.instances > 0 && faint(node.instances.toLocaleString("en"));
  if (instances) instances.title = count(node.instances, "instance");
  const className = ["node", isMatch && "match", node.deprecated && "deprecated"].filter(Boolean).join(" ");
  const name = node.term ? link(node) : faint(node.name);
  return make("div", { className }, toggle || make("span", { className: "toggle" }), name, instances);
}

function branch(node, level = { parent: node.term }) {
  const below = make("ul", { hidden: true });
  const toggle = node.children && make("button", { className: "toggle", ariaLabel: `Subclasses of ${node.name}` });
  const item = make("li", {}, row(node, toggle), below);
  item.flip = async () => {
    toggle.ariaExpanded = below.hidden;
    below.hidden = !below.hidden;
    fill(below);
    return below.hidden ? [] : extend(below, level);
  };
  if (toggle) Object.assign(toggle, { ariaExpanded: false, onclick: item.flip });
  return Object.assign(item, { opens: node.children });
}

/** Adds the next classes of a level to its list, and returns their items. */
async function extend(list, level, offset = 0) {
  try {
    const { classes, total, deprecated } = await api("api/classes", { ...level, offset });
    const [items, shown] = [classes.map((node) => branch(node)), offset + classes.length];
    if (offset === 0) fill(list, total + deprecated === 0 && make("li", {}, note("There are no classes.")));
    list.append(...items);
    if (shown < total) {
      const more = make("li", {}, make("button", {}, `${(total - shown).toLocaleString("en")} more`));
      more.onclick = () => (more.remove(), extend(list, level, shown));
      list.append(more);
    } else if (deprecated > 0) {
      list.append(branch({ name: count(deprecated, "deprecated class", "deprecated classes"), children: true }, { deprecated }));
    }
    markInTree();
    return items;
  } catch (error) {
    list.append(make("li", {}, failure(error)));
    return [];
  }
}

async function showRoots() {
  const list = make("ul");
  fill(tree, list);
  const items = await extend(list, {});
  for (const item of items) {
    if (item.opens && items.length < OPEN_AT_FIRST) items.push(...(await item.flip()));
  }
}

/** A class that was found, above its nearest superclasses. In a deep tree its name would have no room. */
function match(path) {
  const above = path.slice(0, -1).slice(-ANCESTORS_SHOWN).map((node, at) => [at > 0 && " › ", link(node)]);
  const trail = make("div", { className: "trail faint" }, path.length > ANCESTORS_SHOWN + 1 && "… › ", above);
  return make("li", {}, row(path.at(-1), null, true), above.length > 0 && trail);
}

async function showMatches() {
  const own = ++asked;
  if (!search.value.trim()) return showRoots();
  try {
    const { paths, total, others } = await api("api/search", { q: search.value });
    if (own !== asked) return;
    fill(
      tree,
      make("ul", {}, paths.map(match)),
      total > paths.length && note(`The best ${paths.length} of ${count(total, "class", "classes")} are shown.`),
      total + others.length === 0 && note("Nothing has that name."),
      others.length > 0 && [make("h2", {}, "Other entities"), make("ul", {}, others.map((it) => make("li", {}, row(it))))],
    );
    markInTree();
  } catch (error) {
    if (own === asked) fill(tree, failure(error));
  }
}

let pause;
search.oninput = () => {
  clearTimeout(pause);
  pause = setTimeout(showMatches, 150);
};
showRoots();
