//! Classification: the hierarchies of the classes and of the properties.

use std::sync::Arc;

use surnia_owl::task::{Answer, Facts};
use surnia_owl::{Node, Tag};
use tracing::info_span;

use crate::routing::Ask;
use crate::routing::cache::Kept;
use crate::{Hierarchy, Inconsistent, Realization, Solver};

/// The hierarchies of an ontology.
#[derive(Clone)]
pub struct Classification {
    /// That of the classes.
    pub classes: Arc<Hierarchy>,
    /// Those of the object properties and of the data properties, if they were asked for.
    pub properties: Vec<Arc<Hierarchy>>,
}

/// All that one task has found.
pub(crate) struct Classified {
    pub classification: Classification,
    /// The types of the individuals, if they were asked for.
    pub realization: Option<Arc<Realization>>,
    /// The answer, without the probes for properties.
    pub answer: Answer,
}

/// Which entities are classified.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entities {
    Classes,
    ClassesAndProperties,
}

impl Classification {
    /// The hierarchy of the classes, and then those of the properties.
    pub fn hierarchies(&self) -> impl Iterator<Item = &Hierarchy> {
        [&self.classes].into_iter().chain(&self.properties).map(|hierarchy| &**hierarchy)
    }
}

impl Solver<'_> {
    /// The hierarchies of the classes and of both kinds of properties.
    pub fn classify(&mut self) -> Result<Classification, Inconsistent> {
        let results = self.results();
        let Some(classes) = results.classes else {
            return Ok(self.classify_with(Entities::ClassesAndProperties, Facts::Consistency)?.classification);
        };
        let classes = self.reuse(classes);
        if let Some(properties) = results.properties {
            return Ok(Classification { classes, properties: self.reuse(properties).into() });
        }
        let _phase = info_span!("classify properties").entered();
        let (found, work) = self.measured(|solver| solver.with_properties(Ask::default().classes, Facts::Consistency));
        let (properties, _) = found?;
        self.keep(&work, |results| results.properties = Some(Kept::new(properties.clone(), &work)));
        Ok(Classification { classes, properties: properties.into() })
    }

    /// The hierarchy of the named classes.
    pub fn class_hierarchy(&mut self) -> Result<Arc<Hierarchy>, Inconsistent> {
        match self.results().classes {
            Some(kept) => Ok(self.reuse(kept)),
            None => Ok(self.classify_with(Entities::Classes, Facts::Consistency)?.classification.classes),
        }
    }

    /// Classifies anew, in one task with some facts about the individuals.
    pub(crate) fn classify_with(&mut self, entities: Entities, facts: Facts) -> Result<Classified, Inconsistent> {
        let named = self.premise.classes();
        let _phase = info_span!("classify", classes = named.len() - 2).entered();
        let (found, work) = self.measured(|solver| match entities {
            Entities::Classes => Ok((None, solver.solve(Ask { classes: &named, facts, ..Ask::default() })?)),
            Entities::ClassesAndProperties => {
                let (properties, answer) = solver.with_properties(&named, facts)?;
                Ok((Some(properties), answer))
            }
        });
        let (properties, answer) = found?;
        let realization = (facts >= Facts::Types).then(|| Arc::new(Realization::new(&named, &answer)));
        let classes = Arc::new(Hierarchy::new(named, &answer.superclasses));
        self.keep(&work, |results| {
            results.classes = Some(Kept::new(classes.clone(), &work));
            if let Some(realization) = &realization {
                results.realization = Some(Kept::new(realization.clone(), &work));
            }
            if let Some(properties) = &properties {
                results.properties = Some(Kept::new(properties.clone(), &work));
            }
        });
        let classification = Classification { classes, properties: properties.into_iter().flatten().collect() };
        Ok(Classified { classification, realization, answer })
    }

    /// The hierarchies of the properties, and the answer about some classes from the same task.
    fn with_properties(&mut self, named: &[Node], facts: Facts) -> Result<([Arc<Hierarchy>; 2], Answer), Inconsistent> {
        let mut objects = self.inquiry(Tag::ObjectProperty);
        let mut data = self.inquiry(Tag::DataProperty);
        let mut answer = self.solve(Ask {
            classes: &[named, &objects.probes].concat(),
            probes: objects.probes.len(),
            questions: &[&objects.questions[..], &data.questions].concat(),
            facts,
            ..Ask::default()
        })?;
        objects.read_holds(&answer.holds);
        objects.read_probes(&answer.superclasses);
        self.find_universal(&mut objects)?;
        data.read_holds(&answer.holds[objects.questions.len()..]);
        self.compare_data(&mut data)?;
        if !objects.probes.is_empty() {
            let is_named = |index: &u32| (*index as usize) < named.len();
            let of_named = answer.superclasses.iter().take(named.len());
            answer.superclasses = of_named.map(|(_, above)| above.iter().copied().filter(is_named)).collect();
            for group in &mut answer.groups {
                group.types.retain(is_named);
            }
        }
        Ok(([Arc::new(objects.hierarchy()), Arc::new(data.hierarchy())], answer))
    }
}
