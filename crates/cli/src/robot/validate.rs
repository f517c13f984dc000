//! `validate-profile`.

use std::path::PathBuf;

use clap::ValueEnum;
use surnia_robot::{ImportClosure, Profile, Validation};

use super::files::{Input, put};
use super::{State, Stop};

#[derive(clap::Args)]
pub struct ValidateProfile {
    #[command(flatten)]
    input: Input,
    /// The profile
    #[arg(long, short, ignore_case = true)]
    profile: Name,
    /// The file for the report [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "UPPER")]
enum Name {
    El,
    Ql,
    Rl,
    Dl,
    Full,
}

impl ValidateProfile {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let output = state.run.output(self.output.as_deref())?;
        let closure = state.input(&self.input)?;
        let profile = Profile::ALL.get(self.profile as usize).copied();
        let Validation { violations, report } = state.session.validate(&closure, profile);
        put(output, report.as_bytes())?;
        let (Some(profile), 1..) = (profile, violations) else { return Ok(closure) };
        let message =
            format!("the ontology is not in OWL 2 {}: the report has {violations} violation(s)", profile.name());
        Err(Stop::Failed(vec![("error", message)]))
    }
}
