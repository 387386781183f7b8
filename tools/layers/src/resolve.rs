//! Following each path, through imports, re-exports and globs, to the module that declares what it names.

use std::collections::BTreeSet;

use crate::parse::{ModulePath, Modules, SourcePath};

pub struct Dependency {
    pub from: ModulePath,
    pub to: ModulePath,
    /// The file, the line and the path that is written there.
    pub evidence: String,
}

pub fn dependencies(modules: &Modules) -> Vec<Dependency> {
    let mut dependencies = Vec::new();
    for (from, module) in modules {
        let imports = module.imports.iter().map(|import| (&import.path, true));
        for (SourcePath { segments, line }, is_import) in
            imports.chain(module.mentions.iter().map(|path| (path, false)))
        {
            let evidence = format!("{}:{line}: {}", module.file.display(), segments.join("::"));
            for to in used_modules(modules, from, segments, is_import) {
                dependencies.push(Dependency { from: from.clone(), to, evidence: evidence.clone() });
            }
        }
    }
    dependencies
}

/// The module that declares what the path names, and the modules that the path leads through. Leading through an
/// ancestor, as `super::` and `use super::*` do, is no use of that ancestor.
fn used_modules(modules: &Modules, from: &ModulePath, segments: &[String], is_import: bool) -> BTreeSet<ModulePath> {
    let mut resolver = Resolver { modules, in_progress: Vec::new() };
    let mut used = BTreeSet::new();
    for length in 1..=segments.len() {
        for target in resolver.resolve(from, segments.get(..length).unwrap_or_default()) {
            match target {
                Target::Module(module) if from.starts_with(&module) => {}
                // Only an import can end in a module. Elsewhere, the name is that of a function or a variable.
                Target::Module(_) if length == segments.len() && !is_import => {}
                Target::Module(module) | Target::ItemOf(module) => _ = used.insert(module),
                Target::External => {}
            }
        }
    }
    used.remove(from);
    used
}

/// What a path names. It can be several things, since a module and a function may have the same name.
enum Target {
    Module(ModulePath),
    ItemOf(ModulePath),
    /// Something that was imported by name from another crate.
    External,
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The look-ups that are under way, since imports can lead back to themselves.
    in_progress: Vec<(ModulePath, String)>,
}

impl Resolver<'_> {
    fn resolve(&mut self, from: &ModulePath, segments: &[String]) -> Vec<Target> {
        let Some((last, before)) = segments.split_last() else { return Vec::new() };
        if before.is_empty() {
            return self.look_up(from, last, from);
        }
        // A module takes precedence over a function of its name, and what follows a type belongs to that type.
        let mut targets = self.resolve(from, before);
        let Some(module) = first_module(&targets) else {
            targets.retain(|_| before.last().is_some_and(|name| name.starts_with(char::is_uppercase)));
            return targets;
        };
        let found = self.look_up(&module, last, from);
        // What cannot be found in a module was declared there by a macro, or came by a glob from another crate.
        if found.is_empty() { vec![Target::ItemOf(module)] } else { found }
    }

    /// What `name` means in `module`, to the code of `user`. Private imports are visible to descendants only.
    fn look_up(&mut self, module: &ModulePath, name: &str, user: &ModulePath) -> Vec<Target> {
        match name {
            "crate" => return vec![Target::Module(ModulePath::new())],
            "self" => return vec![Target::Module(module.clone())],
            "super" => {
                return module.split_last().map(|(_, parent)| Target::Module(parent.to_vec())).into_iter().collect();
            }
            _ => {}
        }
        let Some(content) = self.modules.get(module) else { return Vec::new() };
        let mut targets = Vec::new();
        let child = [module.as_slice(), &[name.to_owned()]].concat();
        if self.modules.contains_key(&child) {
            targets.push(Target::Module(child));
        }
        if content.items.contains(name) {
            targets.push(Target::ItemOf(module.clone()));
        }
        let key = (module.clone(), name.to_owned());
        if self.in_progress.contains(&key) {
            return targets;
        }
        let imports = || content.imports.iter().filter(|import| import.is_reexport || user.starts_with(module));
        self.in_progress.push(key);
        for import in imports().filter(|import| import.name.as_deref() == Some(name)) {
            let found = self.resolve(module, &import.path.segments);
            targets.extend(if found.is_empty() { vec![Target::External] } else { found });
        }
        if targets.is_empty() {
            for glob in imports().filter(|import| import.name.is_none()) {
                if let Some(source) = self.source_of_glob(module, &glob.path.segments) {
                    targets.extend(self.look_up(&source, name, module));
                }
            }
        }
        self.in_progress.pop();
        targets
    }

    /// The module whose names a glob imports. Its path is resolved without the help of other globs: otherwise each
    /// glob from another crate would be looked for in all the others, in every order.
    fn source_of_glob(&mut self, module: &ModulePath, segments: &[String]) -> Option<ModulePath> {
        let first = segments.first()?;
        let is_known = ["crate", "self", "super"].contains(&first.as_str())
            || self.modules.contains_key(&[module.as_slice(), std::slice::from_ref(first)].concat())
            || self.modules.get(module)?.imports.iter().any(|import| import.name.as_ref() == Some(first));
        if is_known { first_module(&self.resolve(module, segments)) } else { None }
    }
}

fn first_module(targets: &[Target]) -> Option<ModulePath> {
    targets.iter().find_map(|target| if let Target::Module(module) = target { Some(module.clone()) } else { None })
}
