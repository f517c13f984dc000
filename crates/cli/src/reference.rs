//! `surnia completions` and `surnia man`, which clap makes from the flags and their help.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::roff::{Roff, bold, roman};

use crate::failure::{Exit, Failure};
use crate::output::Output;
use crate::{help, robot, watchdog};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell
    shell: Shell,
    /// The file for the script [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Man {
    /// The folder for a page on each command, made if need be [default: surnia.1 alone, to standard output]
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
}

/// All commands, with the steps of a chain as commands of `robot`.
fn commands() -> Command {
    crate::Arguments::command().mut_subcommand("robot", robot::with_steps)
}

pub fn completions(Completions { shell, output }: &Completions) -> Result<Exit, Failure> {
    // The generators panic if they cannot write, so they write to memory.
    let mut script = Vec::new();
    clap_complete::generate(*shell, &mut commands(), "surnia", &mut script);
    write(output.as_deref(), |out| out.write_all(&script))?;
    watchdog::dismiss();
    Ok(Exit::Done)
}

pub fn man(Man { output }: &Man) -> Result<Exit, Failure> {
    let mut surnia = commands().disable_help_subcommand(true);
    surnia.build();
    if let Some(folder) = output {
        fs::create_dir_all(folder).map_err(|error| Failure::writing(&folder.display().to_string(), &error))?;
        let mut pending = vec![&surnia];
        while let Some(command) = pending.pop() {
            write(Some(&folder.join(format!("{}.1", title(command)))), |out| page(command, out))?;
            pending.extend(command.get_subcommands());
        }
    } else {
        write(None, |out| page(&surnia, out))?;
    }
    watchdog::dismiss();
    Ok(Exit::Done)
}

fn write(path: Option<&Path>, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut output = Output::open(path)?;
    output.write(|out| fill(out).map_err(surnia::Error::Output))?;
    output.commit()
}

fn title(command: &Command) -> &str {
    command.get_display_name().unwrap_or(command.get_name())
}

/// clap's sections, and then those that it would run together as one paragraph.
fn page(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let plain = command.clone().after_help(None).version(None);
    let source = concat!("Surnia ", env!("CARGO_PKG_VERSION"));
    // An empty date would shift the fields after it.
    clap_mangen::Man::new(plain).date(" ").source(source).manual("Surnia manual").render(out)?;

    let mut roff = Roff::new();
    roff.control("SH", ["EXIT STATUS"]);
    for (code, meaning) in help::EXIT_CODES.into_iter().enumerate() {
        roff.control("TP", []).text([bold(code.to_string())]).text([roman(meaning)]);
    }
    if title(command) == "surnia" {
        roff.control("SH", ["EXAMPLES"]);
        for (line, purpose) in help::EXAMPLES {
            roff.control("TP", []).text([bold(line)]).text([roman(purpose)]);
        }
    } else if let Some(parent) = command.get_bin_name().and_then(|name| name.rsplit_once(' ')) {
        roff.control("SH", ["SEE ALSO"]).text([bold(parent.0.replace(' ', "-")), roman("(1)")]);
    }
    roff.to_writer(out)
}
