//! The programs on the process's `malloc`.

fn main() {
    bench_programs::main();
}
