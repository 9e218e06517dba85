import openpyxl
import pytest

from cayley import CaseError
from cayley.assessment.tables.roster import read_roster
from cayley.assessment.tables.table import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (path := tmp_path / "roster.csv").write_bytes(text.encode(encoding))
        return [(student.name, student.id) for student in read_roster(read_table(path), **options).students]

    return read


@pytest.mark.parametrize(
    "header",
    [
        "First name,Last name,ID number,Quiz 1 (Real)",
        "Vorname;Name;Matr.-Nr.;Note",
        "PRÉNOM;NOM;N° étudiant;Note",
        "Nombre,Apellido(s),Número de ID,Nota",
        "Nome;Cognome;Matricola;Voto",
        "Nome,Sobrenome,Número de identificação,Nota",
        "Voornaam;Achternaam;Studentnummer;Cijfer",
        "Imie;Nazwisko;Nr albumu;Ocena",
        "Jméno\tPříjmení\tUČO\tZnámka",
        "Имя;Фамилия;Индивидуальный номер;Оценка",
        "ADI;SOYADI;ÖĞRENCİ NO;Vize",
        "名,姓,学号 (Student ID),成绩",
    ],
)
def test_headers_in_many_languages(read, header):
    delimiter = next(delimiter for delimiter in ";\t," if delimiter in header)
    lines = [
        "Control I",
        header,
        delimiter.join(["Ada", "Example", "1001", "17"]),
        header,
        delimiter.join(["Bo", "Sample", "1002", ""]),
    ]
    assert read("\r\n".join(lines)) == [("Ada Example", "1001"), ("Bo Sample", "1002")]


@pytest.mark.parametrize(
    "text",
    [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7)\n,,,,,Muted\n"
        '  Points Possible,,,,,5\n"Ada Example",5,1001,ada,A,3\n'
        '"Student, Test",9,,0f3a,A,\n',
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Quiz [Total Pts: 5] |77"\n'
        '"Ada"\t"Example"\t"ada"\t"1001"\t"3"\n'
        '"Tutor_PreviewUser"\t"A"\t"tutor_previewuser"\t""\t""\n',
        "First name,Surname,ID number,Email address,Grade/10\nAda,Example,1001,a@example.org,7\n,Overall average,,,7\n",
        "sep=;\nNo.;Student;Name;Role\n1;1001;Ada Example;Student\n",
        'name,id\nAda Example,"=""1001"""\n',
        "1001;Ada;Example\n",
        "name;id;points\nAda Example;1.001;3\nTotal;1.001;3\n",
        "Name;Control I\nStudent name;Student no.;Mark\nAda Example;1001;B\n",
    ],
)
def test_exports_give_only_their_students(read, text):
    assert read(text, "utf-16") == [("Ada Example", "1001")]


@pytest.mark.parametrize(
    ("encoding", "header", "names"),
    [
        ("mac-roman", "name", ["Hélène Exémplez", "Jürgen Muñoz"]),
        ("cp1252", "name", ["Søren Prøve", "Zoë Façade"]),
        ("cp1250", "name", ["Paweł Przykład", "Jiří Příklad"]),
        ("iso8859-2", "name", ["Jaś Próbkowski", "Bożena Wzorcząca"]),
        ("cp1254", "Adı Soyadı", ["Işık Örnek", "Doğu Şablon"]),
        ("cp1251", "ФИО", ["Примеров Пётр"]),
        ("koi8-r", "name", ["Примеров Пётр", "Образцова Анна"]),
        ("cp1253", "name", ["Νίκος Παράδειγμα"]),
        ("gbk", "姓名", ["张三", "李四"]),
        ("big5", "姓名", ["張三", "李四"]),
    ],
)
def test_code_pages(read, encoding, header, names):
    assert read("\n".join([header, *names]), encoding) == [(name, "") for name in names]


def test_an_encoding_that_is_given_is_used(run, write, tmp_path):
    (tmp_path / "roster.csv").write_bytes("Irène\n".encode("cp1252"))
    case = write("parameters: [a]\nsystem: {A: a}\nderive: [cayley-hamilton]\nvary: {draw: {a: 1..9}}")
    for encoding, name in (("cp1252", "Irène"), ("cp1250", "Irčne")):
        options = ("--encoding", encoding, "--to", "none", "-o", tmp_path / encoding)
        assert name in run("vary", case, "--roster", tmp_path / "roster.csv", *options).stderr


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Họ tên;Mã số;Điểm\nAda Example;1001;9\nBo Sample;1002;7", {"name": "Họ tên", "id": "ma so"}),
        ("Họ tên;Mã số;Điểm\nAda Example;1001;9\nBo Sample;1002;7", {"name": "1", "id": "2"}),
        ("Example;Ada;1001;4,5\nSample;Bo;1002;2", {"name": "2,1", "id": "3"}),
        ("Ada Example;1001;B\nBo Sample;1002;A", {"name": "1"}),
        ("Ada Example;sehr gut;1001\nBo Sample;gut;1002", {"name": "1"}),
        ("Name;Student;ID\nAda Example;yes;1001\nBo Sample;no;1002", {"name": "Name"}),
    ],
)
def test_ambiguous_columns_are_shown_and_asked_for(read, text, options):
    with pytest.raises(CaseError, match=r"(?s)roster.csv:1:1: cannot tell.*--name and --id.*column 3: .*"):
        read(text)
    assert read(text, **options) == [("Ada Example", "1001"), ("Bo Sample", "1002")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Kursliste\nAda Example\nBo Sample", ":1:1: cannot tell"),
        ("List of students\nAda Example\nBo Sample", ":1:1: cannot tell"),
        ("name\nSam Example\nSam Example", "on line 2 and on line 3"),
        ("name,id\nAda,007\nBo,7", ":3:1: the id 7 is already on line 2"),
        ("name,id\nAda,1.00123E+11", ":2:1: found the id 1.00123E+11, which a spreadsheet has rounded"),
        ("name,id\nExample, Ada,1001", ":2:1: this row has more cells"),
        ('name,id\n"Ada,1\nBo,2\n', ':2:1: a " in this row is never closed'),
        ("name,id\n,1001\nBo,1002", ":2:1: found no name"),
        ("name,id\n", "found no student"),
        ("PK\x03\x04 damaged", "cannot be read as an .xlsx"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(CaseError) as caught:
        read(text)
    assert message in str(caught.value)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Class")
    for row in (["Control I"], [], ["Nr.", "姓", "名", "学号"], [1, "张", "三", 1001.0], [2, "Example", "Ada", 42]):
        sheet.append(row)
    sheet["D5"].number_format = "00000"
    book.save(path := tmp_path / "class.xlsx")

    found = read_roster(read_table(path)).students
    assert [(s.name, s.ids, s.position.line) for s in found] == [("张三", ("1001",), 4), ("Example Ada", ("00042",), 5)]


def test_no_grade_reaches_a_file(issue, tmp_path):
    result = issue("Vorname;Nachname;Matrikelnummer;Note\nAda;Beispiel;1001;sehr gut\n", to="html")
    assert (
        "1 student, with names from 'Vorname' and 'Nachname'" in result.stderr and "1001  Ada Beispiel" in result.stderr
    )
    assert not any("sehr" in path.name or b"sehr gut" in path.read_bytes() for path in (tmp_path / "out").iterdir())
