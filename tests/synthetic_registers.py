"""Two synthetic registers of the same foreigners with no id: one in Cyrillic, one romanised.

The romanisations are written out here, apart from popest's own macros.
"""

import csv
import random
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache
from itertools import accumulate, product

GIVEN = {
    "M": "Олександр Сергій Андрій Володимир Дмитро Віталій Микола Юрій Іван Василь Ігор Олег Роман "
    "Михайло Максим Віктор Богдан Євген Тарас Петро Ярослав Павло Руслан Артем Денис Анатолій "
    "Вадим Назар Степан Григорій Захар Тимофій Ілля Федір Кирило Остап",
    "F": "Тетяна Наталія Олена Ірина Оксана Ольга Світлана Юлія Марія Людмила Анна Катерина Галина "
    "Вікторія Надія Валентина Марина Анастасія Любов Лариса Алла Інна Христина Дарина Софія Жанна "
    "Зоряна Леся Уляна Аліна Яна Ніна Євгенія Олександра Марта Тамара",
}
STEMS = (
    "Ковал Шевч Бондар Ткач Кравч Мельн Олійн Поліщ Лис Руд Сав Петр Марч Мороз Павл Харч Гриц "
    "Жук Зінч Яким Юрч Щерб Цимбал Хом Черн Швед Гаврил Дорош Федор Гнат Клим Левч Мазур Нестер "
    "Остап Панч Роман Сидор Тимош Устим Васил Вовч Білоз Дем Захар Іващ Кузьм Литв Макар Назар"
)
INFIXES = ("", "ан", "ил", "ор", "ущ", "ях", "ец", "иш", "ун", "аж", "ов", "ич")
ENDINGS = ("енко", "ук", "юк", "ський", "ишин", "ак", "ець", "ів", "ко", "ович")

ALPHABET = "абвгдеєжзиіїйклмнопрстуфхцчшщьюя"
ROMANISATIONS = {
    "passport": "a b v h d e ie zh z y i i i k l m n o p r s t u f kh ts ch sh shch - iu ia",
    "english": "a b v g d e ye zh z i i yi y k l m n o p r s t u f kh ts ch sh shch - yu ya",
    "polish": "a b w h d e je ż z y i ji j k ł m n o p r s t u f ch c cz sz szcz - ju ja",
    "german": "a b w h d e je sch s y i ji j k l m n o p r s t u f ch z tsch sch schtsch - ju ja",
}
HEADER = ("record_id", "given_name", "family_name", "birth_date", "sex", "citizenship", "region")
CONFIG = """
[sources.cyrillic]
kind = "register"
path = "cyrillic.csv"

[sources.latin]
kind = "register"
path = "latin.csv"

[linkage]
probabilistic = true

[loglinear.foreigners]
registers = ["cyrillic", "latin"]
bootstrap = 0
"""


@dataclass(frozen=True)
class Person:
    given_name: str
    family_name: str
    birth_date: date
    sex: str
    citizenship: str
    region: str


@cache
def romanise(name, system):
    letters = dict(zip(ALPHABET, ROMANISATIONS[system].split(), strict=True))
    return "".join(letters[letter] for letter in name.lower()).replace("-", "").title()


def write_registers(folder, population, seed=1):
    """Write cyrillic.csv and latin.csv, which hold 60% and 50% of a population, independently.

    Return each record id's true person. The romanised register has a typing error in 15% of
    each name, swapped names in 3%, and a wrong birth date in 8%. Of 100 persons, 2 are twins.
    """
    draw = random.Random(seed)
    rows, truth = {"cyrillic": [], "latin": []}, {}
    for number, person in enumerate(_persons(draw, population)):
        for register, coverage in (("cyrillic", 0.6), ("latin", 0.5)):
            if draw.random() < coverage:
                record_id = f"{register[0]}{draw.getrandbits(60):x}"
                truth[record_id] = number
                written = _as_a_clerk_writes(person, draw) if register == "latin" else person
                rows[register].append((record_id, *vars(written).values()))
    for register, own in rows.items():
        with (folder / f"{register}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([HEADER, *sorted(own)])
    return truth


def _persons(draw, population):
    families = ["".join(parts) for parts in product(STEMS.split(), INFIXES, ENDINGS)]
    draw.shuffle(families)
    by_rank = list(accumulate(1 / (rank + 20) for rank in range(len(families))))
    given = {sex: names.split() for sex, names in GIVEN.items()}
    by_fashion = list(accumulate(1 / (rank + 4) for rank in range(len(given["F"]))))
    person = None
    for _ in range(population):
        sex = draw.choice("FM")
        [name] = draw.choices(given[sex], cum_weights=by_fashion)
        if person and name != person.given_name and draw.random() < 0.01:
            person = replace(person, given_name=name, sex=sex)
        else:
            [family] = draw.choices(families, cum_weights=by_rank)
            born = date(1955, 1, 1) + timedelta(int(draw.triangular(0, 18_000, 12_000)))
            [country] = draw.choices(("UKR", "BLR", "MDA"), (90, 7, 3))
            person = Person(name, family, born, sex, country, f"{draw.randint(1, 16):02}")
        yield person


def _as_a_clerk_writes(person, draw):
    system = draw.choice(list(ROMANISATIONS))
    names = [romanise(name, system) for name in (person.given_name, person.family_name)]
    names = [_mistyped(name, draw) if draw.random() < 0.15 else name for name in names]
    given, family = reversed(names) if draw.random() < 0.03 else names
    born, fault = person.birth_date, draw.random()
    if fault < 0.05 and born.day <= 12:
        born = date(born.year, born.day, born.month)
    elif 0.05 <= fault < 0.07:
        born = date(born.year, 1, 1)
    elif 0.07 <= fault < 0.09:
        born = date(born.year + draw.choice((-10, -1, 1, 10)), born.month, min(born.day, 28))
    elif 0.09 <= fault < 0.11:
        born += timedelta(draw.choice((-10, -1, 1, 10)))
    region = f"{draw.randint(1, 16):02}" if draw.random() < 0.1 else person.region
    return replace(person, given_name=given, family_name=family, birth_date=born, region=region)


def _mistyped(name, draw):
    at, letter = draw.randrange(len(name) - 1), draw.choice("abcdefghijklmnoprstuvwyz")
    return draw.choice(
        (
            name[:at] + name[at + 1 :],
            name[:at] + letter + name[at:],
            name[:at] + letter + name[at + 1 :],
            name[:at] + name[at + 1] + name[at] + name[at + 2 :],
        )
    )
