//! Tables that restate other facts, and are filled only when a rule reads them.
//!
//! - `rdf:type` as a table of pairs, for a schema that treats it as an ordinary property.
//! - The identity, for a schema that treats `owl:sameAs` as one.
//! - `owl:differentFrom` between literals.
//!
//! The engine refreshes them until neither they nor anything else grows.

use hashbrown::HashSet;
use roaring::{MultiOps, RoaringBitmap};
use surnia_tables::vocabulary::{DIFFERENT_FROM, TYPE};
use surnia_tables::{Pair, TermId, bitmap, pairs};

use crate::LiteralValues;
use crate::atom::{Atom, Predicate};
use crate::bulk::database::{Database, Facts};
use crate::bulk::equality::Equality;
use crate::specialise::Schema;

/// The most literals whose differences are all listed for a rule that needs them: 16 million pairs.
const MAX_LITERALS_TO_PAIR: usize = 4000;

/// Whether a table can gain facts that no rule writes.
pub(crate) fn is_view(table: Predicate, equality: &Equality) -> bool {
    [Predicate::Identity, Predicate::Property(TYPE), Predicate::Property(equality.find(DIFFERENT_FROM))]
        .contains(&table)
}

/// How much the rules read of the differences between literals.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    /// Only whether a term differs from itself.
    #[default]
    Loops,
    /// Also whether a term differs from any.
    Ends,
    /// Which differs from which.
    Pairs,
}

#[derive(Clone, Default)]
pub(crate) struct Views {
    reads_types: bool,
    reads_identity: bool,
    demand: Demand,
    pub differences_cut_short: bool,
}

impl Views {
    /// Notes that a table is read as a whole.
    pub fn note_table(&mut self, table: Predicate, equality: &Equality) {
        self.reads_types |= table == Predicate::Property(TYPE);
        if table == Predicate::Identity {
            // The identity has every term of every fact, those of the differences too.
            self.reads_identity = true;
            self.demand = self.demand.max(Demand::Ends);
        }
        let differences = equality.find(DIFFERENT_FROM);
        if table == Predicate::Property(differences) || (differences == TYPE && matches!(table, Predicate::Class(_))) {
            self.demand = Demand::Pairs;
        }
    }

    /// Notes what a rule reads.
    pub fn note_rule(&mut self, head: Option<Atom>, body: &[Atom], equality: &Equality) {
        let differences = Predicate::Property(equality.find(DIFFERENT_FROM));
        match *body {
            [Atom::Binary(table, x, y)]
                if table == differences
                    && equality.find(DIFFERENT_FROM) != TYPE
                    && x.variable().and(y.variable()).is_some() =>
            {
                let demand = match head {
                    // The differences that are not listed are symmetric already.
                    _ if x == y || head == Some(Atom::Binary(table, y, x)) => Demand::Loops,
                    None | Some(Atom::Unary(..)) => Demand::Ends,
                    Some(Atom::Binary(..)) => Demand::Pairs,
                };
                self.demand = self.demand.max(demand);
            }
            _ => {
                for atom in body {
                    self.note_table(atom.predicate(), equality);
                }
            }
        }
    }

    /// The facts that the views have now. `values` is given if the program makes literals differ.
    pub fn refresh(&mut self, schema: Schema<'_>, values: Option<&LiteralValues>) -> Vec<(Predicate, Facts)> {
        let Schema { database, equality } = schema;
        let mut facts = Vec::new();
        for run in database.runs(Predicate::Property(TYPE)) {
            let classes = run.backward().chunk_by(|a, b| a.0 == b.0);
            facts.extend(classes.map(|members| {
                (Predicate::Class(members[0].0), Facts::from_ids(members.iter().map(|pair| pair.1.0).collect()))
            }));
        }
        if self.reads_types {
            let types = classes(database)
                .flat_map(|(class, members)| members.iter().map(move |member| (TermId(member), class)));
            facts.push((Predicate::Property(TYPE), Facts::from_pairs(types.collect())));
        }
        if self.reads_identity {
            facts.push((Predicate::Identity, identity(&terms(schema))));
        }
        if let Some(values) = values {
            facts.push((
                Predicate::Property(equality.find(DIFFERENT_FROM)),
                Facts::from_pairs(self.differences(values, equality)),
            ));
        }
        facts
    }

    /// Enough differences that no rule can tell that the others are missing.
    fn differences(&mut self, values: &LiteralValues, equality: &Equality) -> Vec<Pair> {
        let merged = equality.replaced().iter().filter(|term| values.valued.contains(term.0));
        let mut seen = HashSet::new();
        let firsts = merged.filter(|&&term| values.first(term) == term).map(|&term| equality.find(term));
        let with_two_values = firsts.filter(|&root| values.valued.contains(root.0) || !seen.insert(root));
        let mut pairs: Vec<Pair> = with_two_values.map(|root| (root, root)).collect();
        if self.demand == Demand::Loops && equality.predicate() != Some(equality.find(DIFFERENT_FROM)) {
            return pairs;
        }
        let literals = representatives(&values.valued, equality);
        if self.demand == Demand::Pairs && literals.len() as usize <= MAX_LITERALS_TO_PAIR {
            pairs.extend(differing(&literals, &literals));
        } else {
            self.differences_cut_short |= self.demand == Demand::Pairs;
            let neighbours = literals.iter().map(TermId).zip(literals.iter().skip(1).map(TermId));
            pairs.extend(neighbours.flat_map(|(a, b)| [(a, b), (b, a)]));
        }
        pairs
    }
}

/// Each of `these` paired with each other one of `those`.
pub(crate) fn differing<'a>(these: &'a RoaringBitmap, those: &'a RoaringBitmap) -> impl Iterator<Item = Pair> + 'a {
    these.iter().flat_map(|a| those.iter().filter(move |&b| a != b).map(move |b| (TermId(a), TermId(b))))
}

pub(crate) fn representatives(terms: &RoaringBitmap, equality: &Equality) -> RoaringBitmap {
    bitmap(terms.iter().map(|term| equality.find(TermId(term)).0).collect())
}

pub(crate) fn identity(terms: &RoaringBitmap) -> Facts {
    Facts::Pairs(pairs::identity(terms).into())
}

/// The terms that stand in a fact.
pub(crate) fn terms(Schema { database, equality }: Schema<'_>) -> RoaringBitmap {
    let mut terms =
        classes(database).map(|(_, members)| members).union() | representatives(&equality.equated, equality);
    terms.extend(classes(database).flat_map(|(class, _)| [class.0, TYPE.0]));
    for (predicate, table) in &database.tables {
        if let Predicate::Property(property) = predicate {
            let pairs = table.runs().iter().flat_map(|run| run.forward().iter());
            terms |= bitmap(pairs.flat_map(|(s, o)| [s.0, o.0]).chain([property.0]).collect());
        }
    }
    if !terms.is_empty() {
        terms.extend(equality.predicate().map(|same_as| same_as.0));
    }
    terms
}

fn classes(database: &Database) -> impl Iterator<Item = (TermId, &RoaringBitmap)> {
    database.sets.iter().filter_map(|(predicate, members)| match predicate {
        Predicate::Class(class) => Some((*class, &**members)),
        _ => None,
    })
}
