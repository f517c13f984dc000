//! Classification by known and possible subsumers, after Glimm, Horrocks, Motik, Shearer and Stoilos, "A Novel Approach
//! to Ontology Classification" (2012).
//!
//! One model of each class gives both sets. Each possible subsumer is then inherited from a known one, refuted by
//! another model, or tested.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use foldhash::HashSet;
use surnia_owl::task::{Answer, Matter, Method, NOTHING, Open, THING};
use surnia_tables::Lists;

use super::candidates::{Candidates, Classes};
use super::completely_defined::defining_superclasses;
use super::prover::{Base, Found, Prover, Tried, lock};
use crate::concept::Concept;
use crate::graph::{Graph, Shared};

/// Gives [`Answer::superclasses`]. The ontology must be consistent. `told` is what another engine has found.
pub fn classify(base: &Base<'_>, classes: &Classes<'_>, told: Option<&Lists<u32>>) -> Answer {
    let count = classes.concepts.len();
    if count <= 2 {
        return Answer { superclasses: (0..count).map(|_| []).collect(), ..Answer::default() };
    }
    let _span = tracing::info_span!("subsumers", classes = count).entered();
    let Shared { program, settings, .. } = *base.shared;
    let classifier = Classifier::new(base.shared, classes, told);
    let methods: Vec<OnceLock<Method>> = (0..count).map(|_| OnceLock::new()).collect();
    let defining =
        if settings.completely_defined { defining_superclasses(program, classes.concepts) } else { vec![None; count] };
    let initialise = |prover: &mut Prover<'_, '_>, class: u32| {
        let method = match defining[class as usize].and_then(|above| classes.index(above, &classifier.peers(class))) {
            Some(above) => {
                classifier.set(class, Candidates::exactly(vec![above]));
                Method::Contexts
            }
            None => classifier.initialise(prover, class)?,
        };
        methods[class as usize].get_or_init(|| method);
        Ok(())
    };
    // Both steps are first made for the easy classes, which a hard one would otherwise hold up.
    let mut unseen = program.superclasses_first(classes.concepts);
    for rounds in [settings.limits.easy_class_rounds, usize::MAX] {
        let left = base.for_each_within(rounds, unseen.len(), |prover, number| initialise(prover, unseen[number]));
        unseen = left.into_iter().map(|number| unseen[number]).collect();
        classifier.decide_all(base, if unseen.is_empty() { usize::MAX } else { rounds });
    }

    let mut answer = Answer::default();
    let unseen = unseen.into_iter().filter(|&class| class != NOTHING);
    answer.open.extend(unseen.map(|class| Open::Superclasses(classes.nodes[class as usize])));
    for (class, method) in (0..).zip(&methods) {
        let Candidates { mut known, possible } = classifier.take(class);
        if let Some(&method) = method.get()
            && possible.is_empty()
            && (NOTHING + 1..classes.apart).contains(&class)
        {
            answer.settled.add(method, Matter::Class, 1);
        }
        let is_proper = |&other: &u32| other != class && other != THING;
        for other in possible.into_iter().filter(is_proper) {
            answer.open.push(Open::Subclass(classes.nodes[class as usize], classes.nodes[other as usize]));
        }
        known.extend(classifier.told(class));
        known.retain(is_proper);
        known.sort_unstable();
        known.dedup();
        answer.superclasses.push(known);
    }
    answer
}

pub struct Classifier<'a> {
    shared: &'a Shared<'a>,
    classes: &'a Classes<'a>,
    /// What another engine has found.
    told: Option<&'a Lists<u32>>,
    /// By class.
    subsumers: Vec<Mutex<Candidates>>,
}

impl<'a> Classifier<'a> {
    pub fn new(shared: &'a Shared<'a>, classes: &'a Classes<'a>, told: Option<&'a Lists<u32>>) -> Self {
        let count = classes.concepts.len();
        let subsumers = (0..count).map(|_| Mutex::default()).collect();
        Self { shared, classes, told: told.filter(|told| told.len() == count), subsumers }
    }

    fn told(&self, class: u32) -> &[u32] {
        self.told.map_or(&[], |told| &told[class])
    }

    fn set(&self, class: u32, subsumers: Candidates) {
        *lock(&self.subsumers[class as usize]) = subsumers;
    }

    pub fn take(&self, class: u32) -> Candidates {
        std::mem::take(&mut lock(&self.subsumers[class as usize]))
    }

    /// The classes that a class is compared with.
    fn peers(&self, class: u32) -> Range<u32> {
        let apart = self.classes.apart;
        if class < apart { 0..apart } else { apart..self.subsumers.len() as u32 }
    }

    /// Reads the known and the possible subsumers of a class off one model.
    pub fn initialise(&self, prover: &mut Prover<'_, '_>, class: u32) -> Tried<Method> {
        let unsatisfiable = || Candidates::exactly(vec![NOTHING]);
        if self.told(class).contains(&NOTHING) {
            self.set(class, unsatisfiable());
            return Ok(Method::El);
        }
        let saturation = &self.shared.saturation;
        let concept = self.classes.concept(class);
        let core = [concept, Concept::THING];
        let peers = self.peers(class);
        let mut consequences = None;
        if self.shared.settings.saturation && !saturation.is_exhausted() {
            let context = saturation.deterministic(&core);
            if context.has_clash {
                self.set(class, unsatisfiable());
                return Ok(Method::Contexts);
            }
            // The disjoint union of a complete context and any model of the assertions is a model.
            if context.is_complete {
                self.set(class, Candidates::exactly(self.classes.in_label(&context.label, &peers)));
                return Ok(Method::Contexts);
            }
            consequences = Some(&context.label);
        }
        let mut subsumers = if let Some(model) = saturation.model(&core) {
            Candidates { known: Vec::new(), possible: self.classes.in_label(&model.label, &peers) }
        } else {
            // These stand if the test is given up.
            if let Some(label) = consequences {
                self.set(class, Candidates::exactly(self.classes.in_label(label, &peers)));
            }
            let read = |found: Found<'_, '_>| Candidates::of(found.graph, found.node, self.classes, &peers);
            prover.test(|graph| graph.add_root(concept, &[]), read)?.unwrap_or_else(unsatisfiable)
        };
        if let Some(label) = consequences {
            subsumers.accept(|other| label.contains(self.classes.concept(other)));
        }
        self.set(class, subsumers);
        Ok(Method::Search)
    }

    /// General classes go first, since their subclasses inherit what is proved of them.
    fn decide_all(&self, base: &Base<'_>, rounds: usize) {
        let mut sizes = Vec::with_capacity(self.subsumers.len());
        let mut undecided = Vec::new();
        for (class, subsumers) in (0..).zip(self.subsumers.iter().map(lock)) {
            sizes.push(subsumers.known.len() + subsumers.possible.len());
            if !subsumers.possible.is_empty() {
                undecided.push(class);
            }
        }
        undecided.sort_by_key(|&class| sizes[class as usize]);
        base.for_each_within(rounds, undecided.len(), |prover, number| {
            let class = undecided[number];
            let mut subsumers = lock(&self.subsumers[class as usize]).clone();
            subsumers.possible.sort_by_key(|&other| sizes[other as usize]);
            let tried = self.decide(prover, class, &mut subsumers);
            self.set(class, subsumers);
            tried
        });
    }

    /// Decides the possible subsumers of a class. They are tested from the last, which should be the most specific.
    pub fn decide(&self, prover: &mut Prover<'_, '_>, class: u32, subsumers: &mut Candidates) -> Tried {
        let settings = self.shared.settings;
        let concept = self.classes.concept(class);
        let mut seen = HashSet::default();
        self.inherit(class, subsumers, &mut seen);
        if settings.saturation && settings.nondeterministic_contexts {
            self.decide_by_saturation(class, subsumers, &mut seen);
        }
        if settings.bulk_refutation && subsumers.possible.len() > 1 {
            let negations = self.classes.negations(&subsumers.possible);
            let setup = |graph: &mut Graph<'_>| {
                let root = graph.add_root(concept, &[])?;
                graph.options.preferred.insert(root, negations.clone());
                Ok(root)
            };
            prover.test(setup, |found| {
                subsumers.refute(found.graph, found.node, self.classes);
                subsumers.accept_deterministic(found.graph, found.node, self.classes);
            })?;
            self.inherit(class, subsumers, &mut seen);
        }
        while let Some(&other) = subsumers.possible.last() {
            let setup = |graph: &mut Graph<'_>| graph.add_root(concept, &[!self.classes.concept(other)]);
            if prover.test(setup, |found| subsumers.refute(found.graph, found.node, self.classes))?.is_none() {
                subsumers.accept(|possible| possible == other);
                self.inherit(class, subsumers, &mut seen);
            }
        }
        Ok(())
    }

    /// Decides the possible subsumers that contexts can decide.
    fn decide_by_saturation(&self, class: u32, subsumers: &mut Candidates, seen: &mut HashSet<u32>) {
        let saturation = &self.shared.saturation;
        let outside = |others: &[u32]| {
            let mut core = self.classes.negations(others);
            core.extend([self.classes.concept(class), Concept::THING]);
            core
        };
        if subsumers.possible.len() > 1 && saturation.model(&outside(&subsumers.possible)).is_some() {
            subsumers.possible.clear();
        }
        for other in subsumers.possible.clone() {
            if saturation.is_exhausted() || !subsumers.possible.contains(&other) {
                continue;
            }
            let core = outside(&[other]);
            if saturation.deterministic(&core).has_clash {
                subsumers.accept(|possible| possible == other);
                self.inherit(class, subsumers, seen);
            } else if let Some(model) = saturation.model(&core) {
                subsumers.refute_by_label(&model.label, self.classes);
            }
        }
    }

    /// Accepts the possible subsumers that are above the known ones. `seen` are those found so far.
    fn inherit(&self, class: u32, subsumers: &mut Candidates, seen: &mut HashSet<u32>) {
        let mut stack: Vec<u32> =
            subsumers.known.iter().chain(self.told(class)).copied().filter(|&known| seen.insert(known)).collect();
        while let Some(known) = stack.pop() {
            let above = lock(&self.subsumers[known as usize]);
            stack.extend(above.known.iter().chain(self.told(known)).filter(|&&above| seen.insert(above)));
        }
        subsumers.accept(|other| seen.contains(&other));
    }
}
