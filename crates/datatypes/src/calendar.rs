//! The proleptic Gregorian calendar, with days counted from 1970-01-01.

/// The seconds in a day. There are no leap seconds.
pub(crate) const DAY: i64 = 24 * 60 * 60;

const DAYS_IN_400_YEARS: i64 = 146_097;
/// From 0000-03-01. Years that start in March have their leap day last.
const DAYS_TO_1970: i64 = 719_468;

fn days_before_year(year: i64) -> i64 {
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400)
}

/// March is month zero.
fn days_before_month(month: i64) -> i64 {
    (153 * month + 2) / 5
}

/// The number of a date. There is a year zero, as in XSD 1.1.
pub(crate) fn day_number(year: i64, month: i64, day: i64) -> i64 {
    days_before_year(year - i64::from(month < 3)) + days_before_month((month + 9) % 12) + day - 1 - DAYS_TO_1970
}

/// The year, the month and the day.
pub(crate) fn date(day_number: i64) -> (i64, i64, i64) {
    let days = day_number + DAYS_TO_1970;
    // The mean length of a year gives an estimate that is at most one too low.
    let estimate = (days * 400).div_euclid(DAYS_IN_400_YEARS);
    let year = estimate + i64::from(days_before_year(estimate + 1) <= days);
    let day = days - days_before_year(year);
    let month = (5 * day + 2) / 153;
    (year + i64::from(month >= 10), (month + 2) % 12 + 1, day - days_before_month(month) + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_follow_each_other() {
        assert_eq!(day_number(1970, 1, 1), 0);
        let mut expected = day_number(-401, 1, 1);
        for year in -401..=401_i64 {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            for (month, days) in (1..).zip([31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) {
                for day in 1..=days {
                    assert_eq!((day_number(year, month, day), date(expected)), (expected, (year, month, day)));
                    expected += 1;
                }
            }
        }
    }
}
