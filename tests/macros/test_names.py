import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import alphabets_macro
import popest

# Each is one name, as the Ukrainian, Russian, English, Polish and German rules spell it.
SAME = [
    "Олександр Александр Oleksandr Aleksander Alexander Ołeksandr",
    "Шевченко Shevchenko Szewczenko Schewtschenko Ševčenko",
    "Юрій Юрий Yurii Iurii Yuriy Jurij Juri",
    "Михайло Mykhailo Mykhaylo Mychajło Michailo",
    "Щербак Shcherbak Szczerbak Schtscherbak",
    "Сергій Сергей Serhii Sergey Siergiej Sergej",
    "Кравець Kravets Krawec Krawez",
    "Жуковський Жуковский Zhukovskyi Zhukovsky Żukowski Schukowskyj",
    "Євген Yevhen Ievgen Jewhen",
    "Наталія Наталья Nataliia Natalya Natalja",
    "Стецько Stetsko Stećko",
    "Мар’яна Мар'яна Mariana Maryana Marjana",
    "Жук Zhuk Żuk",
    "Ян Yan Jan",
    "Ганна Hanna Ganna",
]


@pytest.fixture(scope="module")
def forms():
    with popest.connect() as db:
        yield lambda macro, names: [
            form
            for (form,) in db.execute(
                f"SELECT {macro}(name) FROM unnest(?::VARCHAR[]) AS names (name)", [names]
            ).fetchall()
        ]


def test_a_name_loses_its_case_accents_punctuation_and_titles(forms):
    expected = {
        "ŁUKASZ  Żółć": "lukasz zolc",
        "Prof. dr hab. Anna Nowak-Kowalska": "anna nowak kowalska",
        "O'Brien, Jr.": "obrien",
        "Nguyễn Văn Đức": "nguyen van duc",
        "Straße": "strasse",
        "Jose\u0301": "jose",
        "Pan": "pan",
        "Шевченко Тетяна": "shevchenko tetiana",
        "Григорий": "grigorii",
        "ნინო ჩხეიძე": "nino chkheidze",
        "Հարությունյան Գևորգ": "harutyunyan gevorg",
        "ΕΥΆΓΓΕΛΟΣ Παπαδόπουλος": "evangelos papadopoulos",
        "Нұрсұлтан": "nursultan",
        "Cавчyк Bipа": "savchuk vira",  # With Latin C, y, B, i and p
        "РETRO СНEРIL": "petro chepil",  # With Cyrillic letters for P, C and H
        "李": "李",
        " - ": None,
        None: None,
    }
    assert forms("standardise_name", list(expected)) == list(expected.values())


def test_the_romanisations_of_a_name_agree_and_other_names_do_not(forms):
    groups = [set(forms("comparable_name", spellings.split())) for spellings in SAME]
    assert [len(group) for group in groups] == [1] * len(SAME)
    others = ["Olena", "Alina", "Olha", "Oleh", "Oleksandra", "Maria", "Marta", "Ivan", "Ihor"]
    assert len(set(forms("comparable_name", others)).union(*groups)) == len(SAME) + len(others)


def test_the_slavic_rules_leave_pinyin_and_words_of_one_syllable_apart(forms):
    names = "Zhang Shang Chang Chen Gen Hui Gui Jin Yin Zhu Shu Su Lei Li Cai Kai Huimin Guimin "
    names += "Zhiqiang Shiqiang Gill Hill Cho Go Ho Thu Tu"
    assert len(set(forms("comparable_name", names.split()))) == len(names.split())


def test_the_table_of_letters_is_that_of_anyascii():
    assert alphabets_macro.PATH.read_text(encoding="utf-8") == alphabets_macro.script()


@settings(max_examples=5)
@given(
    st.lists(st.text("абвгґдеєёжзиіїйклмнопрстуфхцчшщъыьэюяЩЇŁłąęşțöÜßղևუჭψώңғӘ'-. 1"), min_size=50)
)
def test_alphabets_come_out_one_byte_to_a_letter(forms, names):
    for macro in ("standardise_name", "comparable_name"):
        assert all((form or "").isascii() for form in forms(macro, names))
