//! The public items and the doc examples in a source file, as rustfmt lays it out.

/// The path of each public item, method, field and variant. The lint `unreachable_pub` sees to it
/// that whatever is `pub` is exported. What is `#[doc(hidden)]` serves the other crates, and is no promise.
pub(super) fn items(text: &str) -> impl Iterator<Item = String> {
    // The type whose body this is, and whether its members are public without saying so.
    let mut owner: Option<(&str, bool)> = None;
    let mut previous = "";
    text.lines().filter_map(move |line| {
        if std::mem::replace(&mut previous, line).trim() == "#[doc(hidden)]" {
            owner.take_if(|_| !line.starts_with(' '));
            return None;
        }
        let words: Vec<&str> = line
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .collect();
        let is_public = line.trim_start().starts_with("pub ");
        let name = *words.iter().find(|word| {
            !["pub", "const", "fn", "struct", "enum", "trait", "type"].contains(word)
        })?;
        match line.len() - line.trim_start().len() {
            0 if words[0] == "impl" => {
                let head = line.trim_end_matches([' ', '{']);
                let head = head
                    .strip_suffix('>')
                    .and_then(|head| Some(head.rsplit_once('<')?.0))
                    .unwrap_or(head);
                owner = Some((head.rsplit(' ').next()?, false));
                None
            }
            0 if is_public && !["use", "mod"].contains(&name) => {
                owner = (words[1] != "fn").then_some((name, ["enum", "trait"].contains(&words[1])));
                Some(name.to_owned())
            }
            0 => owner.take().and(None),
            4 => {
                let (owner, is_open) = owner?;
                let is_member = is_public || is_open && line[4..].starts_with(char::is_alphabetic);
                is_member.then(|| format!("{owner}::{name}"))
            }
            _ => None,
        }
    })
}

/// Each Rust example in the comments or the Markdown, as an item that compiles if it does.
pub(super) fn examples(text: &str) -> impl Iterator<Item = String> {
    let blocks = text.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| {
        let (language, code) = block.split_once('\n')?;
        let is_rust =
            language.starts_with("rust") || ["", "no_run", "should_panic"].contains(&language);
        let lines = code.lines().map(|line| {
            let line = line
                .trim_start()
                .trim_start_matches("///")
                .trim_start_matches("//!")
                .trim_start();
            line.strip_prefix("# ").unwrap_or(line)
        });
        is_rust.then(|| {
            format!(
                "const _: () = {{ let _ = || {{\n{}\n}}; }};\n",
                Vec::from_iter(lines).join("\n")
            )
        })
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_is_public_is_listed() {
        let text = "pub enum Shape {\n    /// Two.\n    Interval,\n}\npub(crate) enum Own {\n    Hidden,\n}\n\
                    impl<'a> State<'a> {\n    pub const fn u() {}\n    pub(crate) fn v() {}\n    #[doc(hidden)]\n    pub fn w() {}\n}\npub use a::b;";
        assert_eq!(
            Vec::from_iter(super::items(text)),
            ["Shape", "Shape::Interval", "State::u"]
        );
    }
}
