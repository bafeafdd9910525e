"""Dates and durations, into a model with a timeline and out of its results."""

import pickle
from datetime import date, datetime, time, timedelta, timezone

import numpy as np
import pytest

import propsolve as ps

pd = pytest.importorskip("pandas")

MONDAY, HOUR = datetime(2027, 1, 4), timedelta(hours=1)
FORMS = {
    "python": (lambda moment: moment, lambda length: length),
    "numpy": (np.datetime64, np.timedelta64),
    "nanoseconds": (lambda moment: np.datetime64(moment, "ns"), lambda length: np.timedelta64(length, "ns")),
    "pandas": (pd.Timestamp, pd.Timedelta),
}


def hourly():
    return ps.Model(timeline=ps.Timeline(MONDAY, HOUR))


@pytest.mark.parametrize("form", FORMS)
def test_times_go_in_and_come_out(form):
    moment, length = FORMS[form]
    m = ps.Model(timeline=ps.Timeline(moment(MONDAY), length(HOUR)))
    week = moment(MONDAY), moment(datetime(2027, 1, 11))
    first, second = (
        m.interval_var(week, length(3 * HOUR), name="first"),
        m.interval_var(week, length(2 * HOUR), name="second"),
    )
    m.add(moment(MONDAY + 5 * HOUR) <= first.start, length(HOUR) + first.end <= second.start)
    m.add(
        ps.NoOverlap([first, second], setups=[[0, length(4 * HOUR)], [0, 0]]),
        second.start - first.end != length(4 * HOUR),
    )
    m.minimize(ps.Max(length(0 * HOUR), second.end - moment(MONDAY + 10 * HOUR)))
    result = m.solve()
    assert result.objective == 5 and result[second] == (MONDAY + 13 * HOUR, 2 * HOUR, MONDAY + 15 * HOUR)
    frame = pd.DataFrame(result.tasks())
    assert list(frame) == ["name", "start", "duration", "end"] and frame["start"].dt.hour.tolist() == [5, 13]
    assert result.tasks({"x": [first]})[0]["name"] == "x" and "04 Jan 06:00" in m.gantt(result).svg
    assert m.solve(hints={first: result[first], second: result[second]}, solution_limit=1).objective == 5


def test_columns_of_dates_are_bounds_and_operands():
    m, dues = hourly(), pd.Series(pd.to_datetime(["2027-01-04 03:00", "2027-01-05 00:00"]), index=["a", "b"])
    ends, others = m.int_vars(keys=dues.index, lb=date(2027, 1, 4), ub=dues), m.int_vars(2, 0, 99)
    m.add(others <= dues.to_numpy())
    m.maximize(ends.sum() + others.sum())
    assert m.solve().objective == 2 * (3 + 24)


def test_a_copy_keeps_the_timeline():
    m = hourly()
    task = m.interval_var((0, 9), HOUR)
    for twin, own in ((m.copy(), task), pickle.loads(pickle.dumps((m, task)))):
        twin.add(own.start == MONDAY + 2 * HOUR, twin.int_var(0, 9) == 3 * HOUR)
        assert twin.solve()[own].end == MONDAY + 3 * HOUR


def test_shifts_by_weekday_with_holidays_and_nights():
    m, week = hourly(), (MONDAY, datetime(2027, 1, 20))
    calendar = ps.Calendar.weekly((time(22), "06:00"), "Fri-Mon", holidays=[date(2027, 1, 8)])
    task = m.interval_var(week, work=20 * HOUR, calendar=calendar)
    m.minimize(task.end)
    assert m.solve()[task][::2] == (MONDAY, datetime(2027, 1, 10, 4))


@pytest.mark.parametrize(("day", "hours"), [(datetime(2027, 3, 27), 7), (datetime(2027, 10, 30), 9)])
def test_a_night_in_which_the_clocks_change(day, hours):
    origin = pd.Timestamp(day, tz="Europe/Berlin")
    m = ps.Model(timeline=ps.Timeline(origin, HOUR))
    night = m.interval_var((day + 20 * HOUR, day + 40 * HOUR), (1, 24), calendar=ps.Calendar.weekly((22, 6), "Sat"))
    m.maximize(night.duration)
    start, duration, end = m.solve()[night]
    assert (start.hour, duration, end.hour) == (22, hours * HOUR, 6) and start.utcoffset() != end.utcoffset()
    m.add(night.end == end.astimezone(timezone(timedelta(hours=-5))))
    assert m.solve().objective == hours


def test_a_fleet_in_dates():
    m, travel = hourly(), np.array([[0, 1, 2], [1, 0, 1], [2, 1, 0]], "m8[h]")
    lunch = [(MONDAY + 11 * HOUR, MONDAY + 13 * HOUR, HOUR)]
    van = ps.Vehicle(window=(MONDAY + 8 * HOUR, MONDAY + 18 * HOUR), max_duration=9 * HOUR, breaks=lunch, name="van")
    windows = {1: (MONDAY + 9 * HOUR,) * 2, 2: (MONDAY + 13 * HOUR,) * 2}
    fleet = m.fleet(van, [1, 2], travel=travel, service=HOUR, windows=windows, allowed={1: van})
    (tour,) = fleet.tours(m.solve(assumptions=fleet.time[2] >= MONDAY))
    assert tour.times == [MONDAY + 9 * HOUR, MONDAY + 13 * HOUR] and tour.breaks == [MONDAY + 11 * HOUR]
    assert fleet.tours(m.solve(hints={fleet: [tour]})) == [tour]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hourly().interval_var(MONDAY + HOUR / 2, 1), "round it to 2027-01-04 00:00:00 or 2027-01-04 01:00:00"),
        (lambda: hourly().int_var(0, 9) + np.timedelta64(90, "m"), "round it to 1:00:00 or 2:00:00"),
        (lambda: hourly().int_var(0, 9) <= pd.Timestamp(MONDAY) + pd.Timedelta(1), "not on the timeline"),
        (lambda: hourly().int_var(0, 9) + np.timedelta64(1, "M"), "no fixed length"),
        (lambda: hourly().int_var(0, 9) <= time(8), "give it a day"),
        (lambda: hourly().int_var(0, 9) <= pd.NaT, "missing"),
        (lambda: hourly().int_var(0, pd.Timestamp(MONDAY, tz="UTC")), "the origin of the timeline has none"),
        (lambda: ps.Model().interval_var((0, 9), HOUR), "give the model a timeline"),
        (lambda: ps.Model().int_var(0, 9) <= MONDAY, "give the model a timeline"),
        (lambda: ps.Model().interval_var(0, 1, calendar=[(MONDAY, MONDAY)]), "give the model a timeline"),
        (lambda: ps.Steps({MONDAY: 1})(ps.Model().int_var(0, 9)), "give the model a timeline"),
        (lambda: ps.Model().fleet(ps.Vehicle(max_duration=HOUR), [1], travel=np.eye(2)), "give the model a timeline"),
        (lambda: ps.Timeline("Monday", HOUR), "origin is a date"),
        (lambda: ps.Timeline(MONDAY, 15), "step is a timedelta"),
    ],
)
def test_a_time_that_cannot_be_counted_is_refused_with_advice(call, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        call()
