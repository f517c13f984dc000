//! The `surnia` command.

mod check;
mod classify;
#[cfg(feature = "cluster")]
mod cluster;
mod console;
mod convert;
mod diff;
mod edges;
mod explain;
mod failure;
mod help;
mod log;
mod markdown;
mod materialize;
mod options;
mod output;
mod overwrite;
mod profile;
mod query;
mod question;
mod reference;
mod report;
mod results;
mod robot;
mod run;
mod serve;
mod update;
mod watchdog;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// An OWL 2 reasoner and materializer.
#[derive(Parser)]
#[command(name = "surnia", version, propagate_version = true, after_help = help::closing())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    running: options::Running,
}

#[derive(Subcommand)]
enum Command {
    /// Infers triples, and writes them to a file or a store
    Materialize(materialize::Arguments),
    /// Computes the hierarchies of the classes and of the properties
    Classify(edges::Arguments),
    /// Computes the types of the individuals
    Realize(classify::Arguments),
    /// Tells whether an ontology is consistent, and lists its unsatisfiable classes and properties
    Check(check::Arguments),
    /// Tells whether an ontology entails an axiom or another ontology
    Entails(question::Entails),
    /// Tells whether a class expression can have an instance
    Satisfiable(question::Satisfiable),
    /// Tells why an axiom or a triple is entailed, a class unsatisfiable, or an ontology inconsistent
    Explain(explain::Arguments),
    /// Tells which subsumptions a change gained and lost, and which classes it made unsatisfiable
    Diff(diff::Arguments),
    /// Answers a SPARQL query over asserted and inferred triples, or a query for a class expression
    Query(query::Arguments),
    /// Changes the asserted triples of a store, and keeps the inferred ones current
    Update(update::Arguments),
    /// Answers SPARQL over HTTP, and shows a web page
    Serve(serve::Arguments),
    /// Writes the triples of a store to a file
    Export(update::Export),
    /// Copies a store to a new folder
    Backup(update::Backup),
    /// Writes an ontology in another syntax, without reasoning
    Convert(convert::Arguments),
    /// Tells which profiles of OWL 2 an ontology lies in, and why not
    Profile(profile::Arguments),
    /// Runs a chain of ROBOT's commands, with its flags
    Robot(robot::Arguments),
    /// Writes the script that lets a shell complete commands and flags
    Completions(reference::Completions),
    /// Writes the man pages
    Man(reference::Man),
}

/// Flags such as `--threads` can stand anywhere in a chain of ROBOT's commands, where clap does not look for them.
fn parse() -> Arguments {
    let mut words: Vec<_> = std::env::args_os().collect();
    // Only the chain knows its commands, so it gives their help.
    if words.get(1..3).is_some_and(|first| first == ["help", "robot"]) {
        words.swap(1, 2);
    }
    let matches = Arguments::command().get_matches_from(&words);
    if let Some((_, flags)) = matches.subcommand() {
        overwrite::note_flags(flags);
    }
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let Command::Robot(chain) = &arguments.command else { return arguments };
    chain.rearrange(&mut words);
    Arguments::parse_from(words)
}

fn main() {
    let Arguments { command, running } = parse();
    log::start(running.verbose);
    let exit = run::Run::start(running).and_then(|run| match command {
        Command::Materialize(arguments) => materialize::run(&arguments, run),
        Command::Classify(arguments) => edges::classify(&arguments, run),
        Command::Realize(arguments) => classify::realize(&arguments, run),
        Command::Check(arguments) => check::run(&arguments, run),
        Command::Entails(arguments) => question::entails(&arguments, run),
        Command::Satisfiable(arguments) => question::satisfiable(&arguments, run),
        Command::Explain(arguments) => explain::run(&arguments, run),
        Command::Diff(arguments) => diff::run(&arguments, run),
        Command::Query(arguments) => query::run(&arguments, run),
        Command::Update(arguments) => update::update(&arguments, run),
        Command::Serve(arguments) => serve::run(&arguments, run),
        Command::Export(arguments) => update::export(&arguments, run),
        Command::Backup(arguments) => update::backup(&arguments, run),
        Command::Convert(arguments) => convert::run(&arguments, run),
        Command::Profile(arguments) => profile::run(&arguments, run),
        Command::Robot(arguments) => robot::run(&arguments, run),
        Command::Completions(arguments) => reference::completions(&arguments),
        Command::Man(arguments) => reference::man(&arguments),
    });
    std::process::exit(exit.unwrap_or_else(failure::Failure::print) as i32);
}
