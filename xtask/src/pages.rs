//! The generated parts of the pages under `docs/`.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

/// Writes a file whole or not at all.
pub(crate) fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let draft = path.with_extension("part");
    let written = std::fs::File::create(&draft).and_then(|mut file| file.write_all(contents));
    written.and_then(|()| std::fs::rename(&draft, path)).with_context(|| format!("cannot write {}", path.display()))
}

/// Puts `text` between `<!-- marker -->` and `<!-- /marker -->` in a page, whose path starts at the repository's top.
pub(crate) fn replace_section(page: &str, marker: &str, text: &str) -> Result<()> {
    let path = crate::root().join(page);
    let old = std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let (open, close) = (format!("<!-- {marker} -->"), format!("<!-- /{marker} -->"));
    let (before, after) = old
        .split_once(&open)
        .and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)))
        .with_context(|| format!("{page} has no {open} followed by {close}"))?;
    write(&path, format!("{before}{open}\n{}\n{close}{after}", text.trim()).as_bytes())
}

/// A Markdown table.
pub(crate) fn table(header: &[&str], rows: &[Vec<String>]) -> String {
    let line = |cells: String| format!("| {cells} |\n");
    let head = line(header.join(" | ")) + &line(vec!["---"; header.len()].join(" | "));
    rows.iter().fold(head, |table, row| table + &line(row.join(" | ")))
}

#[cfg(test)]
mod tests {
    use serde_json::Value;
    use tdmas::Scene;

    #[test]
    fn the_scene_page_names_every_key() {
        fn visit(schema: &Value, page: &str) {
            for (key, part) in schema["properties"].as_object().into_iter().flatten() {
                assert!(part["description"].is_string() && page.contains(&format!("`{key}`")), "{key}");
            }
            schema.as_object().into_iter().flatten().for_each(|(_, part)| visit(part, page));
            schema.as_array().into_iter().flatten().for_each(|part| visit(part, page));
        }
        visit(&Scene::schema(), &std::fs::read_to_string(crate::root().join("docs/scene.md")).unwrap());
    }
}
