//! Every link in the README and the manual, and every page that a comment names, leads somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// The files in `folder` and below it that have this extension.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn events(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES)
}

/// The target of each link and picture in a page.
fn links(markdown: &str) -> Vec<String> {
    let target = |event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
            Some(dest_url.into_string())
        }
        _ => None,
    };
    events(markdown).filter_map(target).collect()
}

/// Each `docs/….md` in the comments of Rust source, with its anchor if it has one.
fn pages_named(source: &str) -> Vec<String> {
    let is_in_link = |letter: char| letter.is_alphanumeric() || "/.#-_".contains(letter);
    source
        .lines()
        .filter_map(|line| Some(line.split_once("//")?.1))
        .flat_map(|comment| comment.split(|letter| !is_in_link(letter)))
        .filter_map(|word| Some(word[word.find("docs/")?..].trim_end_matches('.')))
        .filter(|link| link.contains(".md"))
        .map(str::to_owned)
        .collect()
}

/// The anchor of each heading, as GitHub makes it: lower case, hyphens for spaces, and no
/// punctuation.
fn anchors(markdown: &str) -> Vec<String> {
    let is_kept = |letter: &char| letter.is_alphanumeric() || "-_".contains(*letter);
    let mut anchors = Vec::new();
    let mut words = String::new();
    for event in events(markdown) {
        match event {
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::Text(text) | Event::Code(text) => words.push_str(&text),
            Event::End(TagEnd::Heading(_)) => {
                let hyphenated = words.to_lowercase().replace(' ', "-");
                anchors.push(hyphenated.chars().filter(is_kept).collect());
            }
            _ => {}
        }
    }
    anchors
}

/// Whether `link`, which stands in `file` and starts from `folder`, leads to a file and its heading.
fn leads_somewhere(link: &str, file: &Path, folder: &Path) -> bool {
    let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = match path {
        "" => file.to_owned(),
        _ => folder.join(path),
    };
    let has_anchor = |page: String| anchors(&page).iter().any(|own| own == anchor);
    target.is_file() && (anchor.is_empty() || fs::read_to_string(target).is_ok_and(has_anchor))
}

/// Each dead link in the project at `root`, after the name of its file.
fn dead_links(root: &Path) -> Vec<String> {
    let mut all = vec![root.join("README.md")];
    all.extend(files(&root.join("docs"), "md"));
    all.extend(files(&root.join("src"), "rs"));
    let mut dead = Vec::new();
    for file in all {
        let text = fs::read_to_string(&file).unwrap();
        let (links, folder) = if file.starts_with(root.join("src")) {
            (pages_named(&text), root)
        } else {
            (links(&text), file.parent().unwrap())
        };
        for link in links {
            if !link.contains("://") && !leads_somewhere(&link, &file, folder) {
                dead.push(format!("{}: {link}", file.file_name().unwrap().display()));
            }
        }
    }
    dead
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let dead = dead_links(Path::new(env!("CARGO_MANIFEST_DIR")));
    assert!(dead.is_empty(), "{dead:#?}");
}

#[test]
fn dead_links_of_each_kind_are_found() {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in [
        (
            "README.md",
            "[a](docs/a.md#the-g-code-read) ![b](docs/b.png) [c](https://example.org/c.md)",
        ),
        (
            "docs/a.md",
            "# The `G-code`, read\n\n```sh\n# Comment\n[d](d.md)\n```\n\n\
             | [e](#the-g-code-read) | [f](#comment) |\n|-|-|\n| [g](../README.md) | [h](README.md) |",
        ),
        (
            "src/deep/mod.rs",
            "//! See docs/a.md.\nfn i() {} // `docs/a.md#tables` and `docs/j.md`",
        ),
    ] {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    assert_eq!(
        dead_links(root.path()),
        [
            "README.md: docs/b.png",
            "a.md: #comment",
            "a.md: README.md",
            "mod.rs: docs/a.md#tables",
            "mod.rs: docs/j.md",
        ]
    );
}
