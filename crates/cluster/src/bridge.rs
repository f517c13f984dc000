//! Between the cluster's ids and the dictionary of the sketch, which is the same in every process.

use hashbrown::HashMap;
use surnia_tables::{Dictionary, Graph, TermId, Triple};

use crate::id::{Fact, Id};
use crate::net::{Net, Parcel};
use crate::terms::{Position, Terms};

#[derive(Default)]
pub(crate) struct Bridge {
    terms: HashMap<Id, TermId>,
    ids: HashMap<TermId, Id>,
}

impl Bridge {
    /// Some facts as a graph. New terms enter the dictionary in the order of the input, as in a single process.
    /// `entered` is called for each, with its position.
    pub fn fetch(
        &mut self,
        net: &Net,
        terms: &Terms,
        facts: &[Fact],
        dictionary: &mut Dictionary,
        mut entered: impl FnMut(TermId, Position),
    ) -> Graph {
        let mut new: Vec<Id> = facts.iter().flatten().copied().filter(|&id| !self.is_linked(id)).collect();
        new.sort_unstable();
        new.dedup();
        let answers = terms.ask(net, &new, |id, answer| {
            answer.numbers.push(terms.position(id).0);
            answer.push_line(&[&terms.text(id)]);
        });
        let positions = answers.iter().flat_map(|answer| &answer.numbers).map(|&position| Position(position));
        let mut new: Vec<_> = positions.zip(answers.iter().flat_map(Parcel::lines)).zip(new).collect();
        new.sort_unstable();
        for ((position, text), id) in new {
            let term = dictionary.intern_text(text);
            self.link(term, id);
            entered(term, position);
        }
        facts.iter().map(|fact| fact.map(|id| self.terms[&id])).collect()
    }

    /// Gets ids for those of some terms that have none yet.
    pub fn publish(
        &mut self,
        net: &Net,
        terms: &mut Terms,
        needed: impl Iterator<Item = TermId>,
        dictionary: &Dictionary,
    ) {
        let mut new: Vec<TermId> = needed.filter(|term| !self.ids.contains_key(term)).collect();
        new.sort_unstable_by_key(|&term| dictionary.text(term));
        new.dedup();
        let ids = terms.ids_of(net, new.iter().map(|&term| dictionary.text(term)));
        for (term, id) in new.into_iter().zip(ids) {
            self.link(term, id);
        }
    }

    fn is_linked(&self, id: Id) -> bool {
        self.term(id).is_some_and(|term| self.spelled(term) == id)
    }

    fn link(&mut self, term: TermId, id: Id) {
        self.ids.insert(term, id);
        self.terms.insert(id, term);
        // The sketch may have only another spelling of a value than the one that the rules see.
        self.terms.entry(id.value()).or_insert(term);
    }

    /// The id of a term that was fetched or published, with its spelling.
    pub fn spelled(&self, term: TermId) -> Id {
        self.ids[&term]
    }

    /// Its id as the rules see it.
    pub fn id(&self, term: TermId) -> Id {
        self.spelled(term).value()
    }

    pub fn fact(&self, triple: Triple) -> Fact {
        triple.map(|term| self.id(term))
    }

    pub fn term(&self, id: Id) -> Option<TermId> {
        self.terms.get(&id).copied()
    }

    pub fn triple(&self, [subject, predicate, object]: Fact) -> Option<Triple> {
        Some([self.term(subject)?, self.term(predicate)?, self.term(object)?])
    }

    pub fn pairs(&self) -> impl Iterator<Item = (TermId, Id)> {
        self.ids.iter().map(|(&term, &id)| (term, id))
    }
}
