//! Dates, times and durations sort by what they stand for.

use std::cmp::Ordering;
use std::str::FromStr;

use dcs_runtime::*;

/// Each text is less than the next, and the two `equal` ones tie without being `==`.
fn check<T: FromStr<Err = Error> + PartialEq>(
    order: fn(&T, &T) -> Ordering,
    rising: &[&str],
    equal: [&str; 2],
) {
    let values: Vec<T> = rising.iter().map(|text| text.parse().unwrap()).collect();
    for (at, a) in values.iter().enumerate() {
        for (other, b) in values.iter().enumerate() {
            assert_eq!(
                order(a, b),
                at.cmp(&other),
                "{} and {}",
                rising[at],
                rising[other]
            );
        }
    }
    let [a, b]: [T; 2] = equal.map(|text| text.parse().unwrap());
    assert!(order(&a, &b).is_eq() && a != b);
}

#[test]
fn dates_and_times_sort_by_instant() {
    let days = [
        "-2000000000-01-01",
        "2024-01-02+14:00",
        "2024-01-01-11:00",
        "2024-01-02",
        "2000000000-01-01",
    ];
    check(Date::cmp_instant, &days, ["2024-01-02", "2024-01-02Z"]);
    check(
        Time::cmp_instant,
        &[
            "01:00:00+02:00",
            "00:00:00",
            "00:00:00.1Z",
            "23:00:00-02:00",
        ],
        ["01:00:00+01:00", "00:00:00Z"],
    );
    let instants = [
        "0001-01-01T00:00:00+14:00",
        "2024-01-02T01:00:00+09:00",
        "2024-01-01T16:00:00.000000001Z",
    ];
    let one_instant = ["2024-01-01T12:00:00+02:00", "2024-01-01T10:00:00Z"];
    check(DateTime::cmp_instant, &instants, one_instant);
    check(DateTimeOffset::cmp_instant, &instants, one_instant);
}

#[test]
fn durations_sort_by_length() {
    let lengths = [
        "-P1Y",
        "-PT1.5S",
        "-PT1S",
        "PT0S",
        "P30D",
        "P1M",
        "P31D",
        "P365D",
        "P1Y",
        "PT18446744073709551615S",
    ];
    check(Duration::cmp_length, &lengths, ["P1M", "PT2629746S"]);
}
