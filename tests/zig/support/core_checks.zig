//! Whether the core has the calls that check its invariants. The release archive's objects do not,
//! so the build replaces this file when it tests those.

pub const present = true;
