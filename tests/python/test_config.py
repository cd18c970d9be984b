import pytest

from popest import ConfigError
from popest.config.project import parse_config

CROSSINGS = '[sources.crossings]\npath = "c.csv"\n'
MIGRATION = CROSSINGS + "[migration]\nyears = [2019]\n"
COUNTS = '[sources.t]\nkind = "counts"\npath = "t.csv"\n'
STUDY = COUNTS + '[loglinear.s]\nsource = "t"\nlists = ["a", "b"]\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nothing to build"),
        ("[migration\n", "not valid TOML.*line 1"),
        ("[migraton]", 'unknown key "migraton". Did you mean "migration"'),
        (MIGRATION + "data_form = 2018-01-01", 'migration: unknown key.*Did you mean "data_from"'),
        (CROSSINGS + "pth = 1", 'sources.crossings: unknown key "pth". Did you mean "path"'),
        (CROSSINGS + "[migration]", "migration.years: this key is required"),
        (CROSSINGS + "[migration]\nyears = [19]", "migration.years: .*1800"),
        (CROSSINGS + "[migration]\nyears = [2019, 2019]", "2019 is given twice"),
        (MIGRATION + "threshold_days = 400", "over window_days"),
        (MIGRATION + "window_days = 400", "over 365"),
        (MIGRATION + 'rule = "12/16"\nthreshold_days = 200', "half of window_days"),
        (MIGRATION + '[resources]\nmemory_limit = "lots"', "not a size"),
        (MIGRATION + "data_from = 2020-01-01\ndata_through = 2019-01-01", "Swap them"),
        ("[migration]\nyears = [2019]", 'needs a source of kind "crossings"'),
        ("[accounts]\nbase_year = 2019\nthrough_year = 2018", "before base_year"),
        ('[sources.crosings]\npath = "c.csv"', 'Did you mean "crossings"'),
        ("migration = 3", "must be a table"),
        (STUDY.replace('source = "t"', 'source = "u"'), 'reads "u"'),
        (STUDY + 'model = "two-way"', 'Did you mean "two_way"'),
        (STUDY + '[gamma_poisson.S]\nsource = "t"', "two studies are called"),
        (STUDY + '[groupings.g]\nfrom = "age"\nbreaks = [60, 30]', "breaks must rise"),
        (STUDY + '[groupings.g]\nfrom = "age"\nbreaks = [30]\nlabels = ["x"]', "one label more"),
        (STUDY + '[groupings.g]\nfrom = "region"\nlevels = { a = ["1"], b = ["1"] }', "two levels"),
        (STUDY + '[groupings.g]\nfrom = "region"', "give `breaks`"),
    ],
)
def test_a_bad_config_says_where_and_what(text, message):
    with pytest.raises(ConfigError, match=message):
        parse_config(text)
