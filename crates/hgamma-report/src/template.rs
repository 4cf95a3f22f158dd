//! Fills the HTML and XML templates.

use minijinja::{Environment, Value};

use crate::escape;

/// Every value is escaped unless the template marks it `safe`.
pub(crate) fn render(source: &str, context: Value) -> String {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_formatter(|output, _, value| {
        let text = value.to_string();
        let text = if value.is_safe() {
            text
        } else {
            escape::markup(&text)
        };
        Ok(output.write_str(&text)?)
    });
    environment
        .render_str(source, context)
        .expect("the template is valid")
}
