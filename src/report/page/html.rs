//! The page's markup. Whatever text is handed in is escaped here, so a name stays a name.

use plotters::style::RGBColor;

use crate::report::plot::chart::Svg;
use crate::report::wording::escaped;

/// The browser itself then refuses any script and any request.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

const STYLE: &str = include_str!("style.css");

/// What only a whole document styles.
const BODY_STYLE: &str =
    "body { margin: 0; background: #f4f6f9; } @media print { body { background: #fff; } }";

fn escape(plain: &str) -> String {
    (escaped(plain).replace('&', "&amp;"))
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn element(tag: &str, class: &str, plain: &str) -> String {
    let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
    format!("<{tag}{class}>{}</{tag}>", escape(plain))
}

/// What a piece of text means for the design, which sets its colour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Tone {
    Plain,
    Good,
    Doubt,
    Bad,
    /// The row that stands for the answer.
    Marked,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Good => "good",
            Self::Doubt => "doubt",
            Self::Bad => "bad",
            Self::Marked => "marked",
        }
    }
}

/// How a legend shows a series.
#[derive(Debug, Clone, Copy)]
pub(super) enum Symbol {
    Dot,
    Ring,
    Line,
    Dashes,
    Block,
}

/// One entry of a legend.
#[derive(Debug)]
pub(super) struct Key {
    symbol: Symbol,
    colour: RGBColor,
    label: String,
}

impl Key {
    pub(super) fn new(symbol: Symbol, colour: RGBColor, label: impl Into<String>) -> Self {
        Self { symbol, colour, label: label.into() }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Column<'a> {
    Words(&'a str),
    Figures(&'a str),
}

#[derive(Debug)]
pub(super) struct Page {
    markup: String,
    in_section: bool,
}

impl Page {
    pub(super) fn new() -> Self {
        Self { markup: String::new(), in_section: false }
    }

    fn push(&mut self, markup: &str) {
        self.markup += markup;
        self.markup.push('\n');
    }

    fn open(&mut self, id: &'static str) {
        if std::mem::replace(&mut self.in_section, true) {
            self.push("</section>");
        }
        self.push(&format!("<section id=\"{id}\">"));
    }

    /// The first section. Without a title, the sentence is the page's heading.
    pub(super) fn headline(
        &mut self,
        title: Option<&str>,
        source: &str,
        badges: &[(Tone, &str)],
        sentence: &str,
    ) {
        self.open("answer");
        title.iter().for_each(|title| self.push(&element("h1", "title", title)));
        let badge =
            |(tone, text): &(Tone, &str)| element("span", &format!("badge {}", tone.class()), text);
        let badges: String = badges.iter().map(badge).collect();
        self.push(&format!("<p class=\"source\">{}{badges}</p>", element("span", "", source)));
        self.push(&match title {
            Some(_) => element("p", "verdict", sentence),
            None => element("h1", "", sentence),
        });
    }

    /// What `write` adds opens on a click.
    pub(super) fn fold(&mut self, summary: &str, write: impl FnOnce(&mut Self)) {
        self.push(&format!("<details>{}", element("summary", "", summary)));
        write(self);
        self.push("</details>");
    }

    /// Statements, each beside its label.
    pub(super) fn facts(&mut self, facts: &[(&str, String)]) {
        self.push("<dl class=\"facts\">");
        for (label, fact) in facts {
            self.push(&(element("dt", "", label) + &element("dd", "", fact)));
        }
        self.push("</dl>");
    }

    pub(super) fn section(&mut self, id: &'static str, title: &str) {
        self.open(id);
        self.push(&element("h2", "", title));
    }

    pub(super) fn subheading(&mut self, title: &str) {
        self.push(&element("h3", "", title));
    }

    pub(super) fn paragraph(&mut self, plain: &str) {
        self.push(&element("p", "", plain));
    }

    /// Small print, on how to read what stands above.
    pub(super) fn caption(&mut self, plain: &str) {
        self.push(&element("p", "caption", plain));
    }

    /// Something that the reader must not miss.
    pub(super) fn caution(&mut self, plain: &str) {
        self.push(&element("p", "caution", plain));
    }

    pub(super) fn list(&mut self, class: &'static str, items: &[impl AsRef<str>]) {
        let items: String = items.iter().map(|item| element("li", "", item.as_ref())).collect();
        self.push(&format!("<ul class=\"{class}\">{items}</ul>"));
    }

    /// Key figures, each with its label and a line under it.
    pub(super) fn tiles(&mut self, tiles: &[(&str, String, String)]) {
        self.push("<dl class=\"tiles\">");
        for (label, figure, remark) in tiles {
            let (label, figure) = (element("dt", "", label), element("dd", "figure", figure));
            self.push(&format!("<div>{label}{figure}{}</div>", element("dd", "", remark)));
        }
        self.push("</dl>");
    }

    /// A chart, with what it shows for those who cannot see it.
    pub(super) fn chart(&mut self, chart: &Svg, description: &str, legend: &[Key]) {
        self.push("<figure>");
        if !legend.is_empty() {
            self.push("<ul class=\"legend\">");
            for Key { symbol, colour: RGBColor(red, green, blue), label } in legend {
                let label = escape(label);
                let class = format!("{symbol:?}").to_lowercase();
                let style = format!("color:rgb({red},{green},{blue})");
                self.push(&format!("<li><i class=\"{class}\" style=\"{style}\"></i>{label}</li>"));
            }
            self.push("</ul>");
        }
        let description = escape(description);
        self.push(&format!("<div class=\"scroll\" role=\"img\" aria-label=\"{description}\">"));
        self.push(chart.markup());
        self.push("</div></figure>");
    }

    /// Under a `fold`, the table opens on a click.
    pub(super) fn table(
        &mut self,
        fold: Option<&str>,
        columns: &[Column<'_>],
        rows: impl IntoIterator<Item = (Tone, Vec<String>)>,
    ) {
        let cell = |tag, column: &Column<'_>, plain: Option<&str>| match *column {
            Column::Words(heading) => element(tag, "", plain.unwrap_or(heading)),
            Column::Figures(heading) => element(tag, "number", plain.unwrap_or(heading)),
        };
        if let Some(fold) = fold {
            self.push(&format!("<details>{}", element("summary", "", fold)));
        }
        let headings: String = columns.iter().map(|column| cell("th", column, None)).collect();
        self.push(&format!(
            "<div class=\"scroll\"><table><thead><tr>{headings}</tr></thead><tbody>"
        ));
        for (tone, row) in rows {
            let cells = columns.iter().zip(&row);
            let cells: String =
                cells.map(|(column, text)| cell("td", column, Some(text))).collect();
            self.push(&format!("<tr class=\"{}\">{cells}</tr>", tone.class()));
        }
        self.push("</tbody></table></div>");
        if fold.is_some() {
            self.push("</details>");
        }
    }

    pub(super) fn document(self, title: &str, footer: &str) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             {}\n<style>\n{BODY_STYLE}\n{STYLE}</style>\n</head>\n<body>\n\
             <main class=\"sitediv\">\n{}</section>\n{}\n</main>\n</body>\n</html>\n",
            element("title", "", title),
            self.markup,
            element("footer", "", footer),
        )
    }

    pub(super) fn fragment(self) -> String {
        let markup = self.markup;
        format!("<div class=\"sitediv\">\n<style>\n{STYLE}</style>\n{markup}</section>\n</div>\n")
    }
}
