//! Intermediate results that many rules share, or that keep a join binary.

use indexmap::IndexSet;

use crate::atom::{Argument, Atom, Body, Clause, Predicate, Variable};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Definition {
    Subjects(Predicate),
    Objects(Predicate),
    Composition(Predicate, Predicate),
}

#[derive(Clone, Default)]
pub(crate) struct Auxiliaries {
    definitions: IndexSet<Definition, foldhash::fast::RandomState>,
    /// The rules for the definitions made since they were last taken.
    pub new_rules: Vec<Clause>,
}

impl Auxiliaries {
    /// A property has as many domains as its domain has superclasses. One pass over its table serves them all.
    pub fn share_projection(&mut self, clause: &mut Clause) {
        let (Atom::Unary(_, kept), [atom]) = (clause.head, &mut clause.body[..]) else { return };
        let Atom::Binary(table, subject @ Argument::Variable(_), object @ Argument::Variable(_)) = *atom else {
            return;
        };
        if subject != object && (kept == subject || kept == object) {
            let definition = if kept == subject { Definition::Subjects(table) } else { Definition::Objects(table) };
            *atom = Atom::Unary(self.define(definition), kept);
        }
    }

    /// A path of more than two steps gets a table for each of its prefixes, which holds a pair once however many
    /// ways lead there.
    pub fn shorten(&mut self, steps: &[Predicate], from: Argument, to: Argument) -> Option<Body> {
        if steps.len() <= 2 {
            return None;
        }
        let whole =
            steps[1..].iter().fold(steps[0], |so_far, &step| self.define(Definition::Composition(so_far, step)));
        Some(Body::from_elem(Atom::Binary(whole, from, to), 1))
    }

    fn define(&mut self, definition: Definition) -> Predicate {
        let (number, is_new) = self.definitions.insert_full(definition);
        let predicate = Predicate::Auxiliary(number as u32);
        if is_new {
            let [x, y, z] = [0, 1, 2].map(|number| Argument::Variable(Variable(number)));
            self.new_rules.push(match definition {
                Definition::Subjects(table) => Clause::new(Atom::Unary(predicate, x), &[Atom::Binary(table, x, y)]),
                Definition::Objects(table) => Clause::new(Atom::Unary(predicate, y), &[Atom::Binary(table, x, y)]),
                Definition::Composition(first, second) => {
                    Clause::new(Atom::Binary(predicate, x, z), &[Atom::Binary(first, x, y), Atom::Binary(second, y, z)])
                }
            });
        }
        predicate
    }
}
