//! The proleptic Gregorian calendar, with a year 0. Days count from 1970-01-01, months from January of year 0.

pub(crate) const SECONDS_IN_DAY: i64 = 86_400;
const DAYS_IN_400_YEARS: i64 = 146_097;
const MONTHS_IN_400_YEARS: i64 = 4800;
const DAYS_BEFORE_1970: i64 = 719_528;

/// The number of a month, where `month` is 1 to 12.
pub(crate) const fn month_number(year: i64, month: i64) -> i64 {
    year * 12 + month - 1
}

/// The day on which a month starts.
pub(crate) fn first_day(month: i64) -> i64 {
    const DAYS_BEFORE: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let (year, month) = (month.div_euclid(12), month.rem_euclid(12));
    let last_february = year - i64::from(month < 2);
    let leap_days = last_february.div_euclid(4) - last_february.div_euclid(100) + last_february.div_euclid(400) + 1;
    year * 365 + leap_days + DAYS_BEFORE[month as usize] - DAYS_BEFORE_1970
}

/// The month in which a day falls.
pub(crate) fn month_of(day: i64) -> i64 {
    // Months of the mean length miss by less than one.
    let guess = ((day + DAYS_BEFORE_1970) * MONTHS_IN_400_YEARS).div_euclid(DAYS_IN_400_YEARS);
    guess - i64::from(first_day(guess) > day) + i64::from(first_day(guess + 1) <= day)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_counting_days() {
        let mut day = first_day(month_number(-430, 1));
        for month in month_number(-430, 1)..month_number(2030, 1) {
            let year = month.div_euclid(12);
            let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let length =
                [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month.rem_euclid(12) as usize];
            assert_eq!((first_day(month), month_of(day), month_of(day + length - 1)), (day, month, month));
            day += length;
        }
        assert_eq!(first_day(month_number(1970, 1)), 0);
    }
}
