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
pub(crate) struct Tables {
    /// The texts of the latter.
    predicates: BTreeSet<String>,
    classes: BTreeSet<String>,
}

/// The same by id.
pub(crate) struct TableIds {
    typed: Id,
    predicates: HashSet<Id>,
    classes: HashSet<Id>,
}

impl TableIds {
    pub fn hold(&self, &[_, predicate, object]: &Fact) -> bool {
        if predicate == self.typed { self.classes.contains(&object) } else { self.predicates.contains(&predicate) }
    }
}

/// Whether an IRI is a predicate of axioms, and whether it is a class of their parts.
fn role(text: &str) -> [bool; 2] {
    let iri = text::iri(text).unwrap_or_default();
    match PREFIXES.iter().find_map(|(prefix, namespace)| Some((*prefix, iri.strip_prefix(namespace)?))) {
        Some(("owl", name)) => [!OF_DATA.contains(&name); 2],
        Some(
            ("rdfs", "subClassOf" | "subPropertyOf" | "domain" | "range") | ("rdf", "first" | "rest" | "langRange"),
        ) => [true, false],
        Some(("rdfs", "Class" | "Datatype" | "ContainerMembershipProperty") | ("rdf", "Property")) => [false, true],
        // The facets.
        Some(("xsd", _)) => [true, false],
        _ => [iri.starts_with(SWRL); 2],
    }
}

impl Tables {
    pub fn of(program: &Program) -> Self {
        let mut dictionary = Dictionary::default();
        let Specialiser { predicates, classes, .. } = Specialiser::new(program, &mut dictionary);
        let texts = |terms: BTreeSet<TermId>| terms.into_iter().map(|term| dictionary.text(term).to_owned()).collect();
        Self { predicates: texts(predicates), classes: texts(classes) }
    }

    /// Whether a text names a table of the schema under any program.
    pub fn is_word(text: &str) -> bool {
        text.starts_with("<http://www.w3.org/") && role(text) != [false; 2]
    }

    pub fn has_predicate(&self, text: &str) -> bool {
        role(text)[0] || self.predicates.contains(text)
    }

    pub fn has_class(&self, text: &str) -> bool {
        role(text)[1] || self.classes.contains(text)
    }

    /// The tables among some terms. `typed` is `rdf:type`.
    pub fn among<'a>(&self, typed: Id, terms: impl Iterator<Item = (Id, &'a str)>) -> TableIds {
        let mut ids = TableIds { typed, predicates: HashSet::new(), classes: HashSet::new() };
        for (id, text) in terms {
            ids.predicates.extend(self.has_predicate(text).then_some(id));
            ids.classes.extend(self.has_class(text).then_some(id));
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
        let (typed, has_value) = (ids[0], ids[1]);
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
        let (of_tables, mut forms) = (copied.len(), HashMap::new());
        facts.retain(|&fact @ [subject, predicate, object]| {
            let ends = [subject, object].map(|end| (end, in_schema.contains(&end)));
            if ends.iter().all(|end| end.1) || ends.iter().any(|end| end.1 && end.0.is(Kind::Blank)) {
                copied.push(fact);
                return false;
            }
            let form = |(end, is_in_schema): (Id, bool)| match end.is(Kind::Reserved)
                || is_in_schema && nominals.contains(&end)
            {
                true => (end, true),
                false => (end.shape(), is_in_schema),
            };
            let object = if predicate == typed { (object, true) } else { form(ends[1]) };
            forms.entry((form(ends[0]), predicate, object)).or_insert(fact);
            true
        });
        sketch.extend(net.union(copied[of_tables..].iter().copied().chain(forms.into_values()).chain(examples)));
        copied.sort_unstable();
        (copied, sketch)
    }
}
