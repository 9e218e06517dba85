"""Recognise the column headers of a roster in many languages."""

import re
import unicodedata

from anyascii import anyascii

# A bare "name" is the whole name, or else the part that the column beside it lacks.
NAME_KINDS = ("full", "name", "given", "middle", "family")
# The kind that is most likely to be written on an exam paper comes first. A counter may just number the rows.
ID_KINDS = ("number", "id", "login", "mail", "counter")

_HEADERS = {
    "full": """full name, student name, student names, student's name, name of student, student, students,
        participant, participants, candidate, display name, sortable name, name and surname, first name / last name,
        first name / surname, last name first name, vollständiger Name, Studierende, Studierender, Student/in,
        Teilnehmer, Teilnehmer/in, Teilnehmende, Vor- und Nachname, Name Vorname, Vorname Name, Vorname Nachname,
        Nachname Vorname, nom complet, nom et prénom, nom prénom, prénom nom, étudiant, étudiante, étudiant(e),
        étudiants, élève, nombre completo, nombre y apellidos, apellidos y nombre, apellidos y nombres, alumno,
        alumno/a, alumnos, estudiante, nome completo, aluno, estudante, nome e cognome, cognome e nome, nominativo,
        studente, volledige naam, imię i nazwisko, nazwisko i imię, celé jméno, jméno a příjmení, příjmení a jméno,
        meno a priezvisko, teljes név, hallgató, nume și prenume, nume complet, ime i prezime, prezime i ime,
        opiskelija, koko nimi, fullständigt namn, fullt navn, fulde navn, studerende, ονοματεπώνυμο, ФИО, Ф.И.О., ПІБ,
        полное имя, фамилия имя, фамилия имя отчество, ФИО студента, студент, обучающийся, ad soyad, adı soyadı,
        adı ve soyadı, tam adı, öğrenci, öğrenci adı soyadı, 姓名, 学生姓名, 學生姓名, 全名, 学生, 學生, 氏名, 성명""",
    "name": """name, names, nom, nombre, nombres, nome, naam, namn, navn, nimi, nafn, név, nume, jméno, meno, ime,
        isim, имя, ім'я, име, όνομα, 名字, 名前, 이름""",
    "given": """first name, first names, given name, given names, forename, forenames, first, Vorname, Vornamen,
        prénom, prénoms, nombre(s), primeiro nome, nome próprio, voornaam, roepnaam, förnamn, fornavn, etunimi,
        etunimet, eesnimi, imię, imiona, křestní jméno, krstné meno, keresztnév, utónév, prenume, vardas, vārds, ad,
        adı, öğrenci adı, 名""",
    "middle": "middle name, middle names, tussenvoegsel, tussenvoegsels, отчество, по батькові, drugie imię",
    "family": """last name, last names, family name, family names, surname, surnames, last, Nachname, Familienname,
        Zuname, nom de famille, apellido, apellidos, apellido(s), primer apellido, segundo apellido, apellido paterno,
        apellido materno, cognoms, cognome, sobrenome, apelido, último nome, achternaam, efternamn, etternavn,
        efternavn, sukunimi, perekonnanimi, nazwisko, příjmení, priezvisko, vezetéknév, családnév, nume de familie,
        prezime, priimek, pavardė, uzvārds, επώνυμο, επίθετο, фамилия, прізвище, презиме, soyad, soyadı, soyisim,
        öğrenci soyadı, 姓, 姓氏, 성""",
    "number": """student id, student number, student no, student nr, student id number, id number, SIS user id,
        SIS id, matriculation number, matric number, matric no, registration number, reg no, roll number, roll no,
        candidate number, Matrikelnummer, Matrikelnr, Matrikel, Matr.-Nr., Mtknr, ID-Nummer, numéro d'identification,
        numéro étudiant, numéro d'étudiant, n° étudiant, code étudiant, matricule, número de ID, número ID,
        número de identificación, matrícula, número de matrícula, DNI, NIA, legajo, número de identificação,
        número de aluno, matricola, numero di matricola, codice identificativo, studentnummer, studienummer,
        opiskelijanumero, tunnistenumero, numer ID, numer albumu, nr albumu, numer indeksu, nr indeksu, indeks, UČO,
        osobní číslo, identifikační číslo, Neptun kód, număr matricol, αριθμός μητρώου, ΑΜ, индивидуальный номер,
        идентификационный номер, номер зачётной книжки, номер зачётки, зачётная книжка, номер студенческого билета,
        öğrenci no, öğrenci numarası, ID numarası, kimlik numarası, 学号, 學號, 学籍番号, 학번""",
    "id": "id, user id, identifier, Kennung, identifiant, identificador, azonosító, идентификатор",
    "login": """login, login id, SIS login id, user name, netid, Anmeldename, Benutzername, nom d'utilisateur,
        nombre de usuario, usuario, nome utente, nome de utilizador, nome de usuário, gebruikersnaam, användarnamn,
        nazwa użytkownika, логин, имя пользователя, kullanıcı adı, 用户名, 帳號""",
    "mail": """e-mail, e-mail address, mail, E-Mail-Adresse, courriel, adresse de courriel, adresse e-mail, correo,
        correo electrónico, dirección de correo, indirizzo email, endereço de e-mail, e-mailadres, e-post,
        e-postadress, sähköposti, sähköpostiosoite, adres e-mail, e-mailová adresa, e-mail cím, почта,
        электронная почта, адрес электронной почты, e-posta, e-posta adresi, 邮箱, 电子邮件, 电子邮件地址, 電子郵件,
        電子郵件信箱""",
    "counter": "no, nr, number, Nummer, numéro, número, numer, numara, номер, №, n°, lp, sıra no, 序号, 编号, 編號",
    "grade": """grade, grades, mark, marks, score, points, result, group, section, Note, Punkte, Gruppe, nota, voto,
        cijfer, ocena, grupa, známka, оценка, балл, группа, not, notu, puan, 成绩, 成績, 分数, 班级""",
}
_SUMMARY_WORDS = """points possible, mögliche Punkte, points possibles, puntos posibles, punti possibili,
    pontos possíveis, average, overall average, group average, class average, mean, median, total, sum, Durchschnitt,
    Gesamtdurchschnitt, Mittelwert, Summe, Gesamt, moyenne, moyenne globale, promedio, promedio general, media,
    średnia, średnia ogólna, suma, razem, итого, среднее, общее среднее, ortalama, genel ortalama, toplam, 平均,
    平均分, 合计, 总计"""
_GRADE_WORDS = """pass, passed, fail, failed, good, very good, excellent, poor, fair, merit, distinction, satisfactory,
    absent, yes, no, true, false, gut, sehr gut, befriedigend, ausreichend, bestanden, nicht bestanden, bien,
    très bien, assez bien, aprobado, suspenso, notable, sobresaliente, dobry, bardzo dobry, dostateczny, zal, отлично,
    хорошо, удовлетворительно, зачёт, незачёт, geçti, kaldı, 优秀, 良好, 及格, 不及格"""


def fold_text(text: str) -> str:
    """Return the letters and digits of a text, in lower case and without accents."""
    letters = (anyascii(c) if "LATIN" in unicodedata.name(c, "") else c for c in unicodedata.normalize("NFKD", text))
    return re.sub(r"[\W_]", "", "".join(letters).casefold())


def _fold_list(words: str) -> set[str]:
    return set(map(fold_text, words.split(",")))


_KINDS = {header: kind for kind, headers in _HEADERS.items() for header in _fold_list(headers)}
SUMMARIES, GRADES = _fold_list(_SUMMARY_WORDS), _fold_list(_GRADE_WORDS)


def header_kind(header: str) -> str | None:
    """Classify a header, which may be given in two languages.

    >>> header_kind("Vorname"), header_kind("学号 (Student ID)")
    ('given', 'number')
    """
    if len(header) > 80:
        return None
    parts = {_KINDS.get(fold_text(part)) for part in re.split(r"[/(（|]", header)}
    return _KINDS.get(fold_text(header)) or (min(parts, key=str) if None not in parts else None)
