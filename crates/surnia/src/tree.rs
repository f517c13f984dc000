//! A hierarchy as an indented tree.

use std::io::{self, Write};

use surnia_owl::Node;
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_reasoner::{Classification, Hierarchy};

/// A deeper line has its depth as a number, so that the text does not grow with the square of the depth.
const MOST_INDENTED: usize = 40;

/// Writes the classes, and each kind of property that the ontology has.
pub(crate) fn write(all: &Classification, name: &dyn Fn(Node) -> String, out: &mut impl Write) -> io::Result<()> {
    write_one(&all.classes, name, out)?;
    for properties in all.properties.iter().filter(|hierarchy| hierarchy.entities.len() > 2) {
        writeln!(out)?;
        write_one(properties, name, out)?;
    }
    Ok(())
}

/// A node stands under each of its parents, and has its children only the first time.
fn write_one(hierarchy: &Hierarchy, name: &dyn Fn(Node) -> String, out: &mut impl Write) -> io::Result<()> {
    let names = |node: u32| {
        let mut names: Vec<_> = hierarchy.members(node).map(name).collect();
        names[usize::from(node <= BOTTOM)..].sort_unstable();
        names
    };
    let lines: Vec<String> = (0..hierarchy.taxonomy.members.len() as u32).map(|node| names(node).join(" = ")).collect();
    let mut open = vec![(TOP, 0)];
    let mut is_shown = vec![false; lines.len()];
    while let Some((node, depth)) = open.pop() {
        let is_repeat = std::mem::replace(&mut is_shown[node as usize], true) && !hierarchy.children(node).is_empty();
        write!(out, "{:1$}", "", 2 * depth.min(MOST_INDENTED))?;
        if depth > MOST_INDENTED {
            write!(out, "[{depth}] ")?;
        }
        writeln!(out, "{}{}", lines[node as usize], if is_repeat { " (see above)" } else { "" })?;
        let mut below = if is_repeat { Vec::new() } else { hierarchy.children(node).to_vec() };
        below.sort_by_cached_key(|&child| lines[child as usize].trim_start_matches('\'').to_lowercase());
        open.extend(below.into_iter().rev().map(|child| (child, depth + 1)));
    }
    match &names(BOTTOM)[..] {
        [bottom, empty @ ..] if !empty.is_empty() => writeln!(out, "{bottom}\n  {}", empty.join("\n  ")),
        _ => Ok(()),
    }
}
