//! What the rules need to be complete for assertions that no engine for axioms has seen.
//!
//! A *sketch* of a graph is its schema and an assertion of each form that it has. So it has the graph's entities and
//! profile, and all that it entails the graph does. The ordinary engines materialize the sketch, and the rules the rest.
//!
//! | The ontology | Facts about individuals | Hierarchies |
//! |---|---|---|
//! | Has no individual | Those of the sketch | Those of the sketch |
//! | Is in OWL 2 RL | The rules | Those of the sketch, unless [nominals](crate::incremental) let assertions change them |
//! | Is in RL but for harmless existentials | The rules, with the inclusions that stand for those | Those of the sketch |
//! | Any other | The rules, with a gap | Those of the sketch, with that gap |

use roaring::RoaringBitmap;
use surnia_datalog::{Program, Rule, Term};
use surnia_owl::task::{Gap, GapKind};
use surnia_owl::{Factory, Tag};
use surnia_saturation::Closure;
use surnia_tables::vocabulary::{EQUIVALENT_CLASS, EQUIVALENT_PROPERTY, SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE};
use surnia_tables::{Dictionary, Graph, Partition, Pattern, TermId, pairs, text};

pub use crate::closure::select::{Filter, Selection};
use crate::incremental::{Nominals, existentials};
use crate::{Encoding, Goal, Kind, Outcome, Premise, Puns, Request, program};

const OUTSIDE_RL: Gap = Gap::new(
    GapKind::RulesOnly,
    "the ontology is outside OWL 2 RL, and a cluster applies only the RL rules to the assertions, so other entailments \
    may be missing; `surnia profile` names the axioms",
);
const SWRL: Gap = Gap::new(GapKind::Axiom, "a cluster does not apply SWRL rules to the assertions");

/// The gap of hierarchies that the assertions outside the sketch can change.
pub const NOMINALS: Gap = Gap::new(
    GapKind::Hierarchies,
    "the ontology has nominals, and a cluster finds the hierarchies without most assertions, so subclasses and \
    subproperties may be missing",
);

/// What the rules start from, besides the assertions outside the sketch.
pub struct Basis {
    /// What is to be inferred.
    pub goal: Goal,
    /// The rules.
    pub program: Program,
    /// Rules of the user, with only triples whose predicates and classes are constants.
    pub rules: Vec<Rule>,
    /// The sketch as the rules get it, with entailed triples that they would not find.
    pub premises: Graph,
    /// The entailed triples that belong to the result as they are.
    pub given: Graph,
    /// Why the rules may miss what the assertions outside the sketch entail.
    /// The result is complete if there is none, the sketch's own has no gap, and the [nominals](Self::nominals) stay.
    pub gap: Option<Gap>,
    /// The names that the rules have for the classes and properties. Its triples are among the premises.
    pub encoding: Encoding,
    /// An `rdf:type` triple for each class and logical property. The premises have none.
    pub declarations: Graph,
    nominals: Nominals,
    /// The names that the axioms state to be equivalent.
    equivalent: Partition,
}

impl Basis {
    /// The basis for a plain closure.
    pub fn of_ruleset(goal: &Goal, rules: Vec<Rule>, sketch: &Graph) -> Self {
        Self::of_encoding(goal, rules, Encoding::verbatim(sketch))
    }

    fn of_encoding(goal: &Goal, rules: Vec<Rule>, mut encoding: Encoding) -> Self {
        Self {
            goal: goal.clone(),
            program: program(goal),
            rules,
            premises: std::mem::take(&mut encoding.triples),
            given: Graph::default(),
            gap: None,
            encoding,
            declarations: Graph::default(),
            nominals: Nominals::default(),
            equivalent: Partition::default(),
        }
    }

    /// The basis that the outcome of a request for the sketch gives.
    pub fn new(
        factory: &mut Factory,
        sketch: &Graph,
        request: Request<'_>,
        outcome: &Outcome,
        rules: Vec<Rule>,
    ) -> Self {
        let (Goal::Entailed(kinds), Some(whole)) = (request.goal, request.premise) else {
            return Self::of_ruleset(request.goal, rules, sketch);
        };
        // What SWRL rules conclude from the sketch must not show in the result.
        let premise = &whole.with_axioms(whole.axioms.clone());
        let mut basis = Self::of_encoding(request.goal, rules, Encoding::of(premise, sketch, Puns::Shared, factory));
        basis.declarations = premise.declarations();
        basis.equivalent = equivalent_names(premise, factory);
        if whole.has_rules() {
            basis.gap = Some(SWRL);
        }
        if request.engine.is_some() {
            return basis;
        }
        basis.given = outcome.inferred.clone();
        if premise.signature.individuals.is_empty() && basis.rules.is_empty() {
            return basis;
        }
        // Which assertions are in the sketch must not show in the result.
        let hierarchies = [SUB_CLASS_OF, EQUIVALENT_CLASS, SUB_PROPERTY_OF, EQUIVALENT_PROPERTY];
        basis.given.classes.clear();
        basis.given.properties.retain(|predicate, _| hierarchies.contains(predicate));
        if !premise.coverage(factory).by_rules {
            match existentials::inclusions(premise, &basis.encoding, &basis.program, factory) {
                Some(inclusions) => basis.premises.add(&inclusions),
                None => {
                    let has_own_table = |name: TermId| !basis.encoding.has_alias(name);
                    let plain = basis.given.triples().filter(|&[sub, _, sup]| has_own_table(sub) && has_own_table(sup));
                    basis.premises.add(&plain.collect());
                    basis.gap = basis.gap.or(Some(OUTSIDE_RL));
                }
            }
        } else if (kinds.contains(&Kind::Classes) || kinds.contains(&Kind::Properties))
            && premise.usage(factory).is_global
        {
            match Nominals::of(premise, &basis.encoding, factory) {
                Some(nominals) => basis.nominals = nominals,
                None => basis.gap = basis.gap.or(Some(NOMINALS)),
            }
        }
        basis
    }

    /// Whether the rules would go wrong if they took two names of the sketch for one.
    ///
    /// They replace a name wherever it stands. That is harmless for the name of a mere individual, and for classes or
    /// properties that are equivalent anyway. `None` is the name of an individual outside the sketch.
    pub fn confuses(&self, names: [Option<TermId>; 2], dictionary: &Dictionary) -> bool {
        if !matches!(self.goal, Goal::Entailed(_)) {
            return false;
        }
        let is_reserved =
            |name: TermId| text::iri(dictionary.text(name)).is_some_and(surnia_tables::vocabulary::is_reserved);
        if names.into_iter().flatten().any(|name| is_reserved(name) || self.encoding.has_alias(name)) {
            return true;
        }
        let [Some(a), Some(b)] = names else { return false };
        let are_in_schema = [a, b].iter().all(|&name| self.encoding.is_in_schema(name, dictionary));
        are_in_schema && self.equivalent.find(a) != self.equivalent.find(b)
    }

    /// Whether a result may have a name as a class or a property. An individual that is equal to one is neither.
    pub fn has_table(&self, name: TermId, dictionary: &Dictionary) -> bool {
        let is_in_own_rule = |rule: &Rule| {
            rule.head.iter().flatten().filter_map(Term::constant).any(|it| text::of(it) == dictionary.text(name))
        };
        self.encoding.is_in_schema(self.encoding.decode(name), dictionary) || self.rules.iter().any(is_in_own_rule)
    }

    /// The individuals that must have no class and no name but those that the sketch gives them.
    pub fn nominals(&self) -> impl Iterator<Item = TermId> {
        self.nominals.individuals.iter().map(TermId)
    }

    /// Whether the closure of the sketch has the link to each nominal that keeps further links from mattering.
    pub fn links_nominals(&self, closure: &Closure) -> bool {
        let first = |term| closure.equal.iter().find(|(_, all)| all.contains(&term)).map_or(term, |(&first, _)| first);
        let has = |link: &Pattern| {
            let [subject, predicate, object] = link.map(|term| term.map(first));
            let mut pairs = closure.facts.pairs(predicate.unwrap_or(TYPE)).iter();
            pairs.any(|pair| Some(pair.0) == subject || Some(pair.1) == object)
        };
        self.nominals.links.iter().all(has)
    }

    /// Which facts belong to the result, unless all do.
    pub fn selection<'a>(&'a self, dictionary: &'a Dictionary) -> Option<Selection<'a>> {
        let Goal::Entailed(kinds) = &self.goal else { return None };
        Some(Selection::new(kinds, dictionary, &self.encoding.visibility))
    }

    /// What the rules make of some asserted triples, which have the sketch, and some entailed ones.
    pub fn check(
        &self,
        dictionary: &mut Dictionary,
        asserted: &Graph,
        entailed: &Graph,
        enough_clashes: Option<usize>,
    ) -> Outcome {
        let mut triples = match self.goal {
            Goal::Entailed(_) => self.encoding.encode_results(asserted, dictionary),
            _ => asserted.clone(),
        };
        triples.add(&self.premises);
        triples.add(entailed);
        let request = Request { enough_clashes, ..Request::new(&self.goal) };
        crate::closure::check(&triples, &self.encoding, &self.rules, request, dictionary)
    }
}

/// The named classes and properties that an axiom states to be equivalent, and that have no other role.
fn equivalent_names(premise: &Premise, factory: &Factory) -> Partition {
    use Tag::*;
    let signature = &premise.signature;
    let annotating = premise.annotations.as_ref().map(|annotations| annotations.properties()).unwrap_or_default();
    let ambiguous: RoaringBitmap =
        &signature.classes & (&signature.object_properties | &signature.data_properties | annotating);
    let mut equivalent = Partition::default();
    let mut join = |a: TermId, b: TermId| {
        if !ambiguous.contains(a.0) && !ambiguous.contains(b.0) {
            equivalent.join(a, b);
        }
    };
    for &axiom in &premise.axioms {
        if matches!(axiom.tag(), EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties) {
            let names = Vec::from_iter(factory.arguments(axiom).iter().filter_map(|entity| entity.term()));
            for pair in names.windows(2) {
                join(pair[0], pair[1]);
            }
        }
    }
    let inclusions = premise.annotations.iter().flat_map(|annotations| annotations.inclusions.iter().copied());
    let inclusions = pairs::sorted(inclusions.collect());
    for &(sub, sup) in inclusions.iter().filter(|&&(sub, sup)| pairs::contains(&inclusions, (sup, sub))) {
        join(sub, sup);
    }
    equivalent
}
