//! Markup in which text cannot become markup.

use std::fmt::Display;

use crate::style::printable;

/// A piece of a page. Tags and the names of attributes are fixed in the source; all else is escaped.
#[derive(Clone, Debug, Default)]
pub(super) struct Html(String);

/// An element that is still to be given its content.
pub(super) struct Element {
    tag: &'static str,
    attributes: String,
}

pub(super) fn element(tag: &'static str) -> Element {
    Element { tag, attributes: String::new() }
}

pub(super) fn text(text: impl Display) -> Html {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            _ => escaped.push(character),
        }
    }
    Html(escaped)
}

impl Element {
    pub(super) fn with(mut self, name: &'static str, value: impl Display) -> Element {
        self.attributes += &format!(" {name}=\"{}\"", text(value).0);
        self
    }

    pub(super) fn class(self, class: &str) -> Element {
        self.with("class", class)
    }

    pub(super) fn of(self, content: impl IntoIterator<Item = Html>) -> Html {
        let (Element { tag, attributes }, Html(content)) = (self, content.into_iter().collect());
        Html(format!("<{tag}{attributes}>{content}</{tag}>"))
    }

    pub(super) fn text(self, content: impl Display) -> Html {
        self.of([text(content)])
    }
}

impl Html {
    /// The explorer's picture of `execution`, in which it has escaped all text.
    pub(super) fn picture(execution: &palisade_models::Execution) -> Html {
        Html(execution.svg())
    }

    /// A whole page, which can load nothing and run nothing.
    pub(super) fn page(self, title: impl Display) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{}</title>\n<style>\n{}</style></head>\n<body>{}</body></html>\n",
            text(title).0,
            include_str!("style.css"),
            self.0,
        )
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(pieces: I) -> Html {
        Html(pieces.into_iter().map(|piece| piece.0).collect())
    }
}
