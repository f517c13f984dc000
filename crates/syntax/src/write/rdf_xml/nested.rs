//! RDF/XML as ontology editors write it: entities by kind and IRI, each with its expressions inside it and its annotated
//! axioms after it. Readers of releases that are no RDF parsers depend on that shape, and it keeps diffs small.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use hashbrown::{HashMap, HashSet};
use oxrdf::Term;
use rayon::prelude::*;
use surnia_tables::vocabulary::*;
use surnia_tables::{Dictionary, Graph, TermId, Triple, text};
use surnia_xml::characters::{self as xml, RDF_NAMESPACE};

use super::{Writer, split};
use crate::Syntax;

/// A blank node below this depth stands on its own.
const DEEPEST: usize = 40;
const KINDS: [TermId; 7] =
    [ONTOLOGY, ANNOTATION_PROPERTY, DATATYPE, OBJECT_PROPERTY, DATATYPE_PROPERTY, CLASS, NAMED_INDIVIDUAL];
const SOURCE: &str = "<http://www.w3.org/2002/07/owl#annotatedSource>";

struct Nesting<'a> {
    writer: Writer<'a>,
    dictionary: &'a Dictionary,
    /// The triples of each subject that is not written yet.
    open: HashMap<TermId, &'a [Triple]>,
    /// How often each blank node is an object.
    uses: HashMap<TermId, u32>,
    /// The blank nodes that have a label in the output, with its number.
    labels: HashMap<TermId, usize>,
}

/// Writes a graph of legal RDF.
pub fn write_nested_rdf_xml(
    out: &mut dyn Write,
    graph: &Graph,
    dictionary: &Dictionary,
    prefixes: &BTreeMap<String, String>,
) -> io::Result<()> {
    let _span = tracing::info_span!("write", syntax = "RDF/XML").entered();
    let is_blank = |term: TermId| dictionary.blanks().contains(term.0);
    let name = |term: TermId| if is_blank(term) { "_" } else { dictionary.text(term) };
    let kind = |class: TermId| KINDS.iter().position(|&kind| kind == class).unwrap_or(KINDS.len());
    let key = |&[s, p, o]: &Triple| (s, p != TYPE, if p == TYPE { kind(o) } else { 0 });
    let rest =
        |&[_, p, o]: &Triple| (name(p) != SOURCE, !name(p).starts_with("<http://www.w3.org/"), name(p), name(o), o);
    let mut triples: Vec<Triple> = graph.triples().collect();
    triples.par_sort_unstable_by(|a, b| key(a).cmp(&key(b)).then_with(|| rest(a).cmp(&rest(b))));

    let open: HashMap<_, _> = triples.chunk_by(|a, b| a[0] == b[0]).map(|all| (all[0][0], all)).collect();
    let mut uses = HashMap::new();
    for triple in triples.iter().filter(|triple| is_blank(triple[2])) {
        *uses.entry(triple[2]).or_default() += 1;
    }
    let sort_key = |subject: TermId| {
        let own = open[&subject];
        let source = own.iter().take(3).find(|triple| is_blank(subject) && name(triple[1]) == SOURCE);
        let owner = source.map(|triple| triple[2]).filter(|owner| open.contains_key(owner)).unwrap_or(subject);
        let [_, predicate, class] = open[&owner][0];
        let kind = if predicate == TYPE && (!is_blank(owner) || class == ONTOLOGY) { kind(class) } else { KINDS.len() };
        (uses.contains_key(&subject), kind, name(owner), subject != owner, subject)
    };
    let mut subjects: Vec<_> = open.keys().map(|&subject| sort_key(subject)).collect();
    subjects.par_sort_unstable();

    let prefixes = super::super::usable_prefixes(prefixes, Syntax::RdfXml);
    let mut nesting = Nesting { writer: Writer::new(&prefixes), dictionary, open, uses, labels: HashMap::new() };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    for (.., subject) in subjects {
        if nesting.open.contains_key(&subject) {
            nesting.writer.text.push('\n');
            nesting.node(subject, 1)?;
            out.write_all(nesting.writer.text.as_bytes())?;
            nesting.writer.text.clear();
        }
    }
    writeln!(out, "{}</rdf:RDF>", nesting.writer.text)?;
    out.flush()
}

impl Nesting<'_> {
    /// Writes the element of a subject, with those of its triples that are not written yet.
    fn node(&mut self, subject: TermId, depth: usize) -> io::Result<()> {
        let is_described_here = depth == 1 || self.uses.contains_key(&subject);
        let mut triples = if is_described_here { self.open.remove(&subject).unwrap_or_default() } else { &[] };
        let class = triples.first().filter(|triple| triple[1] == TYPE);
        let class = class.and_then(|triple| split(text::iri(self.dictionary.text(triple[2]))?));
        triples = &triples[usize::from(class.is_some())..];
        let indent = "    ".repeat(depth);
        let name = self.writer.start(&indent, class.unwrap_or((RDF_NAMESPACE, "Description")));
        // A blank node needs no label if this is the only place that names it.
        let is_shared = self.uses.get(&subject).is_some_and(|&uses| uses > 1 || depth == 1);
        if is_shared || self.labels.contains_key(&subject) || !self.is_blank(subject) {
            self.refer("rdf:about", subject);
        }
        self.writer.text.push_str(if triples.is_empty() { "/>\n" } else { ">\n" });
        for &triple in triples {
            self.property(triple, depth + 1)?;
        }
        self.writer.text.extend(triples.first().map(|_| format!("{indent}</{name}>\n")));
        Ok(())
    }

    fn property(&mut self, triple @ [_, predicate, object]: Triple, depth: usize) -> io::Result<()> {
        let dictionary = self.dictionary;
        let indent = "    ".repeat(depth);
        let unfit = |cause| super::unfit(triple.map(|term| dictionary.text(term)).join(" "), cause);
        let name = text::iri(dictionary.text(predicate)).and_then(split).ok_or_else(|| unfit(super::NO_NAME))?;
        let name = self.writer.start(&indent, name);
        if dictionary.literals().contains(object.0)
            && let Term::Literal(literal) = dictionary.term(object)
        {
            return self.writer.literal(&name, &literal).map_err(unfit);
        }
        if !self.is_blank(object) || !self.open.contains_key(&object) || depth > DEEPEST {
            self.refer("rdf:resource", object);
            self.writer.text.push_str("/>\n");
            return Ok(());
        }
        let list = self.take_list(object);
        self.writer.text.push_str(if list.is_some() { " rdf:parseType=\"Collection\">\n" } else { ">\n" });
        for item in list.unwrap_or_else(|| vec![object]) {
            self.node(item, depth + 1)?;
        }
        self.writer.text.extend([&indent, "</", &name, ">\n"]);
        Ok(())
    }

    /// The items of a list without literals, whose cells nothing else is said of. They count as written.
    fn take_list(&mut self, mut cell: TermId) -> Option<Vec<TermId>> {
        let mut cells = HashSet::new();
        let mut items = Vec::new();
        while cell != NIL {
            let &[[_, FIRST, item], [_, REST, next]] = *self.open.get(&cell)? else { return None };
            if self.uses.get(&cell) != Some(&1) || self.dictionary.literals().contains(item.0) {
                return None;
            }
            if !cells.insert(cell) {
                return None;
            }
            items.push(item);
            cell = next;
        }
        for cell in cells.iter() {
            self.open.remove(cell);
        }
        Some(items)
    }

    fn is_blank(&self, term: TermId) -> bool {
        self.dictionary.blanks().contains(term.0)
    }

    fn refer(&mut self, iri_attribute: &str, node: TermId) {
        if let Some(iri) = text::iri(self.dictionary.text(node)) {
            return xml::push_attribute(&mut self.writer.text, iri_attribute, iri);
        }
        let next = self.labels.len() + 1;
        let label = format!("genid{}", self.labels.entry(node).or_insert(next));
        xml::push_attribute(&mut self.writer.text, "rdf:nodeID", &label);
    }
}
