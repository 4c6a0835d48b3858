//! Which weather variable a heading names. What providers call things is all in the lists here.

use super::heading::{is_among, is_unit, words};

/// Total cloud cover at ECMWF, in CMIP, at NCEP, in MERRA-2, at CM SAF, DWD, KNMI and ECA&D.
const TOTAL_CLOUD_CODES: &str = "tcc|clt|tcdc|cldtot|cfc|vn|nm|n|ng|cc|cldc|totcld";

const CODES: &str = "t2m|d2m|2t|2d|tp|sp|msl|u10|v10|u100|v100|ssrd|ssr|strd|lcc|mcc|hcc|cbh|skt|\
    sst|tcwv|tclw|tciw|blh|tas|tasmax|tasmin|pr|psl|hurs|huss|rsds|t2mdew|rh2m|qv2m|ws2m|ws10m|\
    ws50m|wd10m|ps|allsky|clrsky|tmpf|tmpc|dwpf|dwpc|relh|drct|sknt|p01i|alti|mslp|vsby|skyl|\
    wxcodes|tavg|tmin|tmax|wdir|wspd|wpgt|pres|tsun|dwpt|rhum|coco|ghi|dni|dhi|rh|td|tt|ff|dd|vv|t";

const CLOUD: &str = "cloud|clouds|cloudcover|cloudiness|cld|sky|skycover|okta|oktas|octa|octas|\
    bewölkung|bewoelkung|bedeckungsgrad|nébulosité|nebulosite|nubosidad|bewolking|wolken|nuages|\
    nubes|nuvolosità|nebulosidade|gesamtbedeckung|nebulosity";

/// Beside a word for cloud, these still leave it total cloud cover.
const OF_TOTAL: &str = "total|tot|cover|coverage|amount|amt|fraction|frac|area|condition|\
    conditions|percent|percentage|pct|perc|mean|avg|average|hourly|daily|eighths|tenths|of|code|all";

const FADE: &str = "attenuation|fade|rain|rainfall|precipitation|precip|prcp|prectotcorr|\
    niederschlag|précipitations|precipitación|precipitacion|precipitazioni|neerslag|pluie|lluvia";

const CLEAR: &str = "clear|clearsky|cloudless|cloudfree|cflos|availability";

const OTHER: &str = "temperature|temp|temperatur|humidity|dew|dewpoint|pressure|wind|windspeed|\
    winddirection|gust|gusts|windgusts|snow|snowfall|showers|visibility|radiation|irradiance|\
    sunshine|sunrise|sunset|weather|weathercode|evaporation|evapotranspiration|ceiling|albedo|\
    seeing|aerosol|ozone|uv|moisture|solar|vapour|vapor|lufttemperatur|feuchte|luftfeuchte|\
    luftfeuchtigkeit|druck|luftdruck|taupunkt|windgeschwindigkeit|windrichtung|température|\
    humidité|humidite|pression|temperatura|humedad|presión|presion|viento|umidità|pressione|\
    umidade|pressão|temperatuur|luchtdruk|luchtvochtigheid|windsnelheid";

/// Words for what is high when the sky is clear.
const SUNNY: &str = "clear|clearsky|cloudless|cloudfree|cflos|clearness|sunshine|sunny|sunp|\
    insolation|sonnenschein|sonnenscheindauer|sonnenstunden|ensoleillement|insolación|insolacion|\
    soleggiamento|zonneschijn|zonneschijnduur";

/// So are these, as a variable's name. In a title they may well mean something else.
const SUNNY_VARIABLES: &str = "sun|availability|available|uptime|visibility|ceiling|transmittance|\
    transmission|irradiance|radiation|shortwave|ssrd|ssr|rsds|ghi|dni|allsky|swgdn|sis|tsun|sund|\
    sdu|ssd|sdk|sdso|sq|ss|vsby|cbh";

/// Words for what is high when a link is blocked, besides those for cloud and rain.
const BLOCKING: &str = "cloudy|overcast|blocked|outage|outages";

/// The parts of the atmosphere that providers give a column each.
const LEVELS: &str = "hgh|high|hi|low|lo|mid|middle|medium|tot|total";

const QUALIFIERS: &str = "low|mid|middle|medium|high|base|top|height|type|opaque|min|max|minimum|\
    maximum|sum|relative|specific|air|surface|sea|level|point|speed|direction|dir|depth|rate|\
    global|direct|diffuse|normal|shortwave|longwave|duration|apparent|soil|water|dry|wet|bulb|\
    probability|index|free|layer|sfc|sw|lw|dwn|m|cm|mm|h|c|f|k|deg|degc|hpa|kmh|ms|kt|db|in|at";

/// Characters of a heading that are searched for a variable.
const LONGEST: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Variable {
    TotalCloud,
    /// One of the layers of a METAR report.
    Layer,
    /// A whole METAR report.
    Report,
    /// Rain or attenuation, which can block a link too.
    Fade,
    /// High when the sky is clear.
    Clear,
    Other,
}

impl Variable {
    /// The variable, if the heading has no word but those of one. `St Cloud` has.
    pub(in crate::io) fn of(heading: &str) -> Option<Self> {
        let name = without_unit(heading);
        if name.len() > LONGEST {
            return None;
        }
        let compact = words(name).concat();
        if is_among(&compact, TOTAL_CLOUD_CODES) && name != "n" {
            return Some(Self::TotalCloud);
        } else if is_among(&compact, "metar|rawtext|rawob|rawmetar|parte") {
            return Some(Self::Report);
        } else if is_among(
            compact.trim_end_matches(|c: char| c.is_ascii_digit()),
            "skyc|layer|cloudlayer",
        ) {
            return Some(Self::Layer);
        }
        let is_code = |token: &str| is_among(&token.to_lowercase(), CODES);
        let (codes, rest): (Vec<_>, Vec<_>) = name.split(is_separator).partition(|t| is_code(t));
        let words: Vec<_> = rest.into_iter().flat_map(|token| words(&spaced(token))).collect();
        let has = |list| words.iter().any(|word| is_among(word, list));
        let within = |lists: &[&str], word: &str| lists.iter().any(|list| is_among(word, list));
        let is_known = |word: &String| {
            word.starts_with(|symbol: char| symbol.is_ascii_digit())
                || within(&[CLOUD, OF_TOTAL, FADE, CLEAR, OTHER, QUALIFIERS, CODES], word)
        };
        Some(match () {
            () if !words.iter().all(is_known) => return None,
            () if has(CLEAR) || has(CLOUD) && has("free") => Self::Clear,
            () if has(FADE) => Self::Fade,
            () if has(OTHER) || !codes.is_empty() => Self::Other,
            () if !has(CLOUD) => return None,
            () if words.iter().all(|word| within(&[CLOUD, OF_TOTAL], word)) => Self::TotalCloud,
            () => Self::Other,
        })
    }

    pub(in crate::io) fn is_cloud_amount(self) -> bool {
        matches!(self, Self::TotalCloud | Self::Layer | Self::Report)
    }
}

/// Whether some word of a heading is a variable's, as in `outdoor temperature`.
pub(in crate::io) fn mentions_variable(heading: &str) -> bool {
    let is_one = |word: &String| [CLOUD, FADE, OTHER].iter().any(|list| is_among(word, list));
    words(&spaced(heading)).iter().any(is_one)
}

/// Whether a text has a word for cloud, rain or a blocked link.
pub(in crate::io) fn speaks_of_blocking(text: &str) -> bool {
    let is_one = |word: &String| [CLOUD, FADE, BLOCKING].iter().any(|list| is_among(word, list));
    idioms(text).iter().any(is_one)
}

/// Whether a text has a word for clear sky or sunshine.
pub(in crate::io) fn mentions_clear_sky(text: &str) -> bool {
    idioms(text).iter().any(|word| is_among(word, SUNNY))
}

/// Whether a variable of this name is high when the sky is clear, as sunshine and visibility are.
pub(in crate::io) fn rises_with_clear_sky(name: &str) -> bool {
    let (name, words) = (without_unit(name), idioms(without_unit(name)));
    let is_sunny = |word: &str| is_among(word, SUNNY) || is_among(word, SUNNY_VARIABLES);
    (words.iter().any(|word| is_sunny(word)) || is_sunny(&words.concat()))
        && !speaks_of_blocking(name)
}

/// The words of a text, with one word for each phrase whose own words mislead.
fn idioms(text: &str) -> Vec<String> {
    const PHRASES: [(&str, &str); 5] = [
        ("cloud free|free of cloud|no cloud|no clouds|not cloudy|non cloudy|not blocked", "clear"),
        ("clear sky|sky clear|clear skies", "clear"),
        ("not clear|no sun", "cloudy"),
        ("cloud base|cloud ceiling", "ceiling"),
        ("sunshine coast|clear lake|clear creek|all sky", "place"),
    ];
    let text = if text.len() > LONGEST { text.to_owned() } else { spaced(text) };
    let mut text = format!(" {} ", words(&text).join(" "));
    for (phrases, word) in PHRASES {
        for phrase in phrases.split('|') {
            text = text.replace(&format!(" {phrase} "), &format!(" {word} "));
        }
    }
    text.split_whitespace().map(str::to_owned).collect()
}

/// A heading without the level that it starts or ends in: `tau` of `TAUHGH`, `cf` of `low_cf`.
pub(in crate::io) fn without_level(heading: &str) -> Option<String> {
    let compact = words(without_unit(heading)).concat();
    let rests = LEVELS
        .split('|')
        .filter_map(|level| compact.strip_suffix(level).or_else(|| compact.strip_prefix(level)));
    rests.min_by_key(|rest| rest.len()).map(str::to_owned)
}

/// The site and the variable in `BASEL_cloud_cover`, `cloud_cover_Basel` or `Basel (cloud)`.
/// `wanted` is a variable that the lists may not know.
pub(in crate::io) fn site_and_variable<'a>(
    heading: &'a str,
    wanted: Option<&str>,
) -> Option<(&'a str, &'a str)> {
    let name = without_unit(heading);
    if name.len() > LONGEST {
        return None;
    }
    let has_underscore = name.contains('_');
    let cuts = name.match_indices(|c| if has_underscore { c == '_' } else { is_separator(c) });
    let halves: Vec<_> = cuts.map(|(at, cut)| (&name[..at], &name[at + cut.len()..])).collect();
    let trim = |text: &'a str| text.trim_matches(is_separator);
    let readings = halves.iter().copied().chain(halves.iter().rev().map(|&(a, b)| (b, a)));
    let mut readings: Vec<_> =
        readings.map(|(site, variable)| (trim(site), trim(variable))).collect();
    // A number beside the site's name is part of it, and `N` may well be its side of the hill.
    let is_plain = |text: &str| {
        let first = text.split(is_separator).next().unwrap_or_default();
        let last = text.rsplit(is_separator).next().unwrap_or_default();
        let edge = if name.ends_with(text) { first } else { last };
        text.len() > 2 && edge.parse::<u64>().is_err() && Variable::of(text).is_some()
    };
    readings.retain(|&(site, variable)| {
        !site.is_empty()
            && (is_plain(variable) || wanted.is_some_and(|w| words(w) == words(variable)))
    });
    let bracketed = unit(heading);
    let in_brackets =
        bracketed.len() > 2 && !is_unit(bracketed) && Variable::of(bracketed).is_some();
    let longest = readings.into_iter().rev().max_by_key(|reading| reading.1.len());
    longest.or((in_brackets && !name.is_empty()).then_some((name, bracketed)))
}

/// The unit in brackets at the end of a heading.
pub(in crate::io) fn unit(heading: &str) -> &str {
    heading[without_unit(heading).len()..].trim_matches([' ', '(', ')', '[', ']'])
}

fn without_unit(heading: &str) -> &str {
    heading.split(['(', '[']).next().unwrap_or(heading).trim_end()
}

fn is_separator(symbol: char) -> bool {
    matches!(symbol, '_' | ' ' | '-' | '.' | ':' | '/' | ',' | '%')
}

/// `cloudCover` as `cloud Cover`.
fn spaced(text: &str) -> String {
    let mut out = String::new();
    for symbol in text.chars().take(LONGEST) {
        if symbol.is_uppercase() && out.ends_with(char::is_lowercase) {
            out.push(' ');
        }
        out.push(symbol);
    }
    out
}
