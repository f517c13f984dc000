//! A hierarchy as an indented tree.

use std::io::{self, Write};

use surnia_owl::Node;
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_reasoner::Hierarchy;

/// A deeper line has its depth as a number, so that the text does not grow with the square of the depth.
const MOST_INDENTED: usize = 40;

/// Writes the classes, and each kind of property that the ontology has.
pub(crate) fn write(all: &[Hierarchy], name: &dyn Fn(Node) -> String, out: &mut impl Write) -> io::Result<()> {
    for (number, hierarchy) in all.iter().enumerate().filter(|(number, it)| *number == 0 || it.entities.len() > 2) {
        out.write_all(if number > 0 { b"\n" } else { b"" })?;
        write_one(hierarchy, name, out)?;
    }
    Ok(())
}

/// A node stands under each of its parents, and has its children only the first time.
fn write_one(hierarchy: &Hierarchy, name: &dyn Fn(Node) -> String, out: &mut impl Write) -> io::Result<()> {
    let children = hierarchy.taxonomy.children();
    let names = |node: u32| {
        let mut names: Vec<_> = hierarchy.members(node).map(name).collect();
        names[usize::from(node <= BOTTOM)..].sort_unstable();
        names
    };
    let lines: Vec<String> = (0..children.len() as u32).map(|node| names(node).join(" = ")).collect();
    let (mut open, mut is_shown) = (vec![(TOP, 0)], vec![false; lines.len()]);
    while let Some((node, depth)) = open.pop() {
        let is_repeat = std::mem::replace(&mut is_shown[node as usize], true) && !children[node].is_empty();
        write!(out, "{:1$}", "", 2 * depth.min(MOST_INDENTED))?;
        if depth > MOST_INDENTED {
            write!(out, "[{depth}] ")?;
        }
        writeln!(out, "{}{}", lines[node as usize], if is_repeat { " (see above)" } else { "" })?;
        let mut below = if is_repeat { Vec::new() } else { children[node].to_vec() };
        below.sort_by_cached_key(|&child| lines[child as usize].trim_start_matches('\'').to_lowercase());
        open.extend(below.into_iter().rev().map(|child| (child, depth + 1)));
    }
    match &names(BOTTOM)[..] {
        [bottom, empty @ ..] if !empty.is_empty() => writeln!(out, "{bottom}\n  {}", empty.join("\n  ")),
        _ => Ok(()),
    }
}
