//! Parses a crate into its modules: the names that each defines, and the paths that it mentions.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use syn::{
    Attribute, Expr, Item, UseTree, Visibility,
    buffer::{Cursor, TokenBuffer},
    visit::{self, Visit},
};

/// The segments of a path such as `crate::a::X`.
pub(super) type Segments = Vec<String>;

/// One module, without its test code. Other modules are given by their index in the crate's list.
#[derive(Default)]
pub(super) struct Module {
    pub(super) file: PathBuf,
    pub(super) parent: usize,
    pub(super) children: BTreeMap<String, usize>,
    pub(super) defined: BTreeSet<String>,
    /// The path behind each name that a `use` brings in.
    pub(super) aliases: BTreeMap<String, Segments>,
    pub(super) globs: Vec<Segments>,
    /// The paths in the module's code and in its private `use`s.
    pub(super) mentioned: Vec<Segments>,
}

/// The modules of the crate whose root file is `root`. The root module comes first.
pub(super) fn parse_crate(root: &Path) -> Vec<Module> {
    let modules = vec![Module { file: root.into(), ..Module::default() }];
    let mut parser = Parser { modules, current: 0, dir: root.parent().unwrap().into() };
    parser.parse_current_file();
    parser.modules
}

struct Parser {
    modules: Vec<Module>,
    current: usize,
    /// The folder of the current module's children.
    dir: PathBuf,
}

impl Parser {
    fn module(&mut self) -> &mut Module {
        &mut self.modules[self.current]
    }

    fn parse_current_file(&mut self) {
        let file = self.module().file.clone();
        let text = fs::read_to_string(&file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        self.visit_file(
            &syn::parse_file(&text).unwrap_or_else(|error| panic!("{file:?}: {error}")),
        );
    }

    fn add_use(&mut self, tree: &UseTree, mut path: Segments, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(tree, path.clone(), is_private);
                }
                return;
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        if is_private {
            self.module().mentioned.push(path.clone());
        }
        self.module().aliases.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }

    /// Notes a path in code. A lone name in lower case is a variable, unless it is called.
    fn mention(&mut self, path: Segments, is_called: bool) {
        if is_called || path.len() > 1 || path[0].starts_with(char::is_uppercase) {
            self.module().mentioned.push(path);
        }
    }

    /// Notes the paths among a macro's arguments, which `syn` leaves as tokens.
    fn scan_tokens(&mut self, mut cursor: Cursor) {
        fn after(cursor: Cursor, mark: char) -> Option<Cursor> {
            cursor.punct().filter(|(punct, _)| punct.as_char() == mark).map(|(_, rest)| rest)
        }
        while let Some((_, mut rest)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.scan_tokens(inside);
            } else if let Some((_, after_member)) = after(cursor, '.').and_then(Cursor::ident) {
                rest = after_member;
            } else if let Some((first, _)) = cursor.ident() {
                let mut path = vec![first.to_string()];
                while let Some(next) = after(rest, ':').and_then(|rest| after(rest, ':')?.ident()) {
                    path.push(next.0.to_string());
                    rest = next.1;
                }
                self.mention(path, rest.any_group().is_some());
            }
            cursor = rest;
        }
    }
}

fn is_test_only(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

fn segments(path: &syn::Path) -> Segments {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

impl Visit<'_> for Parser {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = match item {
            Item::Const(item) => (&item.attrs, Some(&item.ident)),
            Item::Enum(item) => (&item.attrs, Some(&item.ident)),
            Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
            Item::Impl(item) => (&item.attrs, None),
            Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
            Item::Mod(item) => (&item.attrs, None),
            Item::Static(item) => (&item.attrs, Some(&item.ident)),
            Item::Struct(item) => (&item.attrs, Some(&item.ident)),
            Item::Trait(item) => (&item.attrs, Some(&item.ident)),
            Item::Type(item) => (&item.attrs, Some(&item.ident)),
            Item::Use(item) => (&item.attrs, None),
            _ => return,
        };
        if is_test_only(attributes) {
            return;
        }
        if let Some(name) = name {
            self.module().defined.insert(name.to_string());
        }
        visit::visit_item(self, item);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        if !is_test_only(&function.attrs) {
            visit::visit_impl_item_fn(self, function);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let name = item.ident.to_string();
        let parent = self.current;
        let child = self.modules.len();
        self.dir.push(&name);
        self.module().children.insert(name, child);
        let file = match item.content {
            Some(_) => self.module().file.clone(),
            None if self.dir.join("mod.rs").exists() => self.dir.join("mod.rs"),
            None => self.dir.with_extension("rs"),
        };
        self.modules.push(Module { file, parent, ..Module::default() });
        self.current = child;
        match item.content {
            Some(_) => visit::visit_item_mod(self, item),
            None => self.parse_current_file(),
        }
        self.current = parent;
        self.dir.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&item.tree, Vec::new(), matches!(item.vis, Visibility::Inherited));
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        if let Expr::Path(function) = &*call.func {
            self.mention(segments(&function.path), true);
        }
        visit::visit_expr_call(self, call);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.mention(segments(&call.path), true);
        self.scan_tokens(TokenBuffer::new2(call.tokens.clone()).begin());
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention(segments(path), false);
        visit::visit_path(self, path);
    }
}
