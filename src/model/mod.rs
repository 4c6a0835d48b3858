//! The three models, the problem posed on them, and the exact numbers that they hold.

mod calendar;
mod condition;
mod correlation;
mod covering;
mod decimal;
mod derived;
mod duration;
mod editing;
mod fraction;
mod goal;
mod linear;
mod link;
pub(crate) mod mission;
mod names;
mod period;
mod position;
mod problem;
mod record;
mod record_builder;
mod requirement;
mod row;
mod rule;
mod rule_set;
mod runs;
mod sample;
mod samples;
mod satellite;
mod signed;
mod site_set;
mod sites;
mod spacing;
mod stating;
mod sums;
mod table;
mod tidy;

#[cfg(feature = "generate")]
pub(crate) use calendar::MONTHS;
pub use calendar::Period;
#[cfg(feature = "report")]
pub(crate) use calendar::days_of_months;
#[cfg(feature = "io")]
pub(crate) use calendar::month_named;
pub(crate) use calendar::year_and_month;
pub(crate) use condition::Reply;
pub use condition::{Condition, Monotone, NamedCondition, Verdict};
pub use correlation::Correlation;
pub use covering::CoveringProgram;
pub use decimal::{Decimal, NumberError, ToDecimal};
pub(crate) use fraction::Fraction;
pub(crate) use goal::Goal;
pub use linear::{Linear, Relation};
pub use link::Demand;
pub(crate) use link::Link;
#[cfg(feature = "io")]
pub(crate) use names::{NameIndex, composed, folded, nearest};
pub use period::PeriodResult;
pub(crate) use period::tightest;
pub use position::Position;
pub(crate) use problem::Model;
pub use problem::Problem;
pub use record::Record;
pub use record_builder::RecordBuilder;
pub(crate) use requirement::{Measure, Requirement, View};
pub(crate) use row::Row;
pub(crate) use runs::{Cadence, Runs};
pub(crate) use samples::{Block, Samples, pieces};

pub use rule::{Group, Rule, Violation};
pub(crate) use rule_set::{EXACT_BITS, RowList, SideRules, Stated};
pub use sample::Sample;
pub use satellite::Satellite;
pub use signed::Signed;
pub(crate) use sites::Sites;
pub(crate) use spacing::Spacing;
pub use table::OutageTable;
