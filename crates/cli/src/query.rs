//! `surnia query`.

use std::io;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Instant;

use surnia::oxigraph::model::Variable;
use surnia::oxigraph::sparql::{QueryResults, QuerySolutionIter};
use surnia::{Encoding, Error, Extent, Matches, Query, Relatives, Summary, Syntax};
use surnia_syntax::{Cells, read_text, read_text_file};

use crate::failure::{Exit, Failure, with_origin};
use crate::options::{self, Reading, Reasoning};
use crate::output::{self, Output};
use crate::results::{self, Format, Layout};
use crate::run::{Outcome, Run};

/// The size of a file with a query or an update.
const MOST_BYTES: u64 = 16 << 20;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("asked").required(true).args(["query", "sparql", "class"]))]
pub struct Arguments {
    /// The file with the query, or - for standard input
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
    /// The query itself
    #[arg(long, value_name = "TEXT")]
    sparql: Option<String>,
    /// A class expression in Manchester syntax, in place of a SPARQL query
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["to", "no_inference", "infer", "ruleset"])]
    class: Option<String>,
    /// What to list for the class expression
    #[arg(long, value_name = "WHAT", default_value = "instances", conflicts_with_all = ["query", "sparql"])]
    show: Show,
    /// Lists only the direct instances, subclasses or superclasses
    #[arg(long, conflicts_with_all = ["query", "sparql"])]
    direct: bool,
    /// The format for SELECT and ASK [default: that of the file's extension, else table]
    #[arg(long, value_name = "FORMAT")]
    results: Option<Format>,
    /// Writes CSV cells as they are. Otherwise text that a spreadsheet would run as a formula gets a ' in front
    #[arg(long)]
    verbatim: bool,
    /// The syntax for CONSTRUCT and DESCRIBE: nt, nq, ttl, trig, rdf or jsonld [default: nt]
    #[arg(long, value_name = "SYNTAX", value_parser = options::syntax, conflicts_with = "results")]
    to: Option<Syntax>,
    /// The file for the result [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Queries the asserted triples only
    #[arg(long, conflicts_with_all = ["infer", "ruleset"])]
    no_inference: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reasoning: Reasoning,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Show {
    Instances,
    Subclasses,
    Superclasses,
    Equivalents,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = on_large_stack(|| answer(arguments, &run));
    run.finish(outcome)
}

/// Does work that parses or evaluates SPARQL.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(Query::STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::Threads(error.to_string()))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn answer(arguments: &Arguments, run: &Run) -> Outcome {
    if let Some(class) = &arguments.class {
        return about_class(class, arguments, run);
    }
    let query = parse(arguments)?;
    let layout = layout(arguments, query.gives_triples())?;
    let output = run.output(arguments.output.as_deref())?;
    let reasoner = run.reasoner(&arguments.reading, &arguments.reasoning)?;
    let reasoner = if arguments.no_inference { reasoner.without_inference() } else { reasoner };
    match arguments.reading.sole_store()? {
        None => {
            let result = ManuallyDrop::new(reasoner.materialize(arguments.reading.inputs())?);
            write(|| result.query(&query), result.summary(), layout, output)
        }
        #[cfg(feature = "rocksdb")]
        Some(store) => {
            let view = reasoner.view_directory(store)?;
            write(|| view.query(&query), view.summary(), layout, output)
        }
        #[cfg(not(feature = "rocksdb"))]
        Some(_) => Err(options::no_store_on_disk()),
    }
}

fn about_class(class: &str, arguments: &Arguments, run: &Run) -> Outcome {
    let layout = layout(arguments, false)?;
    let output = run.output(arguments.output.as_deref())?;
    let (which, column) = match arguments.show {
        Show::Instances => (Relatives::Instances, "instance"),
        Show::Subclasses => (Relatives::Subclasses, "subclass"),
        Show::Superclasses => (Relatives::Superclasses, "superclass"),
        Show::Equivalents => (Relatives::Equivalents, "equivalent"),
    };
    let extent = if arguments.direct { Extent::Direct } else { Extent::Indirect };
    let mut ontology = run.ontology(&arguments.reading, &arguments.reasoning.choice)?;
    let Matches { entities, summary, .. } =
        ontology.query_class(class, which, extent).map_err(with_origin("--class"))?;
    let rows = entities.into_iter().map(|entity| Ok(vec![Some(entity.into())]));
    let rows = QuerySolutionIter::from_tuples([Variable::new_unchecked(column)].into(), rows);
    write(|| Ok(rows.into()), &summary, layout, output)
}

fn write<'a>(
    evaluate: impl FnOnce() -> Result<QueryResults<'a>, Error>,
    summary: &Summary,
    layout: Layout,
    mut output: Output,
) -> Outcome {
    let started = Instant::now();
    let mut summary = summary.clone();
    output.write(|out| results::write(evaluate()?, layout, out))?;
    summary.write_time = started.elapsed();
    Ok((summary, Some(output)))
}

fn parse(arguments: &Arguments) -> Result<Query, Failure> {
    let (origin, text) = match &arguments.query {
        Some(path) if path == Path::new("-") && arguments.reading.inputs.contains(path) => {
            return Err(Failure::new("standard input cannot be both the query and an input", None));
        }
        Some(path) => (path.display().to_string(), read(path, "query", arguments.reading.encoding)?),
        None => ("--sparql".to_owned(), arguments.sparql.clone().unwrap_or_default()),
    };
    let query =
        arguments.reading.base.as_ref().map_or_else(|| Query::parse(&text), |base| Query::parse_with_base(&text, base));
    query.map_err(|error| match &arguments.sparql {
        Some(text) if Path::new(text).is_file() => {
            Failure::new(format_args!("--sparql takes a query, and {text} is a file"), Some("name a file with --query"))
        }
        _ => with_origin(&origin)(error),
    })
}

/// The text of a query or an update, which is also the name of its flag.
pub fn read(path: &Path, what: &str, encoding: Encoding) -> Result<String, Failure> {
    if path == Path::new("-") {
        return Ok(read_text("standard input", io::stdin(), encoding, MOST_BYTES)?);
    }
    read_text_file(path, encoding, MOST_BYTES).map_err(|mut error| {
        if !path.exists() {
            error.hint = Some(format!("--{what} takes a file; give the {what} itself with --sparql"));
        }
        error.into()
    })
}

fn layout(arguments: &Arguments, gives_triples: bool) -> Result<Layout, Failure> {
    let path = arguments.output.as_deref();
    let by_extension = || Format::from_extension(&output::extension(path?)?);
    match (gives_triples, arguments.results, arguments.to) {
        (true, None, named) => match output::syntax(named, path)? {
            syntax if syntax.is_rdf() => Ok(Layout::Triples(syntax)),
            syntax => Err(Failure::new(
                format_args!("a query gives triples, and {syntax} holds axioms"),
                Some("choose a syntax for RDF with --to"),
            )),
        },
        (false, _, Some(_)) => {
            Err(Failure::new("--to is for CONSTRUCT and DESCRIBE", Some("choose a format with --results")))
        }
        (_, format, _) => Ok(Layout::Rows {
            format: format.or_else(by_extension).unwrap_or(Format::Table),
            cells: if arguments.verbatim { Cells::Verbatim } else { Cells::Guarded },
        }),
    }
}
