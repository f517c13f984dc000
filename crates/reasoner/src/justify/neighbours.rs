//! The assertions of the tables, in the order of their distance from some individuals.
//!
//! The order decides only how soon a justification is found, and which.

use hashbrown::HashSet;
use roaring::RoaringBitmap;
use surnia_owl::{Factory, Tag};
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{TermId, Triple, bitmap, pairs};

use super::individuals;
use super::scope::{Index, Scope};

impl Index<'_> {
    /// The first `most` rows of a scope. Those that no path reaches come last.
    pub fn neighbours(&self, scope: &Scope, seeds: &[u32], most: usize, factory: &Factory) -> Vec<Triple> {
        let has_keys = scope.axioms.iter().any(|axiom| axiom.tag() == Tag::HasKey);
        let mut rows = Vec::new();
        let mut done = RoaringBitmap::new();
        let mut mentioned = HashSet::new();
        let mut level = bitmap(seeds.to_vec());
        while !level.is_empty() && rows.len() < most {
            let mut found = self.rows_of(scope, &level, &done);
            // The tables take turns, so that a node with very many links of one kind does not crowd the others out.
            found.sort_by_key(|&(turn, _)| turn);
            let links = found.iter().map(|(_, row)| row).filter(|row| row[1] != TYPE);
            let mut next: Vec<u32> = links.flat_map(|row| [row[0].0, row[2].0]).collect();
            let others = level.iter().filter_map(|one| self.mentions.get(&one)).flatten();
            next.extend(individuals(&Vec::from_iter(others.copied().filter(|&it| mentioned.insert(it))), factory));
            rows.extend(found.into_iter().map(|(_, row)| row));
            done |= level;
            level = bitmap(next) - &done;
            if !has_keys {
                level -= factory.dictionary.literals();
            }
        }
        rows.truncate(most);
        let is_far = |&[s, p, o]: &Triple| !done.contains(s.0) && (p == TYPE || !done.contains(o.0));
        rows.extend(scope.tables.triples().filter(is_far).take(most - rows.len()));
        rows
    }

    /// The rows with an end in `level` and none in `done`, each with its rank among the rows of that end in its table.
    fn rows_of(&self, scope: &Scope, level: &RoaringBitmap, done: &RoaringBitmap) -> Vec<(usize, Triple)> {
        let mut found = Vec::new();
        for (&class, members) in &scope.tables.classes {
            found.extend((level & &**members).into_iter().map(|member| (0, [TermId(member), TYPE, class])));
        }
        for (&property, table) in &scope.tables.properties {
            let transposed = self.transposed[&property].get_or_init(|| pairs::transposed(table));
            for one in level.iter().map(TermId) {
                let objects = pairs::starting_with(table, one).iter().filter(|pair| !done.contains(pair.1.0));
                found.extend(objects.map(|pair| [one, property, pair.1]).enumerate());
                let is_new = |pair: &&(TermId, TermId)| !done.contains(pair.1.0) && !level.contains(pair.1.0);
                let subjects = pairs::starting_with(transposed, one).iter().filter(is_new);
                found.extend(subjects.map(|pair| [pair.1, property, one]).enumerate());
            }
        }
        found
    }
}
