//! How time and memory grow with the input.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use dcs_runtime::stream::{read_items, write_items};

use crate::Outcome;
use crate::contracts::{Batch, Order};

const CASES: [&str; 5] = [
    "orders",
    "one-string",
    "unknown-members",
    "attributes",
    "namespaces",
];
const COUNT: usize = 100_000;

/// A figure of the kernel's about this process, in megabytes.
fn memory(label: &str) -> Outcome<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix(label))
        .ok_or("the kernel gives no such figure")?;
    Ok(line.trim().trim_end_matches(" kB").parse::<f64>()? * 1024.0 / 1e6)
}

/// Each size runs in processes of its own, so that both start with no memory to use again.
pub fn scaling() -> Outcome {
    for case in CASES {
        let mut best = [[f64::MAX; 2]; 2];
        for (size, count) in [COUNT, 10 * COUNT].into_iter().enumerate().cycle().take(14) {
            let output = Command::new(std::env::current_exe()?)
                .args(["scaling", case, &count.to_string()])
                .output()?;
            let printed = String::from_utf8(output.stdout)?;
            let (time, memory) = printed
                .trim()
                .split_once(' ')
                .ok_or_else(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
            best[size] = [
                best[size][0].min(time.parse()?),
                best[size][1].min(memory.parse()?),
            ];
        }
        let [[time, memory], [more_time, more_memory]] = best;
        println!(
            "{case}, ten times the input: {:.1}x the time ({more_time:.3} s), {:.1}x the memory ({more_memory:.0} MB)",
            more_time / time,
            more_memory / memory
        );
    }
    Ok(())
}

/// Reads and writes one document, and prints the seconds and megabytes that this took.
pub fn once(case: &str, count: usize) -> Outcome {
    let before = memory("VmRSS:")?;
    let each = |part: fn(usize) -> String| (0..count).map(part).collect::<String>();
    let (attributes, content) = match case {
        "orders" => (
            String::new(),
            format!(
                "<Orders>{}</Orders>",
                each(|_| "<Order><Note>n</Note></Order>".into())
            ),
        ),
        "one-string" => (
            String::new(),
            format!(
                "<Orders><Order><Note>{}</Note></Order></Orders>",
                "plain text &amp; some more of the same".repeat(count)
            ),
        ),
        "unknown-members" => (
            String::new(),
            each(|number| format!("<e{number:07}>x</e{number:07}>")),
        ),
        "attributes" => (each(|number| format!(" a{number:07}='x'")), String::new()),
        _ => (
            each(|number| format!(" xmlns:p{number:07}='urn:{number:07}'")),
            "<Orders/>".into(),
        ),
    };
    let xml = format!(
        "<Batch xmlns='http://schemas.datacontract.org/2004/07/Contoso.Orders'{attributes}>{content}</Batch>"
    );
    let clock = Instant::now();
    dcs_runtime::to_writer(std::io::sink(), &dcs_runtime::from_str::<Batch>(&xml)?)?;
    println!(
        "{} {}",
        clock.elapsed().as_secs_f64(),
        memory("VmHWM:")? - before
    );
    Ok(())
}

/// Writes more than a gigabyte into a pipe, and reads it from there.
pub fn stream(sample: &Path) -> Outcome {
    const PATH: &str = "Batch/Orders/Order";
    let mut batch: Batch = dcs_runtime::from_slice(&std::fs::read(sample)?)?;
    let full = dcs_runtime::to_vec(&batch)?.len();
    let order: Order = batch
        .orders
        .as_mut()
        .and_then(Vec::pop)
        .flatten()
        .ok_or("the sample has no order")?;
    let size = full - dcs_runtime::to_vec(&batch)?.len() - "</Orders".len();
    let (count, clock) = (1_000_000_000_usize.div_ceil(size), Instant::now());
    let (input, output) = std::io::pipe()?;
    let items = std::iter::repeat_n(order.clone(), count).map(Ok);
    let writing = std::thread::spawn(move || write_items(output, &batch, PATH, items));
    let same = read_items::<Order, _>(input, PATH).try_fold(0, |same, item| {
        item.map(|item| same + usize::from(item == order))
    })?;
    writing.join().map_err(|_| "the writer panicked")??;
    println!(
        "{same} of {count} orders, {} MB, in {:.1} s; the peak memory is {:.1} MB",
        size * count / 1_000_000,
        clock.elapsed().as_secs_f64(),
        memory("VmHWM:")?
    );
    Ok(())
}
