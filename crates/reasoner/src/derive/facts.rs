//! Looking triples up in a closure, under every name of their terms.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use hashbrown::HashMap;
use surnia_saturation::Closure;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};
use surnia_tables::{Pair, Pairs, TermId, Triple, pairs};

/// A triple of which some terms are known.
pub(super) type Partial = [Option<TermId>; 3];
type Triples<'a> = Box<dyn Iterator<Item = Triple> + 'a>;

/// About as many classes as one individual has.
const FEW: usize = 32;

pub(super) struct Facts {
    closure: Closure,
    /// Whether the rules make `owl:sameAs` equality, so that the closure does not list it.
    has_equality: bool,
    /// The name under which the closure has each term that has several.
    representatives: HashMap<TermId, TermId>,
    transposed: BTreeMap<TermId, OnceLock<Pairs>>,
}

impl Facts {
    pub fn new(closure: Closure, has_equality: bool) -> Self {
        let representatives = closure.equal.iter().flat_map(|(&first, all)| all.iter().map(move |&one| (one, first)));
        let transposed = closure.facts.properties.keys().map(|&property| (property, OnceLock::new())).collect();
        Self { representatives: representatives.collect(), transposed, closure, has_equality }
    }

    fn first(&self, term: TermId) -> TermId {
        self.representatives.get(&term).copied().unwrap_or(term)
    }

    fn names(&self, term: TermId) -> impl Iterator<Item = TermId> + Clone + '_ {
        let all = self.closure.equal.get(&self.first(term));
        all.into_iter().flatten().copied().chain(all.is_none().then_some(term))
    }

    /// Whether two literals have the same value, if both are known to have one.
    pub fn have_one_value(&self, a: TermId, b: TermId) -> Option<bool> {
        let values = &self.closure.values;
        (values.valued.contains(a.0) && values.valued.contains(b.0)).then(|| values.first(a) == values.first(b))
    }

    pub fn contains(&self, triple: Triple) -> bool {
        match triple.map(|term| self.first(term)) {
            [subject, SAME_AS, object] if self.has_equality => subject == object,
            // The closure does not list these.
            [a, DIFFERENT_FROM, b] if self.has_equality && self.have_one_value(a, b) == Some(false) => true,
            triple => self.closure.facts.contains(triple),
        }
    }

    /// About how many triples fit.
    pub fn count(&self, partial: Partial) -> usize {
        let facts = &self.closure.facts;
        match partial.map(|term| term.map(|term| self.first(term))) {
            [_, None, _] | [None, Some(TYPE | SAME_AS), None] => usize::MAX,
            [Some(one), Some(SAME_AS), _] | [_, Some(SAME_AS), Some(one)] => self.names(one).count(),
            [None, Some(TYPE), Some(class)] => facts.classes.get(&class).map_or(0, |members| members.len() as usize),
            [_, Some(TYPE), _] => facts.classes.len().min(FEW),
            [subject, Some(property), object] => self.links(subject, property, object).0.len(),
        }
    }

    /// The triples that fit.
    pub fn matching(&self, partial: Partial) -> impl Iterator<Item = Triple> + '_ {
        let known = partial.map(|term| term.map(|term| self.first(term)));
        let tables = [TYPE, SAME_AS].into_iter().chain(self.transposed.keys().copied().filter(|&it| it != SAME_AS));
        let predicates = known[1].into_iter().chain(tables.take_while(move |_| known[1].is_none()));
        let found = predicates.flat_map(move |predicate| self.in_table(known[0], predicate, known[2]));
        let fits = move |triple: &Triple| known.iter().zip(triple).all(|(term, own)| term.is_none_or(|it| it == *own));
        found.filter(fits).flat_map(move |triple| {
            let names = move |place: usize| {
                partial[place]
                    .into_iter()
                    .chain(self.names(triple[place]).take_while(move |_| partial[place].is_none()))
            };
            names(0).flat_map(move |s| names(1).flat_map(move |p| names(2).map(move |o| [s, p, o])))
        })
    }

    /// At least the triples of representatives that fit.
    fn in_table(&self, subject: Option<TermId>, predicate: TermId, object: Option<TermId>) -> Triples<'_> {
        let facts = &self.closure.facts;
        match (subject, predicate, object) {
            // Of the terms that are only equal to themselves, one shows that the predicate is in use.
            (None, SAME_AS, None) if self.has_equality => {
                Box::new(self.closure.equal.keys().chain([&TYPE]).map(|&one| [one, SAME_AS, one]))
            }
            (_, SAME_AS, _) if self.has_equality => {
                Box::new(subject.or(object).into_iter().map(|one| [one, SAME_AS, one]))
            }
            // So does one of the differences between literals, which are too many to list.
            (None, DIFFERENT_FROM, None) if self.has_equality => {
                let mut literals = self.closure.values.valued.iter().map(|literal| self.first(TermId(literal)));
                let pair = literals.next().and_then(|one| Some((one, literals.find(|&other| other != one)?)));
                Box::new(facts.pairs(predicate).iter().copied().chain(pair).map(move |(a, b)| [a, predicate, b]))
            }
            (Some(one), TYPE, _) => {
                let classes = facts.classes.iter().filter(move |(_, members)| members.contains(one.0));
                Box::new(classes.map(move |(&class, _)| [one, TYPE, class]))
            }
            (None, TYPE, Some(class)) => Box::new(facts.members(class).map(move |one| [one, TYPE, class])),
            (None, TYPE, None) => Box::new(facts.triples().take_while(|triple| triple[1] == TYPE)),
            _ => {
                let (links, is_turned) = self.links(subject, predicate, object);
                Box::new(links.iter().map(move |&(a, b)| if is_turned { [b, predicate, a] } else { [a, predicate, b] }))
            }
        }
    }

    /// The links of a subject, or else those of an object, which are turned round.
    fn links(&self, subject: Option<TermId>, property: TermId, object: Option<TermId>) -> (&[Pair], bool) {
        let table = self.closure.facts.pairs(property);
        match (subject, object, self.transposed.get(&property)) {
            (Some(subject), ..) => (pairs::starting_with(table, subject), false),
            (None, Some(object), Some(turned)) => {
                (pairs::starting_with(turned.get_or_init(|| pairs::transposed(table)), object), true)
            }
            _ => (table, false),
        }
    }
}
