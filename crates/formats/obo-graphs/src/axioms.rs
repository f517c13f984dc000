//! Reading edges and the four lists of logical axioms.

use surnia_owl::{Node, Tag, is_built_in};
use surnia_tables::{TermId, vocabulary};

use crate::json::{DomainRange, Edge, EquivalentNodesSet, LogicalDefinition, PropertyChain};
use crate::names;
use crate::read::{Parsed, Reader};

impl Reader<'_> {
    pub fn edge(&mut self, edge: &Edge<'_>) -> Parsed {
        use vocabulary::*;
        self.unknown(&edge.unknown);
        let sub = &*edge.sub;
        let obj = &*edge.obj;
        let predicate = match &*edge.pred {
            "is_a" | "subClassOf" => SUB_CLASS_OF,
            "subPropertyOf" => SUB_PROPERTY_OF,
            "type" => TYPE,
            "inverseOf" => self.term("owl:inverseOf", "pred")?,
            pred => self.term(pred, "pred")?,
        };
        let (tag, kinds) = match predicate {
            SUB_CLASS_OF => (Tag::SubClassOf, [Tag::Class; 2]),
            EQUIVALENT_CLASS => (Tag::EquivalentClasses, [Tag::Class; 2]),
            DISJOINT_WITH => (Tag::DisjointClasses, [Tag::Class; 2]),
            SAME_AS => (Tag::SameIndividual, [Tag::NamedIndividual; 2]),
            DIFFERENT_FROM => (Tag::DifferentIndividuals, [Tag::NamedIndividual; 2]),
            TYPE => (Tag::ClassAssertion, [Tag::NamedIndividual, Tag::Class]),
            SUB_PROPERTY_OF => match self.kind(sub, "sub")?.or(self.kind(obj, "obj")?) {
                Some(kind @ Tag::DataProperty) => (Tag::SubDataPropertyOf, [kind; 2]),
                Some(kind @ Tag::AnnotationProperty) => (Tag::SubAnnotationPropertyOf, [kind; 2]),
                _ => (Tag::SubObjectPropertyOf, [Tag::ObjectProperty; 2]),
            },
            _ if self.builder.factory.dictionary.text(predicate) == "<http://www.w3.org/2002/07/owl#inverseOf>" => {
                (Tag::InverseObjectProperties, [Tag::ObjectProperty; 2])
            }
            _ => return self.relation(edge, predicate),
        };
        let mut arguments = [self.operand(kinds[0], sub, "sub")?, self.operand(kinds[1], obj, "obj")?];
        if tag == Tag::ClassAssertion {
            arguments.reverse();
        }
        let annotations = self.annotations(edge.meta.as_deref())?;
        self.builder.add(tag, &arguments, &annotations)
    }

    /// An edge whose `pred` is a property of the ontology.
    fn relation(&mut self, edge: &Edge<'_>, predicate: TermId) -> Parsed {
        let factory = &*self.builder.factory;
        let kind = self.kinds.get(&predicate).copied();
        let annotates = kind == Some(Tag::AnnotationProperty)
            || is_built_in(Node::leaf(Tag::AnnotationProperty, predicate), factory);
        let is_reserved = factory.iri_of(Node::leaf(Tag::Iri, predicate)).is_some_and(vocabulary::is_reserved)
            && !is_built_in(Node::leaf(Tag::ObjectProperty, predicate), factory);
        if !annotates && (is_reserved || kind == Some(Tag::DataProperty)) {
            let example = format_args!("{} {} {}", &*edge.sub, &*edge.pred, &*edge.obj);
            self.builder.loss("an edge stands for no axiom, and was passed over", example);
            return Ok(());
        }
        let annotations = self.annotations(edge.meta.as_deref())?;
        if annotates {
            let property = self.declare(Tag::AnnotationProperty, predicate)?;
            let arguments = [property, self.subject(&edge.sub, "sub")?, self.subject(&edge.obj, "obj")?];
            return self.builder.add(Tag::AnnotationAssertion, &arguments, &annotations);
        }
        let property = self.declare(Tag::ObjectProperty, predicate)?;
        if self.kind(&edge.sub, "sub")?.or(self.kind(&edge.obj, "obj")?) == Some(Tag::NamedIndividual) {
            let subject = self.operand(Tag::NamedIndividual, &edge.sub, "sub")?;
            let object = self.operand(Tag::NamedIndividual, &edge.obj, "obj")?;
            return self.builder.add(Tag::ObjectPropertyAssertion, &[property, subject, object], &annotations);
        }
        self.restrict(Tag::ObjectSomeValuesFrom, property, edge, &annotations)
    }

    /// Takes the subject of a `type` edge for an individual, unless its node says otherwise.
    pub fn find_individual(&mut self, edge: &Edge<'_>) -> Parsed {
        if matches!(&*edge.pred, "type" | "rdf:type") && !names::looks_anonymous(&edge.sub) {
            let term = self.term(&edge.sub, "sub")?;
            self.kinds.entry(term).or_insert(Tag::NamedIndividual);
        }
        Ok(())
    }

    fn restrict(&mut self, quantifier: Tag, property: Node, edge: &Edge<'_>, annotations: &[Node]) -> Parsed {
        let class = self.entity(Tag::Class, &edge.sub, "sub")?;
        let filler = self.entity(Tag::Class, &edge.obj, "obj")?;
        let restriction = self.builder.make(quantifier, &[property, filler])?;
        self.builder.add(Tag::SubClassOf, &[class, restriction], annotations)
    }

    pub fn equivalence(&mut self, set: &EquivalentNodesSet<'_>) -> Parsed {
        self.unknown(&set.unknown);
        let representative = &set.representative_node_id;
        let mut ids = Vec::from_iter(&set.node_ids);
        if !representative.is_empty() && !ids.contains(&representative) {
            ids.push(representative);
        }
        let Some(first) = ids.first() else { return Ok(()) };
        let mut kind = self.kind(first, "nodeIds")?;
        for id in &ids {
            kind = if self.kind(id, "nodeIds")? == kind { kind } else { None };
        }
        let (tag, kind) = match kind {
            Some(kind @ Tag::NamedIndividual) => (Tag::SameIndividual, kind),
            Some(kind @ Tag::ObjectProperty) => (Tag::EquivalentObjectProperties, kind),
            Some(kind @ Tag::DataProperty) => (Tag::EquivalentDataProperties, kind),
            _ => (Tag::EquivalentClasses, Tag::Class),
        };
        let members = ids.iter().map(|id| self.operand(kind, id, "nodeIds")).collect::<Parsed<Vec<_>>>()?;
        let annotations = self.annotations(set.meta.as_deref())?;
        self.builder.add(tag, &members, &annotations)
    }

    pub fn definition(&mut self, definition: &LogicalDefinition<'_>) -> Parsed {
        let mut is_partial = self.unknown(&definition.unknown);
        let class = self.entity(Tag::Class, &definition.defined_class_id, "definedClassId")?;
        let genera = definition.genus_ids.iter().map(|id| self.entity(Tag::Class, id, "genusIds"));
        let mut operands = genera.collect::<Parsed<Vec<_>>>()?;
        for restriction in &definition.restrictions {
            match restriction {
                Some(it) if !self.unknown(&it.unknown) && !it.property_id.is_empty() && !it.filler_id.is_empty() => {
                    let property = self.entity(Tag::ObjectProperty, &it.property_id, "propertyId")?;
                    let filler = self.entity(Tag::Class, &it.filler_id, "fillerId")?;
                    operands.push(self.builder.make(Tag::ObjectSomeValuesFrom, &[property, filler])?);
                }
                _ => is_partial = true,
            }
        }
        // ROBOT writes `null`, or nothing, for a restriction that the format cannot hold, which may leave a lone genus.
        // The rest is still necessary for the class, but no longer sufficient.
        is_partial |= definition.restrictions.is_empty() && operands.len() < 2;
        if is_partial {
            let kind = "a logical definition lacks a part, and the rest was read as a superclass";
            self.builder.loss(kind, &*definition.defined_class_id);
        }
        let expression = match operands[..] {
            [] => return Ok(()),
            [only] => only,
            _ => self.builder.make(Tag::ObjectIntersectionOf, &operands)?,
        };
        let annotations = self.annotations(definition.meta.as_deref())?;
        self.builder.add(
            if is_partial { Tag::SubClassOf } else { Tag::EquivalentClasses },
            &[class, expression],
            &annotations,
        )
    }

    pub fn domain_and_range(&mut self, axioms: &DomainRange<'_>) -> Parsed {
        use Tag::*;
        self.unknown(&axioms.unknown);
        let (kind, sides) = match self.kind(&axioms.predicate_id, "predicateId")? {
            Some(DataProperty) => (DataProperty, [(DataPropertyDomain, Class), (DataPropertyRange, Datatype)]),
            Some(AnnotationProperty) => {
                (AnnotationProperty, [(AnnotationPropertyDomain, Iri), (AnnotationPropertyRange, Iri)])
            }
            _ => (ObjectProperty, [(ObjectPropertyDomain, Class), (ObjectPropertyRange, Class)]),
        };
        let annotations = self.annotations(axioms.meta.as_deref())?;
        let lists = [(&axioms.domain_class_ids, "domainClassIds"), (&axioms.range_class_ids, "rangeClassIds")];
        for ((tag, filler), (ids, key)) in sides.into_iter().zip(lists) {
            for id in ids {
                let arguments =
                    [self.entity(kind, &axioms.predicate_id, "predicateId")?, self.operand(filler, id, key)?];
                self.builder.add(tag, &arguments, &annotations)?;
            }
        }
        for edge in &axioms.all_values_from_edges {
            self.unknown(&edge.unknown);
            if &*edge.pred == "inverseOf" {
                self.builder.loss("an edge stands for no axiom, and was passed over", &*edge.sub);
                continue;
            }
            let pred = if edge.pred.is_empty() { &axioms.predicate_id } else { &edge.pred };
            let property = self.entity(ObjectProperty, pred, "pred")?;
            let own = self.annotations(edge.meta.as_deref())?;
            self.restrict(ObjectAllValuesFrom, property, edge, &[&own[..], &annotations].concat())?;
        }
        Ok(())
    }

    pub fn chain(&mut self, axiom: &PropertyChain<'_>) -> Parsed {
        self.unknown(&axiom.unknown);
        let property = self.entity(Tag::ObjectProperty, &axiom.predicate_id, "predicateId")?;
        let links =
            axiom.chain_predicate_ids.iter().map(|id| self.entity(Tag::ObjectProperty, id, "chainPredicateIds"));
        let links = links.collect::<Parsed<Vec<_>>>()?;
        let chain = self.builder.make(Tag::ObjectPropertyChain, &links)?;
        let annotations = self.annotations(axiom.meta.as_deref())?;
        self.builder.add(Tag::SubObjectPropertyOf, &[chain, property], &annotations)
    }

    /// The kind of entity that an id is known to be.
    fn kind(&mut self, id: &str, key: &str) -> Parsed<Option<Tag>> {
        if names::looks_anonymous(id) {
            return Ok(Some(Tag::NamedIndividual));
        }
        let term = self.term(id, key)?;
        Ok(self.kinds.get(&term).copied())
    }

    fn operand(&mut self, tag: Tag, id: &str, key: &str) -> Parsed<Node> {
        match tag {
            Tag::NamedIndividual if names::looks_anonymous(id) => Ok(self.builder.anonymous(id)),
            Tag::Iri => Ok(Node::leaf(tag, self.term(id, key)?)),
            _ => self.entity(tag, id, key),
        }
    }
}
