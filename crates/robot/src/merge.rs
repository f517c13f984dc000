//! `merge`: several ontologies as one, with the header of the first.

use surnia_owl::Ontology;

use crate::{ImportClosure, Provenance, Session};

/// The options of `merge`.
#[derive(Clone, Copy, Debug)]
pub struct Merge {
    /// Whether the imports' axioms take the place of their declarations.
    pub collapses_imports: bool,
    /// Whether the ontology annotations of the further inputs are kept.
    pub includes_annotations: bool,
    /// What to mark with its source.
    pub provenance: Provenance,
}

impl Session {
    /// Merges further ontologies into one.
    pub fn merge(&mut self, closure: &mut ImportClosure, mut others: Vec<ImportClosure>, options: Merge) {
        // An import defines an entity before the ontology that only uses it.
        let mut parts = Vec::new();
        for ImportClosure { root, imports } in [&mut *closure].into_iter().chain(&mut others) {
            if options.collapses_imports {
                parts.extend(imports.iter_mut().rev());
            }
            parts.push(root);
        }
        options.provenance.mark(parts, self.factory_mut());

        let ImportClosure { root: merged, imports } = closure;
        for ImportClosure { root, imports: theirs } in others {
            merged.merge(&root);
            if options.includes_annotations {
                add_annotations(merged, &root);
            }
            if options.collapses_imports {
                imports.extend(theirs);
                continue;
            }
            for &import in root.header.imports.iter().filter(|import| !merged.header.imports.contains(import)) {
                let import = self.factory().dictionary.text(import);
                self.log.warn(format!("merge keeps the imports of its first input only, so {import} is not imported"));
            }
        }
        if options.collapses_imports {
            let prefixes = merged.prefixes.clone();
            for import in imports.drain(..) {
                merged.merge(&import);
            }
            merged.prefixes = prefixes;
            merged.header.imports.clear();
        }
    }
}

/// Adds the ontology annotations of another ontology.
pub(crate) fn add_annotations(target: &mut Ontology, other: &Ontology) {
    let mut known: hashbrown::HashSet<_> = target.header.annotations.iter().copied().collect();
    target.header.annotations.extend(other.header.annotations.iter().filter(|&&annotation| known.insert(annotation)));
}
