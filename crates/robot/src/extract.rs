//! `extract`: a locality module, with the declarations and annotations of its entities.

use hashbrown::HashSet;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_profile::{Convention, Locality, Modules};
use surnia_tables::TermId;

use crate::names::OBO;
use crate::provenance::{DEFINED_BY, with_source};
use crate::{Error, ImportClosure, Session, axioms};

/// Which individuals a module has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Individuals {
    /// Assertions take part like other axioms.
    Included,
    /// The instances of the module's classes come with their assertions.
    Minimal,
    /// Those that the module's other axioms name come with their types among its classes.
    InDefinitions,
    /// There is no assertion.
    Excluded,
}

/// The options of `extract`. Its IRIs are valid.
#[derive(Clone, Debug)]
pub struct Extract {
    /// The kind of module.
    pub locality: Locality,
    /// The IRIs of the seeds.
    pub terms: Vec<String>,
    /// Whether it is no failure that the ontology has none of them.
    pub is_forced: bool,
    /// Whether the imports take part.
    pub includes_imports: bool,
    /// Which individuals do.
    pub individuals: Individuals,
    /// The module's IRI, in place of the input's.
    pub iri: Option<String>,
    /// Whether it gets the input's ontology annotations.
    pub copies_annotations: bool,
    /// Whether each entity gets `rdfs:isDefinedBy` with the ontology that its IRI suggests.
    pub marks_sources: bool,
}

impl Session {
    /// The module for some terms, which imports nothing.
    pub fn extract(&mut self, closure: &ImportClosure, options: &Extract) -> Result<ImportClosure, Error> {
        let whole = if options.includes_imports { closure.merged() } else { closure.root.clone() };
        let seeds = self.entities_named(&whole, &options.terms);
        if seeds.is_empty() && !options.is_forced {
            let message = "the ontology has none of the terms".to_owned();
            return Err(Error::Failed {
                message,
                culprits: Vec::new(),
                hint: Some("--force true goes on without them"),
            });
        }
        let factory = self.factory_mut();
        let individuals = options.individuals;
        let is_set_aside = |axiom: &Axiom| individuals != Individuals::Included && axiom.body.tag().is_assertion();
        let (assertions, rest): (Vec<_>, Vec<_>) = logic(&whole, factory).into_iter().partition(is_set_aside);
        let mut kept = module(&rest, &seeds, options.locality, Convention::OwlApi, factory);
        let mut entities = signature(&kept, factory);
        entities.extend(seeds);
        let members = assertions.iter().filter_map(|axiom| match factory.open(axiom.body) {
            (Tag::ClassAssertion, [class, member]) if entities.contains(class) => Some(*member),
            _ => None,
        });
        let members: HashSet<Node> = members.collect();
        kept.extend(assertions.into_iter().filter(|axiom| match (individuals, factory.open(axiom.body)) {
            (Individuals::Minimal, (Tag::SameIndividual | Tag::DifferentIndividuals, all)) => {
                all.iter().any(|member| members.contains(member))
            }
            (Individuals::Minimal, (_, [_, subject, ..])) => members.contains(subject),
            (Individuals::InDefinitions, (Tag::ClassAssertion, parts)) => parts.iter().all(|it| entities.contains(it)),
            _ => false,
        }));
        entities.extend(signature(&kept, factory));

        let mut root = described(kept, &entities, &whole, factory);
        root.header.iri = options.iri.as_ref().map(|iri| factory.iri(iri)).or(whole.header.iri);
        if options.copies_annotations {
            root.header.annotations = whole.header.annotations;
        }
        if options.marks_sources {
            mark_sources(&mut root, factory);
        }
        Ok(ImportClosure { root, imports: Vec::new() })
    }

    /// A module in which the entities that made `reason` fail are unsatisfiable too, if there are such. Where there
    /// are imports, each axiom says which ontology it is from.
    pub fn unsatisfiable_module(&mut self, closure: &ImportClosure) -> Option<ImportClosure> {
        let seeds = std::mem::take(&mut self.unsatisfiable);
        if seeds.is_empty() {
            return None;
        }
        let factory = self.factory_mut();
        let mut all = Vec::new();
        for part in closure.ontologies() {
            let source = if closure.imports.is_empty() { None } else { part.header.iri };
            let mark = source.map(|iri| axioms::annotation(DEFINED_BY, Node::leaf(Tag::Iri, iri), factory));
            for axiom in logic(part, factory) {
                all.push(mark.map_or(axiom, |mark| axioms::annotated(axiom, mark, factory)));
            }
        }
        let kept = module(&all, &seeds, Locality::Star, Convention::Exact, factory);
        let entities = signature(&kept, factory);
        Some(ImportClosure { root: described(kept, &entities, &closure.merged(), factory), imports: Vec::new() })
    }

    /// The entities of any kind that an ontology has for some IRIs. It warns of the other IRIs.
    pub(crate) fn entities_named(&mut self, ontology: &Ontology, iris: &[String]) -> Vec<Node> {
        let known = axioms::entities(ontology, self.factory());
        let mut found = Vec::new();
        let mut absent = Vec::new();
        for iri in iris {
            let before = found.len();
            let term = self.factory_mut().find_iri(iri);
            let kinds = Tag::ENTITIES.into_iter().filter_map(|(kind, _)| Some(Node::leaf(kind, term?)));
            found.extend(kinds.filter(|entity| known.contains(entity)));
            if found.len() == before {
                absent.push(iri);
            }
        }
        if let Some(first) = absent.first() {
            self.log.warn(format!("the ontology lacks {} of the terms, first: <{first}>", absent.len()));
        }
        found
    }
}

/// The logical axioms and the rules.
pub(crate) fn logic(ontology: &Ontology, factory: &mut Factory) -> Vec<Axiom> {
    let mut all = Ontology { assertions: ontology.assertions.clone(), ..Ontology::default() }.all_axioms(factory);
    all.extend(
        ontology.axioms.iter().filter(|it| it.body.tag().is_logical_axiom() || it.body.tag() == Tag::DLSafeRule),
    );
    all
}

fn module(all: &[Axiom], seeds: &[Node], locality: Locality, convention: Convention, factory: &Factory) -> Vec<Axiom> {
    let bodies: Vec<_> = all.iter().map(|axiom| axiom.body).collect();
    let mut indexes = Modules::new(&bodies, factory, convention).extract(seeds, locality);
    indexes.sort_unstable();
    indexes.into_iter().map(|index| all[index as usize]).collect()
}

/// The entities of some axioms and of their annotations.
pub(crate) fn signature(axioms: &[Axiom], factory: &Factory) -> HashSet<Node> {
    let mut entities = HashSet::new();
    for node in axioms.iter().flat_map(|axiom| [axiom.body, axiom.annotations]) {
        factory.for_each_leaf(node, &mut |leaf| entities.extend([leaf]));
    }
    entities.retain(|leaf: &Node| leaf.tag().is_entity());
    entities
}

/// An ontology of some axioms, with the declarations and annotation assertions that another has for some entities.
pub(crate) fn described(
    kept: Vec<Axiom>,
    entities: &HashSet<Node>,
    whole: &Ontology,
    factory: &mut Factory,
) -> Ontology {
    let terms: HashSet<TermId> = entities.iter().filter_map(|entity| entity.term()).collect();
    let mut part = Ontology::of(kept, factory);
    part.prefixes.clone_from(&whole.prefixes);
    let declarations = entities.iter().filter_map(|entity| entity.declaration());
    part.declarations = declarations.filter(|&triple| whole.declarations.contains(triple)).collect();
    part.annotation_assertions = whole.annotation_assertions.triples().filter(|row| terms.contains(&row[0])).collect();
    part.axioms.extend(whole.axioms.iter().filter(|axiom| match factory.open(axiom.body) {
        (Tag::Declaration, [entity]) => entities.contains(entity),
        (Tag::AnnotationAssertion, [_, subject, _]) => subject.term().is_some_and(|term| terms.contains(&term)),
        _ => false,
    }));
    part
}

/// `obo:GO_1` is defined by `obo:go.owl`, and any other entity by its namespace with `.owl`.
fn mark_sources(ontology: &mut Ontology, factory: &mut Factory) {
    let defined = with_source(ontology, factory);
    let property = factory.iri(DEFINED_BY);
    let mut marks = Vec::new();
    for entity in axioms::entities(ontology, factory) {
        let (Some(term), Some(iri)) = (entity.term(), factory.iri_of(entity)) else { continue };
        let id = iri.strip_prefix(OBO).filter(|id| !id.contains(['#', '/'])).and_then(|id| id.rsplit_once('_'));
        let source = match id {
            Some((prefix, _)) => format!("{OBO}{}.owl", prefix.to_lowercase()),
            None => iri
                .rfind(['#', '/'])
                .map_or(String::new(), |end| format!("{}.owl", iri[..end].trim_end_matches(".owl"))),
        };
        if !defined.contains(&term) && surnia_owl::is_absolute_iri(&source) {
            marks.push([term, property, factory.iri(&source)]);
        }
    }
    ontology.annotation_assertions.add(&marks.into_iter().collect());
}
