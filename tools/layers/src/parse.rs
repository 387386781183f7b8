//! Reading a crate into its modules, each with the names that it declares, imports and mentions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ExprLit, Item, ItemMod, Lit, UseTree, Visibility};

/// The names from the crate's root down to a module. Empty for the root.
pub type ModulePath = Vec<String>;
pub type Modules = BTreeMap<ModulePath, Module>;

#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    /// The names of its items, other than modules.
    pub items: BTreeSet<String>,
    pub imports: Vec<Import>,
    /// Every path outside of `use` declarations.
    pub mentions: Vec<SourcePath>,
}

/// A path as it is written.
pub struct SourcePath {
    pub segments: Vec<String>,
    pub line: usize,
}

/// One leaf of a `use` declaration.
pub struct Import {
    pub path: SourcePath,
    /// The name that it brings into scope. `None` for a glob.
    pub name: Option<String>,
    pub is_reexport: bool,
}

pub fn read_crate(root: &Path) -> Result<Modules, String> {
    let mut modules = Modules::new();
    read_file(&mut modules, ModulePath::new(), root, &folder_of(root))?;
    Ok(modules)
}

fn folder_of(file: &Path) -> PathBuf {
    file.parent().map(Path::to_owned).unwrap_or_default()
}

/// `folder` is where the files of the module's children are.
fn read_file(modules: &mut Modules, path: ModulePath, file: &Path, folder: &Path) -> Result<(), String> {
    let source = std::fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let parsed = syn::parse_file(&source)
        .map_err(|error| format!("{}:{}: {error}", file.display(), error.span().start().line))?;
    let items: &[Item] = if is_test_only(&parsed.attrs) { &[] } else { &parsed.items };
    read_items(modules, path, items, file, folder)
}

fn read_items(
    modules: &mut Modules,
    path: ModulePath,
    items: &[Item],
    file: &Path,
    folder: &Path,
) -> Result<(), String> {
    let mut collector = Collector::default();
    collector.module.file = file.to_owned();
    for item in items {
        let (name, attributes) = name_and_attributes(item);
        match item {
            _ if is_test_only(attributes) => {}
            Item::Mod(child) => read_child(modules, &path, child, file, folder)?,
            _ => {
                collector.module.items.extend(name.map(name_of));
                collector.variables.clear();
                collector.visit_item(item);
            }
        }
    }
    modules.insert(path, collector.module);
    Ok(())
}

fn read_child(
    modules: &mut Modules,
    parent: &[String],
    child: &ItemMod,
    file: &Path,
    folder: &Path,
) -> Result<(), String> {
    let name = name_of(&child.ident);
    let (own_folder, flat_file) = (folder.join(&name), folder.join(format!("{name}.rs")));
    let path = [parent, &[name]].concat();
    match (&child.content, path_attribute(&child.attrs).map(|given| folder_of(file).join(given))) {
        (Some((_, items)), _) => read_items(modules, path, items, file, &own_folder),
        (None, Some(given)) => read_file(modules, path, &given, &folder_of(&given)),
        (None, None) if flat_file.is_file() => read_file(modules, path, &flat_file, &own_folder),
        (None, None) => read_file(modules, path, &own_folder.join("mod.rs"), &own_folder),
    }
}

fn name_of(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}

fn name_and_attributes(item: &Item) -> (Option<&Ident>, &[Attribute]) {
    match item {
        Item::Const(item) => (Some(&item.ident), &item.attrs),
        Item::Enum(item) => (Some(&item.ident), &item.attrs),
        Item::Fn(item) => (Some(&item.sig.ident), &item.attrs),
        Item::Impl(item) => (None, &item.attrs),
        Item::Macro(item) => (item.ident.as_ref(), &item.attrs),
        Item::Mod(item) => (None, &item.attrs),
        Item::Static(item) => (Some(&item.ident), &item.attrs),
        Item::Struct(item) => (Some(&item.ident), &item.attrs),
        Item::Trait(item) => (Some(&item.ident), &item.attrs),
        Item::Type(item) => (Some(&item.ident), &item.attrs),
        Item::Union(item) => (Some(&item.ident), &item.attrs),
        Item::Use(item) => (None, &item.attrs),
        _ => (None, &[]),
    }
}

fn is_test_only(attributes: &[Attribute]) -> bool {
    let mut conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    conditions.any(|condition| condition.parse_args::<Ident>().is_ok_and(|name| name == "test"))
}

fn path_attribute(attributes: &[Attribute]) -> Option<String> {
    let attribute = attributes.iter().find(|attribute| attribute.path().is_ident("path"))?;
    match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) => Some(path.value()),
        _ => None,
    }
}

/// Gathers the paths of one module. A `use` inside a function counts as if it stood at the top.
#[derive(Default)]
struct Collector {
    module: Module,
    /// The variables of the current item so far. One of these alone does not refer to an import of the same name.
    variables: BTreeSet<String>,
}

impl Collector {
    fn mention(&mut self, segments: &[&Ident]) {
        let Some(first) = segments.first() else { return };
        if segments.len() > 1 || !self.variables.contains(&name_of(first)) {
            let segments = segments.iter().copied().map(name_of).collect();
            self.module.mentions.push(SourcePath { segments, line: first.span().start().line });
        }
    }

    fn import(&mut self, prefix: &[String], tree: &UseTree, is_reexport: bool) {
        let with = |last: &Ident| if last == "self" { prefix.to_vec() } else { [prefix, &[name_of(last)]].concat() };
        let (segments, name, span) = match tree {
            UseTree::Path(step) => {
                return self.import(&[prefix, &[name_of(&step.ident)]].concat(), &step.tree, is_reexport);
            }
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.import(prefix, tree, is_reexport)),
            UseTree::Name(leaf) => (with(&leaf.ident), with(&leaf.ident).pop(), leaf.ident.span()),
            UseTree::Rename(leaf) => (with(&leaf.ident), Some(name_of(&leaf.rename)), leaf.ident.span()),
            UseTree::Glob(glob) => (prefix.to_vec(), None, glob.star_token.span),
        };
        self.module.imports.push(Import { path: SourcePath { segments, line: span.start().line }, name, is_reexport });
    }

    /// Finds what looks like a path in the arguments of a macro, whose grammar is unknown.
    fn scan(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut rest = tokens.as_slice();
        while let [token, tail @ ..] = rest {
            rest = tail;
            match token {
                TokenTree::Group(group) => self.scan(group.stream()),
                // A range is skipped as a whole, so that its second dot is not taken for the start of a method call.
                TokenTree::Punct(dot) if dot.as_char() == '.' => {
                    if let [TokenTree::Ident(_) | TokenTree::Punct(_), tail @ ..] = rest {
                        rest = tail;
                    }
                }
                TokenTree::Ident(first) => {
                    let mut segments = vec![first];
                    while let [TokenTree::Punct(one), TokenTree::Punct(two), TokenTree::Ident(next), tail @ ..] = rest
                        && (one.as_char(), one.spacing(), two.as_char()) == (':', Spacing::Joint, ':')
                    {
                        segments.push(next);
                        rest = tail;
                    }
                    // A lower-case word alone may be anything, such as an HTML attribute, unless it is called.
                    let is_call =
                        matches!(rest, [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Parenthesis);
                    if segments.len() > 1 || is_call || name_of(first).starts_with(char::is_uppercase) {
                        self.mention(&segments);
                    }
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }
}

impl Visit<'_> for Collector {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if item.leading_colon.is_none() {
            self.import(&[], &item.tree, !matches!(item.vis, Visibility::Inherited));
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            self.mention(&path.segments.iter().map(|segment| &segment.ident).collect::<Vec<_>>());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        self.variables.clear();
        if !is_test_only(&method.attrs) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    /// The value comes first: in `let list = list()`, the call still refers to the function.
    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|value| self.visit_local_init(value));
        self.visit_pat(&local.pat);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        let name = name_of(&pattern.ident);
        if name.starts_with(char::is_uppercase) {
            self.mention(&[&pattern.ident]);
        } else {
            self.variables.insert(name);
        }
        visit::visit_pat_ident(self, pattern);
    }

    /// `pub(in crate::ui)` and `#[path]` use nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_attribute(&mut self, _: &Attribute) {}
}
