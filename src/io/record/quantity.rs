//! What a file says that its values are: their name, their unit, and which way they run.

use super::units::scale;
use crate::io::cell::heading::{is_among, words};
use crate::io::cell::number::Number;
use crate::io::cell::variable::{
    Variable, mentions_clear_sky, rises_with_clear_sky, speaks_of_blocking, unit,
};
use crate::io::{ReadError, quoted};

/// What the codes of a mask mean, by number.
pub(super) type Legend = Vec<(f64, String)>;

#[derive(Debug, Clone, Default)]
pub(super) struct Quantity {
    /// Empty where the columns are sites, and nothing names the variable.
    pub(super) name: String,
    pub(super) unit: String,
    pub(super) kind: Option<Variable>,
    /// Its longer names.
    pub(super) aliases: Vec<String>,
    /// The lines above the header, or a variable's comments.
    pub(super) prose: Vec<String>,
    /// Its `flag_values` and `flag_meanings`.
    pub(super) flags: Legend,
}

impl Quantity {
    pub(super) fn named(heading: &str) -> Self {
        let (name, unit) = (heading.to_owned(), unit(heading).to_owned());
        Self { name, unit, kind: Variable::of(heading), ..Self::default() }
    }

    /// Its name and unit, for a message.
    pub(super) fn shown(&self) -> String {
        let name = if self.name.is_empty() { "values".to_owned() } else { quoted(&self.name) };
        match scale(&self.unit) {
            Some(scale) => format!("{name} in {scale}"),
            None if self.name.contains(&self.unit) => name,
            None => format!("{name} in {}", quoted(&self.unit)),
        }
    }

    pub(super) fn is_cloud_amount(&self) -> bool {
        self.kind.is_some_and(Variable::is_cloud_amount)
    }

    /// Whether noise takes it below zero, as it does a beacon's attenuation.
    pub(super) fn is_signed(&self) -> bool {
        let words = words(&format!("{} {}", self.name, self.unit));
        words.iter().any(|word| is_among(word, "db|attenuation|fade"))
    }

    /// The codes of a mask that stand for no observation.
    pub(super) fn void_flags(&self) -> impl Iterator<Item = f64> {
        const VOID: &str = "missing|fill|fillvalue|nodata|noresult|unknown|undefined|undetermined|\
            unclassified|unprocessed|notprocessed|nonprocessed|invalid|bad|space|offdisk";
        let is_void = |meaning: &str| is_among(&words(meaning).concat(), VOID);
        self.flags.iter().filter(move |flag| is_void(&flag.1)).map(|flag| flag.0)
    }

    /// Refuses values that the file says run the other way. `missing` are codes that do not count.
    pub(super) fn check_direction(
        &self,
        high_is_clear: bool,
        missing: &[f64],
    ) -> Result<(), ReadError> {
        let (cause, hint) = match self.contradiction(high_is_clear, missing) {
            None => return Ok(()),
            Some(said) if high_is_clear => (
                format!("{said}, and `clear_from` blocks low values"),
                "give `blocked_from`, the value from which a site is blocked",
            ),
            Some(said) => (
                format!("{said}, and `blocked_from` blocks high values"),
                "give `clear_from`, the value from which a site is clear, or read the cloud cover",
            ),
        };
        Err(ReadError::new(cause).with_hint(hint))
    }

    /// What the file says against that direction. A legend is the plainest, and a title the least.
    fn contradiction(&self, high_is_clear: bool, missing: &[f64]) -> Option<String> {
        let names = || [&self.name].into_iter().chain(&self.aliases);
        // A title may explain other columns than a variable that is known by its name.
        let prose = self.prose.iter().filter(|_| self.kind.is_none());
        let written = names().chain(prose.clone()).flat_map(|text| legend(text)).collect();
        for (source, legend) in [("flag_meanings", &self.flags), ("legend", &written)] {
            let counted = legend.iter().filter(|code| !missing.contains(&code.0));
            let (clear, others): (Vec<_>, Vec<_>) =
                counted.partition(|code| rises_with_clear_sky(&code.1));
            let cloudy = others.into_iter().filter(|code| speaks_of_blocking(&code.1));
            let rank = |code: &&(f64, String)| if high_is_clear { -code.0 } else { code.0 };
            let clearest = clear.into_iter().max_by(|a, b| rank(a).total_cmp(&rank(b)));
            let cloudiest = cloudy.min_by(|a, b| rank(a).total_cmp(&rank(b)));
            if let Some((clear, cloudy)) = clearest.zip(cloudiest) {
                let [a, b] =
                    [cloudy, clear].map(|code| format!("{} is {}", code.0, quoted(&code.1)));
                return (rank(&clear) > rank(&cloudy))
                    .then(|| format!("by the {source}, {a} and {b}"));
            }
        }
        if self.is_cloud_amount() || self.kind == Some(Variable::Fade) {
            return high_is_clear.then(|| format!("{} blocks a link", quoted(&self.name)));
        } else if high_is_clear {
            return None;
        }
        let sunny = names().find(|name| rises_with_clear_sky(name));
        let sunny = sunny.or((self.kind == Some(Variable::Clear)).then_some(&self.name));
        let is_titled = prose.clone().any(|line| mentions_clear_sky(line))
            && !prose.chain(names()).any(|text| speaks_of_blocking(text));
        (sunny.map(|name| format!("{} is high under a clear sky", quoted(name))))
            .or(is_titled.then(|| "the title speaks of clear sky".to_owned()))
    }
}

/// The codes that a text explains, as `0 = cloudy, 1 = clear` or `clear: 1; cloudy: 0` does.
fn legend(text: &str) -> Legend {
    let number = |word: &str| Number::parse(word.trim()).ok().map(|number| number.to_f64());
    let is_break = |symbol| matches!(symbol, ',' | ';' | '(' | ')' | '[' | ']');
    let mut legend = Legend::new();
    for part in text.split(is_break) {
        let sides: Vec<_> = part.split(['=', ':']).map(str::trim).collect();
        match sides[..] {
            [.., meaning, code] if number(code).is_some() => {
                legend.extend(number(code).map(|code| (code, meaning.to_owned())));
            }
            _ => legend.extend(sides.windows(2).filter_map(|pair| {
                Some((number(pair[0].rsplit(' ').next()?)?, pair[1].to_owned()))
            })),
        }
    }
    legend
}
