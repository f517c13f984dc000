//! The released surface of the crate, as programs use it. If a line here stops compiling, so do they: add lines for what
//! a release adds, and never change one.

#![allow(dead_code, reason = "most of this file is checked by compiling it")]

use std::fmt::{Debug, Display};
use std::io::{self, Sink, sink};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use surnia::oxigraph::model::{NamedNode, NamedNodeRef, Term, Triple, TripleRef};
use surnia::oxigraph::sparql::{QueryEvaluationError, QueryResults};
use surnia::oxigraph::store::Store;
use surnia::*;

macro_rules! fields {
    ($($name:ident { $($field:ident: $type:ty),* })*) => {
        $(const _: fn($name) = |value| { $(let _: $type = value.$field;)* };)*
    };
}

/// Each of them is `Debug` and `Send` too.
macro_rules! traits {
    ($([$($type:ty),*]: [$($bounds:tt)*])*) => {
        $(const _: () = {
            const fn has<T: Debug + Send + $($bounds)*>() {}
            $(has::<$type>();)*
        };)*
    };
}

fields! {
    Settled { engine: Engine, method: &'static str, classes: u64, individuals: u64, questions: u64 }
    Check { unsatisfiable: Vec<Unsatisfiable>, summary: Summary }
    Unsatisfiable { iri: NamedNode, kind: &'static str, name: String, needs: Option<String> }
    Clash { rule: String, facts: Vec<Fact>, equations: Vec<Equation> }
    Fact { terms: [Term; 3], is_asserted: bool }
    Equation { terms: [Term; 2], rule: Option<String>, facts: Vec<Fact> }
    Matches { entities: Vec<NamedNode>, summary: Summary }
    Diff { classes: Changes, properties: Changes, unsatisfiable: Vec<Unsatisfiable>, old: Summary, new: Summary }
    Changes {
        gained: Vec<[Entity; 2]>, lost: Vec<[Entity; 2]>, mended: Vec<Entity>, added: Vec<Entity>,
        removed: Vec<Entity>
    }
    Fault { place: String, line: Option<u64>, column: Option<u64>, cause: String, hint: Option<String> }
    Explanation {
        claim: String, holds: Option<bool>, needs: Option<String>, justifications: Vec<Justification>, are_all: bool,
        triple: Option<Statement>, steps: Vec<Step>
    }
    Justification { axioms: Vec<Citation>, is_minimal: bool, is_inconsistent: bool }
    Citation { text: String, functional: String, depth: usize, sources: Vec<String> }
    Step { conclusion: Statement, engine: Engine, rule: Option<String>, premises: Vec<Statement> }
    Step { conditions: Vec<String> }
    Statement { terms: [Term; 3], text: String, is_asserted: bool, sources: Vec<String> }
    Entity { name: String, iri: NamedNode }
    Updated {
        added: u64, removed: u64, inferred_added: u64, inferred_removed: u64, is_incremental: bool, summary: Summary
    }
    Model { elements: Vec<Element> }
    Element {
        individuals: Vec<String>, classes: Vec<String>, links: Vec<(String, usize)>, values: Vec<(String, String)>,
        blocked_by: Option<usize>
    }
    Profile {
        el: bool, ql: bool, rl: bool, dl: bool, after_repairs: Vec<&'static str>, logic: String, axioms: u64,
        engines: Vec<&'static str>, violations: Vec<Violation>, counts: Vec<(&'static str, u64)>,
        obstacles: Vec<Obstacle>, obstacle_count: u64
    }
    Obstacle { axiom: String, reason: &'static str }
    Violation { profile: &'static str, reason: String, axiom: Option<String>, culprit: Option<String> }
    Summary {
        consistent: Option<bool>, gaps: Vec<String>, ruleset: Option<Ruleset>, engines: Vec<Engine>,
        tableau_tests: u64, settled: Vec<Settled>, open_questions: Vec<String>, input_triples: u64,
        inferred_triples: u64, clashes: Vec<Clash>, warnings: Vec<String>, left_out: Vec<String>,
        load_time: Duration, reason_time: Duration, write_time: Duration
    }
    Gap { kind: GapKind, text: String }
    Thresholds {
        assertions_for_rules: u64, individuals_for_abstraction: u64, steps_before_postponing: u64,
        steps_of_an_update: u64, assertions_near_a_claim: u64
    }
    Verdict { answer: Option<bool>, not_entailed: Vec<String>, summary: Summary }
}

traits! {
    [Input, Update]: []
    [Ontology, Materialization, View, Live, Inferences<'_>, Classification<'_>, Edges<'_>, Explanations<'_>]: [Sync]
    [Query, Snapshot, Check, Matches, Verdict, Profile, Obstacle, Violation, Model, Element, Fault]: [Sync + Clone]
    [Explanation, Justification, Citation, Step]: [Sync + Clone]
    [Reasoner, Rules, Summary, Diff, Changes, Updated]: [Sync + Clone + Default]
    [Settled, Unsatisfiable, Clash, Fact, Equation, Statement]: [Sync + Clone + Eq]
    [Entity]: [Sync + Clone + Ord]
    [Progress, Question<'_>]: [Sync + Copy]
    [Extent, Relatives, Ruleset, Syntax]: [Sync + Copy + Eq]
    [Engine, Kind]: [Sync + Copy + Ord]
    [GapKind]: [Sync + Copy + Ord]
    [Gap]: [Sync + Clone + Eq + Display]
    [Thresholds]: [Sync + Copy + Eq + Default]
    [Clash, Fact, Fault, Model, Syntax]: [Display]
    [Error]: [Sync + std::error::Error + From<QueryEvaluationError>]
    [Input]: [From<&'static str> + From<std::path::PathBuf>]
    [Query]: [FromStr<Err = Error>]
    [Update]: [Default]
}

type Done = Result<(), Error>;
type LeftOut = Vec<String>;

fn options() -> Reasoner {
    let reasoner = Reasoner::new().infer([Kind::Types]).ruleset(Ruleset::Rdfs).without_inference().engine(Engine::El);
    let reasoner = reasoner.syntax(Syntax::Turtle).base("urn:").catalog("").fetch_imports(true).strict(true);
    let reasoner = reasoner.allow_missing_imports(true).allow_broken_lists(true).allow_inconsistency(true);
    let reasoner = reasoner.thresholds(Thresholds::all(0));
    reasoner.note_sources(true).threads(1_usize).on_progress(|_: Progress| ()).give_up_when(|| false)
}

fn jobs(reasoner: &Reasoner, store: &Store) -> Done {
    let inputs = || [Input::path(""), Input::text(""), Input::reader("", io::empty())];
    let _: [Materialization; 2] = [reasoner.materialize(inputs())?, reasoner.export(store)?];
    let _: [Summary; 2] = [reasoner.materialize_store(store)?, reasoner.materialize_into(store, inputs())?];
    let _: [Ontology; 3] = [reasoner.load([""])?, reasoner.load_triples(inputs())?, reasoner.load_store(store)?];
    let _: [Live; 2] = [reasoner.live(inputs())?, reasoner.live_store(store)?];
    let _: (View, Snapshot) = (reasoner.view(store)?, reasoner.snapshot(inputs())?);
    Ok(())
}

#[cfg(feature = "rocksdb")]
fn jobs_on_disk(reasoner: &Reasoner, path: &Path) -> Done {
    let _: [Summary; 2] = [reasoner.materialize_into_directory(path, [""])?, reasoner.back_up_directory(path, "")?];
    let _: (View, Ontology) = (reasoner.view_directory(path)?, reasoner.load_directory(path)?);
    let _: (Live, Snapshot) = (reasoner.live_directory(path)?, reasoner.snapshot_directory(path)?);
    let _: Updated = reasoner.update_directory(path, Update::new())?;
    let _: Materialization = reasoner.export_directory(path)?;
    Ok(())
}

fn triples(result: &Materialization, view: &View, live: &Live, out: &mut Sink) -> Done {
    let (query, snapshot): (Query, Snapshot) = (Query::parse("").or(Query::parse_with_base("", ""))?, live.snapshot());
    let _: (bool, usize) = (query.gives_triples(), Query::STACK_BYTES);
    let _: [QueryResults<'_>; 3] = [result.query(&query)?, view.query(&query)?, snapshot.query(&query)?];
    let _: [&Summary; 3] = [result.summary(), view.summary(), snapshot.summary()];
    let _: (bool, Ontology) = (result.summary().is_complete(), snapshot.ontology()?);
    let _: Vec<Triple> = result.asserted().chain(result.inferred()).collect();
    let _: [LeftOut; 2] = [result.write(out, Syntax::TriG)?, result.write_inferred(sink(), Syntax::TriG)?];
    let _: Updated = live.update(Update::new().insert([""]).remove([""]).sparql("")?.sparql_with_base("", "")?)?;
    Ok(())
}

fn questions(ontology: &mut Ontology, other: &mut Ontology, extent: Extent, syntax: Syntax) -> Done {
    let _: [LeftOut; 2] = [ontology.write(sink(), syntax)?, ontology.write_merged(sink(), syntax)?];
    let _: (Check, Summary, Profile) = (ontology.check(), ontology.check_consistency(), ontology.profile(1_usize));
    let verdicts: [Verdict; 3] = [ontology.entails("")?, ontology.entails_ontology(other)?, ontology.satisfiable("")?];
    let _: (Option<Model>, fn(&Model) -> String) = (ontology.model(&verdicts[0]), Model::to_dot);
    let _: (Matches, Diff) = (ontology.query_class("", Relatives::Instances, extent)?, ontology.diff(other, extent));
    let _: (Triple, &Summary) = (ontology.parse_triple("")?, ontology.summary());

    let types: Inferences<'_> = ontology.realize(extent)?;
    let _: (&Summary, Vec<Triple>, LeftOut) =
        (types.summary(), types.triples().collect(), types.write(sink(), syntax)?);
    let classification: Classification<'_> = ontology.classify(extent)?;
    let _: (&Inferences<'_>, ()) = (classification.inferences(), classification.write_tree(sink())?);
    let edges: Edges<'_> = ontology.edges(&[""], extent)?;
    let _: &Inferences<'_> = edges.inferences();
    let _: Option<[(NamedNodeRef<'_>, Option<&str>); 3]> = edges.labelled().next();
    let mut found: Explanations<'_> = ontology.explain(Question::Inconsistency, 1_usize)?;
    let _: (&[Explanation], &[Entity], &Summary) = (found.all(), found.entities(), found.summary());
    found.write_ontology(sink(), syntax).map(|_: LeftOut| ())
}

fn variants(ontology: &Ontology, triple: TripleRef<'_>, fault: fn() -> Fault, progress: Progress) -> Option<u64> {
    let _ = [Question::Axiom(""), Question::Conclusion(ontology), Question::Triple(triple)];
    let _ = [Question::Inconsistency, Question::UnsatisfiableRoots, Question::Unsatisfiable];
    let _ = [Relatives::Instances, Relatives::Subclasses, Relatives::Superclasses, Relatives::Equivalents];
    let _ = [Extent::Direct, Extent::Indirect];
    let _ = [Error::Input(fault()), Error::Store(fault()), Error::Query(fault()), Error::Threads(String::new())];
    let _ = [Error::Inconsistent(Box::<Summary>::default()), Error::Output(io::Error::other(""))];
    match progress {
        Progress::Reading { bytes, total, .. } => total.or(Some(bytes)),
        Progress::Reasoning { facts, .. } => Some(facts),
        Progress::Classifying { done, total, .. } | Progress::Writing { triples: done, total, .. } => {
            Some(total - done)
        }
        _ => None,
    }
}

#[test]
fn names_keep_their_meaning() {
    use Kind::*;
    assert_eq!([INFERRED_GRAPH, META_GRAPH].map(NamedNodeRef::as_str), ["urn:surnia:inferred", "urn:surnia:meta"]);
    assert_eq!([Engine::Rl, Engine::El, Engine::Tableau].map(Engine::name), ["rl", "el", "tableau"]);
    for (ruleset, name) in [(Ruleset::Owl2Rl, "owl2-rl"), (Ruleset::Rdfs, "rdfs")] {
        assert_eq!((ruleset.name(), Ruleset::from_name(name)), (name, Some(ruleset)));
    }
    let kinds = [Types, Relations, Values, SameAs, Classes, Properties, DifferentFrom];
    let names = ["types", "relations", "values", "same-as", "classes", "properties", "different-from"];
    assert_eq!((kinds.map(Kind::name), names.map(Kind::from_name)), (names, kinds.map(Some)));
    assert_eq!(Kind::DEFAULT, [&kinds[..6], &[Annotations]].concat());
}

#[test]
fn gaps_keep_their_codes() {
    use GapKind::*;
    let _: fn(&Summary) -> &[Gap] = Summary::typed_gaps;
    for (kind, code) in [
        (MissingImport, "missing-import"),
        (Unread, "unread"),
        (Unmapped, "unmapped"),
        (BrokenList, "broken-list"),
        (Axiom, "axiom"),
        (Literals, "literals"),
        (RulesOnly, "rules-only"),
        (TooManyAssertions, "too-many-assertions"),
        (Hierarchies, "hierarchies"),
        (Differences, "differences"),
        (UserRules, "user-rules"),
        (GivenUp, "given-up"),
        (Question, "question"),
        (LeftOut, "left-out"),
        (Other, "other"),
    ] {
        assert_eq!((kind.code(), GapKind::from_code(code)), (code, Some(kind)));
    }
}

#[test]
fn extensions_keep_their_syntax() {
    use Syntax::*;
    let syntaxes = [NTriples, NQuads, Turtle, TriG, RdfXml, JsonLd, Functional, OwlXml, Manchester, Obo, OboGraphs];
    let names = ["nt", "nq", "ttl", "trig", "rdf", "jsonld", "ofn", "owx", "omn", "obo", "json"];
    assert_eq!(names.map(Syntax::from_name), syntaxes.map(Some));
    assert_eq!(Syntax::from_path(Path::new("go.owl.gz")), Some(RdfXml));
    assert_eq!(syntaxes.iter().position(|syntax| !syntax.is_rdf()), Some(6));
    assert!(syntaxes.into_iter().filter(|syntax| syntax.has_graphs()).eq([NQuads, TriG]));
}

fn rules(reasoner: Reasoner) -> Result<Reasoner, Error> {
    let _: [Rules; 3] = [Rules::default(), Rules::from_str("")?, Rules::read([Path::new("")])?];
    Ok(reasoner.rules(Rules::read([""])?))
}

fn encodings_and_files(reasoner: Reasoner) -> Result<Reasoner, Error> {
    let encoding: Encoding = Encoding::from_label("latin1").unwrap_or_default();
    let rules: Rules = Rules::read_with_encoding(["my.rules"], encoding)?;
    Ok(reasoner.encoding(encoding).rules(rules).check_files(|file: FileRead<'_>| {
        let _: (&Path, [bool; 2]) = (file.path, [file.has_named_graphs, file.has_losses]);
        if matches!(file.role, Role::Input | Role::Import | Role::Catalog) { Ok(()) } else { Err(String::new()) }
    }))
}

fields! {
    Fault { kind: FaultKind }
}

traits! {
    [SparqlOptions]: [Sync + Clone + Default]
    [Network]: [Sync + Clone]
    [Document]: [Sync + Default]
    [FaultKind, Cells, Scope<'_>]: [Sync + Copy + Eq]
    [InternedTerm<'_>]: [Sync + Copy + Eq + Display]
}

fn sparql_options(live: &Live, token: Cancellation) -> Done {
    let network = Network::new(0_u64, Duration::ZERO).allow_load("")?.allow_service("")?;
    let options = SparqlOptions::new().base("").graphs(Vec::<NamedNode>::new(), Vec::new()).asserted_only();
    let options = options.untrusted(1_usize).network(network);
    let _: (Query, bool) = (Query::parse_with("", &options)?.cancellation(token.clone()), Query::is_lightweight(""));
    let _: Updated = live.update(Update::new().sparql_with("", &options)?.cancellation(token))?;
    let _ = [FaultKind::Other, FaultKind::DiskFull, FaultKind::Compressed, FaultKind::Remote, FaultKind::NoHttpClient];
    let _ = [FaultKind::LoadNotAllowed, FaultKind::ServiceNotAllowed];
    Err(Error::Cancelled)
}

fn documents(reasoner: &Reasoner, snapshot: &Snapshot, graph: NamedNode) -> Result<Update, Error> {
    let document: Document = reasoner.read_document("", Vec::<u8>::new(), snapshot)?;
    let _: bool = document.has_named_graphs();
    Ok(Update::new().clear(graph.clone()).insert_document(document, graph))
}

fn patterns(snapshot: &Snapshot) -> Option<u64> {
    let term: InternedTerm<'_> = snapshot.find("").or(snapshot.graph_names().next())?;
    let _: (&str, Option<&str>, Term, u32) = (term.as_str(), term.iri(), term.to_term(), term.number());
    for scope in [Scope::All, Scope::Asserted, Scope::Inferred, Scope::DefaultGraph, Scope::NamedGraph(term)] {
        let _: Vec<[InternedTerm<'_>; 3]> = snapshot.triples([Some(term), None, None], scope).collect();
    }
    Some(snapshot.revision())
}

fn answers(rows: oxigraph::sparql::QuerySolutionIter<'_>, quad: oxigraph::model::Quad) -> Done {
    let [cells, _] = [Cells::Guarded, Cells::Verbatim];
    write_solutions(rows, oxigraph::sparql::results::QueryResultsFormat::Csv, cells, sink())?;
    write_quads([Ok(quad)], oxigraph::io::RdfFormat::NQuads, sink())
}

traits! {
    [Axiom, Expression]: [Sync + Clone + Ord + std::hash::Hash + Display]
    [Axiom]: [FromStr<Err = Error>]
    [Taxonomy, Hierarchy, Individuals]: [Sync + Clone + 'static]
    [Cancellation]: [Sync + Clone + Default]
}

fn edits(ontology: &mut Ontology, iri: NamedNodeRef<'_>, triple: Triple) -> Done {
    let axiom: Axiom = ontology.parse_axiom("")?;
    let _: [Vec<Axiom>; 2] = [ontology.axioms(), ontology.axioms_about(iri)];
    let _: (&'static str, [&[Expression]; 2], bool) =
        (axiom.constructor(), [axiom.arguments(), axiom.annotations()], axiom.is_logical());
    let part: &Expression = &axiom.arguments()[0];
    let _: (&'static str, &[Expression], Option<Term>, Option<u32>) =
        (part.constructor(), part.arguments(), part.term(), part.number());
    let _: ((), usize, Verdict) =
        (ontology.add([&axiom]), ontology.remove([&axiom]), ontology.entails_axioms([&axiom]));
    let _: ((), u64) = (ontology.add_triples([&triple]), ontology.remove_triples([triple.as_ref()]));
    Ok(())
}

fn owned_results(mut ontology: Ontology, iri: NamedNodeRef<'_>, extent: Extent) -> Done {
    let _: (Classification<'static>, Inferences<'static>) = (ontology.classify(extent)?, ontology.realize(extent)?);
    let _: (Edges<'static>, Explanations<'static>) =
        (ontology.edges(&[], extent)?, ontology.explain(Question::Inconsistency, 1)?);
    let (taxonomy, individuals): (Taxonomy, Individuals) = (ontology.taxonomy()?, ontology.individuals()?);
    let [all, _, _]: [&Hierarchy; 3] = [taxonomy.classes(), taxonomy.object_properties(), taxonomy.data_properties()];
    let _: (Option<String>, [&Summary; 2]) = (taxonomy.label(iri), [taxonomy.summary(), individuals.summary()]);
    let _: [Vec<NamedNodeRef<'_>>; 4] =
        [vec![all.top(), all.bottom()], all.entities(), all.unsatisfiable(), individuals.all()];
    let _: [Option<Vec<NamedNodeRef<'_>>>; 5] =
        [all.parents(iri), all.ancestors(iri), all.children(iri), all.descendants(iri), all.equivalents(iri)];
    let _: [Option<Vec<NamedNodeRef<'_>>>; 3] =
        [individuals.instances(iri, extent), individuals.types(iri, extent), individuals.same_as(iri)];
    let _: Option<Vec<Term>> = individuals.values(iri, iri);
    Ok(())
}

fn stopping(reasoner: Reasoner, ontology: &mut Ontology) -> (Reasoner, bool) {
    let token = Cancellation::new();
    token.cancel();
    ontology.set_cancellation(Cancellation::when(|| false));
    (reasoner.cancellation(token.clone()), token.is_cancelled())
}
