//! `surnia robot`. What these tests expect is what ROBOT 1.10 gives, except where a test's name says otherwise.

mod chain;
mod editing;
mod obo;
mod reason;
mod redundancy;
mod sparql;

use std::collections::BTreeSet;

use crate::sandbox::{Ran, Sandbox, functional};

const CATALOG: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <uri name="http://example.com/import" uri="imports/import.ofn"/></catalog>"#;

/// A folder with `in.ofn`.
fn with(axioms: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("in.ofn", functional(axioms));
    sandbox
}

/// A folder with `in.ofn`, which imports another ontology through a catalog.
fn importing(own: &str, imported: &str) -> Sandbox {
    let sandbox = with(&format!(":own :own-1 Import(:import) {own}"));
    sandbox.write("imports/import.ofn", functional(&format!(":import {imported}")));
    sandbox.write("catalog-v001.xml", CATALOG);
    sandbox
}

impl Sandbox {
    /// Runs a chain whose first command reads `in.ofn`, and whose last writes `out.ofn`.
    fn robot(&self, chain: &str) -> Ran {
        let (first, rest) = chain.split_once(' ').unwrap_or((chain, ""));
        self.run(&format!("rm -f out.ofn; surnia robot {first} --input in.ofn {rest} --output out.ofn"))
    }

    /// The lines of a file in functional syntax, but for the prefixes, the header's names and plain declarations.
    fn lines(&self, name: &str) -> BTreeSet<String> {
        let text = self.read(name).replace("<http://www.geneontology.org/formats/oboInOwl#is_inferred>", "is_inferred");
        let is_wanted = |line: &&str| {
            line.len() > 1
                && !["Prefix(", "Ontology("].iter().any(|start| line.starts_with(start))
                && (!line.starts_with("Declaration(") || line.starts_with("Declaration(Annotation("))
        };
        text.lines().filter(is_wanted).map(str::to_owned).collect()
    }

    /// Checks the lines that a chain adds to `in.ofn`, and those that it removes.
    #[track_caller]
    fn changes(&self, chain: &str, added: &[&str], removed: &[&str]) -> Ran {
        self.robot("convert").exits(0);
        let (before, ran, after) = (self.lines("out.ofn"), self.robot(chain).exits(0), self.lines("out.ofn"));
        let sorted = |lines: &[&str]| BTreeSet::from_iter(lines.iter().map(|&line| line.to_owned()));
        assert_eq!((&after - &before, &before - &after), (sorted(added), sorted(removed)), "{chain}");
        ran
    }

    /// Checks all the lines that a chain gives.
    #[track_caller]
    fn leaves(&self, chain: &str, lines: &[&str]) -> Ran {
        let ran = self.robot(chain).exits(0);
        assert_eq!(self.lines("out.ofn"), lines.iter().map(|&line| line.to_owned()).collect(), "{chain}");
        ran
    }
}
