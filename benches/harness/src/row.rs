//! The one line of output that the driver reads.

/// What was measured, and on whom.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub suite: &'a str,
    pub case: &'a str,
    pub size: usize,
    pub subject: &'a str,
}

impl Cell<'_> {
    /// Prints the figures of one operation. Less is better in each, and NaN marks a wrong answer.
    pub fn print(&self, op: &str, metrics: &[(&str, f64)]) {
        print!("{}\t{}\t{}", self.suite, self.case, self.size);
        print!("\t{op}\t{}", self.subject);
        for (name, value) in metrics {
            print!("\t{name}={value}");
        }
        println!();
    }
}
