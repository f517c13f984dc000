//! Where the tableau may miss what follows from a literal of an unknown datatype.
//!
//! Each data node decides for itself which value such a literal has, although it has one value everywhere. That cannot
//! matter unless the literal occurs twice. Even then it matters only if
//!
//! - counting can equate it with a value that something else tells apart: a known one, or one that an axiom names; or
//! - two restrictions by known datatypes can meet on it.
//!
//! Otherwise all such literals of the properties concerned can have one value, in the one datatype that restricts them.

use foldhash::{HashMap, HashSet};
use surnia_datatypes::Datatype;
use surnia_owl::task::{FRESH, Gap, Task};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Pair, Partition, TermId, pairs, text};

const REASON: &str = "what is known of this literal's value at one individual may bear on another";

/// What the axioms and assertions do with the values of some data properties.
#[derive(Default)]
struct Treatment {
    is_counted: bool,
    /// Whether there is a known value, or an axiom that compares values.
    is_compared: bool,
    /// The axioms and expressions that restrict or test them by a known datatype.
    typings: usize,
}

struct Survey<'a> {
    factory: &'a Factory,
    seen: HashSet<Node>,
    /// The data properties that the hierarchy connects.
    families: Partition,
    /// Each property with one right above it.
    inclusions: Vec<Pair>,
    treatments: HashMap<TermId, Treatment>,
    /// The property of each occurrence of an unknown literal.
    occurrences: HashMap<TermId, Vec<TermId>>,
}

/// A gap if that may happen.
pub fn gap(task: Task<'_>) -> Option<Gap> {
    let factory = task.factory;
    let mut survey = Survey {
        factory,
        seen: HashSet::default(),
        families: Partition::default(),
        inclusions: Vec::new(),
        treatments: HashMap::default(),
        occurrences: HashMap::default(),
    };
    let asked = task.questions.iter().flat_map(|&(sub, sup)| [sub, sup]);
    for node in task.axioms.iter().chain(task.classes).copied().chain(asked) {
        survey.visit(node);
    }
    if !survey.treatments.values().any(|treatment| treatment.is_counted || treatment.typings > 0) {
        return None;
    }
    let literals = factory.dictionary.literals();
    for (&property, pairs) in &task.assertions.properties {
        for &(_, value) in pairs.iter().filter(|pair| literals.contains(pair.1.0)) {
            survey.note_value(property, value);
        }
    }

    survey.occurrences.retain(|_, properties| properties.len() > 1);
    let stated = survey.occurrences.values().flatten().map(|property| property.0).collect();
    let holders = pairs::reachable_from(stated, survey.inclusions.iter().copied());
    let own = survey.treatment_of(|property| holders.contains(property.0));
    // What is counted with the literal may be a value of any subproperty.
    let families: HashSet<TermId> = holders.iter().map(|property| survey.families.find(TermId(property))).collect();
    let related = survey.treatment_of(|property| families.contains(&survey.families.find(property)));
    if own.typings < 2 && !(own.is_counted && (related.is_compared || related.typings >= 2)) {
        return None;
    }
    let literal = *survey.occurrences.keys().min()?;
    Some(Gap::of_axiom(Some(Node::leaf(Tag::Literal, literal)), REASON))
}

impl Survey<'_> {
    fn visit(&mut self, node: Node) {
        use Tag::*;
        if node.tag().is_leaf() || !self.seen.insert(node) {
            return;
        }
        let (tag, arguments) = self.factory.open(node);
        for &argument in arguments {
            self.visit(argument);
        }
        let properties = arguments.iter().filter(|argument| argument.tag() == DataProperty);
        let properties = Vec::from_iter(properties.filter_map(|property| property.term()));
        for &property in &properties {
            self.note_use(property, node);
        }
        if !matches!(tag, SubDataPropertyOf | EquivalentDataProperties) {
            return;
        }
        for pair in properties.windows(2) {
            self.families.join(pair[0], pair[1]);
            self.inclusions.push((pair[0], pair[1]));
            if tag == EquivalentDataProperties {
                self.inclusions.push((pair[1], pair[0]));
            }
        }
    }

    /// How some properties are treated together.
    fn treatment_of(&self, is_wanted: impl Fn(TermId) -> bool) -> Treatment {
        let mut all = Treatment::default();
        for (_, treatment) in self.treatments.iter().filter(|(property, _)| is_wanted(**property)) {
            all.is_counted |= treatment.is_counted;
            all.is_compared |= treatment.is_compared;
            all.typings += treatment.typings;
        }
        all
    }

    fn note_use(&mut self, property: TermId, node: Node) {
        use Tag::*;
        let factory = self.factory;
        let mut is_typed = false;
        let mut has_literal = false;
        let ranges = if matches!(node.tag(), HasKey | DataPropertyDomain) { &[] } else { factory.arguments(node) };
        for &range in ranges {
            factory.for_each_leaf(range, &mut |leaf| match (leaf.tag(), leaf.term()) {
                (Tag::Datatype, _) => is_typed |= is_known(factory.iri_of(leaf).unwrap_or_default()),
                (Literal, Some(value)) => {
                    has_literal = true;
                    self.note_value(property, value);
                }
                _ => {}
            });
        }
        let treatment = self.treatments.entry(property).or_default();
        treatment.typings += usize::from(is_typed);
        treatment.is_counted |=
            matches!(node.tag(), FunctionalDataProperty | DataMaxCardinality | DataExactCardinality);
        treatment.is_compared |=
            has_literal && node.tag() != DataPropertyAssertion || matches!(node.tag(), HasKey | DisjointDataProperties);
    }

    fn note_value(&mut self, property: TermId, value: TermId) {
        let text = self.factory.dictionary.text(value);
        let parts = if text::is_typed_literal(text) { text::literal(text) } else { None };
        match parts.map(|parts| parts.datatype).filter(|datatype| !is_known(datatype)) {
            // The question about a key gives one to two individuals that are alike, so they can have the same value.
            Some(datatype) if datatype.starts_with(FRESH) => {}
            Some(_) => self.occurrences.entry(value).or_default().push(property),
            None => self.treatments.entry(property).or_default().is_compared = true,
        }
    }
}

/// Whether a datatype is known, and holds less than every value.
fn is_known(datatype: &str) -> bool {
    Datatype::from_iri(datatype).is_some_and(|datatype| datatype != Datatype::Literal)
}
