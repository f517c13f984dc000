//! The triples that the rules infer from a graph, and the request and the outcome of a materialization.

mod expand;
mod resume;
pub(crate) mod select;
pub(crate) mod spelling;

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use roaring::RoaringBitmap;
use surnia_datalog::{DatatypeMap, Program, Rule};
use surnia_owl::Factory;
use surnia_owl::task::{GIVEN_UP, Gap, GapKind, Open, Settled};
use surnia_rules::{DIFFERENT_FROM, OWL2_RL, OWL2_RL_COMPLETION, RDFS};
use surnia_saturation::{BrokenList, Clash, Closure, Differences, Options, saturate};
use surnia_tables::Cancellation;
use surnia_tables::{Dictionary, Graph, TermId, Triple};

use crate::closure::expand::Expansion;
pub(crate) use crate::closure::resume::Resumable;
use crate::closure::select::{Selection, Visibility};
use crate::closure::spelling::Spellings;
use crate::encoding::Encoding;
use crate::incremental::{Retained, Retention, existentials};
use crate::{Engine, Goal, Inconsistent, Kind, MOST_ASSERTIONS, Premise, Ruleset, Thresholds, Work};

/// The gap of a closure that lacks differences between literals.
pub const DIFFERENCES_CUT_SHORT: Gap =
    Gap::new(GapKind::Literals, "an axiom reads owl:differentFrom between too many literals to pair");

/// What to materialize.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Which triples.
    pub goal: &'a Goal,
    /// What the triples mean, if they have been read already. A plain closure does not ask.
    pub premise: Option<&'a Premise>,
    /// The engine to use beside the rules, if the user chooses it.
    pub engine: Option<Engine>,
    /// The most clashes to look for, if there is a limit. With any clash, no triple is then listed.
    pub enough_clashes: Option<usize>,
    /// Is called with the number of facts derived so far.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
    /// Is called with the number of steps that another engine has done, and of those in all.
    pub steps: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    /// Stops the engines. The outcome is then sound, and has the gap [`GIVEN_UP`] and an open question.
    pub cancellation: &'a Cancellation,
    /// When one method takes over from another.
    pub thresholds: Thresholds,
    /// The most assertions that go into one graph of the tableau, unless an engine is forced.
    pub largest_graph: u64,
    /// What to keep besides the result.
    pub retention: Retention,
}

impl<'a> Request<'a> {
    /// A request that lists every clash.
    pub fn new(goal: &'a Goal) -> Self {
        Self {
            goal,
            premise: None,
            engine: None,
            enough_clashes: None,
            progress: None,
            steps: None,
            cancellation: surnia_tables::uncancelled(),
            thresholds: Thresholds::default(),
            largest_graph: MOST_ASSERTIONS,
            retention: Retention::Triples,
        }
    }

    fn options(&self) -> Options<'a> {
        let is_plain = matches!(self.goal, Goal::Closure(_));
        Options {
            differences: if is_plain { Differences::OfNames } else { Differences::None },
            reflexive_equality: is_plain,
            max_clashes: self.enough_clashes,
            progress: self.progress,
            cancellation: Some(self.cancellation),
            is_resumable: self.retention == Retention::Engine,
        }
    }
}

/// The result of a materialization.
#[derive(Clone, Default)]
pub struct Outcome {
    /// The triples of the goal that are not asserted. All are legal RDF.
    pub inferred: Graph,
    /// The contradictions that were found.
    pub clashes: Vec<Clash>,
    /// The triples of those that an axiom states, though perhaps with other blank nodes than the input has.
    pub stated: Graph,
    /// The inconsistency that another engine than the rules found.
    pub conflict: Option<Inconsistent>,
    /// The engines that ran.
    pub engines: BTreeSet<Engine>,
    /// The satisfiability tests of the tableau.
    pub tests: u64,
    /// The questions that an engine gave up.
    pub open: Vec<Open>,
    /// How the others were settled.
    pub settled: Settled,
    /// The result is complete if there is no gap, no broken list and no uncompared literal.
    pub gaps: Vec<Gap>,
    /// The lists that the rules of a plain closure could not read.
    pub broken_lists: Vec<BrokenList>,
    /// The literals that are not in the lexical space of their datatype.
    pub ill_typed: RoaringBitmap,
    /// Sets of literals that the rules equate, and whose values cannot be compared: two of each.
    pub uncompared: Vec<[TermId; 2]>,
    /// What the rules were applied to, unless the goal is a plain closure.
    pub(crate) premise: Option<Arc<Premise>>,
    /// The closure, if the request asked for it and updates can start from it.
    pub(crate) retained: Option<Arc<Retained>>,
    /// The state of the rules, if the request asked for it and they reached their fixpoint without a clash.
    pub(crate) resumable: Option<Arc<Resumable>>,
    /// What the inferred triples were selected by.
    pub(crate) visibility: Visibility,
}

impl Outcome {
    /// Whether an engine found a contradiction.
    pub fn is_inconsistent(&self) -> bool {
        !self.clashes.is_empty() || self.conflict.is_some()
    }

    /// Adds what the engines for axioms did.
    pub(crate) fn add_work(&mut self, work: Work) {
        self.gaps.extend(work.gaps);
        self.engines.extend(work.engines);
        self.tests = work.tests;
        self.open.extend(work.open);
        self.settled.join(&work.settled);
    }
}

/// The rules that are run for a goal.
pub fn program(goal: &Goal) -> Program {
    fn parse(files: &[&str], datatype_map: DatatypeMap) -> Program {
        Program { datatype_map, ..surnia_datalog::parse(&files.concat()).expect("the embedded rules are tested") }
    }
    static NONE: LazyLock<Program> = LazyLock::new(|| parse(&[], DatatypeMap::Full));
    static ENTAILMENT: LazyLock<Program> = LazyLock::new(|| parse(&[OWL2_RL, OWL2_RL_COMPLETION], DatatypeMap::Full));
    static WITH_DIFFERENCES: LazyLock<Program> =
        LazyLock::new(|| parse(&[OWL2_RL, OWL2_RL_COMPLETION, DIFFERENT_FROM], DatatypeMap::Full));
    static PLAIN_RL: LazyLock<Program> = LazyLock::new(|| parse(&[OWL2_RL], DatatypeMap::Owl2Rl));
    static PLAIN_RDFS: LazyLock<Program> = LazyLock::new(|| parse(&[RDFS], DatatypeMap::Owl2Rl));
    match goal {
        Goal::WithRules(goal, _) => program(goal),
        Goal::Nothing => NONE.clone(),
        Goal::Entailed(kinds) if kinds.contains(&Kind::DifferentFrom) => WITH_DIFFERENCES.clone(),
        Goal::Entailed(_) => ENTAILMENT.clone(),
        Goal::Closure(Ruleset::Owl2Rl) => PLAIN_RL.clone(),
        Goal::Closure(Ruleset::Rdfs) => PLAIN_RDFS.clone(),
    }
}

/// What the rules start from besides the request's premise.
#[derive(Clone, Copy, Default)]
pub(crate) struct Addition<'a> {
    /// Entailed logical assertions.
    pub seeds: Option<&'a Graph>,
    /// Rules of the user.
    pub rules: &'a [Rule],
    /// An earlier result for those to read.
    pub facts: Option<&'a Graph>,
    /// The classes and properties whose triples are wanted, whatever their kind.
    pub shown: Option<&'a RoaringBitmap>,
    /// What this run of the rules keeps.
    pub retention: Retention,
}

/// Applies the rules of a goal to the request's premise or, if it has none, to the asserted triples as they are.
pub(crate) fn by_rules(
    factory: &mut Factory,
    asserted: &Graph,
    request: Request<'_>,
    addition: Addition<'_>,
) -> Outcome {
    let input_terms = factory.dictionary.len() as u32;
    let mut program = program(request.goal);
    program.rules.extend_from_slice(addition.rules);
    let mut retained = None;
    let (mut encoding, mut closure) = match request.premise {
        Some(premise) => {
            let more = |encoding: &Encoding, factory: &mut Factory| {
                let mut more = Graph::default();
                if addition.retention == Retention::Closure {
                    // Updates bring no seeds, so the closure needs the inclusions that stand in for those.
                    let inclusions = match addition.seeds {
                        Some(_) => existentials::inclusions(premise, encoding, &program, factory),
                        None => Some(Graph::default()),
                    };
                    more = inclusions.clone().unwrap_or_default();
                    retained = Some((encoding.triples.clone(), inclusions));
                }
                let dictionary = &factory.dictionary;
                if let Some(seeds) = addition.seeds {
                    more.add(&encoding.encode_assertions(seeds, dictionary));
                }
                if let Some(facts) = addition.facts {
                    more.add(&encoding.encode_results(facts, dictionary));
                }
                more
            };
            Encoding::saturate(premise, asserted, more, &program, request.options(), factory)
        }
        None => {
            (Encoding::verbatim(asserted), saturate(&program, &mut factory.dictionary, asserted, request.options()))
        }
    };
    let mut outcome = findings(&closure, &encoding.triples, &encoding, request, &mut factory.dictionary);
    if request.enough_clashes.is_some() && !outcome.clashes.is_empty() {
        return outcome;
    }

    // Updates must not start from a part of the closure.
    if closure.is_cancelled {
        retained = None;
    }
    let facts = if retained.is_some() { closure.facts.clone() } else { std::mem::take(&mut closure.facts) };
    let input = Input { asserted, encoding: &encoding, addition, terms: input_terms };
    outcome.inferred = inferred(facts, &closure, input, request.goal, &factory.dictionary);
    if let Some((premises, inclusions)) = retained {
        encoding.triples = Graph::default();
        outcome.retained = Some(Arc::new(Retained { encoding: Arc::new(encoding), inclusions, premises, closure }));
    } else if let Some(saturation) = closure.saturation
        && outcome.clashes.is_empty()
    {
        outcome.resumable =
            Some(Arc::new(Resumable { encoding, saturation: *saturation, seeds: addition.seeds.cloned() }));
    }
    outcome
}

/// What a closure started from.
#[derive(Clone, Copy)]
struct Input<'a> {
    asserted: &'a Graph,
    encoding: &'a Encoding,
    addition: Addition<'a>,
    /// The size of the dictionary before the rules added their constants.
    terms: u32,
}

/// The triples of a goal that the facts of a closure stand for, less the asserted ones.
fn inferred(facts: Graph, closure: &Closure, input: Input<'_>, goal: &Goal, dictionary: &Dictionary) -> Graph {
    let Input { asserted, encoding, addition, terms } = input;
    let mut choice = None;
    if let Goal::Entailed(kinds) = goal {
        let mut selection = Selection::new(kinds, dictionary, &encoding.visibility);
        selection.shown = addition.shown.cloned().unwrap_or_default();
        // A seed has any spelling of its value, which matters only where a value has several.
        let stated = match addition.seeds {
            Some(seeds) if !closure.values.spellings.is_empty() => {
                encoding.triples.without(&encoding.encode_assertions(&seeds.without(asserted), dictionary))
            }
            _ => encoding.triples.clone(),
        };
        choice = Some((selection, Spellings::new(dictionary, asserted, &stated, &facts, closure)));
    }
    let inferred = Expansion::new(dictionary, terms, asserted, &closure.equal, choice).inferred(facts);
    encoding.decode_results(inferred, asserted)
}

/// The clashes and the gaps of the closure of some triples that are encoded already.
pub(crate) fn check(
    triples: &Graph,
    encoding: &Encoding,
    rules: &[Rule],
    request: Request<'_>,
    dictionary: &mut Dictionary,
) -> Outcome {
    let mut program = program(request.goal);
    program.rules.extend_from_slice(rules);
    let closure = saturate(&program, dictionary, triples, request.options());
    findings(&closure, triples, encoding, request, dictionary)
}

/// All that the closure of some triples shows but its facts.
fn findings(
    closure: &Closure,
    triples: &Graph,
    encoding: &Encoding,
    request: Request<'_>,
    dictionary: &mut Dictionary,
) -> Outcome {
    let mut clashes = closure.clashes.clone();
    // The rules for differences turn a clash into an individual that differs from itself, which hides its cause.
    if !clashes.is_empty() && matches!(request.goal, Goal::Entailed(kinds) if kinds.contains(&Kind::DifferentFrom)) {
        let causes = saturate(&program(&Goal::default()), dictionary, triples, request.options()).clashes;
        if !causes.is_empty() {
            clashes = causes;
        }
    }
    let mut stated = Vec::new();
    let mut decode = |triple: &mut Triple| {
        let is_stated = encoding.is_of_schema(*triple);
        *triple = triple.map(|term| encoding.decode(term));
        if is_stated {
            stated.push(*triple);
        }
    };
    for clash in &mut clashes {
        for triple in &mut clash.triples {
            decode(triple);
        }
        for merge in &mut clash.merges {
            merge.terms = (encoding.decode(merge.terms.0), encoding.decode(merge.terms.1));
            for triple in merge.reason.iter_mut().flat_map(|(_, triples)| triples) {
                decode(triple);
            }
        }
    }

    let uncompared = closure.equal.values().filter_map(|names| {
        let mut literals = names.iter().copied().filter(|name| dictionary.literals().contains(name.0));
        let unknown = literals.clone().find(|literal| !closure.values.valued.contains(literal.0))?;
        Some([unknown, literals.find(|&other| other != unknown)?])
    });
    let mut gaps = Vec::new();
    let mut open = Vec::new();
    if closure.differences_cut_short {
        gaps.push(DIFFERENCES_CUT_SHORT);
    }
    if closure.is_cancelled {
        gaps.push(GIVEN_UP);
        open.push(Open::Consistency);
    }
    Outcome {
        clashes,
        stated: stated.into_iter().collect(),
        gaps,
        open,
        visibility: encoding.visibility.clone(),
        broken_lists: closure.broken_lists.clone(),
        engines: [Engine::Rl].into(),
        uncompared: uncompared.collect(),
        ill_typed: closure.values.ill_typed.clone(),
        ..Outcome::default()
    }
}
