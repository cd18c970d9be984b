"""A small project with every part of the report, and two ways to read a report."""

import os
import shutil
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from selenium import webdriver

from support import CROSSINGS, itinerary

SCRIPT = "<script>"
DISTRICTS = [SCRIPT, "Łódź", "Київ"]
OUTLIER = "$x_{Жé<i>$"
COUNTS = 'kind = "counts"'

CONFIG = """
    [migration]
    years = [2019, 2020]
    data_from = 2018-01-01
    data_through = 2021-03-31

    [accounts]
    base_year = 2019

    [loglinear."<b>on_lists</b>"]
    source = "lists"
    lists = ["police", "clinic"]
    confidence = 0.9
    bootstrap = 99

    [gamma_poisson.irregular]
    source = "apprehensions"
"""


def write_deaths(project, deaths):
    rows = [f"2019-{1 + n % 12:02}-15,1939-06-01,M,1" for n in range(deaths)]
    project.source("deaths", ["died_on,birth_date,sex,locality_id", *rows])


def write_country(project):
    """Each district has 100 women and 50 men of each of the ages 22, 32 and 79: 1,350 in all."""
    places = [f"{number},{name},urban," for number, name in enumerate(DISTRICTS, 1)]
    places += [f"{n},Київ,rural,{name}" for n, name in enumerate(["<a>", SCRIPT, SCRIPT], 4)]
    project.source("localities", ["locality_id,district_id,area,district_name", *places])
    base = [
        f"{name},urban,{sex},{age},{count}"
        for name in DISTRICTS
        for sex, count in (("F", 100), ("M", 50))
        for age in (22, 32, 79)
    ]
    project.source("base_population", ["district_id,area,sex,age,population", *base])
    # 7 women emigrate in March 2019, and 1 man immigrates in July. Of the 6 who leave in 2020,
    # the 2 who left in February are certain.
    moves = ["out 2019-03-10"] * 7 + ["out 2020-02-10"] * 2 + ["out 2020-11-10"] * 4
    lines = [
        line
        for number, move in enumerate(moves)
        for line in itinerary(move, person=f"PERSON{number}", born="1996-06-01", locality="1")
    ]
    lines += itinerary("in 2019-07-04", person="PERSON99", born="1957-04-23", sex="M", locality="2")
    return project.source("crossings", [CROSSINGS, *lines])


def write_studies(project):
    """The two lists give 1,000 x 500 / 100 = 5,000."""
    project.source("lists", ["police,clinic,count", "1,0,900", "0,1,400", "1,1,100"], COUNTS)
    rows = ["country,apprehended,police,registered", f"{OUTLIER},400,100,2000"]
    for number in range(1, 25):
        registered, police = 500 * number, 25 * number + 40 * (number % 4)
        expected = registered**0.7 * (police / registered) ** 0.6
        rows.append(f"K{number},{round(expected * (0.8 + number % 5 / 10))},{police},{registered}")
    return project.source("apprehensions", rows, COUNTS)


def has_chromium():
    return shutil.which("chromium") and shutil.which("chromedriver")


def chromium():
    """With the driver named, selenium downloads none."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    off = ("gpu", "quic", "background-networking", "component-update", "sync")
    for flag in ("headless", "no-first-run", "hide-scrollbars", *(f"disable-{x}" for x in off)):
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Or it refuses to start as root
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


class _Reader(HTMLParser):
    """Strict: TreeBuilder would accept tags that are not closed in order."""

    def __init__(self):
        super().__init__()
        self.builder, self.open = TreeBuilder(), []

    def handle_starttag(self, tag, attrs):
        self.builder.start(tag, {name: value or "" for name, value in attrs})
        self.open.append(tag)
        if tag in ("meta", "link", "br"):
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.builder.end(tag)

    def handle_data(self, data):
        if self.open:
            self.builder.data(data)


def text_of(element):
    return " ".join("".join(element.itertext()).split())


class Page:
    def __init__(self, path):
        self.path, self.html = path, path.read_text("utf-8")
        reader = _Reader()
        reader.feed(self.html)
        self.root = reader.builder.close()
        self.parts = {part.get("id"): text_of(part) for part in self.root.iter("section")}
        self.text = text_of(self.root.find("body"))
        cards = self.root.findall(".//ul[@class='cards']/li")
        self.cards = {text_of(card.find("h3")): text_of(card) for card in cards}

    def table(self, caption):
        """The table with this caption, as a row of texts for each row's name."""
        [table] = [t for t in self.root.iter("table") if t.get("aria-label") == caption]
        rows = (row for row in table.find("tbody") if row.get("class") != "remark")
        cells = ([text_of(c) for c in row if "plot" not in c.get("class", "")] for row in rows)
        return {name: rest for name, *rest in cells}

    def figure(self, title):
        [figure] = [f for f in self.root.iter("figure") if text_of(f[0]) == title]
        return figure
