//! Rules over triples. `C` is the type of constants: RDF terms as parsed, or an engine's ids.

use surnia_datatypes::DatatypeMap;
pub use surnia_tables::join::{Term, Variable};

/// Subject, predicate and object.
pub type Pattern<C> = [Term<C>; 3];

/// A condition of a rule. The list conditions hold only for an RDF list that ends in `rdf:nil` and is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant's comment describes its fields")]
pub enum Atom<C> {
    /// The triple is a fact.
    Triple(Pattern<C>),
    /// `element` is in `list`.
    Member { list: Variable, element: Variable },
    /// `first` stands before `second` in `list`.
    Pair { list: Variable, first: Variable, second: Variable },
    /// `body` holds for each `element` of `list`. Variables that stand nowhere else may differ between elements.
    Every { list: Variable, element: Variable, body: Vec<Pattern<C>> },
    /// The properties in `list`, one after the other, lead `from` one term `to` another.
    Path { list: Variable, from: Variable, to: Variable },
    /// The term is a datatype of the program's map.
    Datatype(Variable),
    /// The term is `rdf:_1`, `rdf:_2` or a later one, and stands in the input.
    NumberedProperty(Variable),
    /// The value of `literal` is in the value space of `datatype`.
    InValueSpace { literal: Variable, datatype: Variable },
    /// `literal` has no value, or its value is outside the value space of `datatype`.
    OutsideValueSpace { literal: Variable, datatype: Variable },
    /// The literals have the same value.
    SameValue(Variable, Variable),
    /// The literals have different values.
    DifferentValue(Variable, Variable),
}

impl<C> Atom<C> {
    /// The triple patterns in the atom.
    pub fn patterns(&self) -> &[Pattern<C>] {
        match self {
            Self::Triple(pattern) => std::slice::from_ref(pattern),
            Self::Every { body, .. } => body,
            _ => &[],
        }
    }

    /// The list that the atom reads.
    pub fn list(&self) -> Option<Variable> {
        match *self {
            Self::Member { list, .. }
            | Self::Pair { list, .. }
            | Self::Every { list, .. }
            | Self::Path { list, .. } => Some(list),
            _ => None,
        }
    }

    /// The variables in the atom, with repeats.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = match *self {
            Self::Triple(_) => vec![],
            Self::Datatype(a) | Self::NumberedProperty(a) => vec![a],
            Self::Member { list: a, element: b }
            | Self::Every { list: a, element: b, .. }
            | Self::InValueSpace { literal: a, datatype: b }
            | Self::OutsideValueSpace { literal: a, datatype: b }
            | Self::SameValue(a, b)
            | Self::DifferentValue(a, b) => vec![a, b],
            Self::Pair { list, first: a, second: b } | Self::Path { list, from: a, to: b } => vec![list, a, b],
        };
        variables.extend(self.patterns().iter().flatten().filter_map(Term::variable));
        variables
    }
}

/// A rule: where all of the body holds, all of the head does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<C = oxrdf::Term> {
    /// The name that messages give it.
    pub name: String,
    /// What it concludes. A rule without a head concludes false.
    pub head: Vec<Pattern<C>>,
    /// Its conditions.
    pub body: Vec<Atom<C>>,
    /// The names of its variables.
    pub variables: Vec<String>,
}

impl<C> Rule<C> {
    /// Whether a variable stands anywhere but in the body's atom at `position`.
    pub fn uses_outside(&self, position: usize, variable: Variable) -> bool {
        let mut others = self.body.iter().enumerate().filter(|&(other, _)| other != position);
        self.head.iter().flatten().any(|term| term.variable() == Some(variable))
            || others.any(|(_, atom)| atom.variables().contains(&variable))
    }

    /// The same rule with other variables and constants.
    pub fn map<D>(&self, rename: impl Fn(Variable) -> Variable, mut constant: impl FnMut(&C) -> D) -> Rule<D> {
        let mut pattern = |pattern: &Pattern<C>| {
            pattern.each_ref().map(|term| match term {
                Term::Variable(variable) => Term::Variable(rename(*variable)),
                Term::Constant(old) => Term::Constant(constant(old)),
            })
        };
        let head = self.head.iter().map(&mut pattern).collect();
        let body = self.body.iter().map(|atom| match *atom {
            Atom::Triple(ref triple) => Atom::Triple(pattern(triple)),
            Atom::Member { list, element } => Atom::Member { list: rename(list), element: rename(element) },
            Atom::Pair { list, first, second } => {
                Atom::Pair { list: rename(list), first: rename(first), second: rename(second) }
            }
            Atom::Every { list, element, ref body } => Atom::Every {
                list: rename(list),
                element: rename(element),
                body: body.iter().map(&mut pattern).collect(),
            },
            Atom::Path { list, from, to } => Atom::Path { list: rename(list), from: rename(from), to: rename(to) },
            Atom::Datatype(datatype) => Atom::Datatype(rename(datatype)),
            Atom::NumberedProperty(property) => Atom::NumberedProperty(rename(property)),
            Atom::InValueSpace { literal, datatype } => {
                Atom::InValueSpace { literal: rename(literal), datatype: rename(datatype) }
            }
            Atom::OutsideValueSpace { literal, datatype } => {
                Atom::OutsideValueSpace { literal: rename(literal), datatype: rename(datatype) }
            }
            Atom::SameValue(a, b) => Atom::SameValue(rename(a), rename(b)),
            Atom::DifferentValue(a, b) => Atom::DifferentValue(rename(a), rename(b)),
        });
        Rule { name: self.name.clone(), head, body: body.collect(), variables: self.variables.clone() }
    }
}

/// Checked rules.
#[derive(Clone, Debug)]
pub struct Program {
    /// The rules, in the order of their file.
    pub rules: Vec<Rule>,
    /// The positions of the rules that together make `owl:sameAs` equality, if all of them are there.
    /// An engine may replace those rules by rewriting.
    pub equality_axioms: Vec<usize>,
    /// What the conditions on datatypes and literals mean.
    pub datatype_map: DatatypeMap,
}
