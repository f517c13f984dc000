//! What the engines for axioms can do for some triples.

use surnia_owl::{Axiom, Factory, Tag};
use surnia_rdf_mapping::Mapped;
use surnia_router::{Engine, Logic, Premise, Request};

/// The axioms that some triples map to.
pub(crate) struct Axioms {
    premise: Premise,
    is_dl: bool,
    is_el: bool,
    is_rl: bool,
    /// Whether only the rules are to run, on the SWRL rules' conclusions too.
    is_for_rules: bool,
}

impl Axioms {
    /// Triples outside OWL 2 DL are left to the rules, unless another engine is forced. Faults in declarations and
    /// annotations do not count, and neither do SWRL rules, which the router applies.
    pub fn of(mapped: &Mapped, is_all_mapped: bool, engine: Option<Engine>, factory: &Factory) -> Option<Self> {
        let Mapped { ontology, undeclared, is_owl_2_dl_graph, .. } = mapped;
        let report = surnia_profile::check(ontology, factory, 0);
        let rules = ontology.axioms.iter().filter(|axiom| axiom.body.tag() == Tag::DLSafeRule).count() as u64;
        let is_dl = is_all_mapped && report.engines_apply();
        // The rules run on the triples as they are, so a graph that needed a repair is not what the theorem speaks of.
        let is_rl = is_dl && *is_owl_2_dl_graph && report.rules_are_complete();
        // The rules apply the domain of an undeclared property, and the other engines would not see what follows.
        let is_only_for_rules = |axiom: &Axiom| match factory.open(axiom.body) {
            (Tag::AnnotationPropertyDomain | Tag::AnnotationPropertyRange, [it, _]) => undeclared.contains(it),
            _ => false,
        };
        let is_dl = is_rl || is_dl && !ontology.axioms.iter().any(is_only_for_rules);
        let is_wanted = is_dl || engine.is_some_and(|engine| engine != Engine::Rl);
        let is_el = report.el_applies();
        (is_wanted || rules > 0).then(|| Self {
            premise: Premise::of([ontology], factory),
            is_dl,
            is_el,
            is_rl,
            is_for_rules: !is_wanted,
        })
    }

    /// A request about these axioms, if there are any.
    pub fn request<'a>(axioms: Option<&'a Self>, request: Request<'a>) -> Request<'a> {
        let engine = if axioms.is_some_and(|it| it.is_for_rules) { Some(Engine::Rl) } else { request.engine };
        Request { logic: axioms.map(Self::logic), engine, ..request }
    }

    pub fn logic(&self) -> Logic<'_> {
        Logic { premise: &self.premise, is_dl: self.is_dl, is_el: self.is_el, is_rl: self.is_rl }
    }
}
