//! The largest inputs that are accepted. Later releases may raise a limit, never lower it.

/// Sites in a model.
pub const MAX_SITES: usize = 1_000_000;

/// Periods of a table or record, or rows of a covering program.
pub const MAX_PERIODS: usize = 10_000;

/// Sites times periods. The solver holds the program as a dense matrix.
pub const MAX_CELLS: usize = 50_000_000;

/// Samples in a record.
pub const MAX_SAMPLES: usize = 50_000_000;

/// Sites times samples in a record.
pub const MAX_RECORD_CELLS: usize = 4_000_000_000;

/// Passes of all satellites over all sites.
pub const MAX_PASSES: usize = 20_000_000;

/// Satellites that have passes.
pub const MAX_MOVING_SATELLITES: usize = 1_000;

/// Years in the record of a mission, or for which passes or nights are computed.
pub const MAX_SPAN_YEARS: usize = 130;

/// Bytes in a file of orbital elements.
pub const MAX_ORBIT_BYTES: usize = 16 << 20;

/// Significant digits of a number.
pub const MAX_DIGITS: usize = 100;

/// The smallest number other than zero is ten to this power.
pub const MIN_EXPONENT: i32 = -1000;

/// Every number is below ten to the power of one more than this.
pub const MAX_EXPONENT: i32 = 300;

/// Digits of the sum of all costs, counted in their largest common unit.
pub const MAX_COST_DIGITS: u32 = 36;

/// Digits of a demand, counted in the capacities' largest common unit.
pub const MAX_DEMAND_DIGITS: u32 = 18;

/// On a table, distinct sums of capacities below the demand. The solver keeps a chance for each.
pub const MAX_CAPACITY_SUMS: usize = 20_000;

/// Sites with a position in a problem with a [`Correlation`](crate::Correlation).
pub const MAX_CORRELATED_SITES: usize = 256;

/// Periods in such a problem, once for each satellite.
pub const MAX_CORRELATED_PERIODS: usize = 400;

/// Ways to lose sites from a network that is judged under a correlation.
pub const MAX_CORRELATED_LOSSES: usize = 100_000;

/// Sites in a synthetic record, whose generator factors a matrix of sites by sites.
pub const MAX_SYNTHETIC_SITES: usize = 5_000;

/// Bytes in one line of a file, counted as UTF-8.
pub const MAX_LINE_BYTES: usize = 32 << 20;

/// Cells in one row of a file.
pub const MAX_COLUMNS: usize = MAX_SITES + 1000;

/// Bytes in the cells of a table's file. A record's file is streamed, and has no such limit.
pub const MAX_TABLE_BYTES: usize = 1 << 30;

/// Bytes of an `.xlsx` workbook: packed, unpacked, and as text.
pub const MAX_WORKBOOK_BYTES: usize = 256 << 20;

/// Files in one record, the members of archives included.
pub const MAX_FILES: usize = 100_000;

/// Folders and archives within each other.
pub const MAX_NESTING: usize = 8;

/// Past [`FREELY_UNPACKED_BYTES`], an archive may unpack to this many times its size.
pub const MAX_UNPACKING_RATIO: u64 = 200;

/// Bytes to which any archive may unpack.
pub const FREELY_UNPACKED_BYTES: u64 = 64 << 20;

/// Bytes of a NetCDF or ZIP file that is compressed or comes as a stream, and so is held in memory.
pub const MAX_HELD_BYTES: usize = 256 << 20;

/// Bytes of one location in a JSON file.
pub const MAX_JSON_BYTES: usize = 256 << 20;

/// Bytes that are read to open a NetCDF file: its dimensions, variables and attributes.
pub const MAX_NETCDF_HEADER_BYTES: usize = 16 << 20;

/// Bytes in one chunk of a NetCDF variable, unpacked.
pub const MAX_NETCDF_CHUNK_BYTES: usize = 256 << 20;

/// Values in a coordinate of a NetCDF file, such as its times or its latitudes.
pub const MAX_NETCDF_COORDINATES: usize = 8_000_000;

/// Past [`MAX_CELLS`] values, a NetCDF variable may have this many for each byte of its file.
pub const MAX_NETCDF_VALUES_A_BYTE: u64 = 200;
