//! Finding circles and upward arrows among the dependencies, and describing them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::parse::{ModulePath, Modules};
use crate::resolve::Dependency;

#[derive(Default)]
pub struct Rules {
    /// The top-level modules, lowest first. Empty if they have no fixed order.
    pub layers: Vec<String>,
    /// Whether a module's own items count as a sibling of its children.
    pub strict: bool,
    /// Whether only arrows from one folder to another count, so that single files may use each other.
    pub folders_only: bool,
}

/// For each module, the siblings that it or its descendants use, each with one place where they do.
type Arrows<'a> = BTreeMap<&'a [String], BTreeMap<&'a [String], &'a str>>;

pub fn faults(modules: &Modules, dependencies: &[Dependency], rules: &Rules) -> Vec<String> {
    let counts = |path: &[String]| {
        !rules.folders_only || modules.get(path).is_some_and(|module| module.file.ends_with("mod.rs"))
    };
    let mut by_parent: BTreeMap<&[String], Arrows<'_>> = BTreeMap::new();
    for Dependency { from, to, evidence } in dependencies {
        let depth = from.iter().zip(to).take_while(|(one, other)| one == other).count();
        let (user, used) = (truncated(from, depth + 1), truncated(to, depth + 1));
        if (rules.strict || (from.len() > depth && to.len() > depth)) && counts(user) && counts(used) {
            let arrows = by_parent.entry(truncated(from, depth)).or_default();
            arrows.entry(user).or_default().entry(used).or_insert(evidence);
        }
    }
    let mut faults = layer_faults(modules, dependencies, &rules.layers);
    faults.extend(by_parent.values().flat_map(circles));
    faults
}

fn truncated(path: &ModulePath, length: usize) -> &[String] {
    path.get(..length).unwrap_or(path)
}

fn layer_faults(modules: &Modules, dependencies: &[Dependency], layers: &[String]) -> Vec<String> {
    if layers.is_empty() {
        return Vec::new();
    }
    let height = |path: &ModulePath| layers.iter().position(|layer| Some(layer) == path.first());
    let unlisted = modules
        .iter()
        .filter(|(path, _)| path.len() == 1 && height(path).is_none())
        .map(|(path, module)| format!("{} is in none of the layers:\n  {}", name(path), module.file.display()));
    let upward = dependencies
        .iter()
        .filter(|Dependency { from, to, .. }| height(from).zip(height(to)).is_some_and(|(from, to)| from < to))
        .map(|Dependency { from, to, evidence }| {
            format!("Upward arrow: {} -> {}\n  {evidence}", name(truncated(from, 1)), name(truncated(to, 1)))
        });
    unlisted.chain(upward).collect::<BTreeSet<String>>().into_iter().collect()
}

/// Every module that is part of a circle appears in at least one of those described.
fn circles(arrows: &Arrows<'_>) -> Vec<String> {
    let (mut described, mut circles) = (BTreeSet::new(), Vec::new());
    for start in arrows.keys().copied() {
        if !described.contains(start)
            && let Some(circle) = shortest_circle(arrows, start)
        {
            described.extend(circle.iter().map(|(module, _)| *module));
            let names: Vec<String> = circle.iter().map(|(module, _)| name(module)).collect();
            let evidence: Vec<&str> = circle.iter().map(|(_, evidence)| *evidence).collect();
            circles.push(format!("Circle: {} -> {}\n  {}", name(start), names.join(" -> "), evidence.join("\n  ")));
        }
    }
    circles
}

/// The steps that lead from `start` back to it: each module, with the place where the one before uses it.
fn shortest_circle<'a>(arrows: &Arrows<'a>, start: &'a [String]) -> Option<Vec<(&'a [String], &'a str)>> {
    let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::from([(start, Vec::new())]));
    while let Some((module, steps)) = queue.pop_front() {
        for (&next, &evidence) in arrows.get(module).into_iter().flatten() {
            let steps = [steps.as_slice(), &[(next, evidence)]].concat();
            if next == start {
                return Some(steps);
            }
            if seen.insert(next) {
                queue.push_back((next, steps));
            }
        }
    }
    None
}

fn name(path: &[String]) -> String {
    if path.is_empty() { "crate".to_owned() } else { path.join("::") }
}
