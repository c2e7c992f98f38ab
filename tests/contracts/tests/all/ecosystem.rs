use dcs_runtime::{
    Contract, Date, DateTime, DateTimeOffset, Duration, Shared, Time, from_str, to_string,
};
use dcs_tests::samples::recorded;
use dcs_tests::*;

#[test]
fn values_come_back_from_json() {
    fn through<T: Contract + serde::Serialize + serde::de::DeserializeOwned>(fixture: &str) {
        let mut count = 0;
        // JSON has no NaN or infinity, and only strings as keys.
        for (_, xml) in recorded(fixture, ".xml").iter().filter(|(_, xml)| {
            !["NaN", "INF", "<Maps"]
                .iter()
                .any(|part| xml.contains(part))
        }) {
            let json = serde_json::to_string(&from_str::<T>(xml).unwrap()).unwrap();
            // A contract inside a `Value` comes back as raw XML, with other prefixes.
            let written = to_string(&serde_json::from_str::<T>(&json).unwrap()).unwrap();
            assert_eq!(
                to_string(&from_str::<T>(&written).unwrap()).unwrap(),
                *xml,
                "{json}"
            );
            count += 1;
        }
        assert!(count > 0);
    }
    through::<primitives::AnyRoot>("primitives");
    through::<enums::AnyRoot>("enums");
    through::<collections::AnyRoot>("collections");
    through::<inheritance::AnyRoot>("inheritance");
}

#[test]
fn a_cycle_is_a_serde_error() {
    use graphs::golden::graphs::{Player, Team};
    let team = Shared::new(Team::default());
    let player = Shared::new(Player {
        team: Some(team.clone()),
        ..Default::default()
    });
    team.write().players = Some(vec![Some(player.into())]);
    assert!(
        serde_json::to_string(&team)
            .unwrap_err()
            .to_string()
            .contains("cycle")
    );
}

/// Converts to each type and back.
macro_rules! there_and_back {
    ($ours:ty, $text:literal: $($theirs:ty),*) => {$({
        let ours: $ours = $text.parse().unwrap();
        let back = <$ours>::try_from(<$theirs>::try_from(ours).unwrap()).unwrap();
        assert_eq!(back.to_string(), $text, stringify!($theirs));
    })*};
}

#[test]
fn times_convert_without_loss() {
    there_and_back!(Date, "2024-02-29": chrono::NaiveDate, time::Date, jiff::civil::Date);
    there_and_back!(Time, "23:59:58.0000001": chrono::NaiveTime, time::Time, jiff::civil::Time);
    there_and_back!(DateTime, "0001-01-01T00:00:00.5": chrono::NaiveDateTime, time::PrimitiveDateTime, jiff::civil::DateTime);
    there_and_back!(DateTime, "1969-12-31T23:59:59.25Z": chrono::DateTime<chrono::Utc>, jiff::Timestamp);
    there_and_back!(DateTime, "2024-01-01T00:30:00+05:30": chrono::DateTime<chrono::FixedOffset>, time::OffsetDateTime, jiff::ZonedDateTime);
    there_and_back!(DateTimeOffset, "1960-01-01T00:30:00.1-08:00": chrono::DateTime<chrono::FixedOffset>, time::OffsetDateTime, jiff::ZonedDateTime);
    there_and_back!(Duration, "-P1DT0.5S": chrono::TimeDelta, time::Duration, jiff::SignedDuration);
    let time: DateTime = "1970-01-01T05:30:01+05:30".parse().unwrap();
    assert_eq!(jiff::Timestamp::try_from(time).unwrap().as_second(), 1);
}

#[test]
fn a_zone_or_a_month_is_never_dropped_or_made_up() {
    let (plain, utc): (DateTime, DateTime) = (
        "2024-01-01T00:00:00".parse().unwrap(),
        "2024-01-01T00:00:00Z".parse().unwrap(),
    );
    assert!(
        jiff::Timestamp::try_from(plain).is_err() && time::OffsetDateTime::try_from(plain).is_err()
    );
    assert!(chrono::NaiveDateTime::try_from(utc).is_err());
    assert!(chrono::TimeDelta::try_from("P1M".parse::<Duration>().unwrap()).is_err());
}

#[test]
fn serde_refuses_a_graph_whose_copies_multiply() {
    #[derive(dcs_macros::DataContract, serde::Serialize)]
    struct Diamond {
        sides: Vec<dcs_runtime::Shared<Diamond>>,
    }
    let diamonds = |levels: usize| {
        let bottom = dcs_runtime::Shared::new(Diamond { sides: Vec::new() });
        (0..levels).fold(bottom, |below, _| {
            Diamond {
                sides: vec![below.clone(), below],
            }
            .into()
        })
    };
    let error = serde_json::to_writer(std::io::sink(), &diamonds(60)).unwrap_err();
    assert!(error.to_string().contains("past the limit"), "{error}");
    assert_eq!(
        serde_json::to_string(&diamonds(1)).unwrap(),
        r#"{"sides":[{"sides":[]},{"sides":[]}]}"#
    );
}
