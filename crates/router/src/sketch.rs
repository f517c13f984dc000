//! What the rules need to be complete for assertions that no engine for axioms has seen.
//!
//! A *sketch* of a graph is its schema and an assertion of each form that it has. So it has the graph's entities and
//! profile, and all that it entails the graph does. The ordinary engines materialize the sketch, and the rules the rest.
//!
//! | The ontology | Facts about individuals | Hierarchies |
//! |---|---|---|
//! | Has no individual | Those of the sketch | Those of the sketch |
//! | Is in OWL 2 RL | The rules | Those of the sketch, unless [nominals](crate::live) let assertions change them |
//! | Is in RL but for harmless existentials | The rules, with the inclusions that stand for those | Those of the sketch |
//! | Any other | The rules, with a gap | Those of the sketch, with that gap |

use roaring::RoaringBitmap;
use surnia_datalog::{Atom, Program, Rule, Term, user};
use surnia_model::live::Pattern;
use surnia_model::vocabulary::{
    self, EQUIVALENT_CLASS, EQUIVALENT_PROPERTY, SAME_AS, SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE,
};
use surnia_model::{Dictionary, Graph, TermId, text};
use surnia_owl::{Factory, Ontology, Tag};
use surnia_profile::check;
use surnia_rdf_mapping::{Mapped, to_rdf};
use surnia_saturation::Closure;

use crate::live::{Nominals, existentials};
use crate::materialize::{Addition, by_more_rules};
pub use crate::select::{Filter, Selection};
use crate::{Goal, Kind, Outcome, Request, premises, program, select};

/// Why the rules may miss what the assertions outside the sketch entail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    /// The ontology is outside OWL 2 RL, and not only by harmless existentials.
    OutsideRl,
    /// Assertions can change the hierarchies.
    Nominals,
    /// The ontology has SWRL rules.
    Swrl,
}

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
    /// The result is complete if there is none, the sketch's own has no gap, and the [nominals](Self::nominals) stay.
    pub shortfall: Option<Shortfall>,
    nominals: Nominals,
    left_out: RoaringBitmap,
}

impl Basis {
    /// The basis for the rules alone. The sketch's own result has the gap that this leaves, if any.
    pub fn of_rules(goal: &Goal, rules: Vec<Rule>, sketch: &Graph, dictionary: &Dictionary) -> Self {
        Self {
            goal: goal.clone(),
            program: program(goal),
            rules,
            premises: premises(goal, sketch, dictionary),
            given: Graph::default(),
            shortfall: None,
            nominals: Nominals::default(),
            left_out: select::annotation_properties(sketch) | select::datatypes(sketch),
        }
    }

    /// The basis that the outcome of a request for the sketch gives.
    pub fn new(
        factory: &mut Factory,
        sketch: &Graph,
        mapped: &Mapped,
        request: Request<'_>,
        outcome: &Outcome,
        rules: Vec<Rule>,
    ) -> Self {
        let mut basis = Self::of_rules(request.goal, rules, sketch, &factory.dictionary);
        let has_swrl = mapped.ontology.axioms.iter().any(|axiom| axiom.body.tag() == Tag::DLSafeRule);
        basis.shortfall = (has_swrl && matches!(request.goal, Goal::Entailed(_))).then_some(Shortfall::Swrl);
        let (Goal::Entailed(kinds), Some(logic), None) = (request.goal, request.logic, request.engine) else {
            return basis;
        };
        basis.given = outcome.inferred.clone();
        if logic.premise.signature.individuals.is_empty() && basis.rules.is_empty() {
            return basis;
        }
        // Which assertions are in the sketch must not show in the result.
        let hierarchies = [SUB_CLASS_OF, EQUIVALENT_CLASS, SUB_PROPERTY_OF, EQUIVALENT_PROPERTY];
        basis.given.classes.clear();
        basis.given.properties.retain(|predicate, _| hierarchies.contains(predicate));
        // The theorem speaks of the triples that axioms map to, so those of a graph that needed a repair are added.
        let (mut is_mapped, mut is_rl) = (mapped.is_owl_2_dl_graph, logic.is_rl);
        if !is_mapped {
            let ontology = Ontology { assertions: Graph::default(), ..logic.premise.ontology(&[]) };
            let (triples, lost) = to_rdf(&ontology, factory);
            basis.premises.add(&premises(request.goal, &triples, &factory.dictionary));
            is_mapped = lost.is_empty();
            is_rl = is_mapped && check(&logic.premise.ontology(&[]), factory, 0).rules_are_complete();
        }
        if !is_rl {
            let inclusions =
                is_mapped.then(|| existentials::inclusions(logic.premise, &basis.premises, &basis.program, factory));
            match inclusions.flatten() {
                Some(inclusions) => basis.premises.add(&inclusions),
                None => {
                    basis.premises.add(&basis.given);
                    basis.shortfall.get_or_insert(Shortfall::OutsideRl);
                }
            }
        } else if (kinds.contains(&Kind::Classes) || kinds.contains(&Kind::Properties))
            && logic.premise.usage(factory).is_global
        {
            match Nominals::of(logic.premise, factory) {
                Some(nominals) => basis.nominals = nominals,
                None => _ = basis.shortfall.get_or_insert(Shortfall::Nominals),
            }
        }
        basis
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
        Some(Selection::new(kinds, dictionary, self.left_out.clone()))
    }

    /// What the rules make of some asserted triples, which have the sketch, and some entailed ones.
    pub fn check(
        &self,
        dictionary: &mut Dictionary,
        [asserted, entailed]: [&Graph; 2],
        enough: Option<usize>,
    ) -> Outcome {
        let mut seeds = self.premises.clone();
        seeds.add(entailed);
        let request = Request { enough_clashes: enough, ..Request::new(&self.goal) };
        let addition = Addition { rules: &self.rules, shown: &RoaringBitmap::new() };
        by_more_rules(dictionary, asserted, &seeds, request, Some(addition))
    }
}

/// A rule of the user as one of [`Basis::rules`], or what keeps it from being one.
///
/// The rules' tables also hold what a result does not show, such as the members of a restriction. For the user's own
/// classes and logical properties the two are the same.
pub fn own_rule(rule: &user::Rule, sketch: &Graph, dictionary: &Dictionary) -> Result<Rule, &'static str> {
    let annotations = select::annotation_properties(sketch);
    let is_users = |term: &Term<oxrdf::Term>| match term.constant() {
        Some(constant @ oxrdf::Term::NamedNode(iri)) if !vocabulary::is_reserved(iri.as_str()) => {
            dictionary.find(&text::of(constant)).is_none_or(|it| !annotations.contains(it.0))
        }
        _ => false,
    };
    let is = |term: &Term<oxrdf::Term>, word| term.constant().is_some_and(|it| text::of(it) == dictionary.text(word));
    let fits = |[_, predicate, object]: &[_; 3]| is_users(if is(predicate, TYPE) { object } else { predicate });
    let plain = rule.plain().filter(|rule| rule.body.iter().all(|atom| matches!(atom, Atom::Triple(_))));
    let rule = plain.ok_or("has more than triples, such as a negation, an expression, an aggregate or a list")?;
    match rule.body.iter().flat_map(Atom::patterns).all(fits)
        && rule.head.iter().all(|it| fits(it) || is(&it[1], SAME_AS))
    {
        true => Ok(rule),
        false => Err("has a variable, an annotation property or a word of RDF or OWL as a class or a property"),
    }
}
