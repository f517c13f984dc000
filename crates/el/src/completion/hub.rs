//! The links from the hub to every element, which chains through the top property need.
//!
//! Most are left out, since each would need a trial. A link matters only if it gives its source something or can be
//! continued, and so do the links that chains make of it, which have the same target.

use crate::ids::{Context, Role, Set, TOP};
use crate::index::Shape;
use crate::program::Program;
use crate::saturation::Saturation;

pub(super) struct Hub {
    pub context: Context,
    /// The role from the hub.
    pub role: Role,
    /// The roles of the links that end with one of that role.
    endings: Set<Role>,
}

impl Hub {
    /// There is none unless something depends on its links.
    pub fn new(program: &Program) -> Option<Self> {
        let roles = &program.index.roles;
        let role = roles.from_hub.filter(|&role| roles.relevant.contains(role))?;
        let mut endings = Set::from_iter([role]);
        let mut todo = vec![role];
        while let Some(ending) = todo.pop() {
            for composition in roles.compositions.iter().flat_map(|(_, compositions)| compositions) {
                if roles.hierarchy.is_below(ending, composition.second) && endings.insert(composition.result) {
                    todo.push(composition.result);
                }
            }
        }
        Some(Self { context: program.context(program.index.hub?), role, endings })
    }

    /// Whether a non-empty context needs a link, and has none.
    pub fn must_link(&self, saturation: &Saturation, context: Context) -> bool {
        let program = &saturation.program;
        let roles = &program.index.roles;
        // The hub links to itself, as to every nominal, so what holds of everything is seen there.
        let everywhere = saturation.state(program.context(TOP)).subsumers.clone();
        let state = saturation.state(context);
        let is_nominal = |concept| matches!(program.index.concepts.shape(concept), Shape::Nominal(_));
        let matters = |ending: Role| {
            let propagates =
                |concept| program.existentials(concept).iter().any(|&(role, _)| roles.hierarchy.is_below(ending, role));
            let mut own = state.subsumers.iter().filter(|&it| !program.is_marker(it) && !everywhere.contains(it));
            let follows = |second| state.forward_links.iter().any(|(role, _)| roles.hierarchy.is_below(*role, second));
            !roles.unchecked_ranges[ending].is_empty()
                || own.any(propagates)
                || roles.compositions[ending].iter().any(|composition| follows(composition.second))
        };
        state.backward_links.iter().all(|links| links.role != self.role)
            && (state.subsumers.iter().any(is_nominal) || self.endings.iter().any(matters))
    }
}
