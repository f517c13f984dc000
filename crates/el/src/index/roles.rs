//! Object properties: their hierarchy and chains, and which links anything depends on.

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_owl::task::Facts;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::{BOTTOM_OBJECT_PROPERTY, TOP_OBJECT_PROPERTY};
use surnia_tables::{Lists, TermId};

use super::expressions::OUTSIDE;
use super::hierarchy::Hierarchy;
use super::{Index, NEGATIVE, POSITIVE, READ, Shape, term};
use crate::{BOTTOM, Concept, Role, TOP};

const UNIVERSAL: Role = 0;
const EMPTY: Role = 1;

/// What a link gives with a link that follows it.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub second: Role,
    pub result: Role,
    /// Whether the result may have to follow a link in its turn.
    pub is_second: bool,
}

#[derive(Default)]
pub(crate) struct Roles {
    pub hierarchy: Hierarchy,
    pub to_hub: Role,
    /// If a chain has the top property in it, the role that links the hub to every element.
    pub from_hub: Option<Role>,
    /// Each chain of two with its superproperty. Longer ones are cut up by auxiliary roles.
    chains: Vec<[Role; 3]>,
    complex: RoaringBitmap,
    /// The first of the concepts that stand for the roles' domains and ranges.
    first_end: Concept,
    pub domains: Vec<(Role, Concept)>,
    pub ranges: Vec<(Role, Concept, Node)>,
    /// The roles that are told a domain, and those that are told a range.
    with_ends: [RoaringBitmap; 2],
    pub has_loops: bool,
    /// Each condition `∃t.C` with its transitive role, whose links pass it on.
    pub paths: Vec<(Role, Concept)>,
    /// The roles whose links can give a conclusion other than `owl:Nothing`.
    pub relevant: RoaringBitmap,
    /// For each role, what its links start.
    pub steps: Lists<Step>,
    /// For each role, whether its links can follow another in a chain.
    pub is_second: Vec<bool>,
    /// For each role, the ranges that a link made by a chain may lack, with their axioms.
    pub loose: Lists<(Concept, Node)>,
}

impl Roles {
    pub fn is_universal(&self, role: Role) -> bool {
        self.hierarchy.is_below(UNIVERSAL, role)
    }

    pub fn is_simple(&self, role: Role) -> bool {
        !self.complex.contains(role)
    }

    pub fn has_chains(&self) -> bool {
        !self.chains.is_empty()
    }

    /// A concept below the domains of a role and of its superroles.
    pub fn domain(&self, role: Role) -> Concept {
        self.first_end + 2 * role
    }

    /// Likewise for the ranges.
    pub fn range(&self, role: Role) -> Concept {
        self.domain(role) + 1
    }

    /// Those two, unless nothing follows from them.
    pub fn ends(&self, role: Role) -> [Option<Concept>; 2] {
        [0, 1].map(|end| self.hierarchy.reaches(role, &self.with_ends[end]).then(|| self.domain(role) + end as u32))
    }

    /// Whether a concept is one of those.
    pub fn is_end(&self, concept: Concept) -> bool {
        (self.first_end..self.domain(self.hierarchy.len())).contains(&concept)
    }

    /// Finds the roles whose links are needed for those of `wanted`.
    fn find_relevant(&mut self, mut wanted: RoaringBitmap, chains: &[[Role; 3]]) {
        loop {
            let needed = chains.iter().filter(|&&[_, _, result]| self.hierarchy.reaches(result, &wanted));
            let parts: RoaringBitmap = needed.flat_map(|&[first, second, _]| [first, second]).collect();
            if parts.is_subset(&wanted) {
                break;
            }
            wanted |= parts;
        }
        self.relevant = (0..self.hierarchy.len()).filter(|&role| self.hierarchy.reaches(role, &wanted)).collect();
    }

    fn make_steps(&mut self, chains: &[[Role; 3]]) {
        let hierarchy = &self.hierarchy;
        let chains: Vec<_> = chains.iter().copied().filter(|&[_, _, result]| self.relevant.contains(result)).collect();
        let uses = |role| chains.iter().filter(move |&&[_, second, _]| hierarchy.is_below(role, second));
        self.is_second = (0..hierarchy.len()).map(|role| uses(role).next().is_some()).collect();
        // Where the result of a chain can start that chain again, it takes the two halves of a transitive link one
        // after the other, and does not need the whole.
        let step = |&[first, second, result]: &[Role; 3]| {
            let is_transitivity = first == result && second == result;
            let is_second = uses(result).any(|&[start, _, end]| !is_transitivity || !hierarchy.is_below(end, start));
            (first, Step { second, result, is_second })
        };
        let steps: Vec<_> = chains.iter().map(step).collect();
        let started = |role| steps.iter().filter(move |(first, _)| hierarchy.is_below(role, *first)).map(|it| it.1);
        self.steps = (0..hierarchy.len()).map(started).collect();
    }
}

/// The object properties and the data properties of some nodes.
fn properties_in<'a>(nodes: impl ParallelIterator<Item = &'a Node>, factory: &Factory) -> [RoaringBitmap; 2] {
    let add = |mut found: [RoaringBitmap; 2], node: &Node| {
        factory.for_each_leaf(*node, &mut |leaf| match leaf.tag() {
            Tag::ObjectProperty => _ = found[0].insert(term(leaf).0),
            Tag::DataProperty => _ = found[1].insert(term(leaf).0),
            _ => {}
        });
        found
    };
    nodes.fold(Default::default, add).reduce(Default::default, |[a, b], [c, d]| [a | c, b | d])
}

impl Index<'_> {
    pub(super) fn role(&self, property: Node) -> Role {
        self.roles.hierarchy.number(term(property))
    }

    /// Numbers the properties of both kinds, and reads their hierarchies.
    pub(super) fn properties(&mut self) {
        let task = self.task;
        let asked = task.classes.iter().copied().chain(task.questions.iter().flat_map(|&(sub, sup)| [sub, sup]));
        let asked: Vec<_> = asked.filter(|node| !node.tag().is_leaf()).collect();
        let [objects, data] = properties_in(task.axioms.par_iter().chain(&asked), task.factory);
        let asserted: RoaringBitmap = task.assertions.properties.keys().map(|property| property.0).collect();
        let names = (objects | &asserted).into_iter().map(TermId);
        for name in [TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY].into_iter().chain(names) {
            self.roles.hierarchy.add(name);
        }
        self.roles.to_hub = self.roles.hierarchy.auxiliary();

        let from_hub = self.roles.hierarchy.auxiliary();

        task.axioms.iter().for_each(|&axiom| self.role_axiom(axiom));
        self.roles.hierarchy.close();
        for chain in std::mem::take(&mut self.roles.chains) {
            match chain.map(|role| self.roles.is_universal(role)) {
                [_, _, true] => continue,
                [false, false, _] => {}
                _ => self.roles.from_hub = Some(from_hub),
            }
            self.roles.chains.push(chain);
            self.roles.complex |= self.roles.hierarchy.above(chain[2]);
        }
        if self.roles.from_hub.is_some() {
            // A chain needs the links of the top property themselves, and these are the paths through the hub.
            self.roles.chains.push([self.roles.to_hub, from_hub, UNIVERSAL]);
            self.hub();
        }
        self.roles.complex -= self.roles.hierarchy.above(UNIVERSAL);

        self.roles.first_end = self.shapes.len() as Concept;
        for _ in 0..2 * self.roles.hierarchy.len() {
            self.fresh(Shape::Atom, 0);
        }
        let roles = &self.roles;
        for &(sub, sup) in &roles.hierarchy.inclusions {
            self.told.extend([(roles.domain(sub), roles.domain(sup)), (roles.range(sub), roles.range(sup))]);
        }
        self.told.extend([(TOP, roles.domain(UNIVERSAL)), (TOP, roles.range(UNIVERSAL))]);
        self.roles.domains.push((EMPTY, BOTTOM));
        self.attributes(data | asserted);
    }

    fn role_axiom(&mut self, axiom: Node) {
        use Tag::*;
        let (factory, mut parts) = (self.task.factory, Vec::new());
        if !matches!(axiom.tag(), SubObjectPropertyOf | EquivalentObjectProperties | TransitiveObjectProperty) {
            return;
        }
        let (tag, arguments) = factory.open(axiom);
        for argument in arguments {
            let is_chain = argument.tag() == ObjectPropertyChain;
            parts.extend(if is_chain { factory.arguments(*argument) } else { std::slice::from_ref(argument) });
        }
        if parts.iter().any(|part: &Node| part.tag() == ObjectInverseOf) {
            self.current = Some(axiom);
            return self.gap(OUTSIDE);
        }
        let roles: Vec<Role> = parts.iter().map(|&part| self.role(part)).collect();
        let Roles { hierarchy, chains, .. } = &mut self.roles;
        match (tag, &roles[..]) {
            (TransitiveObjectProperty, &[role]) => chains.push([role; 3]),
            (SubObjectPropertyOf, &[sub, sup]) => hierarchy.inclusions.push((sub, sup)),
            (SubObjectPropertyOf, &[first, ref middle @ .., last, sup]) => {
                let start = middle.iter().fold(first, |start, &next| {
                    let longer = hierarchy.auxiliary();
                    chains.push([start, next, longer]);
                    longer
                });
                chains.push([start, last, sup]);
            }
            _ => hierarchy.inclusions.extend(roles.iter().flat_map(|&other| [(roles[0], other), (other, roles[0])])),
        }
    }

    /// Adds the concepts that the roles need, once those of the axioms are known.
    pub(super) fn finish_roles(&mut self) {
        self.finish_ends();
        if self.roles.has_loops {
            self.finish_loops();
        }
        // The links of these roles are looked at, so each must be made.
        let mut read: RoaringBitmap = self.keys.iter().flat_map(|key| &key.roles).collect();
        if self.has_nominals && self.task.facts == Facts::All {
            read.insert_range(EMPTY + 1..self.roles.to_hub);
        }
        let chains = self.fold_transitivity(&read);
        let conditions = self.concepts().filter_map(|(_, shape, flags)| match shape {
            Shape::Some(role, _) if flags & NEGATIVE != 0 => Some(role),
            _ => None,
        });
        read.extend(conditions);
        read.extend(self.roles.loose.iter().filter(|(_, ranges)| !ranges.is_empty()).map(|(role, _)| role));
        self.roles.find_relevant(read, &chains);
        self.roles.make_steps(&chains);
    }

    /// A told link brings the domains and ranges of its role. One that a chain makes starts and ends where the
    /// chain does, so it has those that are also the domains of the first role and the ranges of the last.
    ///
    /// Another domain becomes a condition. OWL 2 EL allows no other range: such a range is looked for at the end of
    /// each link that the chain makes, and is a gap where it is missing.
    fn finish_ends(&mut self) {
        for (role, class) in std::mem::take(&mut self.roles.domains) {
            self.told.push((self.roles.domain(role), class));
            self.roles.with_ends[0].insert(role);
            let is_below = |sub| self.roles.hierarchy.is_below(sub, role);
            let is_loose = self.roles.chains.iter().any(|&[first, _, result]| is_below(result) && !is_below(first));
            if is_loose && !self.roles.is_universal(role) {
                let any = self.some(role, TOP, NEGATIVE);
                self.told.push((any, class));
            }
        }
        let (mut loose, ranges) = (Vec::new(), std::mem::take(&mut self.roles.ranges));
        for &(role, class, axiom) in &ranges {
            self.told.push((self.roles.range(role), class));
            self.roles.with_ends[1].insert(role);
            let is_below = |sub, sup| self.roles.hierarchy.is_below(sub, sup);
            let has_range = |last| ranges.iter().any(|&(other, range, _)| range == class && is_below(last, other));
            let chains = self.roles.chains.iter().filter(|&&[_, last, end]| is_below(end, role) && !has_range(last));
            if class != TOP && !self.roles.is_universal(role) {
                loose.extend(chains.map(|&[_, _, result]| (result, (class, axiom))));
            }
        }
        loose.iter().for_each(|&(_, (class, _))| self.flags[class as usize] |= READ);
        self.roles.loose = Lists::sets(self.roles.hierarchy.len() as usize, &loose);
    }

    /// `el-self`. A loop is one of each superrole, and an individual that links to itself has one.
    fn finish_loops(&mut self) {
        let roles = 0..self.roles.hierarchy.len();
        let loops: Vec<_> = roles.map(|role| self.intern(Shape::Loop(role), 0)).collect();
        let inclusions = self.roles.hierarchy.inclusions.iter();
        self.told.extend(inclusions.map(|&(sub, sup)| (loops[sub as usize], loops[sup as usize])));
        self.told.extend(self.roles.hierarchy.above(UNIVERSAL).iter().map(|role| (TOP, loops[role as usize])));
        let is_concluded = |shape, flags: u8| matches!(shape, Shape::Nominal(_)) && flags & POSITIVE != 0;
        let nominals: Vec<_> = self.concepts().filter(|&(_, shape, flags)| is_concluded(shape, flags)).collect();
        for (own, role) in loops.into_iter().zip(0..) {
            self.told.extend([(own, self.roles.domain(role)), (own, self.roles.range(role))]);
            if self.flags[own as usize] & NEGATIVE != 0 && !self.roles.is_universal(role) {
                for &(nominal, _, _) in &nominals {
                    let link = self.some(role, nominal, NEGATIVE);
                    let both = self.and(&[nominal, link], NEGATIVE);
                    self.told.push((both, own));
                }
            }
        }
    }

    /// Returns the chains whose links must be made.
    ///
    /// A transitive role t that no other chain and no reader needs matters only to conditions `∃r.C` with t below r.
    /// These hold at the start of a path of t to C, which `∃t.∃t.C ⊑ ∃t.C` and `∃t.C ⊑ ∃r.C` find step by step.
    fn fold_transitivity(&mut self, read: &RoaringBitmap) -> Vec<[Role; 3]> {
        let is_transitivity = |&[first, second, result]: &[Role; 3]| first == result && second == result;
        let proper = self.roles.chains.iter().filter(|chain| !is_transitivity(chain));
        let needed = proper.flat_map(|&[first, second, _]| [first, second]).collect::<RoaringBitmap>() | read;
        let is_folded = |chain: &[Role; 3]| is_transitivity(chain) && !self.roles.hierarchy.reaches(chain[0], &needed);
        let (folded, kept): (Vec<_>, _) = self.roles.chains.iter().copied().partition(is_folded);
        let mut paths = Vec::new();
        for (concept, shape, flags) in self.concepts() {
            if let (Shape::Some(role, filler), true) = (shape, flags & NEGATIVE != 0) {
                let below = folded.iter().filter(|chain| self.roles.hierarchy.is_below(chain[0], role));
                paths.extend(below.map(|chain| (chain[0], filler, concept)));
            }
        }
        for (role, filler, condition) in paths {
            let path = self.intern(Shape::Some(role, filler), NEGATIVE);
            self.told.extend((path != condition).then_some((path, condition)));
            self.roles.paths.push((role, path));
        }
        kept
    }
}
