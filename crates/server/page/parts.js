// What all parts of the page use. Data reaches the page only as text nodes, and links lead only to this page.

const PREFIXES = {
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  owl: "http://www.w3.org/2002/07/owl#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
};

export const byId = (id) => document.getElementById(id);

/** An element with properties and children. Children that are false or missing are left out. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

export const fill = (element, ...children) => element.replaceChildren(...present(children));
const present = (children) => children.flat(Infinity).filter((child) => child || child === "");

export const faint = (text) => make("span", { className: "faint" }, text);
export const note = (text) => make("p", { className: "faint" }, text);
export const badge = (text, tone) => make("span", { className: `badge ${tone}` }, text);
export const failure = (error) => make("pre", { className: "error", role: "alert" }, error.message);
export const count = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

/** The response to a request. A refusal becomes an error with the server's words. */
export async function request(url, options) {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export const api = async (route, parameters = {}) => (await request(`${route}?${new URLSearchParams(parameters)}`)).json();

export function abbreviated(iri) {
  const known = Object.entries(PREFIXES).find(([, namespace]) => iri.startsWith(namespace));
  return known ? `${known[0]}:${iri.slice(known[1].length)}` : iri;
}

export const place = (parameters) => `#${new URLSearchParams(parameters)}`;

/** A link to the page of a term in N-Triples form. */
export const link = ({ term, name }) => make("a", { href: place({ term }), title: term }, name);

export function literal(text, language, datatype) {
  const remark = language ? `@${language}` : datatype && abbreviated(datatype);
  return [make("span", { className: "literal" }, text), remark && remark !== "xsd:string" && faint(remark)];
}
