//! One change, by the three phases of DRed: overdelete, rederive, and insert.

use hashbrown::HashSet;
use surnia_tables::join::{Budget, FewestMatches, Join, unify, value};
use surnia_tables::text::Kind;
use surnia_tables::vocabulary::{SAME_AS, TYPE, abbreviate};
use surnia_tables::{Index, TermId, Triple};

use super::{Change, Fallback, Fixed, Halt};

pub(super) struct Dred<'a> {
    pub fixed: &'a Fixed,
    pub change: Change<'a>,
    /// A copy of the closure, which is of no use after an error.
    pub facts: Index,
    pub budget: Budget,
}

impl Dred<'_> {
    /// Brings the facts up to date, and gives those that may have come or gone.
    pub fn run(&mut self) -> Result<Vec<Triple>, Halt> {
        self.check_spellings()?;
        let mut pending = self.added_facts();

        let mut touched = self.overdelete()?;
        for &fact in &touched {
            self.facts.remove(fact);
        }
        for &fact in &touched {
            if self.is_rederived(fact)? {
                pending.push(fact);
            }
        }
        while let Some(fact) = pending.pop() {
            if self.facts.insert(fact) {
                touched.push(fact);
                self.add_consequences(fact, &mut pending)?;
            }
        }
        Ok(touched)
    }

    /// The added triples, with the facts that hold of their terms without any rule.
    fn added_facts(&self) -> Vec<Triple> {
        let Change { terms, added, .. } = self.change;
        let Fixed { rules, naming, .. } = self.fixed;
        let mut facts = added.to_vec();
        for &[subject, predicate, object] in added {
            facts.extend(naming.facts(subject, terms));
            if predicate != TYPE {
                facts.extend(naming.facts(object, terms));
            }
            if terms.kind(object) == Kind::Literal {
                let datatypes = rules.datatypes_of(terms.text(object)).filter(|&datatype| rules.reads_class(datatype));
                facts.extend(datatypes.map(|datatype| [object, TYPE, datatype]));
            }
        }
        facts
    }

    /// The facts that have a derivation from a removed one. An explicit fact stays, and so shields its consequences.
    fn overdelete(&mut self) -> Result<Vec<Triple>, Halt> {
        let mut pending = self.change.removed.to_vec();
        let mut seen = HashSet::new();
        let mut overdeleted = Vec::new();
        while let Some(fact) = pending.pop() {
            if seen.insert(fact) && self.facts.contains(fact) && !self.is_explicit(fact) {
                overdeleted.push(fact);
                self.add_consequences(fact, &mut pending)?;
            }
        }
        Ok(overdeleted)
    }

    /// Whether a rule concludes a fact in one step from those that are there.
    fn is_rederived(&mut self, fact: Triple) -> Result<bool, Halt> {
        if is_tautology(fact) {
            return Ok(false);
        }
        for rule in self.fixed.rules.concluding(fact) {
            let Some(row) = rule.head.and_then(|head| unify(&head, fact, rule.empty_row())) else { continue };
            let mut join = Join::new(&self.facts, FewestMatches(&self.facts), rule.body.iter().copied(), row);
            if join.next_row(&mut self.budget)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds the heads of the matches that use a fact which comes or goes.
    fn add_consequences(&mut self, fact: Triple, heads: &mut Vec<Triple>) -> Result<(), Halt> {
        self.budget.poll()?;
        self.check_may_change(fact)?;
        let start = heads.len();
        for (rule, position) in self.fixed.rules.reading(fact) {
            let Some(row) = unify(&rule.body[position], fact, rule.empty_row()) else { continue };
            let others = rule.body[..position].iter().chain(&rule.body[position + 1..]).copied();
            let mut join = Join::new(&self.facts, FewestMatches(&self.facts), others, row);
            while let Some(row) = join.next_row(&mut self.budget)? {
                let head = rule.head.ok_or(Fallback::Clash)?.map(|term| value(term, row));
                if !is_tautology(head) {
                    heads.push(head);
                }
            }
        }
        let values = self.fixed.values();
        match heads[start..].iter().find(|head| !values.spellings().is_alone(head[2])) {
            Some(head) => Err(Fallback::SeveralSpellings(self.name(head[2])).into()),
            None => Ok(()),
        }
    }

    /// Whether a fact holds after the change without any rule.
    fn is_explicit(&self, fact @ [subject, predicate, object]: Triple) -> bool {
        let Change { terms, asserted, .. } = self.change;
        let Fixed { rules, naming, .. } = self.fixed;
        asserted.contains(fact)
            || rules.constants.contains(fact)
            || naming.facts(subject, terms).contains(&fact)
            || predicate == TYPE && rules.datatypes_of(terms.text(subject)).any(|datatype| datatype == object)
    }

    fn has_other_name(&self, term: TermId) -> bool {
        self.facts.has([Some(term), Some(SAME_AS), None])
    }

    fn name(&self, term: TermId) -> String {
        abbreviate(self.change.terms.text(term))
    }

    /// Indexes the new literals, and checks that no rule reads a changed triple whose value has several spellings.
    fn check_spellings(&self) -> Result<(), Fallback> {
        let Change { mut terms, added, removed, .. } = self.change;
        let mut values = self.fixed.values();
        for &[.., object] in added {
            values.add(object, &mut terms);
        }
        for &[subject, predicate, object] in added.iter().chain(removed) {
            if !values.spellings().is_alone(object)
                && (self.fixed.rules.compares_values_of(predicate) || self.has_other_name(subject))
            {
                return Err(Fallback::SeveralSpellings(self.name(object)));
            }
        }
        Ok(())
    }

    /// Checks that the rules are the same with a fact and without it, and that the datatype rules allow it.
    fn check_may_change(&self, fact @ [subject, predicate, object]: Triple) -> Result<(), Fallback> {
        let terms = self.change.terms;
        let rules = &self.fixed.rules;
        if rules.is_schema(fact) {
            return Err(Fallback::SchemaChanges(terms.abbreviated(fact)));
        }
        let equated = match predicate {
            SAME_AS => [subject, object].into_iter().find(|&term| !self.is_individual(term)),
            TYPE => Some(object).filter(|&class| self.has_other_name(class)),
            _ => Some(predicate).filter(|&property| self.has_other_name(property)),
        };
        if let Some(term) = equated {
            return Err(Fallback::EqualNonIndividual(self.name(term)));
        }
        if predicate == TYPE && !rules.may_have_type(terms.text(subject), object) {
            return Err(Fallback::Clash);
        }
        Ok(())
    }

    fn is_individual(&self, term: TermId) -> bool {
        self.change.terms.kind(term) != Kind::Literal
            && !self.fixed.rules.schema_terms.contains(term.0)
            && !self.facts.has([None, Some(term), None])
            && !self.facts.has([None, Some(TYPE), Some(term)])
    }
}

/// The closure does not list that a term is equal to itself.
fn is_tautology([subject, predicate, object]: Triple) -> bool {
    predicate == SAME_AS && subject == object
}
