//! The triples that the rules infer from a graph, and the request and the outcome of a materialization.

use std::collections::BTreeSet;

use roaring::RoaringBitmap;
use surnia_datalog::DatatypeMap;
use surnia_model::{Dictionary, Graph, TermId};
use surnia_rules::{DIFFERENT_FROM, OWL2_RL, OWL2_RL_COMPLETION, RDFS};
use surnia_saturation::{BrokenList, Clash, Closure, Differences, Options, saturate};
use surnia_task::{GivesUp, Open, Settled};

use crate::expand::Expansion;
use crate::select::{self, Selection};
use crate::spelling::Spellings;
use crate::{Engine, Goal, Inconsistent, Kind, Logic, MOST_ASSERTIONS, Ruleset, Work, restrictions};

/// What to materialize.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Which triples.
    pub goal: &'a Goal,
    /// The axioms that the triples map to. Without them only the rules run.
    pub logic: Option<Logic<'a>>,
    /// The engine to use beside the rules, if the choice is not the router's.
    pub engine: Option<Engine>,
    /// The number of clashes that settle the matter, if there is one. With any clash, no triple is then listed.
    pub enough_clashes: Option<usize>,
    /// Is told the number of facts derived so far.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
    /// Is told the number of steps that another engine has done, and of those in all.
    pub steps: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    /// Is asked often whether the tableau is to give up.
    pub gives_up: Option<GivesUp<'a>>,
    /// The most assertions that go into one graph of the tableau, unless an engine is forced.
    pub largest_graph: u64,
}

impl<'a> Request<'a> {
    /// A request for the rules alone, which lists every clash.
    pub fn new(goal: &'a Goal) -> Self {
        Self {
            goal,
            logic: None,
            engine: None,
            enough_clashes: None,
            progress: None,
            steps: None,
            gives_up: None,
            largest_graph: MOST_ASSERTIONS,
        }
    }
}

/// A reason why triples of the goal may be missing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gap {
    /// The goal is entailment, and nothing shows that the rules are complete for this input.
    RulesOnly,
    /// The input is in OWL 2 RL, but the rules do not find every subclass and subproperty there.
    Hierarchies,
    /// Only the rules look for reasons for individuals to differ, and they do not find every one.
    Differences,
    /// An engine was forced on the axioms of triples that are outside OWL 2 DL.
    OutsideDl,
    /// The input is in neither RL nor EL, and only the rules saw its many assertions.
    TooManyAssertions,
    /// The many assertions can change the hierarchies, which were found without them.
    HierarchiesWithoutAssertions,
    /// An engine for axioms could not take something into account.
    Axiom(surnia_task::Gap),
    /// A rule could not read this list.
    BrokenList(BrokenList),
    /// A rule reads `owl:differentFrom` between more literals than the engine pairs.
    DifferencesCutShort,
}

/// The result of a materialization.
#[derive(Clone, Default)]
pub struct Outcome {
    /// The triples of the goal that are not asserted. All are legal RDF.
    pub inferred: Graph,
    /// The contradictions that were found.
    pub clashes: Vec<Clash>,
    /// The inconsistency that another engine than the rules found.
    pub conflict: Option<Inconsistent>,
    /// The engines that ran.
    pub engines: BTreeSet<Engine>,
    /// The satisfiability tests of the tableau.
    pub tests: u64,
    /// The questions that the tableau gave up.
    pub open: Vec<Open>,
    /// How the others were settled.
    pub settled: Settled,
    /// The result is complete if there is none.
    pub gaps: Vec<Gap>,
    /// The literals that are not in the lexical space of their datatype.
    pub ill_typed: RoaringBitmap,
    /// Sets of literals that the rules equate, and whose values cannot be compared: two of each.
    pub uncompared: Vec<[TermId; 2]>,
}

impl Outcome {
    /// Takes in what the engines for axioms did.
    pub(crate) fn add_work(&mut self, work: Work) {
        self.gaps.extend(work.gaps.into_iter().map(Gap::Axiom));
        self.engines.extend(work.engines);
        (self.tests, self.open) = (work.tests, work.open);
        self.settled.join(&work.settled);
    }
}

/// The rules that are run for a goal.
pub fn program(goal: &Goal) -> surnia_datalog::Program {
    let (files, datatype_map): (&[&str], _) = match goal {
        Goal::WithRules(goal, _) => return program(goal),
        Goal::Nothing => (&[], DatatypeMap::Full),
        Goal::Entailed(kinds) if kinds.contains(&Kind::DifferentFrom) => {
            (&[OWL2_RL, OWL2_RL_COMPLETION, DIFFERENT_FROM], DatatypeMap::Full)
        }
        Goal::Entailed(_) => (&[OWL2_RL, OWL2_RL_COMPLETION], DatatypeMap::Full),
        Goal::Closure(Ruleset::Owl2Rl) => (&[OWL2_RL], DatatypeMap::Owl2Rl),
        Goal::Closure(Ruleset::Rdfs) => (&[RDFS], DatatypeMap::Owl2Rl),
    };
    let program = surnia_datalog::parse(&files.concat()).expect("the embedded rules are tested");
    surnia_datalog::Program { datatype_map, ..program }
}

/// The asserted triples as the rules of a goal get them.
pub fn premises(goal: &Goal, asserted: &Graph, dictionary: &Dictionary) -> Graph {
    match goal.base() {
        Goal::Closure(_) => asserted.clone(),
        _ => restrictions::shared(select::logical(asserted, &select::annotation_properties(asserted)), dictionary),
    }
}

/// Applies the rules of a goal to the asserted triples and to some entailed ones.
pub(crate) fn by_rules(dictionary: &mut Dictionary, asserted: &Graph, seeds: &Graph, request: Request<'_>) -> Outcome {
    by_more_rules(dictionary, asserted, seeds, request, None)
}

/// Rules to run beside those of a goal.
#[derive(Clone, Copy)]
pub(crate) struct Addition<'a> {
    pub rules: &'a [surnia_datalog::Rule],
    /// The classes and properties whose triples are wanted, whatever their kind.
    pub shown: &'a RoaringBitmap,
}

pub(crate) fn by_more_rules(
    dictionary: &mut Dictionary,
    asserted: &Graph,
    seeds: &Graph,
    request: Request<'_>,
    addition: Option<Addition<'_>>,
) -> Outcome {
    let input_terms = dictionary.len() as u32;
    if *request.goal == Goal::Nothing {
        return Outcome::default();
    }
    let mut program = program(request.goal);
    program.rules.extend(addition.iter().flat_map(|it| it.rules).cloned());
    let is_plain = matches!(request.goal, Goal::Closure(_));
    let options = Options {
        differences: if is_plain { Differences::OfNames } else { Differences::None },
        reflexive_equality: is_plain,
        max_clashes: request.enough_clashes,
        progress: request.progress,
    };
    let annotations = select::annotation_properties(asserted);
    let mut premises = premises(request.goal, asserted, dictionary);
    premises.add(seeds);
    let Closure { facts, equal, mut clashes, broken_lists, values, differences_cut_short } =
        saturate(&program, dictionary, &premises, options);

    // The rules for differences turn a clash into an individual that differs from itself, which hides its cause.
    if !clashes.is_empty() && matches!(request.goal, Goal::Entailed(kinds) if kinds.contains(&Kind::DifferentFrom)) {
        let program = self::program(&Goal::default());
        clashes = Some(saturate(&program, dictionary, &premises, options).clashes)
            .filter(|causes| !causes.is_empty())
            .unwrap_or(clashes);
    }

    let dictionary = &*dictionary;
    let inferred = match request.goal {
        _ if request.enough_clashes.is_some() && !clashes.is_empty() => Graph::default(),
        Goal::Entailed(kinds) => {
            let shown = addition.map(|it| it.shown.clone()).unwrap_or_default();
            let selection =
                Selection { shown, ..Selection::new(kinds, dictionary, annotations | select::datatypes(asserted)) };
            let spellings = Spellings::new(dictionary, asserted, &facts, &equal, &values);
            Expansion::new(dictionary, input_terms, asserted, &equal, Some((selection, spellings))).inferred(facts)
        }
        _ => Expansion::new(dictionary, input_terms, asserted, &equal, None).inferred(facts),
    };

    let mut gaps: Vec<_> = broken_lists.into_iter().map(Gap::BrokenList).collect();
    gaps.extend(differences_cut_short.then_some(Gap::DifferencesCutShort));
    let uncompared = equal.values().filter_map(|names| {
        let mut literals = names.iter().copied().filter(|name| dictionary.literals().contains(name.0));
        let unknown = literals.clone().find(|literal| !values.valued.contains(literal.0))?;
        Some([unknown, literals.find(|&other| other != unknown)?])
    });
    let (uncompared, engines) = (uncompared.collect(), [Engine::Rl].into());
    Outcome { inferred, clashes, gaps, engines, uncompared, ill_typed: values.ill_typed, ..Outcome::default() }
}
