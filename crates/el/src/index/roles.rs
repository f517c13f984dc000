//! Object properties: their hierarchy and compositions, and which links anything depends on.

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::task::{Question, Theory};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::{BOTTOM_OBJECT_PROPERTY, TOP_OBJECT_PROPERTY};
use surnia_tables::{Lists, TermId};

use super::hierarchy::Hierarchy;
use super::{Index, OUTSIDE_EL, Polarity, Shape, term};
use crate::ids::{BOTTOM, Concept, Id, Role, Set, TOP};

const UNIVERSAL: Role = Role(0);
const EMPTY: Role = Role(1);

/// `first ∘ second ⊑ result`. Longer chains are cut up by auxiliary roles.
#[derive(Clone, Copy)]
struct Chain {
    first: Role,
    second: Role,
    result: Role,
}

impl Chain {
    fn is_transitivity(self) -> bool {
        self.first == self.result && self.second == self.result
    }
}

/// What a link gives with a link of the role `second` that follows it.
#[derive(Clone, Copy)]
pub(crate) struct Composition {
    pub second: Role,
    pub result: Role,
    /// Whether the resulting link may have to follow another in its turn.
    pub needs_forward_link: bool,
}

#[derive(Default)]
pub(crate) struct Roles {
    pub hierarchy: Hierarchy<Role>,
    pub to_hub: Role,
    /// If a chain has the top property in it, the role that links the hub to every element.
    pub from_hub: Option<Role>,
    /// The chains as they are stated, transitivity included, each with its superproperty.
    pub stated_chains: Vec<(Vec<Role>, Role)>,
    chains: Vec<Chain>,
    non_simple: Set<Role>,
    /// The first of the concepts that stand for the roles' domains and ranges.
    first_domain: Concept,
    pub(super) domains: Vec<(Role, Concept)>,
    pub(super) ranges: Vec<(Role, Concept, Node)>,
    with_told_domain: Set<Role>,
    with_told_range: Set<Role>,
    pub(super) has_loops: bool,
    /// Each negative `∃t.C` with its transitive role t, along whose links it is propagated.
    pub transitive_existentials: Vec<(Role, Concept)>,
    /// The roles whose links can give a conclusion other than `owl:Nothing`.
    pub relevant: Set<Role>,
    /// The other roles that have assertions. Those are in the index only by their domains and ranges.
    pub with_omitted_assertions: Set<Role>,
    /// For each role, the compositions that its links start.
    pub compositions: Lists<Composition>,
    /// For each role, whether its links can follow another in a chain.
    pub needs_forward_links: Vec<bool>,
    /// For each role, the ranges that a composed link may lack, with their axioms.
    pub unchecked_ranges: Lists<(Concept, Node)>,
}

impl Roles {
    pub fn is_universal(&self, role: Role) -> bool {
        self.hierarchy.is_below(UNIVERSAL, role)
    }

    pub fn is_simple(&self, role: Role) -> bool {
        !self.non_simple.contains(role)
    }

    pub fn has_chains(&self) -> bool {
        !self.chains.is_empty()
    }

    /// A concept below the domains of a role and of its superroles.
    pub fn domain(&self, role: Role) -> Concept {
        Concept(self.first_domain.0 + 2 * role.0)
    }

    /// A concept below the ranges of a role and of its superroles.
    pub fn range(&self, role: Role) -> Concept {
        Concept(self.domain(role).0 + 1)
    }

    pub fn domain_if_any(&self, role: Role) -> Option<Concept> {
        self.hierarchy.is_below_any(role, &self.with_told_domain).then(|| self.domain(role))
    }

    pub fn range_if_any(&self, role: Role) -> Option<Concept> {
        self.hierarchy.is_below_any(role, &self.with_told_range).then(|| self.range(role))
    }

    pub fn is_domain_or_range(&self, concept: Concept) -> bool {
        concept >= self.first_domain && concept.index() < self.first_domain.index() + 2 * self.hierarchy.len()
    }

    /// Finds the roles whose links are needed for those of `wanted`.
    fn find_relevant(&mut self, mut wanted: Set<Role>, chains: &[Chain]) {
        loop {
            let needed = chains.iter().filter(|chain| self.hierarchy.is_below_any(chain.result, &wanted));
            let parts: Set<Role> = needed.flat_map(|chain| [chain.first, chain.second]).collect();
            if (&parts - &wanted).is_empty() {
                break;
            }
            wanted |= parts;
        }
        self.relevant = self.hierarchy.all().filter(|&role| self.hierarchy.is_below_any(role, &wanted)).collect();
    }

    fn make_compositions(&mut self, chains: &[Chain]) {
        let hierarchy = &self.hierarchy;
        let chains: Vec<_> = chains.iter().copied().filter(|chain| self.relevant.contains(chain.result)).collect();
        let continued_by = |role| chains.iter().filter(move |chain| hierarchy.is_below(role, chain.second));
        self.needs_forward_links = hierarchy.all().map(|role| continued_by(role).next().is_some()).collect();
        // Where the result of a chain can start that chain again, it takes the two halves of a transitive link one
        // after the other, and does not need the whole. This is ELK's removal of redundant compositions.
        let composition = |chain: &Chain| {
            let needs_whole =
                |other: &Chain| !chain.is_transitivity() || !hierarchy.is_below(other.result, other.first);
            let needs_forward_link = continued_by(chain.result).any(needs_whole);
            (chain.first, Composition { second: chain.second, result: chain.result, needs_forward_link })
        };
        let all: Vec<_> = chains.iter().map(composition).collect();
        let started_by = |role| all.iter().filter(move |(first, _)| hierarchy.is_below(role, *first)).map(|it| it.1);
        self.compositions = hierarchy.all().map(started_by).collect();
    }

    fn add_chain(&mut self, parts: &[Role], result: Role) {
        self.stated_chains.push((parts.to_vec(), result));
        let mut first = parts[0];
        for &second in &parts[1..parts.len() - 1] {
            let prefix = self.hierarchy.add_auxiliary();
            self.chains.push(Chain { first, second, result: prefix });
            first = prefix;
        }
        self.chains.push(Chain { first, second: parts[parts.len() - 1], result });
    }
}

/// The object properties and the data properties of some nodes.
fn properties_in<'a>(nodes: impl ParallelIterator<Item = &'a Node>, factory: &Factory) -> [RoaringBitmap; 2] {
    let add = |[mut objects, mut data]: [RoaringBitmap; 2], node: &Node| {
        factory.for_each_leaf(*node, &mut |leaf| {
            if leaf.tag() == Tag::ObjectProperty {
                objects.insert(term(leaf).0);
            } else if leaf.tag() == Tag::DataProperty {
                data.insert(term(leaf).0);
            }
        });
        [objects, data]
    };
    nodes.fold(Default::default, add).reduce(Default::default, |[a, b], [c, d]| [a | c, b | d])
}

impl Index {
    pub(super) fn role(&self, property: Node) -> Role {
        self.roles.hierarchy.get(term(property))
    }

    pub(super) fn role_ignoring_inverse(&self, property: Node, factory: &Factory) -> Role {
        self.role(factory.arguments(property).first().copied().unwrap_or(property))
    }

    /// Numbers the properties of both kinds, and reads their hierarchies.
    pub(super) fn index_properties(&mut self, theory: &Theory, question: Question<'_>) {
        let asked: Vec<_> = question.expressions().collect();
        let [objects, data] = properties_in(theory.axioms.par_iter().chain(&asked), question.factory);
        let asserted: RoaringBitmap = theory.assertions.properties.keys().map(|property| property.0).collect();
        let names = (objects | &asserted).into_iter().map(TermId);
        for name in [TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY].into_iter().chain(names) {
            self.roles.hierarchy.add(name);
        }
        self.roles.to_hub = self.roles.hierarchy.add_auxiliary();
        let from_hub = self.roles.hierarchy.add_auxiliary();
        for &axiom in &theory.axioms {
            self.index_role_inclusion(axiom, question.factory);
        }

        let roles = &mut self.roles;
        roles.hierarchy.close(&self.settings);
        for chain in std::mem::take(&mut roles.chains) {
            if roles.is_universal(chain.result) {
                continue;
            }
            if roles.is_universal(chain.first) || roles.is_universal(chain.second) {
                roles.from_hub = Some(from_hub);
            }
            roles.chains.push(chain);
            roles.non_simple |= roles.hierarchy.above(chain.result);
        }
        roles.non_simple -= roles.hierarchy.above(UNIVERSAL);
        if roles.from_hub.is_some() {
            // A chain needs the links of the top property themselves, and these are the paths through the hub.
            roles.chains.push(Chain { first: roles.to_hub, second: from_hub, result: UNIVERSAL });
            self.hub();
        }

        let roles = &mut self.roles;
        roles.first_domain = Concept(self.concepts.len() as u32);
        for _ in 0..2 * roles.hierarchy.len() {
            self.concepts.fresh_atom();
        }
        for &(sub, sup) in &roles.hierarchy.inclusions {
            self.told.extend([(roles.domain(sub), roles.domain(sup)), (roles.range(sub), roles.range(sup))]);
        }
        self.told.extend([(TOP, roles.domain(UNIVERSAL)), (TOP, roles.range(UNIVERSAL))]);
        roles.domains.push((EMPTY, BOTTOM));
        self.index_data_properties(data | asserted, theory, question.factory);
    }

    fn index_role_inclusion(&mut self, axiom: Node, factory: &Factory) {
        use Tag::*;
        if !matches!(axiom.tag(), SubObjectPropertyOf | EquivalentObjectProperties | TransitiveObjectProperty) {
            return;
        }
        let mut parts = Vec::new();
        for &argument in factory.arguments(axiom) {
            if argument.tag() == ObjectPropertyChain {
                parts.extend(factory.arguments(argument));
            } else {
                parts.push(argument);
            }
        }
        if parts.iter().any(|part| part.tag() == ObjectInverseOf) {
            self.current = Some(axiom);
            return self.gap(OUTSIDE_EL);
        }
        let parts: Vec<Role> = parts.iter().map(|&part| self.role(part)).collect();
        match (axiom.tag(), &parts[..]) {
            (TransitiveObjectProperty, &[role]) => self.roles.add_chain(&[role, role], role),
            (SubObjectPropertyOf, &[sub, sup]) => self.roles.hierarchy.inclusions.push((sub, sup)),
            (SubObjectPropertyOf, [chain @ .., sup]) => self.roles.add_chain(chain, *sup),
            _ => self.roles.hierarchy.add_equivalence(&parts),
        }
    }

    /// Adds the concepts that the roles need, once those of the axioms are known.
    pub(super) fn finish_roles(&mut self) {
        self.finish_domains();
        self.finish_ranges();
        if self.roles.has_loops {
            self.finish_loops();
        }
        // The links of these roles are looked at, so each must be made.
        let mut wanted: Set<Role> = self.keys.iter().flat_map(|key| &key.roles).copied().collect();
        if self.has_nominals && self.wants_relations {
            wanted.extend((EMPTY.0 + 1..self.roles.to_hub.0).map(Role));
        }
        let chains = self.encode_transitivity(&wanted);
        wanted.extend(self.negative_existentials().map(|(_, role, _)| role));
        wanted.extend(self.roles.hierarchy.all().filter(|&role| !self.roles.unchecked_ranges[role].is_empty()));
        self.roles.find_relevant(wanted, &chains);
        self.roles.make_compositions(&chains);
    }

    /// Each with its role and its filler.
    fn negative_existentials(&self) -> impl Iterator<Item = (Concept, Role, Concept)> {
        self.concepts.iter().filter_map(|(concept, shape, polarity)| match shape {
            Shape::Existential(role, filler) if polarity.is_negative() => Some((concept, role, filler)),
            _ => None,
        })
    }

    /// A told link brings the domains of its role. A composed link starts where its chain does, so it has those that
    /// are also domains of the first role. Any other domain D of a role r becomes `∃r.⊤ ⊑ D`.
    fn finish_domains(&mut self) {
        for (role, class) in std::mem::take(&mut self.roles.domains) {
            self.told.push((self.roles.domain(role), class));
            self.roles.with_told_domain.insert(role);
            let is_below = |sub| self.roles.hierarchy.is_below(sub, role);
            let may_lack = self.roles.chains.iter().any(|chain| is_below(chain.result) && !is_below(chain.first));
            if may_lack && !self.roles.is_universal(role) {
                let any = self.existential(role, TOP, Polarity::NEGATIVE);
                self.told.push((any, class));
            }
        }
    }

    /// Likewise a composed link has the ranges of the last role. OWL 2 EL allows no other range: such a range is
    /// looked up at the end of each composed link, and is a gap where it is missing.
    fn finish_ranges(&mut self) {
        let roles = &mut self.roles;
        let ranges = std::mem::take(&mut roles.ranges);
        let mut unchecked = Vec::new();
        for &(role, class, axiom) in &ranges {
            self.told.push((roles.range(role), class));
            roles.with_told_range.insert(role);
            if class == TOP || roles.is_universal(role) {
                continue;
            }
            let is_below = |sub, sup| roles.hierarchy.is_below(sub, sup);
            let has_range = |last| ranges.iter().any(|&(other, range, _)| range == class && is_below(last, other));
            for chain in &roles.chains {
                if is_below(chain.result, role) && !has_range(chain.second) {
                    unchecked.push((chain.result.0, (class, axiom)));
                    self.looked_up.insert(class);
                }
            }
        }
        roles.unchecked_ranges = Lists::sets(roles.hierarchy.len(), &unchecked);
    }

    /// `el-self`. A loop is one of each superrole, and an individual that links to itself has one.
    fn finish_loops(&mut self) {
        let hierarchy = &self.roles.hierarchy;
        let loops: Vec<_> =
            hierarchy.all().map(|role| self.concepts.intern(Shape::HasSelf(role), Polarity::NONE)).collect();
        self.told.extend(hierarchy.inclusions.iter().map(|&(sub, sup)| (loops[sub], loops[sup])));
        self.told.extend(hierarchy.above(UNIVERSAL).iter().map(|role| (TOP, loops[role])));
        let mut nominals = Vec::new();
        for (concept, shape, polarity) in self.concepts.iter() {
            if matches!(shape, Shape::Nominal(_)) && polarity.is_positive() {
                nominals.push(concept);
            }
        }
        for role in hierarchy.all() {
            let has_self = loops[role];
            self.told.extend([(has_self, self.roles.domain(role)), (has_self, self.roles.range(role))]);
            if self.concepts.polarity(has_self).is_negative() && !self.roles.is_universal(role) {
                for &nominal in &nominals {
                    let link = self.existential(role, nominal, Polarity::NEGATIVE);
                    let both = self.conjunction(&[nominal, link], Polarity::NEGATIVE);
                    self.told.push((both, has_self));
                }
            }
        }
    }

    /// Encodes transitivity in concept inclusions where that is enough, and returns the chains whose links must be made.
    ///
    /// A transitive role t that no other chain needs, and that is not `wanted`, matters only to negative `∃r.C` with t
    /// below r. These hold at the start of a path of t to C, which `∃t.∃t.C ⊑ ∃t.C` and `∃t.C ⊑ ∃r.C` find step by step.
    fn encode_transitivity(&mut self, wanted: &Set<Role>) -> Vec<Chain> {
        let hierarchy = &self.roles.hierarchy;
        let proper = self.roles.chains.iter().filter(|chain| !chain.is_transitivity());
        let mut needed: Set<Role> = proper.flat_map(|chain| [chain.first, chain.second]).collect();
        needed |= wanted;
        let can_encode = |chain: &Chain| chain.is_transitivity() && !hierarchy.is_below_any(chain.result, &needed);
        let (encoded, kept): (Vec<_>, _) = self.roles.chains.iter().copied().partition(can_encode);
        let mut paths = Vec::new();
        for (existential, role, filler) in self.negative_existentials() {
            let below = encoded.iter().filter(|chain| hierarchy.is_below(chain.result, role));
            paths.extend(below.map(|chain| (chain.result, filler, existential)));
        }
        for (role, filler, existential) in paths {
            let path = self.concepts.intern(Shape::Existential(role, filler), Polarity::NEGATIVE);
            if path != existential {
                self.told.push((path, existential));
            }
            self.roles.transitive_existentials.push((role, path));
        }
        kept
    }
}
