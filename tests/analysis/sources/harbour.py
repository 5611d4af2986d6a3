"""An invented harbour tariff, as a document and as rules, and the forms in which people keep documents."""

import shutil
import subprocess
import textwrap

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

TEXT = """Harbour Tariff
1. Scope
1.1 Vessels. This tariff binds vessels of ten (10) tonnes or more, except as stated in Section 2.2. 1.2 Tugs.
A tug is not a vessel for the purposes of Sections 2.1(a), (b) and (c).
* * *
2. Dues
2.1 Berth Dues
The Harbour\u2019s office will charge each vessel for its berth\u2014
(a) Daily Rate. The rate is $12.50 a day for each non-resident vessel, subject to paragraph (b) below;
(b) Rebate. The office will refund 10% of the dues where the tide is negative, that is
(1) below -0.5 metres on the \u201cofficial\u201d gauge; or
(2) so low that the vessel is aground, whether (i) at the quay, or (ii) in the basin; and
(c) Records. The office will keep a file on each refund made under Section 2.1(b).
2.2 Waivers
The office may waive dues for 3 days after a storm, as Section 2.1 Berth Dues allows.
Appendix A
- Berth
A place at the quay, as described in Section 2.1.
Berth Day
Any day on which a vessel holds a Berth at noon.
"""

RULES = """edition harbour
effective 2030-01-01
time zone "Europe/London"
statement by vessel
time day: 1 day
dimension vessel

clause 1 procedure "Scope" because "It is a heading."
clause 1.1 input "Which vessels pay"
clause 1.2 input "Tugs do not"
clause 2 procedure "Dues" because "It is a heading."
clause 2.1 encoded "Berths are charged for"
clause 2.1(a) encoded "By the day"
clause 2.1(b) encoded "Less a rebate at low water"
clause 2.1(b)(1) input "By the gauge"
clause 2.1(b)(2) input "Or by grounding"
clause 2.1(c) procedure "Refunds are filed" because "It computes nothing."
clause 2.2 procedure "Storms" because "It is at the office's discretion."
clause "Appendix A: Berth" input "A mooring"
clause "Appendix A: Berth Day" input "A day moored"

table stays [vessel, day]
  column low_water: yes/no

section 2.1(a)

parameter daily_rate: $
  = 12.5 $

charge berth_dues [vessel, day]: $
  = daily_rate

section 2.1(b)

charge rebate [vessel, day]: $
  cites 2.1(a)
  = if stays.low_water then -10% * daily_rate else 0 $
"""

FEATURE = """Feature: Dues
  Background:
    Given edition harbour

  Scenario: The daily rate
    Then daily_rate is 12.5 $
"""


def write_rules(folder, rules=RULES):
    folder.mkdir(parents=True)
    (folder / "harbour.tariff").write_text(rules, encoding="utf-8")
    (folder / "dues.feature").write_text(FEATURE, encoding="utf-8")
    return folder


def edited(text, old, new):
    assert text.count(old) == 1, old
    return text.replace(old, new)


def wrapped(text, width):
    return "\n".join(textwrap.wrap(" ".join(text.split()), width, break_long_words=False))


def paginated(text, length, head, foot, feed=""):
    lines = text.split("\n")
    pages = (lines[start : start + length] for start in range(0, len(lines), length))
    return f"\n{feed}".join(
        "\n".join([head.format(number), *page, foot.format(number)]) for number, page in enumerate(pages, 1)
    )


def word_file(path, text):
    """One paragraph a line, under a running header and above a page number."""
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Tariff, Fifth Edition"
    footer = document.sections[0].footer.paragraphs[0]
    footer.text = "Issued 1 May 2030, Sheet "
    footer._p.append(
        parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    )
    for line in text.splitlines():
        document.add_paragraph(line)
    document.save(path)
    return path


_LEVELS = (("decimal", "%1."), ("decimal", "%1.%2"), ("lowerLetter", "(%3)"), ("decimal", "(%4)"))
_MARKS = {"+": "ins", "-": "del"}


def numbered_word_file(path, paragraphs):
    """Word does the numbering. Each paragraph is a level or ``None``, then runs of text.

    A run that starts with ``{+`` is a tracked insertion and ``{-`` a deletion; alone, of its whole paragraph.
    """
    document = docx.Document()
    numbering = document.part.numbering_part.element
    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{style}"/>'
        f'<w:lvlText w:val="{label}"/></w:lvl>'
        for depth, (style, label) in enumerate(_LEVELS)
    )
    numbering.insert(
        0, parse_xml(f'<w:abstractNum {nsdecls("w")} w:abstractNumId="90">{levels}</w:abstractNum>')
    )
    numbering.append(parse_xml(f'<w:num {nsdecls("w")} w:numId="90"><w:abstractNumId w:val="90"/></w:num>'))
    for level, *runs in paragraphs:
        number = f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="90"/></w:numPr>' * (level is not None)
        whole = len(runs) == 1 and runs[0][0] == "{"
        mark = f'<w:rPr><w:{_MARKS[runs[0][1]]} w:id="1" w:author="A"/></w:rPr>' if whole else ""
        xml = f"<w:p {nsdecls('w')}><w:pPr>{number}{mark}</w:pPr>{''.join(map(_run, runs))}</w:p>"
        document.element.body.sectPr.addprevious(parse_xml(xml))
    document.save(path)
    return path


def _run(text):
    if text[0] != "{":
        return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'
    tag, inner = _MARKS[text[1]], "delText" if text[1] == "-" else "t"
    run = f'<w:r><w:{inner} xml:space="preserve">{text[2:]}</w:{inner}></w:r>'
    return f'<w:{tag} w:id="2" w:author="A">{run}</w:{tag}>'


def outline():
    """``TEXT`` as Word paragraphs without their numbers."""
    paragraphs = []
    for line in TEXT.replace(" 1.2 Tugs", "\n1.2 Tugs").splitlines():
        label, _, rest = line.partition(" ")
        if label[0] == "(":
            paragraphs.append([3 if label[1].isdigit() else 2, rest])
        elif label[0].isdigit():
            paragraphs.append([0 if label.endswith(".") else 1, rest])
        else:
            paragraphs.append([None, line])
    return paragraphs


def pdf_files(folder, *paths):
    if not (office := shutil.which("soffice")):
        pytest.skip("needs LibreOffice to make PDF files")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=240)
    return [folder / f"{path.stem}.pdf" for path in paths]
