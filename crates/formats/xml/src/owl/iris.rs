//! Full, relative and abbreviated IRIs.

use surnia_owl::Builder;
use surnia_tables::TermId;
use surnia_tables::vocabulary::PREFIXES;

use crate::xml::{Location, Scope, Unlocated, excerpt};

#[derive(Default)]
pub(super) struct Iris {
    /// The base, if it is the ontology's IRI too, as in each file that the OWL API writes. That library shortens an
    /// IRI by cutting this off its front, whether or not resolving what is left would give the IRI again.
    pub stem: Option<String>,
    scratch: String,
}

impl Iris {
    pub fn full(
        &mut self,
        reference: &str,
        builder: &mut Builder<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<TermId, Unlocated> {
        let reference = reference.trim_ascii();
        if has_scheme(reference) {
            return Ok(builder.iri(reference)?);
        }
        if reference.starts_with('#')
            && let Some(base) = scope.base()
        {
            self.scratch.clear();
            self.scratch.extend([base.split_once('#').map_or(base, |(document, _)| document), reference]);
            return Ok(builder.iri(&self.scratch)?);
        }
        let resolved = location.resolve(builder.notes, reference, scope.base())?;
        if let Some(stem) = self.stem.as_deref().filter(|&stem| Some(stem) == scope.base())
            && !["./", "../", "//"].iter().any(|start| reference.starts_with(start))
            && let Ok(joined) = surnia_owl::resolve(&[stem, reference].concat(), None)
            && joined.iri != resolved.iri
        {
            let kind = "a relative IRI was joined to the ontology's IRI, as the OWL API means it, and not resolved";
            builder.repair(kind, format_args!("<{}>", joined.iri));
            return Ok(builder.factory.iri(&joined.iri));
        }
        Ok(builder.factory.iri(&resolved.iri))
    }

    /// A prefix that no `Prefix` declares may be one of XML's, or one of the usual four.
    pub fn abbreviated(
        &mut self,
        name: &str,
        builder: &mut Builder<'_>,
        scope: &Scope,
        location: &Location<'_>,
    ) -> Result<TermId, Unlocated> {
        let name = name.trim_ascii();
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let of_xml = || Some(scope.namespaces.namespace(prefix)).filter(|iri| !prefix.is_empty() && !iri.is_empty());
        let usual = || PREFIXES.iter().find(|(usual, _)| *usual == prefix).map(|(_, namespace)| *namespace);
        let Some(namespace) = builder.ontology.prefixes.get(prefix).map(String::as_str).or_else(of_xml).or_else(usual)
        else {
            let prefix = excerpt(prefix);
            return Err(Unlocated::new(format_args!("the prefix `{prefix}:` is not declared"))
                .with_hint(&format!("put `<Prefix name=\"{prefix}\" IRI=\"IRI\"/>` first in the ontology")));
        };
        self.scratch.clear();
        self.scratch.extend([namespace, local]);
        if has_scheme(&self.scratch) {
            return Ok(builder.iri(&self.scratch)?);
        }
        let reference = self.scratch.clone();
        self.full(&reference, builder, scope, location)
    }
}

fn has_scheme(reference: &str) -> bool {
    reference.starts_with(|char: char| char.is_ascii_alphabetic())
        && reference.bytes().find(|byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte)) == Some(b':')
}
