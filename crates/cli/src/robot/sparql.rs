//! `query` and `verify`.

use std::path::{Path, PathBuf};

use surnia::Syntax;
use surnia::oxigraph::sparql::{QueryResults, QuerySolutionIter};
use surnia_robot::{ImportClosure, MemoryDataset, Update};
use surnia_syntax::Cells;

use super::common::{Common, Truth, truth};
use super::files::{Input, Outputs, put};
use super::{State, Stop};
use crate::failure::{Failure, with_origin};
use crate::overwrite::Holds;
use crate::results::{self, Format, Layout};
use crate::{console, output};

#[derive(clap::Args)]
pub struct Query {
    #[command(flatten)]
    input: Input,
    /// Runs a query, and writes its answer to a file
    #[arg(long, short, num_args = 2, value_names = ["QUERY", "FILE"])]
    query: Vec<PathBuf>,
    /// As --query
    #[arg(long, short, num_args = 2, value_names = ["QUERY", "FILE"])]
    select: Vec<PathBuf>,
    /// As --query
    #[arg(long, short, num_args = 2, value_names = ["QUERY", "FILE"])]
    construct: Vec<PathBuf>,
    /// Runs queries, and writes each answer under the name of its query
    #[arg(long, short = 'Q', num_args = 1.., value_name = "QUERY")]
    queries: Vec<PathBuf>,
    /// csv, tsv, json or xml for rows, and ttl, nt, nq, jsonld or owl for triples [default: by extension, csv or ttl]
    #[arg(long, short)]
    format: Option<String>,
    /// Whether the imports are queried too, each as a named graph
    #[arg(long, short = 'g', value_name = "BOOL", value_parser = truth, default_value = "false")]
    use_graphs: Truth,
    /// Changes the ontology by a SPARQL update, before any query
    #[arg(long, short, value_name = "FILE")]
    update: Vec<PathBuf>,
    /// Changes nothing: updates work in memory
    #[arg(long, short = 'y', value_name = "BOOL", value_parser = truth, default_value = "false")]
    temporary_file: Truth,
    #[command(flatten)]
    answers: Answers,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// SELECT queries, each row of which is a violation
    #[arg(long, short, num_args = 1.., value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// Whether a violation ends the chain
    #[arg(long, short = 'F', value_name = "BOOL", value_parser = truth, default_value = "true")]
    fail_on_violation: Truth,
    #[command(flatten)]
    answers: Answers,
}

#[derive(clap::Args)]
struct Answers {
    /// The folder for the answers of --queries
    #[arg(long, short = 'O', value_name = "DIR", default_value = ".")]
    output_dir: PathBuf,
    /// Writes CSV cells unchanged, even those that a spreadsheet would run as a formula
    #[arg(long)]
    verbatim: bool,
    /// Changes nothing: queries work in memory
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    tdb: Truth,
    /// Likewise
    #[arg(long, short = 'd', value_name = "DIR")]
    tdb_directory: Option<PathBuf>,
    /// Likewise
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    keep_tdb_mappings: Truth,
}

impl Answers {
    fn path(&self, query: &Path, extension: &str) -> PathBuf {
        self.output_dir.join(query.with_extension(extension).file_name().unwrap_or_default())
    }

    fn cells(&self) -> Cells {
        if self.verbatim { Cells::Verbatim } else { Cells::Guarded }
    }

    fn note_storage(&self, wants_file: bool, state: &mut State<'_>) {
        if wants_file || self.tdb || self.keep_tdb_mappings || self.tdb_directory.is_some() {
            state.session.log.notes.push("SPARQL works in memory, so no TDB or temporary file is made".to_owned());
        }
    }
}

impl Query {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let pairs = [&self.query, &self.select, &self.construct].into_iter().flat_map(|pairs| pairs.chunks(2));
        let named = pairs.map(|pair| (&pair[0], Some(&pair[1]))).chain(self.queries.iter().map(|query| (query, None)));
        let mut jobs = Vec::new();
        for (file, path) in named {
            let query = parse(file, state.common)?;
            let usual = if query.gives_triples() { "ttl" } else { "csv" };
            let extension = self.format.as_deref().unwrap_or(usual).to_ascii_lowercase();
            let path = path.cloned().unwrap_or_else(|| self.answers.path(file, &extension));
            let layout = self.layout(query.gives_triples(), &path)?;
            let holds = if matches!(layout, Layout::Triples(_)) { Holds::Excerpt } else { Holds::Nothing };
            jobs.push((file, query, layout, state.run.output_holding(Some(&path), holds)?));
        }
        let mut updates = Vec::new();
        for path in &self.update {
            updates.push(Update::parse(&path.display().to_string(), &state.common.text_of(path)?)?);
        }
        if jobs.is_empty() && updates.is_empty() {
            return Err(Stop::usage("query needs --query, --queries or --update", None));
        }
        self.answers.note_storage(self.temporary_file, state);
        state.changing(&self.input, &self.outputs, |state, closure| {
            if !updates.is_empty() {
                state.session.update(closure, &updates)?;
            }
            if jobs.is_empty() {
                return Ok(());
            }
            state.session.query(closure, self.use_graphs, |tables| {
                jobs.into_iter().try_for_each(|(file, query, layout, output)| {
                    let (_, bytes) = answer(file, &query, layout, tables)?;
                    put(output, &bytes)
                })
            })
        })
    }

    fn layout(&self, gives_triples: bool, path: &Path) -> Result<Layout, Stop> {
        let rows = |format| Layout::Rows { format, cells: self.answers.cells() };
        let by_name = |name: &str| match Format::from_extension(name).filter(|&format| format != Format::Table) {
            Some(format) if !gives_triples || matches!(format, Format::Csv | Format::Tsv) => Some(rows(format)),
            _ => Syntax::from_name(name).filter(|syntax| gives_triples && syntax.is_rdf()).map(Layout::Triples),
        };
        let usual = if gives_triples { Layout::Triples(Syntax::Turtle) } else { rows(Format::Csv) };
        match &self.format {
            None => Ok(output::extension(path).and_then(|extension| by_name(&extension)).unwrap_or(usual)),
            Some(name) => by_name(&name.to_ascii_lowercase()).ok_or_else(|| {
                let hint = "rows take csv, tsv, json or xml, and triples take ttl, nt, nq, jsonld or owl";
                Stop::usage(format_args!("{}: the answer cannot be written as {name}", path.display()), Some(hint))
            }),
        }
    }
}

impl Verify {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let queries = self.queries.iter().map(|file| parse(file, state.common)).collect::<Result<Vec<_>, _>>()?;
        self.answers.note_storage(false, state);
        let closure = state.input(&self.input)?;
        let layout = Layout::Rows { format: Format::Csv, cells: self.answers.cells() };
        let answers = state.session.query(&closure, false, |tables| {
            let answers = self.queries.iter().zip(&queries).map(|(file, query)| answer(file, query, layout, tables));
            answers.collect::<Result<Vec<_>, _>>()
        });
        let mut failures = 0;
        for (file, (rows, table)) in self.queries.iter().zip(answers?) {
            let Some(rows) = rows else {
                return Err(Stop::usage(format_args!("{}: verify takes SELECT queries only", file.display()), None));
            };
            let verdict = if rows == 0 { "PASS" } else { "FAIL" };
            let text =
                format!("{verdict} Rule {}: {rows} violation(s)\n{}", file.display(), String::from_utf8_lossy(&table));
            put(
                state.run.output(None)?,
                String::from_iter(text.lines().map(|line| console::harmless(line) + "\n")).as_bytes(),
            )?;
            if rows > 0 {
                put(state.run.output(Some(&self.answers.path(file, "csv")))?, &table)?;
                failures += 1;
            }
        }
        if failures > 0 && self.fail_on_violation {
            Err(Stop::Failed(vec![("error", format!("the ontology violates {failures} rule(s)"))]))
        } else {
            Ok(closure)
        }
    }
}

fn parse(path: &Path, common: &Common) -> Result<surnia_robot::Query, Stop> {
    let query = surnia_robot::Query::parse(&common.text_of(path)?, &Default::default());
    query.map_err(|fault| Stop::usage(fault.in_place(path.display()), None))
}

/// The number of rows if the query is a `SELECT`, and the answer's text. As in ROBOT, no rows give no text.
fn answer(
    file: &Path,
    query: &surnia_robot::Query,
    layout: Layout,
    tables: &MemoryDataset,
) -> Result<(Option<usize>, Vec<u8>), Failure> {
    let evaluate = || {
        let mut rows = None;
        let mut bytes = Vec::new();
        let answer = match tables.query(query)? {
            QueryResults::Solutions(solutions) => {
                let (variables, all) = (solutions.variables().into(), solutions.collect::<Result<Vec<_>, _>>()?);
                rows = Some(all.len());
                QueryResults::Solutions(QuerySolutionIter::new(variables, all.into_iter().map(Ok)))
            }
            other => other,
        };
        if rows != Some(0) || !matches!(layout, Layout::Rows { format: Format::Csv | Format::Tsv, .. }) {
            results::write(answer, layout, &mut bytes)?;
        }
        Ok((rows, bytes))
    };
    evaluate().map_err(with_origin(&file.display().to_string()))
}
