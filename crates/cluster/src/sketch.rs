//! Which triples every process gets a copy of: the schema, and one assertion of each form.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use surnia_datalog::Program;
use surnia_saturation::specialise::Specialiser;
use surnia_tables::vocabulary::{HAS_VALUE, PREFIXES, TYPE};
use surnia_tables::{Dictionary, TermId, text};

use crate::id::{Fact, Id, Kind};
use crate::net::Net;
use crate::terms::Terms;

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// The predicates and classes of OWL that are used on individuals and literals.
const OF_DATA: [&str; 11] = [
    "sameAs",
    "differentFrom",
    "topObjectProperty",
    "topDataProperty",
    "deprecated",
    "versionInfo",
    "Thing",
    "Nothing",
    "NamedIndividual",
    "real",
    "rational",
];

/// The tables of the schema: those that axioms are made of, and those that a program is specialised to.
pub(crate) struct SchemaTables {
    /// The texts of the latter.
    predicates: BTreeSet<String>,
    classes: BTreeSet<String>,
}

/// The same by id.
pub(crate) struct SchemaTableIds {
    typed: Id,
    predicates: HashSet<Id>,
    classes: HashSet<Id>,
}

impl SchemaTableIds {
    pub fn hold(&self, &[_, predicate, object]: &Fact) -> bool {
        if predicate == self.typed { self.classes.contains(&object) } else { self.predicates.contains(&predicate) }
    }
}

/// What an IRI is to the triples of axioms.
struct Role {
    is_predicate: bool,
    is_class: bool,
}

fn role(text: &str) -> Role {
    let iri = text::iri(text).unwrap_or_default();
    let both = |is_word| Role { is_predicate: is_word, is_class: is_word };
    match PREFIXES.iter().find_map(|(prefix, namespace)| Some((*prefix, iri.strip_prefix(namespace)?))) {
        Some(("owl", name)) => both(!OF_DATA.contains(&name)),
        // Those of XML Schema are the facets.
        Some(
            ("rdfs", "subClassOf" | "subPropertyOf" | "domain" | "range")
            | ("rdf", "first" | "rest" | "langRange")
            | ("xsd", _),
        ) => Role { is_predicate: true, is_class: false },
        Some(("rdfs", "Class" | "Datatype" | "ContainerMembershipProperty") | ("rdf", "Property")) => {
            Role { is_predicate: false, is_class: true }
        }
        _ => both(iri.starts_with(SWRL)),
    }
}

/// What the form of an assertion keeps of one of its ends.
#[derive(PartialEq, Eq, Hash)]
enum End {
    Exactly(Id),
    OfKind { shape: Id, is_in_schema: bool },
}

impl SchemaTables {
    pub fn of(program: &Program) -> Self {
        let mut dictionary = Dictionary::default();
        let Specialiser { predicates, classes, .. } = Specialiser::new(program, &mut dictionary);
        let texts = |terms: BTreeSet<TermId>| terms.into_iter().map(|term| dictionary.text(term).to_owned()).collect();
        Self { predicates: texts(predicates), classes: texts(classes) }
    }

    /// Whether a text names a table of the schema under any program.
    pub fn is_word(text: &str) -> bool {
        text.starts_with("<http://www.w3.org/") && (role(text).is_predicate || role(text).is_class)
    }

    pub fn has_predicate(&self, text: &str) -> bool {
        role(text).is_predicate || self.predicates.contains(text)
    }

    pub fn has_class(&self, text: &str) -> bool {
        role(text).is_class || self.classes.contains(text)
    }

    /// The tables among some terms. `typed` is `rdf:type`.
    pub fn among<'a>(&self, typed: Id, terms: impl Iterator<Item = (Id, &'a str)>) -> SchemaTableIds {
        let mut ids = SchemaTableIds { typed, predicates: HashSet::new(), classes: HashSet::new() };
        for (id, text) in terms {
            if self.has_predicate(text) {
                ids.predicates.insert(id);
            }
            if self.has_class(text) {
                ids.classes.insert(id);
            }
        }
        ids
    }

    /// Takes the facts of the schema out of this process's, and gives them and the sketch.
    pub fn split(
        &self,
        net: &Net,
        terms: &mut Terms,
        facts: &mut Vec<Fact>,
        examples: impl Iterator<Item = Fact>,
    ) -> (Vec<Fact>, Vec<Fact>) {
        let vocabulary = Dictionary::default();
        let named = self.predicates.iter().chain(&self.classes).map(String::as_str);
        let named: Vec<&str> = [TYPE, HAS_VALUE].map(|term| vocabulary.text(term)).into_iter().chain(named).collect();
        let ids = terms.ids_of(net, named.iter().copied());
        let typed = ids[0];
        let has_value = ids[1];
        let words: Vec<(Id, String)> = terms.words.iter().map(|&id| (id, terms.text(id).into_owned())).collect();
        let words = net.gather(&words);
        let words = words.iter().flatten().map(|(id, text)| (*id, &**text));
        let tables = self.among(typed, ids.iter().copied().zip(named).chain(words));

        let mut copied: Vec<Fact> = facts.extract_if(.., |fact| tables.hold(fact)).collect();
        let mut sketch = net.union(copied.iter().copied());
        let in_schema: HashSet<Id> = sketch.iter().flat_map(|fact| [fact[0], fact[2]]).collect();
        let nominals: HashSet<Id> = sketch.iter().filter(|fact| fact[1] == has_value).map(|fact| fact[2]).collect();

        // A blank node of the schema may be an axiom or an expression, which all its triples are a part of. A triple
        // between two terms of the schema may be one that an annotated axiom refers to.
        let of_tables = copied.len();
        let mut forms = HashMap::new();
        facts.retain(|&fact @ [subject, predicate, object]| {
            let ends = [subject, object].map(|end| (end, in_schema.contains(&end)));
            if ends.iter().all(|end| end.1) || ends.iter().any(|end| end.1 && end.0.is(Kind::Blank)) {
                copied.push(fact);
                return false;
            }
            let form = |(end, is_in_schema): (Id, bool)| {
                if end.is(Kind::Reserved) || is_in_schema && nominals.contains(&end) {
                    End::Exactly(end)
                } else {
                    End::OfKind { shape: end.shape(), is_in_schema }
                }
            };
            let object = if predicate == typed { End::Exactly(object) } else { form(ends[1]) };
            forms.entry((form(ends[0]), predicate, object)).or_insert(fact);
            true
        });
        sketch.extend(net.union(copied[of_tables..].iter().copied().chain(forms.into_values()).chain(examples)));
        copied.sort_unstable();
        (copied, sketch)
    }
}
