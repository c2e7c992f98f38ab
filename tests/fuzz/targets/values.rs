//! The value parsers: a value's own spelling gives the same spelling again.
#![no_main]

use dcs_runtime::__private::{Bytes, Simple, display, parse};
use dcs_runtime::{Char, Date, DateTime, Decimal, Duration, Time, Uuid};

fn check<C: Simple>(text: &str) {
    let spell = |value: &C::Value| std::fmt::from_fn(|f| display::<C>(value, f)).to_string();
    if let Ok(spelled) = parse::<C>(text).as_ref().map(spell) {
        assert_eq!(spell(&parse::<C>(&spelled).unwrap()), spelled);
    }
}

macro_rules! check_each {
    ($text:ident: $($codec:ty),*) => {{
        $(check::<$codec>($text);)*
    }};
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    check_each!(text: bool, i8, i32, i64, u8, u64, f32, f64, Decimal, Date, Time, DateTime, Duration, Uuid, Char, Bytes);
});
