//! Absorption: turns inclusions into rules that fire on a label, with as few disjunctions as can be had.
//!
//! It combines binary absorption (Hudek and Weddell, "Binary Absorption in Tableaux-Based Reasoning for Description
//! Logics", 2006), role absorption and partial absorption (Steigmiller, Glimm and Liebig, "Optimised Absorption for
//! Expressive Description Logics", 2014).
//!
//! Every atom made here stands for an expression, and every rule is true when the atoms are read so. That is why the
//! rules are sound. They are complete since, by induction on an expression, an element of a complete graph is in the
//! expression if it has the expression's *name*, and has its *trigger* if it is not in the expression.

use super::Builder;
use super::nnf::{Expression, FALSE, Id, TRUE};
use crate::concept::{Bound, Concept, Role};
use crate::program::Kind;

/// How well deterministic rules can derive that an expression fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Absorbability {
    None,
    /// The trigger holds where the expression fails, and possibly elsewhere.
    Partial,
    /// Just where it fails, at the price of a choice at each data value.
    ByValueChoice,
    /// Just where it fails.
    Exact,
}

impl Builder<'_> {
    /// `sub ⊑ sup`.
    pub fn include(&mut self, sub: Id, sup: Id) {
        if sub == FALSE || sup == TRUE || sub == sup {
            return;
        }
        if let Expression::Or(parts) = self.expressions.get(sub).clone() {
            for part in parts {
                self.include(part, sup);
            }
            return;
        }
        let fails = self.expressions.not(sub);
        if self.absorbability(fails) >= Absorbability::ByValueChoice {
            let guard = self.trigger(fails);
            self.enforce(if guard == Concept::TOP { Concept::THING } else { guard }, sup);
        } else {
            let clause = self.expressions.or([fails, sup]);
            self.enforce(Concept::THING, clause);
        }
    }

    /// `guard ⊑ id`.
    pub fn enforce(&mut self, guard: Concept, id: Id) {
        match self.expressions.get(id).clone() {
            Expression::Literal(concept) if concept.is_negative() && !self.is_values(concept) => {
                self.rule(guard, !concept, Concept::BOTTOM);
            }
            Expression::And(parts) => {
                for part in parts {
                    self.enforce(guard, part);
                }
            }
            Expression::Or(parts) => self.clause(guard, &parts),
            Expression::NoLoop(_) => {
                let looped = self.trigger(id);
                self.rule(guard, looped, Concept::BOTTOM);
            }
            Expression::All(role, filler) if guard == Concept::THING => {
                let filler = self.name(filler);
                self.ranges.push((role, filler));
            }
            // Role absorption: an element without an edge by the role keeps the bound anyway.
            Expression::AtMost(_, role, _) if guard == Concept::THING => {
                let bound = self.name(id);
                self.ranges.push((role.inverse(), bound));
            }
            _ => {
                let name = self.name(id);
                self.imply(guard, name);
            }
        }
    }

    /// `guard ⊑ parts[0] ⊔ parts[1] ⊔ …`. The absorbable parts become premises, and the others are the head.
    fn clause(&mut self, guard: Concept, parts: &[Id]) {
        let mut rated: Vec<(Absorbability, Id)> = Vec::new();
        for &part in parts {
            rated.push((if self.has_values(part) { Absorbability::None } else { self.absorbability(part) }, part));
        }
        rated.sort_unstable();
        let mut heads = rated.partition_point(|part| part.0 < Absorbability::ByValueChoice);
        if heads == 0 && rated[0].0 == Absorbability::ByValueChoice {
            heads = 1;
        }
        let mut triggers = vec![guard];
        for (index, &(absorbability, part)) in rated.iter().enumerate() {
            if index >= heads || (heads > 1 && absorbability == Absorbability::Partial) {
                triggers.push(self.trigger(part));
            }
        }
        let guard = match self.conjunction(triggers) {
            Concept::TOP => Concept::THING,
            guard => guard,
        };
        match rated[..heads] {
            [] => self.imply(guard, Concept::BOTTOM),
            [(_, head)] => self.enforce(guard, head),
            ref heads => {
                let mut choices: Vec<(u8, Concept)> =
                    heads.iter().map(|&(_, head)| (self.cost(head), self.name(head))).collect();
                choices.sort_unstable();
                let choice = self.atom(Kind::Or(choices.into_iter().map(|choice| choice.1).collect()));
                self.imply(guard, choice);
            }
        }
    }

    /// The order in which disjuncts are tried. Named classes come late: each one in a model has to be tested.
    fn cost(&self, id: Id) -> u8 {
        match self.expressions.get(id) {
            Expression::All(..) => 0,
            Expression::AtMost(..) => 1,
            Expression::AtLeast(1, ..) | Expression::Loop(_) => 2,
            Expression::And(parts) | Expression::Or(parts) => {
                parts.iter().map(|&part| self.cost(part)).max().unwrap_or(0)
            }
            Expression::Literal(concept) if concept.is_negative() => 0,
            Expression::NoLoop(_) => 0,
            Expression::AtLeast(2..=4, ..) => 3,
            Expression::AtLeast(..) => 5,
            Expression::Literal(_) => 4,
        }
    }

    /// The structural transformation: a concept that implies the expression.
    pub fn name(&mut self, id: Id) -> Concept {
        if let Some(&name) = self.names.get(&id) {
            return name;
        }
        let name = match self.expressions.get(id).clone() {
            Expression::Literal(concept) => return concept,
            Expression::AtLeast(count, role, filler) => {
                let filler = self.name(filler);
                self.atom(Kind::AtLeast(Bound { count: u32::try_from(count).unwrap_or(u32::MAX), role, filler }))
            }
            Expression::AtMost(count, role, filler) => self.at_most(count, role, filler),
            Expression::Loop(role) => self.atom(Kind::Loop(role)),
            Expression::All(role, filler) => {
                let name = self.fresh();
                let filler = self.name(filler);
                self.universals.push((name, role, filler));
                name
            }
            Expression::And(_) | Expression::Or(_) | Expression::NoLoop(_) => {
                let name = self.fresh();
                self.enforce(name, id);
                name
            }
        };
        self.names.insert(id, name);
        name
    }

    /// A trigger marks the neighbours that count. Without one, the choose-rule applies to each.
    fn at_most(&mut self, count: u64, role: Role, filler: Id) -> Concept {
        self.must_be_simple.push((role, self.axiom));
        let count = u32::try_from(count).unwrap_or(u32::MAX);
        let outside = self.expressions.not(filler);
        if filler == TRUE || self.absorbability(outside) >= Absorbability::ByValueChoice {
            self.choose_values(role, outside);
            let filler = self.trigger(outside);
            return self.atom(Kind::AtMost(Bound { count, role, filler }));
        }
        let counted = match self.counters.get(&filler) {
            Some(&counted) => counted,
            None => {
                let counted = self.fresh();
                self.counters.insert(filler, counted);
                self.enforce(counted, filler);
                let name = self.name(filler);
                self.imply(name, counted);
                counted
            }
        };
        let inside = self.expressions.literal(counted);
        let choice = self.expressions.or([outside, inside]);
        let bound = self.atom(Kind::AtMost(Bound { count, role, filler: counted }));
        let choice = self.name(choice);
        self.universals.push((bound, role, choice));
        bound
    }

    fn absorbability(&mut self, id: Id) -> Absorbability {
        if let Some(&absorbability) = self.absorbabilities.get(&id) {
            return absorbability;
        }
        let absorbability = match self.expressions.get(id).clone() {
            Expression::Literal(concept) if self.is_values(concept) => Absorbability::ByValueChoice,
            Expression::Literal(concept) if concept.is_negative() => Absorbability::Exact,
            Expression::NoLoop(_) => Absorbability::Exact,
            Expression::Literal(_) | Expression::AtLeast(..) | Expression::Loop(_) => Absorbability::None,
            _ if !self.settings.absorption => Absorbability::None,
            Expression::And(parts) => {
                parts.iter().map(|&part| self.absorbability(part)).min().unwrap_or(Absorbability::None)
            }
            Expression::Or(parts) => {
                let all: Vec<Absorbability> = parts.iter().map(|&part| self.absorbability(part)).collect();
                let best = all.iter().copied().max().unwrap_or(Absorbability::None);
                all.into_iter().min().unwrap_or(Absorbability::None).max(best.min(Absorbability::Partial))
            }
            Expression::All(_, filler) => self.absorbability(filler).max(Absorbability::Partial),
            Expression::AtMost(..) => Absorbability::Partial,
        };
        self.absorbabilities.insert(id, absorbability);
        absorbability
    }

    /// A concept that rules derive wherever the expression fails.
    fn trigger(&mut self, id: Id) -> Concept {
        if self.absorbability(id) == Absorbability::None {
            return Concept::TOP;
        }
        if let Some(&trigger) = self.triggers.get(&id) {
            return trigger;
        }
        let trigger = match self.expressions.get(id).clone() {
            Expression::Literal(concept) => return !concept,
            Expression::Or(parts) => {
                let triggers = parts.iter().map(|&part| self.trigger(part)).collect();
                self.conjunction(triggers)
            }
            Expression::And(parts) => {
                let any = self.fresh();
                for &part in &parts {
                    let trigger = self.trigger(part);
                    self.imply(trigger, any);
                }
                any
            }
            Expression::All(role, filler) => {
                self.choose_values(role, filler);
                let has = self.fresh();
                let inner = self.trigger(filler);
                self.propagated_triggers.insert(has);
                if inner == Concept::TOP {
                    self.ranges.push((role.inverse(), has));
                } else {
                    self.universals.push((inner, role.inverse(), has));
                }
                has
            }
            Expression::AtMost(_, role, filler) => {
                let outside = if self.has_values(filler) { FALSE } else { self.expressions.not(filler) };
                let none = self.expressions.all(role, outside);
                self.trigger(none)
            }
            Expression::NoLoop(role) => {
                self.must_be_simple.push((role, self.axiom));
                let looped = self.fresh();
                self.loops.extend([(role.0, looped), (role.inverse().0, looped)]);
                looped
            }
            Expression::AtLeast(..) | Expression::Loop(_) => Concept::TOP,
        };
        self.triggers.insert(id, trigger);
        trigger
    }

    /// Makes every value of the role say whether it is in the sets that the data range is built from.
    fn choose_values(&mut self, role: Role, range: Id) {
        match self.expressions.get(range).clone() {
            Expression::Literal(set) if self.is_values(set) => {
                let choice = self.atom(Kind::Or([set, !set].into()));
                self.ranges.push((role, choice));
            }
            Expression::And(parts) | Expression::Or(parts) => {
                for part in parts {
                    self.choose_values(role, part);
                }
            }
            _ => {}
        }
    }

    fn is_values(&self, concept: Concept) -> bool {
        matches!(self.kinds[concept.number()], Kind::Values(_))
    }

    fn has_values(&self, id: Id) -> bool {
        match self.expressions.get(id) {
            Expression::Literal(concept) => self.is_values(*concept),
            Expression::And(parts) | Expression::Or(parts) => parts.iter().any(|&part| self.has_values(part)),
            _ => false,
        }
    }

    /// Binary absorption: a concept that rules derive where all of these hold.
    fn conjunction(&mut self, mut parts: Vec<Concept>) -> Concept {
        parts.retain(|&part| part != Concept::TOP && part != Concept::THING);
        // Classes go first, so that a rule seldom has two premises that both come from neighbours.
        parts.sort_unstable_by_key(|&part| (self.propagated_triggers.contains(&part), part));
        parts.dedup();
        let both = |first, second| {
            self.conjunctions.get(&(first, second)).copied().unwrap_or_else(|| {
                let both = self.fresh();
                self.conjunctions.insert((first, second), both);
                self.rule(first, second, both);
                both
            })
        };
        parts.into_iter().reduce(both).unwrap_or(Concept::TOP)
    }

    pub fn imply(&mut self, sub: Concept, sup: Concept) {
        if sub != sup && sup != Concept::TOP && sub != Concept::BOTTOM {
            self.implied.push((sub.index(), sup));
        }
    }

    /// `first ⊓ second ⊑ result`.
    pub fn rule(&mut self, first: Concept, second: Concept, result: Concept) {
        if second == Concept::TOP || first == second {
            self.imply(first, result);
        } else if first == Concept::THING {
            self.imply(second, result);
        } else {
            self.pairs.extend([(first.index(), (second, result)), (second.index(), (first, result))]);
        }
    }

    /// No two of the classes share an element.
    pub fn disjoint(&mut self, classes: &[Id]) {
        if classes.len() > self.settings.limits.pairwise_disjoint {
            // Each half gets an atom, which keeps the number of rules near-linear.
            let (left, right) = classes.split_at(classes.len() / 2);
            let [left, right] = [left, right].map(|half| {
                let any = self.fresh();
                let id = self.expressions.literal(any);
                for &class in half {
                    self.include(class, id);
                }
                self.disjoint(half);
                any
            });
            self.rule(left, right, Concept::BOTTOM);
            return;
        }
        for (index, &first) in classes.iter().enumerate() {
            for &second in &classes[..index] {
                let outside = self.expressions.not(second);
                if matches!(self.expressions.get(outside), Expression::Literal(_)) {
                    self.include(first, outside);
                } else {
                    let both = self.expressions.and([first, second]);
                    self.include(both, FALSE);
                }
            }
        }
    }
}
