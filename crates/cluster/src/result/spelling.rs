//! The spellings of the values in inferred triples, chosen as a single process chooses them.

use hashbrown::HashMap;
use surnia_tables::vocabulary::{HAS_VALUE, ON_PROPERTY, SAME_AS, SUB_PROPERTY_OF};
use surnia_tables::{Graph, TermId, pairs};

use crate::bridge::Bridge;
use crate::id::{Fact, Id, starting_with};
use crate::load::tidy;
use crate::net::{Net, Parcel};
use crate::passes::Schema;
use crate::terms::{Place, Terms};

pub(super) struct Speller<'a> {
    bridge: &'a Bridge,
    schema: &'a Schema,
    /// Whether every spelling is wanted, as in a plain closure.
    takes_all: bool,
    /// The spellings that the input has, from the first, for each value that has others than its own.
    spellings: HashMap<Id, Vec<Id>>,
    /// The properties and spellings with which a subject has such a value under any name, or restrictions
    /// ([`Id::ANY`]) do, in the order of the input.
    uses: HashMap<(Id, Id), Vec<(TermId, Id)>>,
}

impl<'a> Speller<'a> {
    pub fn new(
        net: &Net,
        terms: &Terms,
        (bridge, schema, sketch): (&'a Bridge, &'a Schema, &Graph),
        [asserted, derived]: [&[Fact]; 2],
        takes_all: bool,
    ) -> Self {
        let objects = derived.iter().chain(asserted.iter().filter(|_| takes_all)).map(|fact| fact[2].value());
        let mut values: Vec<Id> = objects.filter(|object| object.is_literal()).collect();
        tidy(&mut values);
        let answers = terms.ask(net, &values, |value, answer| match &terms.spellings(value)[..] {
            [only] if *only == value => {}
            all => [&Id::ANY].into_iter().chain(all).for_each(|&spelling| answer.push_ids(&[value, spelling])),
        });
        let mut spellings = HashMap::<Id, Vec<Id>>::new();
        for [value, spelling] in answers.iter().flat_map(Parcel::ids) {
            spellings.entry(value).or_default().extend((spelling != Id::ANY).then_some(spelling));
        }
        let mut speller = Self { bridge, schema, takes_all, spellings, uses: HashMap::new() };
        if !takes_all && net.any(speller.spellings.values().any(|all| all.len() > 1)) {
            speller.find_uses(net, terms, sketch, [asserted, derived]);
        }
        speller
    }

    fn find_uses(&mut self, net: &Net, terms: &Terms, sketch: &Graph, [asserted, derived]: [&[Fact]; 2]) {
        let (bridge, mut parcels) = (self.bridge, net.parcels());
        let rank = |spelling: Id| self.spellings.get(&spelling.value())?.iter().position(|&other| other == spelling);
        let values = |subject: Id| starting_with(asserted, &[subject]).iter().filter(|fact| fact[2].is_literal());
        let same_as = bridge.id(SAME_AS);
        for &[subject, _, name] in asserted.iter().chain(derived).filter(|it| it[1] == same_as && it[0] != it[2]) {
            for &[_, predicate, spelling] in values(subject) {
                parcels[name.process()].push_ids(&[name, predicate, spelling, Id(terms.place(subject).0)]);
            }
        }
        let parcels = net.exchange(parcels);
        let of_names = parcels.iter().flat_map(Parcel::ids).map(|[name, p, o, place]| ([name, p, o], Place(place.0)));
        let own = asserted.iter().filter(|fact| fact[2].is_literal()).map(|&fact| (fact, terms.place(fact[0])));
        let one = |([user, predicate, spelling], place): (Fact, Place)| {
            Some((bridge.term(predicate)?, place, rank(spelling)?, user, spelling))
        };
        let mut uses: Vec<_> = own.chain(of_names).filter_map(one).collect();
        uses.sort_unstable();
        let of_restrictions = sketch.pairs(HAS_VALUE).iter().filter_map(|&(restriction, value)| {
            let &(_, property) = pairs::starting_with(sketch.pairs(ON_PROPERTY), restriction).first()?;
            Some((Id::ANY, property, bridge.spelled(value)))
        });
        let uses = uses.into_iter().map(|(property, _, _, user, spelling)| (user, property, spelling));
        for (user, property, spelling) in uses.chain(of_restrictions) {
            self.uses.entry((user, spelling.value())).or_default().push((self.schema.find(property), spelling));
        }
    }

    /// The triples for some facts that are not asserted in any spelling, in order.
    pub fn spell(&self, mut facts: Vec<Fact>, asserted: &[Fact]) -> Vec<Fact> {
        let is_varied = |fact: &Fact| fact[2].is_literal() && self.spellings.contains_key(&fact[2].value());
        let mut varied: Vec<Fact> = facts.extract_if(.., |fact| is_varied(fact)).collect();
        varied.extend(asserted.iter().filter(|fact| self.takes_all && is_varied(fact)));
        for fact @ [subject, predicate, object] in varied {
            let all = &self.spellings[&object.value()];
            if self.takes_all {
                let triples = all.iter().map(|&spelling| [subject, predicate, spelling]);
                facts.extend(triples.filter(|triple| asserted.binary_search(triple).is_err()));
            } else {
                facts.push([subject, predicate, self.source(fact).or(all.first().copied()).unwrap_or(object)]);
            }
        }
        tidy(&mut facts);
        facts
    }

    /// The spelling in the triple or the restriction that a fact most likely comes from.
    fn source(&self, [subject, predicate, value]: Fact) -> Option<Id> {
        let target = self.schema.find(self.bridge.term(predicate)?);
        let mut uses = [subject, Id::ANY].into_iter().filter_map(|user| self.uses.get(&(user, value))).flatten();
        let is_source = |it: &&(TermId, Id)| it.0 == target || self.schema.contains([it.0, SUB_PROPERTY_OF, target]);
        uses.clone().find(is_source).or_else(|| uses.next()).map(|it| it.1)
    }
}
