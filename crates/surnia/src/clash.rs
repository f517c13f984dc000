//! Contradictions, as users see them.

use std::collections::BTreeMap;
use std::fmt;

use oxigraph::model::Term;
use surnia_owl::task::Conflict;
use surnia_reasoner::Inconsistent;
use surnia_tables::vocabulary::{self, DIFFERENT_FROM, NOTHING, RANGE, SAME_AS, TYPE};
use surnia_tables::{Dictionary, Graph, TermId, Triple, pairs};

/// Facts that cannot all be true. It displays as the rule, with a fact on each line below.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The W3C name of the rule that forbids them, such as `cax-dw`. If no rule finds the inconsistency, it is the
    /// name of the engine that does, `el` or `tableau`.
    pub rule: String,
    /// The facts that the rule matched. For a literal outside its datatype, triples that hold the literal follow.
    pub facts: Vec<Fact>,
    /// Why terms in them are equal, where the match depends on that.
    pub equations: Vec<Equation>,
}

/// A triple as rules see it, where a literal can be a subject.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// Its subject, predicate and object.
    pub terms: [Term; 3],
    /// Whether the input states it.
    pub is_asserted: bool,
}

/// Two terms that are equal, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The terms.
    pub terms: [Term; 2],
    /// The rule that concluded it, unless it is asserted or holds by value.
    pub rule: Option<String>,
    /// The facts that the rule matched.
    pub facts: Vec<Fact>,
}

/// `stated` are the triples of axioms as the rules got them, where those differ from the asserted ones.
pub(crate) fn of_rules(
    clashes: &[surnia_reasoner::Clash],
    dictionary: &Dictionary,
    [asserted, stated]: [&Graph; 2],
) -> Vec<Clash> {
    let term = |id: TermId| dictionary.term(id);
    let fact = |&triple: &Triple| Fact {
        terms: triple.map(term),
        is_asserted: asserted.contains(triple) || stated.contains(triple),
    };
    let equation = |merge: &surnia_reasoner::Merge| Equation {
        terms: <[TermId; 2]>::from(merge.terms).map(term),
        rule: merge.reason.as_ref().map(|(rule, _)| rule.clone()),
        facts: merge.reason.iter().flat_map(|(_, triples)| triples).map(fact).collect(),
    };
    let uses = uses_of_literals(clashes, asserted);
    let public = |clash: &surnia_reasoner::Clash| {
        let uses = mistyped_literal(clash).and_then(|literal| uses.get(&literal)).into_iter().flatten();
        let facts = clash.triples.iter().chain(uses).map(fact).collect();
        Clash { rule: clash.rule.clone(), facts, equations: clash.merges.iter().map(equation).collect() }
    };
    clashes.iter().map(public).collect()
}

/// An inconsistency that no rule finds.
pub(crate) fn of_engine(Inconsistent { engine, conflict }: Inconsistent, dictionary: &Dictionary) -> Clash {
    let triples = match conflict {
        Conflict::Anywhere => Vec::new(),
        Conflict::Individual(one) => vec![[one, TYPE, NOTHING]],
        Conflict::Different(a, b) => vec![[a, SAME_AS, b], [a, DIFFERENT_FROM, b]],
    };
    let fact = |triple: Triple| Fact { terms: triple.map(|id| dictionary.term(id)), is_asserted: false };
    Clash { rule: engine.name().to_owned(), facts: triples.into_iter().map(fact).collect(), equations: Vec::new() }
}

fn mistyped_literal(clash: &surnia_reasoner::Clash) -> Option<TermId> {
    if clash.rule != "dt-not-type" {
        return None;
    }
    Some(clash.triples.first()?[0])
}

/// A few asserted triples for each mistyped literal, so that the user can find it. Properties with a range go first.
fn uses_of_literals(clashes: &[surnia_reasoner::Clash], asserted: &Graph) -> BTreeMap<TermId, Vec<Triple>> {
    const SHOWN: usize = 3;
    let mut uses: BTreeMap<_, _> = clashes.iter().filter_map(mistyped_literal).map(|id| (id, Vec::new())).collect();
    if uses.is_empty() {
        return uses;
    }
    let mut tables: Vec<_> = asserted.properties.iter().collect();
    tables.sort_by_key(|&(&property, _)| pairs::starting_with(asserted.pairs(RANGE), property).is_empty());
    for (&property, pairs) in tables {
        for &(subject, object) in pairs.iter() {
            if let Some(found) = uses.get_mut(&object).filter(|found| found.len() < SHOWN) {
                found.push([subject, property, object]);
            }
        }
    }
    uses
}

fn meaning(rule: &str) -> Option<&'static str> {
    Some(match rule {
        "eq-diff1" | "eq-diff2" | "eq-diff3" => "two terms are both equal and different",
        "prp-irp" => "an irreflexive property links an individual to itself",
        "prp-asyp" => "an asymmetric property holds both ways",
        "prp-pdw" | "prp-adp" => "disjoint properties link the same pair",
        "prp-npa1" | "prp-npa2" => "a triple that is denied holds",
        "cls-nothing2" => "an individual is in owl:Nothing",
        "cls-com" => "an individual is in a class and in its complement",
        "cls-maxc1" | "cls-maxqc1" | "cls-maxqc2" => "an individual has a value where it may have none",
        "cax-dw" | "cax-adc" => "an individual is in two disjoint classes",
        "dt-not-type" => "a literal is outside the datatype that it must have",
        _ => return None,
    })
}

fn name(term: &Term) -> String {
    vocabulary::abbreviate(&term.to_string())
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [subject, predicate, object] = self.terms.each_ref().map(name);
        write!(f, "{subject} {predicate} {object}{}", if self.is_asserted { "" } else { "  (inferred)" })
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.rule {
            engine @ ("el" | "tableau") => write!(f, "engine {engine}: the axioms have no model"),
            rule => write!(f, "rule {rule}"),
        }?;
        meaning(&self.rule).map_or(Ok(()), |meaning| write!(f, ": {meaning}"))?;
        self.facts.iter().try_for_each(|fact| write!(f, "\n  {fact}"))?;
        for Equation { terms: [a, b], rule, facts } in &self.equations {
            write!(f, "\n  {} owl:sameAs {}", name(a), name(b))?;
            rule.as_ref().map_or(Ok(()), |rule| write!(f, "  (by rule {rule})"))?;
            facts.iter().try_for_each(|fact| write!(f, "\n    {fact}"))?;
        }
        Ok(())
    }
}
