"""The migration rules worked out slowly, one person and one day at a time."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple


class Crossing(NamedTuple):
    person_id: str
    crossed_at: datetime
    direction: str
    locality_id: str = ""


def by_person(crossings):
    persons = defaultdict(list)
    for crossing in crossings:
        persons[crossing.person_id].append(crossing)
    return persons


def net_crossings(crossings):
    """(day, is_entry) in order, with the crossings at one time stamp reduced to their net."""
    entries = defaultdict(int)
    for crossing in crossings:
        entries[crossing.crossed_at] += 1 if crossing.direction == "in" else -1
    return [(moment.date(), net > 0) for moment, net in sorted(entries.items()) if net]


def long_gaps(net, longest):
    return [
        (a, b) for (a, way), (b, same) in pairwise(net) if way == same and (b - a).days > longest
    ]


def repair(net):
    repaired = net[:1]
    for (earlier, way), (later, next_way) in pairwise(net):
        if way == next_way:
            repaired.append((earlier + timedelta((later - earlier).days // 2), not way))
        repaired.append((later, next_way))
    return repaired


def days_inside(itinerary, first_day, days):
    count = 0
    for offset in range(days):
        day = first_day + timedelta(offset)
        inside = not itinerary[0][1]
        for crossed_on, is_entry in itinerary:
            if crossed_on > day:
                break
            inside = is_entry
        count += inside
    return count


def days_on_side(itinerary, inside, first_day, days):
    count = days_inside(itinerary, first_day, days)
    return count if inside else days - count


def latest_locality(crossings, listed):
    known = [c for c in crossings if c.locality_id in listed]
    latest = max((c.crossed_at for c in known), default=None)
    return min((c.locality_id for c in known if c.crossed_at == latest), default=None)


def flow(is_entry):
    return "immigration" if is_entry else "emigration"


def nine_twelve(crossings, years, localities, window=365, threshold=275, max_imputed=91):
    """Sorted rows of migrants and of excluded persons. `localities` says which are excluded."""
    migrants, excluded = {}, []
    for person, own in by_person(crossings).items():
        for year in years:
            triplet = [c for c in own if abs(c.crossed_at.year - year) <= 1]
            if not any(c.crossed_at.year == year for c in triplet):
                continue
            net = net_crossings(triplet)
            if localities.get(latest_locality(triplet, localities)):
                excluded.append((year, person, "excluded_locality"))
                continue
            if long_gaps(net, 2 * max_imputed):
                excluded.append((year, person, "gap_too_long"))
                continue
            itinerary = repair(net)
            for day, is_entry in itinerary:
                if (
                    day.year == year
                    and days_on_side(itinerary, not is_entry, day - timedelta(window), window)
                    >= threshold
                    and days_on_side(itinerary, is_entry, day, window) >= threshold
                ):
                    migrants.setdefault((year, person, flow(is_entry)), day)
    return sorted((*key, day) for key, day in migrants.items()), sorted(excluded)


def random_crossings(random, persons, first=date(2018, 1, 1), last=date(2021, 12, 31)):
    """Synthetic itineraries that crowd the rules' edges: ties, gaps and stays near the limits."""
    stays = [
        0,
        0,
        1,
        2,
        30,
        45,
        89,
        90,
        91,
        92,
        121,
        122,
        123,
        181,
        182,
        183,
        274,
        275,
        276,
        365,
        500,
    ]
    crossings = []
    for number in range(persons):
        day = first + timedelta(random.randrange((last - first).days * 2 // 3))
        is_entry = random.random() < 0.5
        # Half are free of ties and exclusions, so that the shortlist alone decides their fate.
        is_plain = number % 2
        for _ in range(random.choice([1, 2, 3, 5, 8, 14])):
            if day > last:
                break
            moment = datetime(day.year, day.month, day.day, random.choice([0, 0, 12, 23]))
            locality = random.choice(["", "", "0101", "0101", "0102", "7777"] * 2 + ["9801"])
            if is_plain:
                moment, locality = (
                    moment.replace(hour=0) + timedelta(seconds=len(crossings)),
                    "0101",
                )
            crossing = Crossing(f"{number:05}", moment, "in" if is_entry else "out", locality)
            crossings += [crossing] * random.choices([0, 1, 2], [1, 12, 1 - is_plain])[0]
            day += timedelta(
                random.choice(stays) if random.random() < 0.7 else random.randrange(400)
            )
            is_entry = not is_entry
    random.shuffle(crossings)
    return crossings


def twelve_sixteen(crossings, years, localities, window=487, threshold=365):
    migrants, excluded = {}, []
    for person, own in by_person(crossings).items():
        net = net_crossings(own)
        gaps = long_gaps(net, 182)
        itinerary = repair(net)
        moves, is_resident = [], None
        for position, (day, is_entry) in enumerate(itinerary):
            ends_gap = position >= 2 and (itinerary[position - 2][0], day) in gaps
            if is_resident is None or (ends_gap and itinerary[position - 1] not in net):
                is_resident = not is_entry
            if (
                is_entry != is_resident
                and days_on_side(itinerary, is_entry, day, window) >= threshold
            ):
                is_resident = is_entry
                moves.append((day, is_entry))
        for year in {c.crossed_at.year for c in own} & set(years):
            triplet = [c for c in own if abs(c.crossed_at.year - year) <= 1]
            if localities.get(latest_locality(triplet, localities)):
                excluded.append((year, person, "excluded_locality"))
            elif any(a.year <= year <= (b + timedelta(window - 1)).year for a, b in gaps):
                excluded.append((year, person, "gap_too_long"))
            else:
                migrants |= {
                    (year, person, flow(way)): day for day, way in moves if day.year == year
                }
    return sorted((*key, day) for key, day in migrants.items()), sorted(excluded)
