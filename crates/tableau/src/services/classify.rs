//! Finds the superclasses of each class.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use foldhash::HashSet;
use surnia_owl::task::{Answer, Matter, Method, NOTHING, Open, THING};
use surnia_tables::Lists;

use super::candidates::{Candidates, Classes};
use super::prover::{Base, Found, Prover, Tried, lock};
use super::refinements::refined;
use crate::concept::Concept;
use crate::graph::{Graph, Shared};
use crate::horn::{Context, Horn};

/// A class is hard if its test is put off this often.
const QUICK: usize = 2;

struct Classifier<'a> {
    classes: &'a Classes<'a>,
    /// What another engine has found.
    told: Option<&'a Lists<u32>>,
    entries: Vec<Mutex<Candidates>>,
}

/// Gives [`Answer::superclasses`]. The ontology must be consistent.
pub fn classify(base: &Base<'_>, classes: &Classes<'_>, told: Option<&Lists<u32>>) -> Answer {
    let count = classes.concepts.len();
    let entries = (0..count).map(|_| Mutex::default()).collect();
    let classifier = Classifier { classes, told: told.filter(|told| told.len() == count), entries };
    let methods: Vec<OnceLock<Method>> = (0..count).map(|_| OnceLock::new()).collect();
    let refined = if base.shared.settings.refinements { refined(base.shared.program) } else { vec![None; count] };
    let bound = |prover: &mut Prover<'_, '_>, class: u32| {
        let above = refined[class as usize].and_then(|above| classes.place(above, &classifier.peers(class)));
        let (entry, method) = match above {
            Some(above) => (Candidates { known: vec![above], open: Vec::new() }, Method::Contexts),
            None => classifier.bounds(base, prover, class)?,
        };
        *lock(&classifier.entries[class as usize]) = entry;
        methods[class as usize].get_or_init(|| method);
        Ok(())
    };
    // Both steps are first made for the easy classes, which a hard one would otherwise hold up.
    let mut unseen = base.shared.program.superclasses_first();
    for tries in [QUICK, usize::MAX] {
        let left = base.for_each_within(tries, unseen.len(), |prover, number| bound(prover, unseen[number]));
        unseen = left.into_iter().map(|number| unseen[number]).collect();
        classifier.settle_all(base, if unseen.is_empty() { usize::MAX } else { tries });
    }

    let (mut answer, node) = (Answer::default(), |class: u32| classes.nodes[class as usize]);
    let unseen = unseen.into_iter().filter(|&class| class != NOTHING && count > 2);
    answer.open.extend(unseen.map(|class| Open::Superclasses(node(class))));
    for ((class, entry), method) in (0..).zip(&classifier.entries).zip(&methods) {
        let open = &lock(entry).open;
        let asked = open.iter().filter(|&&other| other != class && other != THING);
        answer.open.extend(asked.map(|&other| Open::Subclass(node(class), node(other))));
        if let Some(&method) = method.get().filter(|_| open.is_empty() && (NOTHING + 1..classes.apart).contains(&class))
        {
            answer.settled.add(method, Matter::Class, 1);
        }
    }
    let finish = |(class, entry): (u32, &Mutex<Candidates>)| {
        let mut all = std::mem::take(&mut lock(entry).known);
        all.extend(classifier.told(class));
        all.retain(|&other| other != class && other != THING);
        all.sort_unstable();
        all.dedup();
        all
    };
    Answer { superclasses: (0..).zip(&classifier.entries).map(finish).collect(), ..answer }
}

impl Classifier<'_> {
    fn told(&self, class: u32) -> &[u32] {
        self.told.map_or(&[], |told| &told[class])
    }

    /// The classes that a class is compared with.
    fn peers(&self, class: u32) -> Range<u32> {
        if class < self.classes.apart { 0..self.classes.apart } else { self.classes.apart..self.entries.len() as u32 }
    }

    /// What one model of the class tells.
    fn bounds(&self, base: &Base<'_>, prover: &mut Prover<'_, '_>, class: u32) -> Tried<(Candidates, Method)> {
        let (concept, peers) = (self.classes.concepts[class as usize], self.peers(class));
        let empty = Candidates { known: vec![NOTHING], open: Vec::new() };
        if self.told(class).contains(&NOTHING) {
            return Ok((empty, Method::El));
        }
        let (horn, core) = (&base.shared.horn, [concept, Concept::THING]);
        let certain = (base.shared.settings.contexts && !horn.is_full()).then(|| horn.certain(&core));
        let classes_in = |context: &Context| -> Vec<u32> {
            context.label.items().iter().filter_map(|&concept| self.classes.place(concept, &peers)).collect()
        };
        // A settled context is a model that can be laid beside any model of the assertions.
        let found = match certain {
            Some(certain) if certain.clash => return Ok((empty, Method::Contexts)),
            Some(certain) if certain.settled => {
                return Ok((Candidates { known: classes_in(certain), open: Vec::new() }, Method::Contexts));
            }
            _ => match horn.guess(&core) {
                Some(guess) => Some(Candidates { known: Vec::new(), open: classes_in(guess) }),
                None => {
                    // It stands if the test is given up.
                    lock(&self.entries[class as usize]).known = certain.map(classes_in).unwrap_or_default();
                    let read = |found: Found<'_, '_>| Candidates::of(found.graph, found.node, self.classes, &peers);
                    prover.test(|graph| graph.root(concept), read)?
                }
            },
        };
        let Some(mut candidates) = found else { return Ok((empty, Method::Search)) };
        if let Some(certain) = certain {
            candidates.accept(|other| certain.label.contains(self.classes.concepts[other as usize]));
        }
        Ok((candidates, Method::Search))
    }

    /// Decides the open candidates that the contexts can decide.
    fn narrow(&self, horn: &Horn<'_>, class: u32, entry: &mut Candidates, seen: &mut HashSet<u32>) {
        let core = |others: &[u32]| -> Vec<Concept> {
            let negations = others.iter().map(|&other| self.classes.negation(other));
            negations.chain([self.classes.concepts[class as usize], Concept::THING]).collect()
        };
        if entry.open.len() > 1 && horn.guess(&core(&entry.open)).is_some() {
            entry.open.clear();
        }
        for other in entry.open.clone() {
            if horn.is_full() || !entry.open.contains(&other) {
                continue;
            }
            let core = core(&[other]);
            if horn.certain(&core).clash {
                entry.accept(|open| open == other);
                self.inherit(class, entry, seen);
            } else if let Some(guess) = horn.guess(&core) {
                entry.open.retain(|&open| guess.label.contains(self.classes.concepts[open as usize]));
            }
        }
    }

    /// Accepts the candidates that are superclasses of the known ones.
    fn inherit(&self, class: u32, entry: &mut Candidates, seen: &mut HashSet<u32>) {
        let mut stack: Vec<u32> =
            entry.known.iter().chain(self.told(class)).copied().filter(|&known| seen.insert(known)).collect();
        while let Some(known) = stack.pop() {
            let above = lock(&self.entries[known as usize]);
            stack.extend(above.known.iter().chain(self.told(known)).filter(|&&above| seen.insert(above)));
        }
        entry.accept(|other| seen.contains(&other));
    }

    /// General classes go first, since their subclasses inherit what is proved of them.
    fn settle_all(&self, base: &Base<'_>, tries: usize) {
        let sizes: Vec<(usize, usize)> =
            self.entries.iter().map(lock).map(|it| (it.known.len(), it.open.len())).collect();
        let size = |class: u32| sizes[class as usize].0 + sizes[class as usize].1;
        let mut open: Vec<u32> = (0..sizes.len() as u32).filter(|&class| sizes[class as usize].1 > 0).collect();
        open.sort_by_key(|&class| size(class));
        base.for_each_within(tries, open.len(), |prover, number| {
            let mut entry = lock(&self.entries[open[number] as usize]).clone();
            entry.open.sort_by_key(|&class| size(class));
            let tried = self.settle(prover, open[number], &mut entry, base.shared);
            *lock(&self.entries[open[number] as usize]) = entry;
            tried
        });
    }

    /// Tests the open candidates, from the last.
    fn settle(&self, prover: &mut Prover<'_, '_>, class: u32, entry: &mut Candidates, shared: &Shared<'_>) -> Tried {
        let (concept, mut seen) = (self.classes.concepts[class as usize], HashSet::default());
        self.inherit(class, entry, &mut seen);
        if shared.settings.contexts && shared.settings.guesses {
            self.narrow(&shared.horn, class, entry, &mut seen);
        }
        if shared.settings.wishes && entry.open.len() > 1 {
            let wishes: Vec<Concept> = entry.open.iter().map(|&other| self.classes.negation(other)).collect();
            let setup = |graph: &mut Graph<'_>| {
                graph.root(concept).inspect(|&root| _ = graph.wishes.insert(root, wishes.clone()))
            };
            prover.test(setup, |found| {
                entry.refute(found.graph, found.node, self.classes);
                entry.confirm(found.graph, found.node, self.classes);
            })?;
            self.inherit(class, entry, &mut seen);
        }
        while let Some(&other) = entry.open.last() {
            let setup = |graph: &mut Graph<'_>| {
                let root = graph.root(concept)?;
                graph.assume(root, self.classes.negation(other)).map(|()| root)
            };
            if prover.test(setup, |found| entry.refute(found.graph, found.node, self.classes))?.is_none() {
                entry.accept(|open| open == other);
                self.inherit(class, entry, &mut seen);
            }
        }
        Ok(())
    }
}
