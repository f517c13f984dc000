//! Cutting the words of a command line into commands. A word starts a command only where no flag wants a value.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::{Arg, Args, Command, FromArgMatches, Subcommand};

use super::Step;
use super::common::Common;
use crate::failure::Failure;
use crate::options::Running;

/// ROBOT's other commands.
const UNSUPPORTED_COMMANDS: &str = "collapse diff expand export export-prefixes filter measure mirror python remove \
    rename repair report template unmerge";

/// ROBOT's other flags: the command, or "" for all, with the long name and the letter.
const UNSUPPORTED_FLAGS: [(&str, &str, &str); 11] = [
    ("", "xml-entities", "x"),
    ("annotate", "axiom-annotation", "x"),
    ("query", "create-tdb", "C"),
    ("extract", "branch-from-term", "b"),
    ("extract", "branch-from-terms", "B"),
    ("extract", "lower-term", "l"),
    ("extract", "lower-terms", "L"),
    ("extract", "upper-term", "u"),
    ("extract", "upper-terms", "U"),
    ("extract", "intermediates", "N"),
    ("extract", "sources", "s"),
];

/// A flag by its long name, with its values.
type Flag = Vec<OsString>;

#[derive(Default)]
pub struct Chain {
    /// The flags of every Surnia command.
    pub running: Vec<OsString>,
    /// The common flags before the first command.
    global: Vec<Flag>,
    links: Vec<Link>,
}

struct Link {
    name: String,
    own: Vec<Flag>,
    common: Vec<Flag>,
}

fn steps() -> Command {
    let steps = Step::augment_subcommands(Command::new("surnia robot")).disable_help_subcommand(true);
    steps.mut_subcommands(|step| {
        let usage = format!("surnia robot {} [OPTIONS] [COMMAND]...", step.get_name());
        step.override_usage(usage).after_help("`surnia robot --help` lists the flags that all commands take.")
    })
}

fn common() -> Command {
    Common::augment_args(Command::new("surnia robot")).disable_help_flag(true).args_override_self(true)
}

/// The commands and the common flags, for `--help`.
pub fn overview() -> String {
    let list = |command: Command| command.help_template("{all-args}").render_help();
    format!("{}\n{}", list(steps().disable_help_flag(true)), list(common()))
}

/// `robot` as if a chain had one command, which is as far as completions and man pages can follow it.
pub fn with_steps(robot: Command) -> Command {
    let common = common();
    let running = Running::augment_args(Command::new(""));
    let with_shared_flags = |step: Command| {
        let letters: Vec<_> = step.get_arguments().map(Arg::get_short).collect();
        // A letter that a command has itself means its own flag.
        let unless_taken = |flag: Arg| if letters.contains(&flag.get_short()) { flag.short(None) } else { flag };
        let shared = common.get_arguments().chain(running.get_arguments());
        step.disable_version_flag(true).args(shared.cloned().map(unless_taken))
    };
    let steps = Step::augment_subcommands(Command::new("robot")).mut_subcommands(with_shared_flags);
    steps
        .about(robot.get_about().cloned().unwrap_or_default())
        .disable_help_subcommand(true)
        .args(common.get_arguments())
}

impl Chain {
    pub fn split(words: &[OsString]) -> Result<Self, Failure> {
        let [steps, common, running] = [steps(), common(), Running::augment_args(Command::new(""))].map(|mut it| {
            it.build();
            it
        });
        let mut chain = Self::default();
        let mut words = words.iter().peekable();
        let mut most_verbose = 0;
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            if !text.starts_with('-') {
                chain.start(&text, &steps)?;
                continue;
            }
            let (name, value) = text.split_once('=').map_or((&*text, None), |(name, value)| (name, Some(value)));
            let command = chain.links.last().map_or("", |link| &link.name);
            let owners = [steps.find_subcommand(command), Some(&common), Some(&running)];
            let (owner, flag) = find(name, command, owners)?;
            if flag.get_id() == "verbose" {
                most_verbose = most_verbose.max(verbosity(name.trim_start_matches('-')));
                continue;
            }

            let mut values = Vec::from_iter(value.map(OsString::from));
            let count = flag.get_num_args().unwrap_or_default();
            let is_value = |word: &OsStr, taken: usize| match word.to_str() {
                Some(word) if taken >= count.min_values() => !word.starts_with('-') && !is_command(word, &steps),
                _ => true,
            };
            while values.len() < count.max_values()
                && let Some(word) = words.next_if(|word| is_value(word, values.len()))
            {
                values.push(word.clone());
            }
            values.insert(0, format!("--{}", flag.get_long().unwrap_or_default()).into());
            let flags = match (owner, chain.links.last_mut()) {
                (0, Some(link)) => &mut link.own,
                (1, Some(link)) => &mut link.common,
                (1, None) => &mut chain.global,
                _ => {
                    chain.running.extend(values);
                    continue;
                }
            };
            // Variables of a Makefile often give a flag twice.
            if !flags.contains(&values) || flag.get_long() == Some("update") {
                flags.push(values);
            }
        }
        chain.running.extend(std::iter::repeat_n("--verbose".into(), most_verbose));
        if chain.links.is_empty() {
            Err(Failure::new("no command is given", Some("`surnia robot --help` lists them")))
        } else {
            Ok(chain)
        }
    }

    fn start(&mut self, name: &str, steps: &Command) -> Result<(), Failure> {
        if steps.find_subcommand(name).is_some() {
            self.links.push(Link { name: name.to_owned(), own: Vec::new(), common: Vec::new() });
            return Ok(());
        }
        let known = Vec::from_iter(steps.get_subcommands().map(Command::get_name)).join(", ");
        Err(if is_command(name, steps) || name.starts_with("odk:") {
            Failure::new(
                format_args!("ROBOT's command `{name}` is not supported"),
                Some(&format!("run that step with ROBOT, on a file; the supported commands are {known}")),
            )
        } else {
            Failure::new(
                format_args!("`{name}` is neither a command nor the value of a flag"),
                Some(&format!("the commands are {known}")),
            )
        })
    }

    /// The ontologies, queries and updates that the commands name. Term files are left out, as a query may write one.
    pub fn inputs(&self) -> Vec<&Path> {
        let mut paths = Vec::new();
        for flag in self.links.iter().flat_map(|link| &link.own) {
            let values = flag[1..].iter().map(Path::new);
            match flag[0].to_str() {
                Some("--input" | "--annotation-file" | "--queries" | "--update") => paths.extend(values),
                Some("--query" | "--select" | "--construct") => paths.extend(values.take(1)),
                _ => {}
            }
        }
        paths
    }

    /// Each command with its common flags. A fault in any of them ends the process before the first one runs.
    pub fn parse(self) -> Vec<(String, Step, Common)> {
        let parse = |Link { name, own, common: flags }: Link| {
            let own = [OsString::from(&name)].into_iter().chain(own.into_iter().flatten());
            let step = steps().mut_subcommands(hyphens_allowed).no_binary_name(true).try_get_matches_from(own)?;
            let flags = self.global.iter().chain(&flags).flatten();
            let common = hyphens_allowed(common()).no_binary_name(true).try_get_matches_from(flags)?;
            Ok((name, Step::from_arg_matches(&step)?, Common::from_arg_matches(&common)?))
        };
        let parsed: Result<_, clap::Error> = self.links.into_iter().map(parse).collect();
        parsed.unwrap_or_else(|error| error.exit())
    }
}

/// Lets a value start with a hyphen, where a flag has a fixed number of them.
fn hyphens_allowed(command: Command) -> Command {
    command.mut_args(|flag| match flag.get_num_args() {
        Some(count) if count.max_values() > 1 && count.max_values() == count.min_values() => {
            flag.allow_hyphen_values(true)
        }
        _ => flag,
    })
}

/// How many `-v` a spelling of ROBOT's flag stands for.
fn verbosity(name: &str) -> usize {
    match name {
        "vv" | "very-verbose" => 2,
        "vvv" | "very-very-verbose" => 3,
        _ => 1,
    }
}

fn is_command(word: &str, steps: &Command) -> bool {
    steps.find_subcommand(word).is_some() || UNSUPPORTED_COMMANDS.split(' ').any(|name| name == word)
}

/// The flag that a word means, and the rank of its owner. As in ROBOT, a long name may have one hyphen, and may be
/// cut short where no other starts the same.
fn find<'a>(word: &str, command: &str, owners: [Option<&'a Command>; 3]) -> Result<(usize, &'a Arg), Failure> {
    let name = match word.trim_start_matches('-') {
        name if verbosity(name) > 1 => "verbose",
        name => name,
    };
    let flags = || {
        let owners = owners.into_iter().enumerate().filter_map(|(rank, owner)| Some((rank, owner?)));
        owners.flat_map(|(rank, owner)| owner.get_arguments().map(move |flag| (rank, flag)))
    };
    let is_named = |flag: &Arg| {
        flag.get_long() == Some(name)
            || flag.get_all_aliases().is_some_and(|aliases| aliases.contains(&name))
            || flag.get_short().is_some_and(|letter| name.chars().eq([letter]))
    };
    if let Some(found) = flags().find(|(_, flag)| is_named(flag)) {
        return Ok(found);
    }
    let is_meant = |&&(owner, long, short): &&(&str, &str, &str)| {
        (owner.is_empty() || owner == command) && (name == long || name == short)
    };
    if let Some((_, long, _)) = UNSUPPORTED_FLAGS.iter().rfind(is_meant) {
        return Err(Failure::new(format_args!("ROBOT's flag --{long} is not supported"), None));
    }
    let is_longer = |flag: &Arg| name.len() > 1 && flag.get_long().is_some_and(|long| long.starts_with(name));
    match flags()
        .filter(|(rank, flag)| (*rank < 2 || flag.get_id() == "verbose") && is_longer(flag))
        .collect::<Vec<_>>()[..]
    {
        [only] => Ok(only),
        _ => {
            let command = format!("surnia robot {command}");
            let hint = format!("`{} --help` lists its flags", command.trim_end());
            Err(Failure::new(format_args!("`{}` has no flag {word}", command.trim_end()), Some(&hint)))
        }
    }
}
