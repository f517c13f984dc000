//! The triples that one process writes: those whose subjects belong to it.

mod spelling;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use hashbrown::HashMap;
use surnia_reasoner::sketch::{Basis, Filter};
use surnia_syntax::{Section, Syntax};
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, Graph, GraphBuilder, TermId};

use self::spelling::{Choice, Speller};
use crate::id::{Fact, Id, Kind, starting_with};
use crate::load::{Part, sort_and_dedup};
use crate::net::{Net, Parcel};
use crate::passes::Saturated;
use crate::terms::Terms;

/// The texts for so many triples are fetched at a time.
const TRIPLES_PER_ROUND: usize = 1 << 15;

/// What to write, and how.
#[derive(Clone, Copy)]
pub struct Format<'a> {
    /// A syntax for triples.
    pub syntax: Syntax,
    /// The prefixes that it may use.
    pub prefixes: &'a BTreeMap<String, String>,
    /// The graph of the inferred triples, if the syntax has graphs.
    pub inferred_graph: &'a str,
    /// Whether the asserted triples are left out.
    pub inferred_only: bool,
}

/// One process's share of the result.
pub struct Share {
    /// The statements that this process has parsed.
    pub triples_read: u64,
    terms: Terms,
    asserted: Vec<Fact>,
    quads: Option<Vec<[Id; 4]>>,
    inferred: Vec<Fact>,
}

impl Saturated {
    /// Picks the triples of the goal. `sketch` and `dictionary` are those that the basis was made from.
    pub fn into_share(self, net: &Net, basis: &Basis, sketch: &Graph, dictionary: &Dictionary) -> Share {
        let Self {
            part: Part { triples_read, terms, bridge, asserted, copied, quads, .. }, schema, mut derived, ..
        } = self;
        let mut asserted = Arc::unwrap_or_clone(asserted);
        asserted.reserve_exact(copied.len());
        asserted.extend(&copied);
        sort_and_dedup(&mut asserted);

        let selection = basis.selection(dictionary);
        let typed = bridge.id(TYPE);
        let choice = if selection.is_some() { Choice::Likeliest } else { Choice::Every };
        let mut speller = Speller::new(&bridge, &schema, choice);
        speller.survey(net, &terms, sketch, &asserted, &derived);
        let mut filters = HashMap::new();
        let mut classes = HashMap::new();
        let table = |id: Id| bridge.term(id).filter(|&name| basis.has_table(name, dictionary));
        derived.retain(|&[subject, predicate, object]| {
            let is_legal = !subject.is_literal() && predicate.is_iri();
            let Some(selection) = &selection else { return is_legal };
            let filter = filters.entry(predicate).or_insert_with(|| selection.filter(table(predicate)?));
            is_legal
                && match *filter {
                    _ if predicate == typed => *classes
                        .entry(object)
                        .or_insert_with(|| table(object).is_some_and(|it| selection.takes_class(it))),
                    None => false,
                    Some(filter @ Filter::Hierarchy { .. }) => {
                        table(subject).zip(table(object)).is_some_and(|pair| selection.passes(filter, pair, false))
                    }
                    // The other filters only ask whether the ends are one term.
                    Some(filter) => {
                        selection.passes(filter, (TermId(0), TermId((subject != object).into())), object.is_literal())
                    }
                }
        });
        let has_aliases = !basis.encoding.aliased_tables().is_empty();
        if has_aliases {
            let name = |id: Id| bridge.term(id).map_or(id, |term| bridge.id(basis.encoding.decode(term)));
            for fact in &mut derived {
                *fact = fact.map(name);
            }
        }
        let given = basis.given.triples().map(|triple| bridge.fact(triple));
        derived.extend(given.filter(|fact| fact[0].process() == net.process()));
        sort_and_dedup(&mut derived);
        derived.retain(|fact| starting_with(&copied, fact).is_empty());
        if has_aliases || !basis.given.is_empty() {
            derived.retain(|fact| starting_with(&asserted, fact).is_empty());
        }
        let inferred = speller.spell(derived, &asserted);
        Share { triples_read, terms, asserted, quads, inferred }
    }
}

impl Share {
    /// The number of inferred triples in all processes.
    pub fn count(&self, net: &Net) -> u64 {
        net.gather(&(self.inferred.len() as u64)).iter().sum()
    }

    /// Writes the share, and gives the number of its statements.
    pub fn write(&self, net: &Net, out: &mut (dyn Write + Send), format: Format<'_>) -> io::Result<u64> {
        let Format { syntax, prefixes, inferred_graph, inferred_only } = format;
        const INFERRED: Id = Id::new(0, 0, Kind::Auxiliary);
        let quads = if inferred_only { &[] } else { self.quads.as_deref().unwrap_or_default() };
        let triples = if inferred_only || self.quads.is_some() { &[][..] } else { &self.asserted };
        let in_graph = |graph: Id| move |&[subject, predicate, object]: &Fact| [subject, predicate, object, graph];
        let inferred = self.inferred.iter().map(in_graph(if syntax.has_graphs() { INFERRED } else { Id::ANY }));
        let mut all = quads.iter().copied().chain(triples.iter().map(in_graph(Id::ANY))).chain(inferred);

        // Documents in the other syntaxes can be joined.
        let is_one_piece = matches!(syntax, Syntax::RdfXml | Syntax::JsonLd);
        let count = quads.len() + triples.len() + self.inferred.len();
        let length = if is_one_piece { usize::MAX } else { TRIPLES_PER_ROUND };
        for round in 0..net.gather(&count.div_ceil(length).max(1)).into_iter().max().unwrap_or(1) {
            let some: Vec<[Id; 4]> = all.by_ref().take(length).collect();
            let mut ids: Vec<Id> =
                some.iter().flatten().copied().filter(|id| ![Id::ANY, INFERRED].contains(id)).collect();
            sort_and_dedup(&mut ids);
            let texts = self.terms.ask(net, &ids, |id, answer| answer.push_line(&[&self.terms.text(id)]));
            if some.is_empty() && round > 0 {
                continue;
            }
            let mut dictionary = Dictionary::default();
            let texts = texts.iter().flat_map(Parcel::lines).map(|text| dictionary.intern_text(text));
            let mut terms: HashMap<Id, TermId> = ids.into_iter().zip(texts).collect();
            terms.insert(INFERRED, dictionary.intern_text(&format!("<{inferred_graph}>")));
            let mut default = GraphBuilder::default();
            let mut named = Vec::new();
            for [subject, predicate, object, graph] in some {
                let triple = [subject, predicate, object].map(|id| terms[&id]);
                match terms.get(&graph) {
                    Some(&graph) => named.push((graph, triple)),
                    None => default.push(triple),
                }
            }
            let default = default.finish();
            let sections = [Section::Graph(None, &default), Section::Named(&named)];
            surnia_syntax::write(out, syntax, &sections, &dictionary, prefixes, &|_| {})?;
        }
        Ok(count as u64)
    }
}
