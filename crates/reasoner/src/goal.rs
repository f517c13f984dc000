//! What a materialization is to produce.

use std::collections::BTreeSet;
use std::fmt;

use surnia_datalog::{Rules, Source};

/// A W3C rule set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ruleset {
    /// The OWL 2 RL/RDF rules.
    Owl2Rl,
    /// The RDFS entailment rules, with the axiomatic triples.
    Rdfs,
}

impl Ruleset {
    /// `owl2-rl` or `rdfs`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Owl2Rl => "owl2-rl",
            Self::Rdfs => "rdfs",
        }
    }

    /// The rule set with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Owl2Rl, Self::Rdfs].into_iter().find(|ruleset| ruleset.name() == name)
    }
}

/// A kind of entailed triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// `rdf:type` between an individual and a named class.
    Types,
    /// Object property assertions.
    Relations,
    /// Data property assertions.
    Values,
    /// `owl:sameAs` between distinct names, both ways.
    SameAs,
    /// `rdfs:subClassOf` and `owl:equivalentClass` between distinct named classes.
    Classes,
    /// `rdfs:subPropertyOf` and `owl:equivalentProperty` between distinct named properties.
    Properties,
    /// `owl:differentFrom`.
    DifferentFrom,
    /// Annotation assertions that follow by `rdfs:subPropertyOf` and `owl:sameAs`.
    Annotations,
}

impl Kind {
    /// The kinds that are inferred unless others are chosen.
    pub const DEFAULT: &[Self] =
        &[Self::Types, Self::Relations, Self::Values, Self::SameAs, Self::Classes, Self::Properties, Self::Annotations];

    /// The name that `--infer` takes, such as `same-as`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Types => "types",
            Self::Relations => "relations",
            Self::Values => "values",
            Self::SameAs => "same-as",
            Self::Classes => "classes",
            Self::Properties => "properties",
            Self::DifferentFrom => "different-from",
            Self::Annotations => "annotations",
        }
    }

    /// The kind with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::DEFAULT.iter().copied().chain([Self::DifferentFrom]).find(|kind| kind.name() == name)
    }
}

/// Which triples to infer. Its text is what a store records, so that must stay readable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    /// None, and the input is not checked either.
    Nothing,
    /// The entailed triples of these kinds.
    Entailed(BTreeSet<Kind>),
    /// The plain closure under a rule set.
    Closure(Ruleset),
    /// One of the last two, together with what some rules of the user conclude.
    WithRules(Box<Self>, Rules),
}

impl Default for Goal {
    fn default() -> Self {
        Self::Entailed(Kind::DEFAULT.iter().copied().collect())
    }
}

impl Goal {
    /// The goal with this text.
    pub fn parse(text: &str) -> Option<Self> {
        if let Some((base, mut rest)) = text.strip_prefix("rules and ").and_then(|text| text.split_once('\n')) {
            let mut sources = Vec::new();
            while !rest.is_empty() {
                let (lengths, both) = rest.split_once('\n')?;
                let (name, text) = lengths.split_once(' ')?;
                let (name, after) = both.split_at_checked(name.parse().ok()?)?;
                let (text, after) = after.split_at_checked(text.parse().ok()?)?;
                sources.push(Source { name: name.to_owned(), text: text.to_owned() });
                rest = after;
            }
            return Some(Self::parse(base)?.with_rules(Rules::parse(sources).ok()?));
        }
        let mut words = text.split(' ');
        match words.next()? {
            "nothing" => Some(Self::Nothing),
            "infer" => words.map(Kind::from_name).collect::<Option<_>>().map(Self::Entailed),
            "ruleset" => Ruleset::from_name(words.next()?).map(Self::Closure),
            _ => None,
        }
    }

    /// The same with these rules of the user, in place of any that it has.
    pub fn with_rules(&self, rules: Rules) -> Self {
        let base = self.base().clone();
        if rules.sources().is_empty() || base == Self::Nothing { base } else { Self::WithRules(Box::new(base), rules) }
    }

    /// The same without the user's rules.
    pub fn base(&self) -> &Self {
        if let Self::WithRules(base, _) = self { base } else { self }
    }

    /// The user's rules.
    pub fn rules(&self) -> Option<&Rules> {
        if let Self::WithRules(_, rules) = self { Some(rules) } else { None }
    }

    /// The rules that are run for it.
    pub fn ruleset(&self) -> Option<Ruleset> {
        match *self {
            Self::WithRules(ref base, _) => base.ruleset(),
            Self::Nothing => None,
            Self::Entailed(_) => Some(Ruleset::Owl2Rl),
            Self::Closure(ruleset) => Some(ruleset),
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => f.write_str("nothing"),
            Self::Entailed(kinds) => {
                f.write_str("infer")?;
                kinds.iter().try_for_each(|kind| write!(f, " {}", kind.name()))
            }
            Self::Closure(ruleset) => write!(f, "ruleset {}", ruleset.name()),
            Self::WithRules(base, rules) => {
                writeln!(f, "rules and {base}")?;
                rules.sources().iter().try_for_each(|Source { name, text }| {
                    let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
                    write!(f, "{} {}\n{name}{text}", name.len(), text.len())
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_texts_that_stores_hold_stay_readable() {
        let source = |name: &str, text: &str| Source { name: name.into(), text: text.into() };
        let rules = Rules::parse(vec![source("é.rules", "<e:a> <e:p> 1 .\n"), source("b", "")]).unwrap();
        for (text, goal) in [
            ("nothing", Goal::Nothing),
            ("infer", Goal::Entailed(BTreeSet::new())),
            ("infer types relations values same-as classes properties annotations", Goal::default()),
            ("infer different-from", Goal::Entailed([Kind::DifferentFrom].into())),
            ("ruleset owl2-rl", Goal::Closure(Ruleset::Owl2Rl)),
            (
                "rules and ruleset rdfs\n8 16\né.rules<e:a> <e:p> 1 .\n1 0\nb",
                Goal::Closure(Ruleset::Rdfs).with_rules(rules),
            ),
            ("ruleset rdfs", Goal::Closure(Ruleset::Rdfs)),
        ] {
            assert_eq!(goal.to_string(), text);
            assert_eq!(Goal::parse(text), Some(goal));
        }
        assert_eq!(Goal::parse("infer wishes"), None);
    }
}
