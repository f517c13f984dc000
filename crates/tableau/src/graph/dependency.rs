//! Dependency sets: the decisions that a fact depends on.

use foldhash::HashSet;

/// A set of decisions, as a node in a graph of unions. A union costs one step, and sets are only taken apart at a
/// clash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dep(u32);

impl Dep {
    /// The fact is derived deterministically.
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Both empty for a single decision.
    parts: [Dep; 2],
    /// The number of the latest decision in the set, from one.
    level: u32,
    seen: bool,
}

#[derive(Clone)]
pub struct Dependencies {
    entries: Vec<Entry>,
}

impl Default for Dependencies {
    fn default() -> Self {
        Self { entries: vec![Entry::default()] }
    }
}

impl Dependencies {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
    }

    pub fn level(&self, dep: Dep) -> usize {
        self.entries[dep.0 as usize].level as usize
    }

    fn push(&mut self, parts: [Dep; 2], level: usize) -> Dep {
        self.entries.push(Entry { parts, level: level as u32, seen: false });
        Dep(self.entries.len() as u32 - 1)
    }

    pub fn decision(&mut self, level: usize) -> Dep {
        self.push([Dep::EMPTY; 2], level)
    }

    #[inline]
    pub fn union(&mut self, first: Dep, second: Dep) -> Dep {
        let old = first.min(second);
        let new = first.max(second);
        if old == Dep::EMPTY || old == new || self.entries[new.0 as usize].parts.contains(&old) {
            return new;
        }
        self.push([old, new], self.level(old).max(self.level(new)))
    }

    pub fn union_all(&mut self, deps: impl IntoIterator<Item = Dep>) -> Dep {
        deps.into_iter().fold(Dep::EMPTY, |all, dep| self.union(all, dep))
    }

    /// The decisions in a set, unless it is made of more than `limit` unions.
    pub fn levels(&self, dep: Dep, limit: usize) -> Option<Vec<usize>> {
        let mut stack = vec![dep];
        let mut seen = HashSet::default();
        let mut levels = Vec::new();
        while let Some(dep) = stack.pop() {
            if dep == Dep::EMPTY || !seen.insert(dep.0) {
                continue;
            }
            if seen.len() > limit {
                return None;
            }
            match self.entries[dep.0 as usize] {
                Entry { parts: [Dep::EMPTY, _], level, .. } => levels.push(level as usize),
                Entry { parts, .. } => stack.extend(parts),
            }
        }
        Some(levels)
    }

    /// The parts of a set that are among the first `len` entries. If the set's latest decision was the next entry,
    /// these are all its other decisions.
    pub fn older_parts(&mut self, dep: Dep, len: usize) -> Vec<Dep> {
        let mut found = vec![dep];
        let mut next = 0;
        while let Some(&dep) = found.get(next) {
            next += 1;
            if dep.0 as usize >= len {
                for part in self.entries[dep.0 as usize].parts {
                    if !std::mem::replace(&mut self.entries[part.0 as usize].seen, true) {
                        found.push(part);
                    }
                }
            }
        }
        for dep in &found {
            self.entries[dep.0 as usize].seen = false;
        }
        found.retain(|dep| (dep.0 as usize) < len);
        found
    }
}
