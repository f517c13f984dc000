//! All tables of a saturation.

use std::sync::{Arc, LazyLock};

use hashbrown::HashMap;
use rayon::prelude::*;
use roaring::{MultiOps, RoaringBitmap};
use surnia_tables::{Graph, Pair, bitmap, pairs};

use crate::atom::Predicate;
use crate::table::{self, Run, Table};

/// Facts for one table.
#[derive(Clone)]
pub(crate) enum Facts {
    Members(Arc<RoaringBitmap>),
    Pairs(Run),
}

impl Facts {
    pub fn from_ids(ids: Vec<u32>) -> Self {
        bitmap(ids).into()
    }

    pub fn from_pairs(pairs: Vec<Pair>) -> Self {
        Self::Pairs(pairs::sorted(pairs).into())
    }

    /// The facts of a graph, by table.
    pub fn of_graph(graph: &Graph) -> Vec<(Predicate, Self)> {
        let classes = graph.classes.iter().map(|(&class, all)| (Predicate::Class(class), Self::Members(all.clone())));
        let properties =
            graph.properties.iter().map(|(&name, all)| (Predicate::Property(name), Self::Pairs(all.clone().into())));
        classes.chain(properties).collect()
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Members(members) => members.len(),
            Self::Pairs(run) => run.len() as u64,
        }
    }

    /// The union of facts for one table, or `None` if it is empty.
    pub fn union_of(all: Vec<Self>) -> Option<Self> {
        let mut sets = Vec::new();
        let mut runs = Vec::new();
        for facts in all {
            match facts {
                Self::Members(members) if members.is_empty() => {}
                Self::Members(members) => sets.push(members),
                Self::Pairs(run) => runs.push(run),
            }
        }
        match sets.len() {
            0 => Run::union_of(runs).map(Self::Pairs),
            1 => sets.pop().map(Self::Members),
            _ => Some(sets.iter().map(|set| &**set).union().into()),
        }
    }
}

impl From<RoaringBitmap> for Facts {
    fn from(members: RoaringBitmap) -> Self {
        Self::Members(Arc::new(members))
    }
}

/// No table in it is empty.
#[derive(Clone, Default)]
pub(crate) struct Database {
    pub sets: HashMap<Predicate, Arc<RoaringBitmap>>,
    pub tables: HashMap<Predicate, Table>,
    /// When each table last grew, by `clock`.
    changed_at: HashMap<Predicate, u64>,
    clock: u64,
}

impl Database {
    pub fn set(&self, predicate: Predicate) -> &Arc<RoaringBitmap> {
        static EMPTY: LazyLock<Arc<RoaringBitmap>> = LazyLock::new(Arc::default);
        self.sets.get(&predicate).unwrap_or(&EMPTY)
    }

    pub fn runs(&self, predicate: Predicate) -> &[Run] {
        self.tables.get(&predicate).map_or(&[], Table::runs)
    }

    pub fn len(&self, predicate: Predicate) -> u64 {
        self.set(predicate).len() + table::len(self.runs(predicate)) as u64
    }

    pub fn has(&self, predicate: Predicate) -> bool {
        self.sets.contains_key(&predicate) || self.tables.contains_key(&predicate)
    }

    /// The tables, in an order that is the same in every run.
    pub fn predicates(&self) -> Vec<Predicate> {
        let mut predicates: Vec<_> = self.sets.keys().chain(self.tables.keys()).copied().collect();
        predicates.sort_unstable();
        predicates
    }

    /// A number that rises whenever a table grows.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// When a table last grew, leaving one out of account.
    pub fn last_growth(&self, except: Option<Predicate>) -> u64 {
        self.changed_at.iter().filter(|(table, _)| Some(**table) != except).map(|(_, clock)| *clock).max().unwrap_or(0)
    }

    pub fn has_grown_since(&self, predicate: Predicate, clock: u64) -> bool {
        self.changed_at.get(&predicate).is_some_and(|&changed| changed > clock)
    }

    /// Adds facts on all cores, and returns those that are new, once for each table.
    pub fn insert(&mut self, mut facts: Vec<(Predicate, Facts)>) -> Vec<(Predicate, Facts)> {
        facts.sort_by_key(|(predicate, _)| *predicate);
        let mut groups: Vec<Growth> = Vec::new();
        for (predicate, facts) in facts {
            match groups.last_mut() {
                Some(group) if group.predicate == predicate => group.facts.push(facts),
                _ => groups.push(Growth {
                    predicate,
                    facts: vec![facts],
                    set: self.sets.remove(&predicate),
                    table: self.tables.remove(&predicate),
                }),
            }
        }
        let new: Vec<Option<Facts>> = groups.par_iter_mut().with_max_len(1).map(Growth::apply).collect();
        if new.iter().any(Option::is_some) {
            self.clock += 1;
        }
        let mut added = Vec::new();
        for (Growth { predicate, set, table, .. }, new) in groups.into_iter().zip(new) {
            if let Some(set) = set {
                self.sets.insert(predicate, set);
            }
            if let Some(table) = table {
                self.tables.insert(predicate, table);
            }
            if let Some(new) = new {
                self.changed_at.insert(predicate, self.clock);
                added.push((predicate, new));
            }
        }
        added
    }

    /// The triples in the tables.
    pub fn into_graph(self) -> Graph {
        let mut graph = Graph::default();
        for (predicate, members) in self.sets {
            if let Predicate::Class(class) = predicate {
                graph.add_members(class, members);
            }
        }
        let merge = |(predicate, table): (Predicate, Table)| {
            let Predicate::Property(property) = predicate else { return None };
            let forward = table.into_runs().into_iter().map(|run| run.forward().clone().into()).collect();
            Some((property, Run::union_of(forward)?.forward().clone()))
        };
        let properties: Vec<_> =
            Vec::from_iter(self.tables).into_par_iter().with_max_len(1).filter_map(merge).collect();
        for (property, pairs) in properties {
            graph.add_pairs(property, pairs);
        }
        graph
    }
}

/// A table that is taken out of the database while a thread adds to it.
struct Growth {
    predicate: Predicate,
    facts: Vec<Facts>,
    set: Option<Arc<RoaringBitmap>>,
    table: Option<Table>,
}

impl Growth {
    fn apply(&mut self) -> Option<Facts> {
        let known = self.table.as_ref().map_or(&[][..], Table::runs);
        let candidates = self.facts.drain(..).map(|facts| match facts {
            Facts::Pairs(run) => Facts::Pairs(table::unknown(run, known)),
            members => members,
        });
        let new = Facts::union_of(candidates.collect())?;
        match (&new, &mut self.set) {
            (Facts::Pairs(run), _) => self.table.get_or_insert_default().push(run.clone()),
            (Facts::Members(members), None) => self.set = Some(members.clone()),
            (Facts::Members(members), Some(known)) => {
                let new = &**members - &**known;
                if new.is_empty() {
                    return None;
                }
                *Arc::make_mut(known) |= &new;
                return Some(new.into());
            }
        }
        Some(new)
    }
}
